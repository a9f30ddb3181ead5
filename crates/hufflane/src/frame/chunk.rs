//! Turning a block size of bytes into blocks, as each level does it.
//!
//! Repeats want long blocks and the other forms short ones. So unless a block size is set, the levels
//! that look for repeats take long chunks, and `Fast`'s blocks are *pieces* of those.

use core::ops::Range;

use super::{Digest, Header};
use crate::block::{self, Effort, Encoded, Kind, Segments};
use crate::kernel::with_default_floats;
use crate::scratch::{ALIGNMENT, carve};
use crate::table::Counts;
use crate::{EncodeOptions, Level};

/// Repeats this far below the estimate for the other forms win without those being written.
const CLEAR_WIN: f32 = 0.8;

/// Encodes at most a block size of bytes, which start at `position` in their stream, as one block
/// or several. Returns the bytes written, or `None` if they do not fit.
pub(crate) fn encode_chunk(
    options: &EncodeOptions,
    data: &[u8],
    position: u64,
    last: bool,
    output: &mut [u8],
    arena: &mut [u8],
) -> Option<usize> {
    let chunk = Chunk { options, data, position, last };
    let stored_len = stored_bytes(options, data.len());
    with_default_floats(|| {
        if let Some(output) = output.get_mut(..stored_len) {
            return chunk.encode(output, arena);
        }
        let (spill, arena) = carve(arena, stored_len);
        let len = chunk.encode(spill, arena)?;
        output.get_mut(..len)?.copy_from_slice(&spill[..len]);
        Some(len)
    })
}

/// What a chunk of `len` bytes takes as stored blocks, and so at most.
pub(crate) fn stored_bytes(options: &EncodeOptions, len: usize) -> usize {
    pieces(options, len).map(|piece| Header::stored(piece.len(), false).block_len()).sum()
}

/// There is one even if there are no bytes.
fn pieces(options: &EncodeOptions, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
    let size = options.piece_size;
    (0..len.max(1)).step_by(size).map(move |start| start..len.min(start + size))
}

/// The working memory of [`encode_chunk`] for the chunks of `len` bytes. It takes more if the output
/// `may_be_short` of the room to store them.
pub(crate) fn chunk_arena_bytes(options: &EncodeOptions, len: usize, may_be_short: bool) -> usize {
    // Memory is sized in powers of two, so that messages of many lengths do not make it grow often.
    let size = len.min(options.block_size).next_power_of_two().min(options.block_size);
    let rival = options.compress_bound(size) + ALIGNMENT;
    let quick = block::encode_arena_bytes(size.min(options.piece_size), Effort::Quick);
    let spill = if may_be_short { rival } else { 0 };
    match options.level {
        Level::Best => spill + 2 * rival + block::encode_arena_bytes(size, Effort::Exhaustive),
        Level::Balanced if options.has_repeats() => {
            spill + block::encode_arena_bytes(size, Effort::Repeats).max(rival + quick)
        }
        // With room for a spill, so that a warm compressor allocates for no output of any size.
        _ => rival + quick,
    }
}

fn kinds(mut blocks: &[u8]) -> impl Iterator<Item = Kind> {
    core::iter::from_fn(move || {
        let header = Header::starting(blocks)?;
        blocks = &blocks[header.block_len()..];
        Some(header.kind)
    })
}

#[derive(Clone, Copy)]
struct Chunk<'a> {
    options: &'a EncodeOptions,
    data: &'a [u8],
    position: u64,
    last: bool,
}

/// The smallest blocks so far, at the start of `output`.
struct Smallest<'a> {
    output: &'a mut [u8],
    len: usize,
}

impl Smallest<'_> {
    /// Keeps what `write` makes in its buffer, which is too short for anything that is not smaller.
    fn challenge(
        &mut self,
        arena: &mut [u8],
        write: impl FnOnce(&mut [u8], &mut [u8]) -> Option<usize>,
    ) {
        let (rival, arena) = carve(arena, self.len - 1);
        if let Some(len) = write(rival, arena) {
            self.keep(&rival[..len]);
        }
    }

    fn keep(&mut self, blocks: &[u8]) {
        if blocks.len() < self.len {
            self.output[..blocks.len()].copy_from_slice(blocks);
            self.len = blocks.len();
        }
    }
}

impl Chunk<'_> {
    fn encode(self, output: &mut [u8], arena: &mut [u8]) -> Option<usize> {
        match self.options.level {
            Level::Best => self.write_best(output, arena),
            Level::Balanced if self.options.has_repeats() => self.write_balanced(output, arena),
            _ => self.write_block(Effort::Quick, None, output, arena),
        }
    }

    fn part(self, bytes: Range<usize>) -> Self {
        let (position, last) =
            (self.position + bytes.start as u64, self.last && bytes.end == self.data.len());
        Self { data: &self.data[bytes], position, last, ..self }
    }

    fn pieces(self) -> impl Iterator<Item = Range<usize>> {
        pieces(self.options, self.data.len())
    }

    /// Writes each part after the one before.
    fn write_parts(
        self,
        mut parts: impl Iterator<Item = Range<usize>>,
        output: &mut [u8],
        mut write: impl FnMut(Self, Range<usize>, &mut [u8]) -> Option<usize>,
    ) -> Option<usize> {
        parts.try_fold(0, |len, bytes| {
            Some(len + write(self.part(bytes.clone()), bytes, &mut output[len..])?)
        })
    }

    fn write_fast(self, output: &mut [u8], arena: &mut [u8]) -> Option<usize> {
        self.write_parts(self.pieces(), output, |piece, _, output| {
            piece.write_block(Effort::Quick, None, output, arena)
        })
    }

    /// The smaller of repeats and what `Fast` writes.
    #[inline(never)]
    fn write_balanced(self, output: &mut [u8], arena: &mut [u8]) -> Option<usize> {
        let Some(len) = self.write_block(Effort::Repeats, None, output, arena) else {
            return self.write_fast(output, arena);
        };
        let estimate: f32 =
            self.pieces().map(|bytes| block::estimate(self.options, &self.data[bytes])).sum();
        let mut smallest = Smallest { output, len };
        if len as f32 > CLEAR_WIN * estimate {
            smallest.challenge(arena, |rival, arena| self.write_fast(rival, arena));
        }
        Some(smallest.len)
    }

    /// The smallest of what the other levels write, a harder search for repeats, and the other forms
    /// tried thoroughly, piece by piece and as one block.
    #[inline(never)]
    fn write_best(self, output: &mut [u8], arena: &mut [u8]) -> Option<usize> {
        let fast_len = self.write_fast(output, arena)?;
        let has_numbers =
            kinds(&output[..fast_len]).any(|kind| matches!(kind, Kind::Numbers | Kind::Decimals));
        let mut smallest = Smallest { output, len: fast_len };
        if self.options.has_repeats() {
            // With all the room that it has on its own, since a tighter budget can change its choices.
            let (balanced, rest) = carve(arena, smallest.output.len());
            let len = self.write_balanced(balanced, rest)?;
            smallest.keep(&balanced[..len]);
            smallest.challenge(arena, |rival, arena| {
                self.write_block(Effort::ThoroughRepeats, None, rival, arena)
            });
        }
        // Numbers can gain any amount from rows, or from repeats in their planes. Little else can.
        if has_numbers || smallest.len as f32 > CLEAR_WIN * CLEAR_WIN * fast_len as f32 {
            smallest.challenge(arena, |rival, arena| {
                self.write_parts(self.pieces(), rival, |piece, _, output| {
                    piece.write_thoroughly(output, arena)
                })
            });
            if self.options.has_repeats() {
                smallest.challenge(arena, |rival, arena| {
                    self.write_block(Effort::Exhaustive, None, rival, arena)
                });
            }
        }
        Some(smallest.len)
    }

    /// The smallest of one block, what `Fast` writes, and a split where the statistics change.
    #[inline(never)]
    fn write_thoroughly(self, output: &mut [u8], arena: &mut [u8]) -> Option<usize> {
        let (kernels, mut segments) = (self.options.kernels, Segments::EMPTY);
        segments.count(kernels, self.data);
        let write = |parts: &mut dyn Iterator<Item = Range<usize>>,
                     output: &mut [u8],
                     arena: &mut [u8]|
         -> Option<usize> {
            self.write_parts(parts, output, |part, bytes, output| {
                part.write_block(Effort::Thorough, Some(&segments.counts(bytes)), output, arena)
            })
        };
        // Until something fits, the length is one past the end.
        let mut smallest = Smallest { len: output.len() + 1, output };
        smallest
            .challenge(arena, |rival, arena| self.write_block(Effort::Quick, None, rival, arena));
        smallest.challenge(arena, |rival, arena| {
            write(&mut core::iter::once(0..self.data.len()), rival, arena)
        });
        let mut parts = segments.pieces(kernels);
        if parts.len() > 1 {
            smallest.challenge(arena, |rival, arena| write(&mut parts, rival, arena));
        }
        (smallest.len <= smallest.output.len()).then_some(smallest.len)
    }

    /// Writes one block, if one fits in `output`. An effort that is for repeats writes no other form.
    fn write_block(
        self,
        effort: Effort,
        counts: Option<&Counts>,
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Option<usize> {
        // First, because this pass in order pulls the bytes into the cache for the scattered sample.
        let digest = (effort == Effort::Quick).then(|| Digest::of(self.data));
        let stored = Header::stored(self.data.len(), self.last);
        let body_start = Header { kind: Kind::Coded, ..stored }.len();
        let body_end = output.len().min(stored.block_len() - 1);
        let room = output.get_mut(body_start..body_end);
        let header = match room
            .and_then(|room| block::encode((self.options, effort), self.data, counts, room, arena))
        {
            Some(Encoded { kind, len }) => Header { kind, body_len: len, ..stored },
            None if effort.is_for_repeats() => return None,
            None => stored,
        };
        let (front, body) = output.get_mut(..header.block_len())?.split_at_mut(header.len());
        // These two have a shorter header, so their bodies start earlier.
        if matches!(header.kind, Kind::Stored | Kind::Run) {
            body.copy_from_slice(&self.data[..body.len()]);
        }
        header.write(digest.unwrap_or_else(|| Digest::of(self.data)), self.position, front);
        Some(header.block_len())
    }
}
