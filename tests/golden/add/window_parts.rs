//! Openings and windowed blocks, put together byte by byte.

use hufflane::Dictionary;

use crate::chain_parts::{KEPT, STARTS, Stream, count};
use crate::parts::{Bytes, RUN};
use crate::version_2::stored;

pub const WINDOWED: u8 = 0x47;
pub const OPENING: u8 = WINDOWED | STARTS;
pub const NO_SEED: &[u8] = &[0];

/// The fields of an opening that name this dictionary, and its strings.
pub fn dictionary_seed(dictionary: &Dictionary) -> (Bytes, Bytes) {
    let saved = dictionary.to_bytes();
    let (rest, id) = saved.split_at(saved.len() - 4);
    ([&[1], id].concat(), rest[rest.len() - 2048..].to_vec())
}

/// The fields of an opening that name a reference of `len` bytes, with the hash of `hashed`.
pub fn reference_seed(len: usize, hashed: &[u8]) -> Bytes {
    let hash = xxhash_rust::xxh64::xxh64(hashed, 0);
    [&[2][..], &(len as u32).to_le_bytes(), &hash.to_le_bytes()].concat()
}

/// A stream that starts with an opening.
pub fn opened(window: usize, seed: &[u8]) -> Stream {
    Stream::new(4).open(window, seed)
}

/// A windowed block's repeats in the style 0, from each match's run, length and offset. An offset
/// of 0 is the list's last.
pub fn repeats(literals: &[u8], matches: &[(usize, usize, usize)]) -> Bytes {
    let [mut runs, mut lengths, mut symbols, mut long] = [const { Bytes::new() }; 4];
    let mut offset_bytes = [const { Bytes::new() }; 4];
    for &(run, len, offset) in matches {
        for (bytes, value) in [(&mut runs, run), (&mut lengths, len - 4)] {
            bytes.push(value.min(255) as u8);
            long.extend(value.checked_sub(255).into_iter().flat_map(count));
        }
        let (symbol, width) = match offset.checked_sub(1) {
            None => (0, 0),
            Some(less @ ..0xE000) => (16 + (less >> 8), 1),
            Some(less @ ..0xF_0000) => (240 + (less >> 16), 2),
            Some(_) => (255, 4),
        };
        symbols.push(symbol as u8);
        (0..width).for_each(|k| offset_bytes[k].push(((offset - 1) >> (8 * k)) as u8));
    }
    let counts = [literals.len(), matches.len(), long.len()].map(count).concat();
    let sections = [literals.to_vec(), runs, lengths, symbols].into_iter().chain(offset_bytes);
    let sections = sections.chain([long]).filter(|bytes| !bytes.is_empty());
    [0].into_iter().chain(counts).chain(sections.flat_map(|bytes| stored(&bytes))).collect()
}

/// Repeats in the style 0 with no match, whose `len` literals are this section.
pub fn all_literals(len: usize, section: &[u8]) -> Bytes {
    [&[0][..], &count(len), &[0, 0], section].concat()
}

impl Stream {
    /// An opening with any tag and body.
    pub fn opening(self, tag: u8, body: &[u8]) -> Self {
        let len = self.1.len();
        let mut stream = self.raw(tag, &[body.len()], body, body);
        stream.1.truncate(len);
        stream
    }

    pub fn open(self, window: usize, seed: &[u8]) -> Self {
        self.opening(OPENING, &[&count(window / 1024), seed].concat())
    }

    /// The body of a windowed block that would come next: its seal, and then `rest`.
    pub fn seal(&self, role: u8, n: usize, rest: &[u8]) -> Bytes {
        let (n, position) = ((n as u32).to_le_bytes(), (self.1.len() as u64).to_le_bytes());
        let seal = crc32fast::hash(&[rest, &n, &position, &[WINDOWED | role]].concat());
        [&seal.to_le_bytes(), rest].concat()
    }

    pub fn windowed(self, role: u8, reach: usize, content: &[u8], repeats: &[u8]) -> Self {
        let rest = [&(reach as u32).to_le_bytes(), repeats].concat();
        let body = self.seal(role, content.len(), &rest);
        self.with(WINDOWED | role, content, &body)
    }

    /// A windowed block that is one match.
    pub fn copy(self, role: u8, reach: usize, content: &[u8], offset: usize) -> Self {
        self.windowed(role, reach, content, &repeats(b"", &[(0, content.len(), offset)]))
    }

    /// So many zeros in the chain.
    pub fn zeros(self, len: usize) -> Self {
        let zeros = vec![0; len];
        zeros.chunks(1 << 20).fold(self, |stream, zeros| stream.with(KEPT, zeros, &[RUN, 0]))
    }
}
