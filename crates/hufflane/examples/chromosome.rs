//! Streams a made-up chromosome of 130 million bases through `HuffmanWriter`.
//!
//!     cargo run --release --example chromosome

use std::io::{self, Write};

use hufflane::HuffmanWriter;
use hufflane::prefix::Code;

const MILLION: u64 = 1_000_000;
const BASES: [(u8, u64); 4] = [(b'A', 70), (b'C', 3), (b'G', 20), (b'T', 37)];

fn main() -> io::Result<()> {
    let code =
        Code::from_counts(BASES.map(|(base, millions)| (char::from(base), millions * MILLION)));
    let costs = code.costs().expect("the code was built from counts");
    print!("{}", code.root().expect("there are four bases"));

    // A tenth at a time, each with exactly its share of every base, in random order.
    let mut part: Vec<u8> = BASES
        .iter()
        .flat_map(|&(base, millions)| std::iter::repeat_n(base, (millions * MILLION / 10) as usize))
        .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut writer = HuffmanWriter::new(io::sink());
    for _ in 0..10 {
        rng.shuffle(&mut part);
        writer.write_all(&part)?;
    }
    writer.try_finish()?;

    let stream_bits = 8.0 * writer.total_out() as f64;
    for (name, bits) in [
        ("two bits a base", costs.fixed_bits),
        ("Huffman's code", costs.code_bits),
        ("HuffmanWriter, all included", stream_bits),
        ("entropy", costs.entropy_bits),
    ] {
        println!("{name:28} {:6.1} million bits", bits / 1e6);
    }
    assert!(
        stream_bits <= 1.01 * costs.code_bits,
        "the stream is more than 1% over the textbook's code"
    );
    Ok(())
}
