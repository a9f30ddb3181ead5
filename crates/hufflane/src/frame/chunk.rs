//! Turning a chunk of bytes into blocks, by the passes of its [level](crate::levels).

use core::cell::OnceCell;
use core::ops::Range;

use super::{Digest, Header, Role};
use crate::arena::{ALIGNMENT, Arena};
use crate::block::{self, Contest, Effort, Estimate, Rivals, Segments};
use crate::chain;
use crate::code::Counts;
use crate::kernel::{Ahead, with_default_floats};
use crate::kind::Kind;
use crate::levels::{Cut, Pass, QUICK, When};
use crate::limits::MAX_LINKED_BYTES;
use crate::{EncodeOptions, ErrorKind};

/// Where repeats take less than this share of the first pass, thoroughness cannot make up for them.
const SETTLED: f32 = 0.64;

/// A shorter block is not worth another form, once it has a linked body. Tables would eat the gain.
pub(super) const FEWEST_UNLINKED_BYTES: usize = 1024;

/// Where some bytes stand in their stream.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub position: u64,
    pub last: bool,
    /// If they are to be kept in a chain: what the first of their blocks starts, and the last ends.
    pub kept: Option<Role>,
    /// The memory that the blocks after them will read and write.
    pub ahead: Ahead,
}

impl Place {
    pub fn at(position: u64) -> Self {
        Self { position, last: false, kept: None, ahead: Ahead::default() }
    }
}

/// Encodes at most a chunk of bytes as one block or several, and returns the bytes written. `arena`
/// has [`chunk_arena_bytes`].
pub(crate) fn encode_chunk(
    options: &EncodeOptions,
    data: &[u8],
    place: Place,
    output: &mut [u8],
    arena: &mut [u8],
) -> Result<usize, ErrorKind> {
    Arena::run(arena, |arena| write_chunk(options, data, place, output, arena))?
        .ok_or(ErrorKind::OutputTooSmall)
}

/// The same within an arena. `None` means that the blocks do not fit.
pub(super) fn write_chunk(
    options: &EncodeOptions,
    data: &[u8],
    place: Place,
    output: &mut [u8],
    mut arena: Arena,
) -> Option<usize> {
    let chunk = Chunk { options, data, place };
    let stored_len = chunk.pieces().map(|piece| chunk.part(piece).header(None).block_len()).sum();
    with_default_floats(|| {
        if let Some(output) = output.get_mut(..stored_len) {
            return chunk.encode(output, arena);
        }
        let spill = arena.take(stored_len).ok()?;
        let len = chunk.encode(spill, arena)?;
        output.get_mut(..len)?.copy_from_slice(&spill[..len]);
        Some(len)
    })
}

/// Whether a chunk of `len` bytes may start a chain of its own, from the dictionary.
pub(super) fn may_start_chain(options: &EncodeOptions, len: usize) -> bool {
    options.usable_dictionary().is_some() && (1..=MAX_LINKED_BYTES).contains(&len)
}

/// What a chunk of `len` bytes takes as stored blocks, and so at most.
#[cfg(feature = "threads")]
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
    // A kept block's header is longer than a stored one's.
    let most_bytes =
        |len: usize| len + pieces(options, len).count() * Header::MAX_BYTES + ALIGNMENT;
    let rival = most_bytes(whole);
    let for_pass = |pass: &Pass| -> usize {
        let size = if pass.cut == Cut::Whole { whole } else { whole.min(options.piece_bytes()) };
        let inner_rival = if pass.cut == Cut::Split { most_bytes(size) } else { 0 };
        pass.memory.bytes(size) + pass.effort.table_bytes(size) + inner_rival
    };
    let linked = if options.usable_dictionary().is_some() { chain::arena_bytes(whole) } else { 0 };
    let rivals =
        usize::from(may_be_short) + usize::from(options.passes().count() > 1 || linked > 0);
    rivals * rival + options.passes().map(for_pass).fold(linked, usize::max)
}

/// Numbers can gain any amount from rows, or from repeats in their planes. Little else can.
fn has_numbers(mut blocks: &[u8]) -> bool {
    while let Some(header) = Header::starting(blocks) {
        if matches!(header.kind, Kind::Numbers | Kind::Decimals | Kind::Escape) {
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
    place: Place,
}

impl Chunk<'_> {
    fn encode(self, output: &mut [u8], mut arena: Arena) -> Option<usize> {
        let mut contest = Contest::new(output);
        if self.place.kept.is_none() && may_start_chain(self.options, self.data.len()) {
            let has_won =
                contest.enter((), arena.lend(), |output, arena| self.write_alone(output, arena));
            if has_won && self.data.len() < FEWEST_UNLINKED_BYTES {
                return Some(contest.winning_bytes().len());
            }
        }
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
            if best.is_some_and(|best| (contest.winning_bytes().len() as f32) < pass.settles * best)
            {
                break;
            }
            if pass.cut == Cut::Pieces && !has_numbers(contest.winning_bytes()) {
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
        let (is_first, is_last) = (bytes.start == 0, bytes.end == self.data.len());
        let Place { position, last, kept, .. } = self.place;
        let kept = kept.map(|role| Role {
            starts_chain: role.starts_chain && is_first,
            ends_message: role.ends_message && is_last,
        });
        let place =
            Place { last: last && is_last, kept, ..Place::at(position + bytes.start as u64) };
        let place = if is_first && is_last { self.place } else { place };
        Self { data: &self.data[bytes], place, ..self }
    }

    /// The header of these bytes as one block: stored, or with a body of this length and kind.
    fn header(self, body: Option<(usize, Kind)>) -> Header {
        let len = self.data.len();
        match (self.place.kept, body) {
            (None, None) => Header::stored(len, self.place.last),
            (None, Some((body_len, kind))) => {
                Header { kind, body_len, ..Header::stored(len, self.place.last) }
            }
            (Some(role), None) => Header::chained(Kind::Kept, role, len, None),
            // As wide as the longest body needs, so that a body can be written before its length is known.
            (Some(role), Some((body_len, _))) => Header {
                body_len,
                count: body_len as u32,
                ..Header::chained(Kind::Kept, role, len, Some(len))
            },
        }
    }

    /// Writes one block that starts a chain from the dictionary, if that is smaller than a stored one.
    fn write_alone(self, output: &mut [u8], mut arena: Arena) -> Option<usize> {
        let dictionary = self.options.usable_dictionary()?;
        let body =
            chain::draft_alone(self.options.kernels, dictionary, self.data, &mut arena).ok()?;
        let role = Role { starts_chain: true, ends_message: false };
        let linked = Header::chained(Kind::Linked, role, self.data.len(), Some(body.len()));
        let header = Header { last: self.place.last, ..linked };
        let room = output.get_mut(..header.block_len()).filter(|_| body.len() < self.data.len())?;
        Some(header.write_block(body, self.data, self.place.position, room))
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
        let stored = self.header(None);
        // A kept body starts with its kind, as an escape does. If it is an escape, it has that already.
        let (start, is_kept) =
            (self.header(Some((0, Kind::Coded))).len(), self.place.kept.is_some());
        let end = output.len().min(stored.block_len() - 1);
        let encoded = output.get_mut(start + usize::from(is_kept)..end).and_then(|room| {
            block::encode(
                (self.options, effort),
                self.data,
                (counts, self.place.ahead),
                room,
                arena,
            )
        });
        let header = match encoded {
            None => may_store.then_some(stored)?,
            Some((len, Kind::Escape)) if is_kept => {
                output.copy_within(start + 1..=start + len, start);
                self.header(encoded)
            }
            Some((len, kind)) if is_kept => {
                output[start] = kind as u8;
                self.header(Some((1 + len, kind)))
            }
            Some(_) => self.header(encoded),
        };
        let (front, body) = output.get_mut(..header.block_len())?.split_at_mut(header.len());
        // These two have a shorter header, so their bodies start earlier.
        if matches!(header.body_kind(), Kind::Stored | Kind::Run) {
            body.copy_from_slice(&self.data[..body.len()]);
        }
        header.write(digest.unwrap_or_else(|| Digest::of(self.data)), self.place.position, front);
        Some(header.block_len())
    }
}
