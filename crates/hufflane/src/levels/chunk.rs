//! Writing a chunk of bytes as the blocks of one pass.

use core::ops::Range;

use super::passes::{Blocking, Pass, QUICK};
use crate::arena::Arena;
use crate::block::{Contest, Effort, Request, Segments};
use crate::code::Counts;
use crate::header::{Digest, Header, Role, WINDOWED_FRONT_BYTES};
use crate::kernel::Prefetch;
use crate::kind::{Kind, Kinds};
use crate::limits::MAX_LINKED_BYTES;
use crate::lz::Lead;
use crate::{EncodeOptions, chain};

/// Where some bytes stand in their stream.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    pub position: u64,
    pub last: bool,
    /// If they are to be kept in a chain: what the first of their blocks starts, and the last ends.
    pub kept: Option<Role>,
    /// Whether an opening goes before them.
    pub opens: bool,
    /// What the bytes before them offer, if they may be a windowed block.
    pub lead: Option<Lead<'a>>,
    /// The memory that the blocks after them will read and write.
    pub ahead: Prefetch,
}

impl Placement<'_> {
    pub fn at(position: u64) -> Self {
        Self {
            position,
            last: false,
            kept: None,
            opens: false,
            lead: None,
            ahead: Prefetch::default(),
        }
    }
}

/// There is one even if there are no bytes.
pub(super) fn pieces(
    options: &EncodeOptions,
    len: usize,
) -> impl Iterator<Item = Range<usize>> + use<> {
    let size = options.piece_bytes();
    (0..len.max(1)).step_by(size).map(move |start| start..len.min(start + size))
}

/// The length of some blocks and their kinds, or `None` if they do not fit.
type Written = Option<(usize, Kinds)>;

#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub options: &'a EncodeOptions,
    pub data: &'a [u8],
    pub place: Placement<'a>,
}

impl<'a> Chunk<'a> {
    pub fn request(self, effort: &'a Effort) -> Request<'a> {
        Request {
            options: self.options,
            effort,
            data: self.data,
            counts: None,
            ahead: Prefetch::default(),
            lead: self.place.lead.filter(|_| effort.block_forms.has(Kind::Repeats)),
        }
    }

    pub fn stored_len(self) -> usize {
        self.pieces().map(|piece| self.part(piece).header(None).block_len()).sum()
    }

    pub fn write(self, pass: &Pass, output: &mut [u8], mut arena: Arena) -> Written {
        if pass.blocking == Blocking::Whole {
            return match self.request(&pass.effort).lead {
                Some(lead) => self.write_windowed(&pass.effort, lead, output, arena),
                None => self.write_block(&pass.effort, None, output, arena),
            };
        }
        self.write_parts(self.pieces(), output, |piece, _, output| match pass.blocking {
            Blocking::Adaptive => piece.write_adaptive(&pass.effort, output, arena.lend()),
            _ => piece.write_block(&pass.effort, None, output, arena.lend()),
        })
    }

    pub fn part(self, bytes: Range<usize>) -> Self {
        let (is_first, is_last) = (bytes.start == 0, bytes.end == self.data.len());
        let Placement { position, last, kept, .. } = self.place;
        let kept = kept.map(|role| Role {
            starts_chain: role.starts_chain && is_first,
            ends_message: role.ends_message && is_last,
        });
        let place = Placement {
            last: last && is_last,
            kept,
            ..Placement::at(position + bytes.start as u64)
        };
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

    /// Writes the opening that the options call for.
    pub fn write_opening(self, output: &mut [u8]) -> Option<usize> {
        let mut room = [0; _];
        let body = chain::write_opening(self.options, &mut room);
        let header = Header::opening(body.len());
        Some(header.write_block(
            body,
            body,
            self.place.position,
            output.get_mut(..header.block_len())?,
        ))
    }

    /// Writes one windowed block, if that is smaller than a stored one. Outside a chain it opens its own.
    fn write_windowed(
        self,
        effort: &Effort,
        lead: Lead,
        output: &mut [u8],
        arena: Arena,
    ) -> Written {
        let Placement { position, last, kept, opens, .. } = self.place;
        let opening_len = if kept.is_none() && !opens { self.write_opening(output)? } else { 0 };
        let (output, len) = (&mut output[opening_len..], self.data.len());
        // As wide as the longest body needs, so that a body can be written before its length is known.
        let widest = Header::chained(Kind::Windowed, kept.unwrap_or_default(), len, Some(len));
        let end = output.len().min(len);
        let room = output.get_mut(widest.len() + WINDOWED_FRONT_BYTES..end)?;
        let body_len = WINDOWED_FRONT_BYTES + self.request(effort).encode(room, arena)?.0;
        let header = Header { last, body_len, count: body_len as u32, ..widest };
        let (front, body) = output[..header.block_len()].split_at_mut(header.len());
        header.seal(lead.reach, position, body);
        header.write(Digest::of(self.data), position, front);
        Some((opening_len + header.block_len(), Kinds::of(&[Kind::Repeats])))
    }

    /// Writes as few linked blocks as hold the bytes, each of which starts a chain from the dictionary.
    pub fn write_linked(self, output: &mut [u8], mut arena: Arena) -> Written {
        let len = self.data.len();
        let parts = (0..len)
            .step_by(MAX_LINKED_BYTES)
            .map(|start| start..len.min(start + MAX_LINKED_BYTES));
        self.write_parts(parts, output, |part, bytes, output| {
            let linked = part.write_alone(output, arena.lend());
            // What is left for the last may be too short to pay for naming the dictionary.
            linked
                .or_else(|| (bytes.start > 0).then(|| part.write(&QUICK, output, arena.lend()))?)
        })
    }

    /// Writes one such block, if that is smaller than a stored one.
    fn write_alone(self, output: &mut [u8], mut arena: Arena) -> Written {
        let dictionary = self.options.usable_dictionary()?;
        let body =
            chain::draft_alone(self.options.kernels, dictionary, self.data, &mut arena).ok()?;
        let role = Role { starts_chain: true, ends_message: false };
        let linked = Header::chained(Kind::Linked, role, self.data.len(), Some(body.len()));
        let header = Header { last: self.place.last, ..linked };
        let room = output.get_mut(..header.block_len()).filter(|_| body.len() < self.data.len())?;
        Some((
            header.write_block(body, self.data, self.place.position, room),
            Kinds::of(&[Kind::Linked]),
        ))
    }

    pub fn pieces(self) -> impl Iterator<Item = Range<usize>> + use<> {
        pieces(self.options, self.data.len())
    }

    /// Writes each part after the one before.
    pub fn write_parts(
        self,
        mut parts: impl Iterator<Item = Range<usize>>,
        output: &mut [u8],
        mut write: impl FnMut(Self, Range<usize>, &mut [u8]) -> Written,
    ) -> Written {
        parts.try_fold((0, Kinds::NONE), |(len, kinds), bytes| {
            let (more, kind) = write(self.part(bytes.clone()), bytes, &mut output[len..])?;
            Some((len + more, kinds.with(kind)))
        })
    }

    /// See [`Blocking::Adaptive`].
    #[inline(never)]
    fn write_adaptive(self, effort: &Effort, output: &mut [u8], mut arena: Arena) -> Written {
        let (kernels, mut segments) = (self.options.kernels, Segments::EMPTY);
        segments.count(kernels, self.data);
        let write = |parts: &mut dyn Iterator<Item = Range<usize>>,
                     output: &mut [u8],
                     mut arena: Arena|
         -> Written {
            self.write_parts(parts, output, |part, bytes, output| {
                part.write_block(effort, Some(&segments.counts(bytes)), output, arena.lend())
            })
        };
        let mut contest = Contest::new(output);
        contest.enter(arena.lend(), |output, arena| {
            self.write_block(&QUICK.effort, None, output, arena)
        });
        contest.enter(arena.lend(), |output, arena| {
            write(&mut core::iter::once(0..self.data.len()), output, arena)
        });
        let mut parts = segments.pieces(kernels);
        if parts.len() > 1 {
            contest.enter(arena, |output, arena| write(&mut parts, output, arena));
        }
        contest.winner()
    }

    /// Writes one block, if one fits in `output`.
    fn write_block(
        self,
        effort: &Effort,
        counts: Option<&Counts>,
        output: &mut [u8],
        arena: Arena,
    ) -> Written {
        let may_store = effort.may_store;
        // First, because this pass in order pulls the bytes into the cache for the scattered sample.
        let digest = may_store.then(|| Digest::of(self.data));
        let stored = self.header(None);
        // A kept body starts with its kind, as an escape does. If it is an escape, it has that already.
        let (start, is_kept) =
            (self.header(Some((0, Kind::Escape))).len(), self.place.kept.is_some());
        let end = output.len().min(stored.block_len() - 1);
        let encoded = output.get_mut(start + usize::from(is_kept)..end).and_then(|room| {
            Request { counts, ahead: self.place.ahead, ..self.request(effort) }.encode(room, arena)
        });
        let kind = encoded.map_or(Kind::Stored, |(_, kind)| kind);
        let encoded = encoded.map(|(len, kind)| (len, kind.tagged()));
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
        Some((header.block_len(), Kinds::of(&[kind])))
    }
}
