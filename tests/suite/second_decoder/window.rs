//! Openings and windowed bodies.

use super::bodies::Context;
use super::chain::{Chain, Dictionary};
use super::input::{Input, Ruled, crc32, require};
use super::repeats::{Before, repeats};

/// The page leaves the limit to the decoder, but the invalid streams go just past this one.
const LARGEST_WINDOW: usize = 1 << 27;

pub struct Reference {
    bytes: Vec<u8>,
    hash: u64,
}

impl Reference {
    pub fn new(bytes: &[u8]) -> Reference {
        Reference { bytes: bytes.to_vec(), hash: xxhash_rust::xxh64::xxh64(bytes, 0) }
    }
}

enum Seed {
    None,
    Dictionary { id: usize },
    Reference { len: usize, hash: u64 },
}

/// The chain that an opening's body starts.
pub fn opening<'a>(
    body: &[u8],
    start: usize,
    dictionary: Option<&'a Dictionary>,
    reference: Option<&'a Reference>,
) -> Ruled<Chain<'a>> {
    let input = &mut Input { rest: body, if_short: "body-length" };
    let window = input.count()? * 1024;
    require(window <= 1 << 30, "reserved")?;
    let seed = match input.number(1)? {
        0 => Seed::None,
        1 => Seed::Dictionary { id: input.number(4)? },
        2 => Seed::Reference { len: input.number(4)?, hash: input.number(8)? as u64 },
        _ => return Err("reserved"),
    };
    require(input.rest.is_empty(), "body-length")?;
    require(window <= LARGEST_WINDOW, "window-limit")?;

    let mut chain = Chain::new(start, Some(window));
    match seed {
        Seed::None => {}
        Seed::Dictionary { id } => chain.use_dictionary(id, dictionary)?,
        Seed::Reference { len, hash } => {
            require(len <= 1 << 30, "reserved")?;
            let found = reference.filter(|found| (found.bytes.len(), found.hash) == (len, hash));
            chain.seed = &found.ok_or("reference-needed")?.bytes;
        }
    }
    Ok(chain)
}

/// `place` is the block's position and tag, as its checksum has them.
pub fn windowed(
    body: &[u8],
    n: usize,
    place: &[u8],
    chain: &Chain,
    context: &mut Context,
) -> Ruled<Vec<u8>> {
    let window = chain.window.ok_or("chain")?;
    let input = &mut Input { rest: body, if_short: "body-length" };
    let seal = input.number(4)?;
    require(seal == crc32(&[input.rest, &(n as u32).to_le_bytes(), place]) as usize, "checksum")?;
    let reach = input.number(4)?;
    require(reach <= window, "offset")?;

    let before = Before { seed: chain.seed, history: chain.history(), reach };
    let out = repeats(input, n, Some(&before), context)?;
    require(input.rest.is_empty(), "body-length")?;
    Ok(out)
}
