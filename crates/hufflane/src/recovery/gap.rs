//! The place where the intact blocks stop, and what it suggests about the next one.

use alloc::vec::Vec;
use std::io::{self, Read};

use super::window::{Candidate, Window};
use crate::error::OutOfMemory;
use crate::frame::crc::Implied;
use crate::frame::index;
use crate::header::Header;
use crate::kind::Kind;
use crate::limits::{CHAIN_BYTES, MAX_BLOCK_BYTES, PIECE_BYTES};
use crate::signature::{self, SIGNATURE_BYTES};

/// How far the headers of damaged blocks in a row are followed.
const MOST_HOPS: usize = 64;
const MOST_HOPPED_BYTES: u64 = 4 << 20;
/// Data seldom shrinks more than this, so a last block that claims more before it is likely false.
const LIKELY_RATIO: u64 = 64;
/// The encoder cuts blocks at multiples of this, unless it is flushed or given an odd block size.
const CUT_BYTES: u64 = 64;
/// Up to here such multiples are 2^16 of the 2^32 positions.
const MOST_CUT_BYTES: u64 = CUT_BYTES << 16;

/// A point after an intact block, or the start of the input.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub offset: u64,
    /// The position in the open stream; `None` between streams.
    pub position: Option<u64>,
    /// The decoded length of the last block that had any.
    pub block_len: u64,
}

impl Cursor {
    #[must_use]
    pub fn after(self, block: Candidate) -> Self {
        let len = block.decoded_len();
        Self {
            offset: block.end(),
            position: (!block.header.last).then(|| self.position.unwrap_or(0) + len),
            block_len: if len > 0 { len } else { self.block_len },
        }
    }

    /// Steps over the signature, if one is due and there.
    pub fn opened(self, window: &mut Window<impl Read>) -> io::Result<Self> {
        if self.position.is_none() && signature::starts(window.get(self.offset, SIGNATURE_BYTES)?) {
            let offset = self.offset + SIGNATURE_BYTES as u64;
            return Ok(Self { offset, position: Some(0), ..self });
        }
        Ok(self)
    }
}

pub(super) struct Gap {
    pub start: Cursor,
    /// The blocks that the headers from the start on describe, each with its position.
    pub hops: Vec<(Candidate, u64)>,
    /// What the first length field holds, for each width that a damaged tag may have meant.
    first_lengths: [u64; 3],
    /// The length that the first block claims, if it is a last one that may hold data as it is; else 0.
    pub verbatim_len: u64,
    /// Whether it is known to be damage, and not just the start of a block that is cut short.
    is_certain: bool,
}

impl Gap {
    pub fn new(window: &mut Window<impl Read>, start: Cursor) -> io::Result<Self> {
        let mut at = start;
        if at.position.is_none() {
            // A signature that is damaged.
            (at.offset, at.position) = (at.offset + SIGNATURE_BYTES as u64, Some(0));
        }
        let mut field = [0; 8];
        let bytes = window.get(at.offset + 1, 3)?;
        field[..bytes.len()].copy_from_slice(bytes);
        let first_lengths = [0xFF, 0xFFFF, 0xFF_FFFF].map(|mask| u64::from_le_bytes(field) & mask);

        let header = Header::starting(window.get(at.offset, Header::MAX_BYTES)?);
        let verbatim = header.filter(|header| {
            start.position.is_some()
                && header.last
                && matches!(header.kind, Kind::Stored | Kind::Repeats | Kind::Windowed)
        });
        let verbatim_len = verbatim.map_or(0, |header| header.block_len() as u64);

        let mut hops = Vec::new();
        while hops.len() < MOST_HOPS
            && at.offset - start.offset < MOST_HOPPED_BYTES
            && let Some(position) = at.position
            && let Some(block) = window.candidate(at.offset)?
        {
            hops.try_reserve(1).map_err(OutOfMemory::from)?;
            hops.push((block, position));
            at = at.after(block);
        }
        Ok(Self { start, hops, first_lengths, verbatim_len, is_certain: true })
    }

    /// Asks for more evidence, of a gap that is most likely a torn block.
    #[must_use]
    pub fn doubted(self) -> Self {
        Self { is_certain: false, ..self }
    }

    /// The position of the first byte that is missing.
    pub fn position(&self) -> u64 {
        self.start.position.unwrap_or(0)
    }

    /// The position of `block`, if it is one of the few that whole blocks lost here would give.
    /// Those are a few hundred of 2^32, so a match checks a block that has no neighbour to do so.
    pub fn foresees(&self, block: Candidate, implied: Implied) -> Option<u64> {
        let skipped = block.offset - self.start.offset;
        let most_blocks = (8 + 4 * skipped / block.header.block_len() as u64).min(1024);
        let is_whole_blocks = |lost: u64| -> bool {
            [self.start.block_len, block.decoded_len(), PIECE_BYTES as u64]
                .into_iter()
                .any(|len| len > 0 && lost.is_multiple_of(len) && lost / len <= most_blocks)
        };
        // With no block before it to show the size, any power of two may be that.
        let is_round = |lost: u64| -> bool {
            self.start.block_len == 0
                && (64..=1 << 24).contains(&lost)
                && lost >> lost.trailing_zeros() < 16
        };
        let is_one_block = |lost: u64| -> bool {
            let stored_extra =
                Header::MIN_BYTES as u64..=(SIGNATURE_BYTES + Header::MIN_BYTES + 3) as u64;
            lost <= MAX_BLOCK_BYTES as u64
                && (lost.is_power_of_two()
                    || self.first_lengths.contains(&lost)
                    || skipped.checked_sub(lost).is_some_and(|extra| stored_extra.contains(&extra)))
        };
        let high = (self.position() >> 32) as u32;
        let in_this_stream = [high, high.saturating_add(1)]
            .into_iter()
            .map(|high| implied.with_high_half(high))
            .find(|position| {
                position.checked_sub(self.position()).is_some_and(|lost| {
                    is_whole_blocks(lost) || (skipped > 0 && (is_one_block(lost) || is_round(lost)))
                })
            });
        let in_a_new_stream = Some(implied.with_high_half(0)).filter(|&lost| is_whole_blocks(lost));
        in_this_stream.or(in_a_new_stream)
    }

    /// The position of `block`, which ends where its stream does, if the damage here can account for it.
    pub fn leads_to_last(
        &self,
        window: &mut Window<impl Read>,
        block: Candidate,
        implied: Implied,
    ) -> Option<u64> {
        let skipped = Some(block.offset - self.start.offset).filter(|&skipped| skipped > 0)?;
        let low_half = implied.with_high_half((self.position() >> 32) as u32);
        let high = (self.position() >> 32) as u32 + u32::from(low_half < self.position());
        let position = implied.with_high_half(high);
        let lost = position.checked_sub(self.position())?;
        // One fault loses the rest of a chain, however well that shrank. A writer ends a chain's stream
        // with an empty block, whose checksum then tells how much that was.
        let most_lost = if window.has_opening() { index::INDEXED_FROM } else { CHAIN_BYTES as u64 };
        if self.is_certain && block.header.block_len() == Header::MIN_BYTES && lost <= most_lost {
            return Some(position);
        }
        // Headers that lead here have given another position. So this block is damaged too, unless
        // the first of them has a wrong length, and is intact with the one that this implies.
        if let Some(&(_, claimed)) = self.hops.iter().find(|(hop, _)| hop.offset == block.offset) {
            let (first, start) =
                Some(self.hops[0]).filter(|(first, _)| !first.header.has_counts())?;
            let len = (first.decoded_len() + position).checked_sub(claimed)?;
            let decoded_len = usize::try_from(len).ok().filter(|&len| len <= MAX_BLOCK_BYTES)?;
            let mended = Candidate { header: Header { decoded_len, ..first.header }, ..first };
            return window.implied(mended)?.is(start).then_some(position);
        }
        if !self.is_certain {
            // Each torn tail is a trial, so only the 2^14 lengths of one full block are believed.
            return (lost.is_multiple_of(CUT_BYTES) && lost <= MAX_BLOCK_BYTES as u64)
                .then_some(position);
        }
        let is_cut = lost.is_multiple_of(CUT_BYTES) && lost <= MOST_CUT_BYTES;
        let most = (LIKELY_RATIO * (skipped + CUT_BYTES)).min(MAX_BLOCK_BYTES as u64);
        (is_cut || lost <= most).then_some(position)
    }

    /// If the damaged blocks' own headers lead to the end of the stream, and that is followed by
    /// another stream or by nothing: where it is, and how many decoded bytes are lost.
    pub fn ending(&self, window: &mut Window<impl Read>) -> io::Result<Option<(u64, u64)>> {
        let Some((&(last, position), earlier)) = self.hops.split_last() else { return Ok(None) };
        // Five bytes of noise often read as an empty block, so one of those shows nothing.
        let is_regular = earlier.iter().all(|(block, _)| {
            self.start.block_len > 0 && block.decoded_len() == self.start.block_len
        });
        if !last.header.last || !is_regular || !is_a_stream_or_nothing(window, last.end())? {
            return Ok(None);
        }
        let is_believed = match last.header.kind {
            // Its length has just led to the right place.
            Kind::Stored => true,
            Kind::Skippable => {
                index::ends_like_index(window.get(last.offset, last.header.block_len())?)
            }
            // Its sequences must fill it exactly.
            Kind::Linked => window.implied(last).is_some(),
            Kind::Kept | Kind::Mark | Kind::Windowed => false,
            _ => is_length_intact(window, last, position),
        };
        Ok(is_believed.then_some((last.end(), position + last.decoded_len() - self.position())))
    }
}

pub(super) fn is_a_stream_or_nothing(
    window: &mut Window<impl Read>,
    offset: u64,
) -> io::Result<bool> {
    let may_be_padded = window.options.zero_padding;
    let next = window.get(offset, 16)?;
    Ok(signature::starts(next) || next.iter().all(|&byte| may_be_padded && byte == 0))
}

/// Whether no other value of one byte of its decoded length would make a damaged block pass.
fn is_length_intact(window: &mut Window<impl Read>, block: Candidate, position: u64) -> bool {
    let header = block.header;
    let others = (0..8 * header.width)
        .step_by(8)
        .flat_map(|shift| (1..256).map(move |change| header.decoded_len ^ change << shift))
        .filter(|len| (header.body_len..=MAX_BLOCK_BYTES).contains(len));
    window.can_spare(others.clone().sum::<usize>() as u64)
        && !others.into_iter().any(|decoded_len| {
            let other = Candidate { header: Header { decoded_len, ..header }, ..block };
            window.implied(other).is_some_and(|implied| implied.is(position))
        })
}
