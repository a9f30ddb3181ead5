//! Turning a chunk of bytes into blocks, by the passes of its [level](crate::levels).

use core::cell::OnceCell;
use core::ops::Range;

use super::{Digest, Header};
use crate::arena::{ALIGNMENT, Arena};
use crate::block::{self, Contest, Effort, Estimate, Rivals, Segments};
use crate::code::Counts;
use crate::kernel::with_default_floats;
use crate::kind::Kind;
use crate::levels::{Cut, Pass, QUICK, When};
use crate::{EncodeOptions, ErrorKind};

/// Where repeats take less than this share of the first pass, thoroughness cannot make up for them.
const SETTLED: f32 = 0.64;

/// Encodes at most a chunk of bytes, which start at `position` in their stream, as one block or
/// several. Returns the bytes written. `arena` has [`chunk_arena_bytes`].
pub(crate) fn encode_chunk(
    options: &EncodeOptions,
    data: &[u8],
    position: u64,
    last: bool,
    output: &mut [u8],
    arena: &mut [u8],
) -> Result<usize, ErrorKind> {
    let (chunk, stored_len) =
        (Chunk { options, data, position, last }, stored_bytes(options, data.len()));
    let encode = |mut arena: Arena| -> Option<usize> {
        if let Some(output) = output.get_mut(..stored_len) {
            return chunk.encode(output, arena);
        }
        let spill = arena.take(stored_len).ok()?;
        let len = chunk.encode(spill, arena)?;
        output.get_mut(..len)?.copy_from_slice(&spill[..len]);
        Some(len)
    };
    with_default_floats(|| Arena::run(arena, encode))?.ok_or(ErrorKind::OutputTooSmall)
}

/// What a chunk of `len` bytes takes as stored blocks, and so at most.
pub(crate) fn stored_bytes(options: &EncodeOptions, len: usize) -> usize {
    pieces(options, len).map(|piece| Header::stored(piece.len(), false).block_len()).sum()
}

/// There is one even if there are no bytes.
fn pieces(options: &EncodeOptions, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
    let size = options.piece_bytes();
    (0..len.max(1)).step_by(size).map(move |start| start..len.min(start + size))
}

/// The working memory of [`encode_chunk`] for the chunks of `len` bytes. It takes more if the output
/// `may_be_short` of the room to store them.
pub(crate) fn chunk_arena_bytes(options: &EncodeOptions, len: usize, may_be_short: bool) -> usize {
    // Memory is sized in powers of two, so that messages of many lengths do not make it grow often.
    let most = options.chunk_bytes();
    let whole = len.min(most).next_power_of_two().min(most);
    let rival = stored_bytes(options, whole) + ALIGNMENT;
    let for_pass = |pass: &Pass| -> usize {
        let size = if pass.cut == Cut::Whole { whole } else { whole.min(options.piece_bytes()) };
        let inner_rival =
            if pass.cut == Cut::Split { stored_bytes(options, size) + ALIGNMENT } else { 0 };
        pass.memory.bytes(size) + pass.effort.table_bytes(size) + inner_rival
    };
    let rivals = usize::from(may_be_short) + usize::from(options.passes().count() > 1);
    rivals * rival + options.passes().map(for_pass).max().unwrap_or(0)
}

/// Numbers can gain any amount from rows, or from repeats in their planes. Little else can.
fn has_numbers(mut blocks: &[u8]) -> bool {
    while let Some(header) = Header::starting(blocks) {
        if matches!(header.kind, Kind::Numbers | Kind::Decimals) {
            return true;
        }
        blocks = &blocks[header.block_len()..];
    }
    false
}

#[derive(Clone, Copy)]
struct Chunk<'a> {
    options: &'a EncodeOptions,
    data: &'a [u8],
    position: u64,
    last: bool,
}

impl Chunk<'_> {
    fn encode(self, output: &mut [u8], mut arena: Arena) -> Option<usize> {
        let mut contest = Contest::new(output);
        let mut enter = |contest: &mut Contest<()>, pass: &Pass| {
            let write = |output: &mut [u8], arena: Arena| self.write(pass, output, arena);
            // A quick pass is part of several levels, and must write the same in each.
            match pass.effort.rivals {
                Rivals::Plain => contest.enter_as_first((), arena.lend(), write),
                Rivals::All => contest.enter((), arena.lend(), write),
            };
        };
        let (len, probe, glance) = (self.data.len() as f32, OnceCell::new(), OnceCell::new());
        let probed = |pass: &Pass| *probe.get_or_init(|| self.estimate(pass.effort).likely);
        let least = |bytes: Range<usize>| -> f32 {
            let least = || self.part(bytes.clone()).estimate(&QUICK).least;
            if bytes.start == 0 { *glance.get_or_init(least) } else { least() }
        };
        let (mut waiting, mut settled_below, mut is_open) = (None, 0.0, None);
        for pass in self.options.passes() {
            let best = contest.winner().map(|(len, ())| len as f32);
            let is_due = match pass.when {
                When::Always => true,
                When::Found => probed(pass) < len,
                When::Judged if probed(pass) >= len => false,
                When::Judged => {
                    let first = self.pieces().next().expect("there is always a piece");
                    let is_clear = probed(pass) * first.len() as f32 <= least(first) * len;
                    waiting = (!is_clear).then_some(pass);
                    is_clear
                }
                When::Possible => best.is_none_or(|best| {
                    let mut sum = 0.0;
                    self.pieces().map(least).all(|least| {
                        sum += least;
                        sum < best
                    })
                }),
                When::Open => *is_open.get_or_insert(best.is_none_or(|best| best > settled_below)),
            };
            if is_due {
                enter(&mut contest, pass);
            }
            if pass.when == When::Always && !has_numbers(contest.winning_bytes()) {
                settled_below = SETTLED * contest.winning_bytes().len() as f32;
            }
        }
        if let Some(pass) =
            waiting.filter(|pass| probed(pass) < contest.winning_bytes().len() as f32)
        {
            enter(&mut contest, pass);
        }
        contest.winner().map(|(len, ())| len)
    }

    fn estimate(self, effort: &Effort) -> Estimate {
        block::estimate(self.options, effort, self.data)
    }

    fn write(self, pass: &Pass, output: &mut [u8], mut arena: Arena) -> Option<usize> {
        if pass.cut == Cut::Whole {
            return self.write_block(pass.effort, None, output, arena);
        }
        self.write_parts(self.pieces(), output, |piece, _, output| match pass.cut {
            Cut::Split => piece.write_split(pass.effort, output, arena.lend()),
            _ => piece.write_block(pass.effort, None, output, arena.lend()),
        })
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

    /// See [`Cut::Split`].
    #[inline(never)]
    fn write_split(self, effort: &Effort, output: &mut [u8], mut arena: Arena) -> Option<usize> {
        let (kernels, mut segments) = (self.options.kernels, Segments::EMPTY);
        segments.count(kernels, self.data);
        let write = |parts: &mut dyn Iterator<Item = Range<usize>>,
                     output: &mut [u8],
                     mut arena: Arena|
         -> Option<usize> {
            self.write_parts(parts, output, |part, bytes, output| {
                part.write_block(effort, Some(&segments.counts(bytes)), output, arena.lend())
            })
        };
        let mut contest = Contest::new(output);
        contest
            .enter((), arena.lend(), |output, arena| self.write_block(&QUICK, None, output, arena));
        contest.enter((), arena.lend(), |output, arena| {
            write(&mut core::iter::once(0..self.data.len()), output, arena)
        });
        let mut parts = segments.pieces(kernels);
        if parts.len() > 1 {
            contest.enter((), arena, |output, arena| write(&mut parts, output, arena));
        }
        contest.winner().map(|(len, ())| len)
    }

    /// Writes one block, if one fits in `output`. An effort that has no plain code stores nothing.
    fn write_block(
        self,
        effort: &Effort,
        counts: Option<&Counts>,
        output: &mut [u8],
        arena: Arena,
    ) -> Option<usize> {
        let may_store = effort.block_forms.has(Kind::Coded);
        // First, because this pass in order pulls the bytes into the cache for the scattered sample.
        let digest = may_store.then(|| Digest::of(self.data));
        let stored = Header::stored(self.data.len(), self.last);
        let body_start = Header { kind: Kind::Coded, ..stored }.len();
        let body_end = output.len().min(stored.block_len() - 1);
        let room = output.get_mut(body_start..body_end);
        let header = match room
            .and_then(|room| block::encode((self.options, effort), self.data, counts, room, arena))
        {
            Some((body_len, kind)) => Header { kind, body_len, ..stored },
            None => may_store.then_some(stored)?,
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
