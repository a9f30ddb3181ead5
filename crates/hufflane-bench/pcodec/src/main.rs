//! pcodec's side of a race, as a program of its own, so that it can have its own compiler flags.
//!
//! The arguments are the type of the elements, and the bytes in each piece and in the whole input. The
//! benchmark's `peers/worker.rs` says how it takes its turns.

#[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
compile_error!("build from this folder and without RUSTFLAGS, so that .cargo/config.toml applies");

#[path = "../../src/timer.rs"]
mod timer;

use std::io::{self, Read};

use anyhow::{Result, bail, ensure};
use pco::ChunkConfig;
use pco::data_types::Number;
use pco::standalone::{simple_compress_into, simple_decompress_into};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use self::timer::quickest;

fn serve<T: Number + FromBytes + IntoBytes + Immutable>(
    input_bytes: usize,
    piece_bytes: usize,
) -> Result<()> {
    let (count, piece_count) = (input_bytes / size_of::<T>(), piece_bytes / size_of::<T>());
    let (mut input, mut output) = (vec![T::default(); count], vec![T::default(); count]);
    let mut requests = io::stdin().lock();
    requests.read_exact(input.as_mut_bytes())?;

    let config = ChunkConfig::default().with_enable_8_bit(true);
    let mut packed = vec![Vec::new(); count.div_ceil(piece_count)];
    // Filled, so that no timed call has to map them.
    packed.iter_mut().for_each(|packed| packed.resize(piece_bytes, u8::MAX));
    for request in requests.bytes() {
        request?;
        let encode = quickest(|| {
            for (piece, packed) in input.chunks(piece_count).zip(&mut packed) {
                packed.clear();
                simple_compress_into(piece, &config, packed).expect("pcodec compresses");
            }
        });
        output
            .as_mut_bytes()
            .iter_mut()
            .zip(input.as_bytes())
            .for_each(|(stale, byte)| *stale = !byte);
        let decode = quickest(|| {
            for (piece, packed) in output.chunks_mut(piece_count).zip(&packed) {
                simple_decompress_into(packed, piece).expect("pcodec decompresses");
            }
        });
        ensure!(output.as_bytes() == input.as_bytes(), "pcodec did not restore its input");
        println!("{} {encode} {decode}", packed.iter().map(Vec::len).sum::<usize>());
    }
    Ok(())
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().collect();
    let [_, element, piece_bytes, input_bytes] = &args[..] else {
        bail!("this program is for hufflane-bench to run");
    };
    let serve = match element.as_str() {
        "I8" => serve::<i8>,
        "U8" => serve::<u8>,
        "I16" => serve::<i16>,
        "U16" => serve::<u16>,
        "I32" => serve::<i32>,
        "U32" => serve::<u32>,
        "I64" => serve::<i64>,
        "U64" => serve::<u64>,
        "F16" => serve::<half::f16>,
        "F32" => serve::<f32>,
        "F64" => serve::<f64>,
        _ => bail!("pcodec has no type {element}"),
    };
    serve(input_bytes.parse()?, piece_bytes.parse()?)
}
