//! Valid files of many blocks and streams, from a few bytes that describe them.

use arbitrary::Arbitrary;
use hufflane::raw::Kind;
use hufflane::{EncodeOptions, Level};
use hufflane_tests::{blocks_of, pack, samples};

use crate::body::Body;
use crate::layout::{self, Block, INDEX_MAGIC, SIGNATURE};

const MOST_STREAMS: usize = 3;
const MOST_PIECES: usize = 10;

#[derive(Arbitrary, Debug)]
pub struct Recipe {
    first: Stream,
    others: Vec<Stream>,
}

#[derive(Arbitrary, Debug)]
struct Stream {
    /// Bit n says whether the index lists block n.
    index: Option<u16>,
    /// Sets the length of the pieces that are regular.
    block_size: Length,
    pieces: Vec<Piece>,
}

/// One block.
#[derive(Arbitrary, Debug)]
enum Piece {
    Regular { sample: u8, has_repeats: bool },
    Flushed { sample: u8, len: Length },
    Run { byte: u8, log_len: u8 },
    Skippable(u8),
    Empty,
    StoredStream(u8),
}

#[derive(Arbitrary, Clone, Copy, Debug)]
struct Length {
    log: u8,
    excess: u8,
}

/// What a recipe makes.
pub struct File {
    pub wire: Vec<u8>,
    /// Each block, and what it decodes to.
    pub blocks: Vec<(Block, Vec<u8>)>,
    /// What the blocks decode to of those streams that are only the data of a stored block.
    pub nested: Vec<Vec<u8>>,
    pub streams: usize,
}

impl File {
    pub fn data(&self) -> Vec<u8> {
        self.blocks.iter().map(|(_, data)| &data[..]).collect::<Vec<_>>().concat()
    }
}

impl Length {
    /// A power of two for half of all values, and up to twice what a seek counts as a short block.
    fn get(self) -> usize {
        (64 << (self.log % 8)) + usize::from(self.excess.saturating_sub(127))
    }
}

impl Recipe {
    /// No run is longer than 2 to the power of `most_log_run`.
    pub fn file(&self, most_log_run: u8) -> File {
        let (mut wire, mut contents, mut nested) = (Vec::new(), Vec::new(), Vec::new());
        let streams: Vec<_> =
            [&self.first].into_iter().chain(&self.others).take(MOST_STREAMS).collect();
        for stream in &streams {
            let mut bodies = Vec::new();
            for piece in stream.pieces.iter().take(MOST_PIECES) {
                let seed = contents.len() as u64;
                let (body, data) = piece.made(stream.block_size, seed, most_log_run, &mut nested);
                bodies.push(body);
                contents.push(data);
            }
            if stream.index.is_some() || bodies.is_empty() {
                let index = stream.index.map(|listed| index_of(&bodies, listed));
                bodies.push(index.unwrap_or(Body::stored(&[])));
                contents.push(Vec::new());
            }
            wire.extend(layout::stream(&bodies));
        }
        let blocks: Vec<_> = layout::blocks(&wire).into_iter().zip(contents).collect();
        blocks.iter().for_each(|(block, data)| layout::seal_block(&mut wire, block, data));
        File { wire, blocks, nested, streams: streams.len() }
    }
}

impl Piece {
    /// The body, and what it decodes to.
    fn made(
        &self,
        block_size: Length,
        seed: u64,
        most_log_run: u8,
        nested: &mut Vec<Vec<u8>>,
    ) -> (Body, Vec<u8>) {
        let encoded = |sample: u8, len: usize, level: Level| -> (Body, Vec<u8>) {
            let data = samples::ALL[usize::from(sample) % samples::ALL.len()].1(len, seed);
            let body = Body::encoded(&data, EncodeOptions::new().level(level)).swap_remove(0);
            let len = body.decoded_len;
            (body, data[..len].to_vec())
        };
        match *self {
            Self::Regular { sample, has_repeats } => {
                let level = if has_repeats { Level::Balanced } else { Level::Fast };
                encoded(sample, block_size.get(), level)
            }
            Self::Flushed { sample, len } => encoded(sample, len.get() - 63, Level::Fast),
            Self::Run { byte, log_len } => {
                let decoded_len = 1 << (log_len % (most_log_run + 1));
                (Body { kind: Kind::Run, decoded_len, bytes: vec![byte] }, vec![byte; decoded_len])
            }
            Self::Skippable(len) => {
                let bytes = samples::noise(len.into(), seed);
                (Body { kind: Kind::Skippable, decoded_len: 0, bytes }, Vec::new())
            }
            Self::Empty => (Body::stored(&[]), Vec::new()),
            Self::StoredStream(len) => {
                const BLOCK_SIZE: usize = 64;
                let inner = samples::noise(len.into(), !seed);
                nested.extend(inner.chunks(BLOCK_SIZE).map(<[u8]>::to_vec));
                let mut data = pack(&inner, blocks_of(BLOCK_SIZE));
                data.extend(samples::noise(usize::from(len % 4) * 9, seed));
                (Body::stored(&data), data)
            }
        }
    }
}

/// The encoder indexes only streams that are far too long to fuzz, but any stream may have an index.
fn index_of(bodies: &[Body], listed: u16) -> Body {
    let (mut wire, mut decoded, mut entries) = (SIGNATURE.to_vec(), 0, Vec::new());
    for (number, body) in bodies.iter().enumerate() {
        if listed >> number & 1 == 1 {
            entries.push([decoded, wire.len()]);
        }
        layout::push_block(&mut wire, body, false);
        decoded += body.decoded_len;
    }
    let count = entries.len();
    let (header_len, footer_len) = (8, 28);
    entries.push([decoded, wire.len() + header_len + 16 * count + footer_len]);
    let numbers = entries.as_flattened().iter().flat_map(|&number| (number as u64).to_le_bytes());
    let bytes = numbers.chain((count as u32).to_le_bytes()).chain(INDEX_MAGIC.to_vec()).collect();
    Body { kind: Kind::Skippable, decoded_len: 0, bytes }
}
