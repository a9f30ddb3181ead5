//! One release's side of a race. `build` puts it in that release's tree, with `timer.rs` beside it.
//!
//! The arguments are the level, the back end and the bytes in the input. The benchmark's `peers/worker.rs`
//! says how it takes its turns.

mod timer;

use std::error::Error;
use std::io::{self, Read};

use hufflane::{Backend, Compressor, DecodeOptions, Decompressor, EncodeOptions, Level};

fn main() -> Result<(), Box<dyn Error>> {
    let args = Vec::from_iter(std::env::args());
    let [_, level, backend, len] = &args[..] else {
        return Err("this program is for hufflane-bench to run".into());
    };
    let level = [Level::Fast, Level::Balanced, Level::Best]
        .into_iter()
        .find(|one| format!("{one:?}") == *level);
    let backend =
        *Backend::ALL.iter().find(|one| one.name() == backend).ok_or("no such back end")?;
    let options = EncodeOptions::new().level(level.ok_or("no such level")?).backend(backend)?;
    let mut compressor = Compressor::with_options(options);
    let mut decompressor = Decompressor::with_options(DecodeOptions::new().backend(backend)?);

    let (mut input, mut requests) = (vec![0; len.parse()?], io::stdin().lock());
    requests.read_exact(&mut input)?;
    // Filled, so that no timed call has to map them.
    let (mut packed, mut output) = (vec![1; compressor.compress_bound(input.len())], input.clone());
    for request in requests.bytes() {
        request?;
        let mut len = 0;
        let encode = timer::quickest(|| {
            len = compressor.compress_into(&input, &mut packed).expect("there is room")
        });
        output.iter_mut().for_each(|stale| *stale = !*stale);
        let decode = timer::quickest(|| {
            _ = decompressor.decompress_into(&packed[..len], &mut output).expect("it is valid")
        });
        assert!(output == input, "the input was not restored");
        println!("{len} {encode} {decode}");
    }
    Ok(())
}
