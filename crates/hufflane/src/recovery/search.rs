//! Finding the next intact block after damage.
//!
//! Any bytes pass a checksum at some position, so a block counts as found only when something else
//! gives that position: the headers before it, a signature, a later block, an index's own footer, or
//! the sizes of the blocks around it. A last block has none after it, but it ends just where its
//! stream does.

use alloc::collections::VecDeque;
use std::io::{self, Read};

use super::gap::{Cursor, Gap, is_a_stream_or_nothing};
use super::window::{Candidate, Window};
use crate::error::OutOfMemory;
use crate::frame::crc::Implied;
use crate::frame::index;
use crate::header::Header;
use crate::kind::Kind;
use crate::limits::MAX_BLOCK_BYTES;
use crate::signature::{self, SIGNATURE_BYTES};

/// A block may be confirmed by one of this many after it.
const WITNESSES: usize = 3;
/// A stored block may hold whole streams, which are not ours to restore. Its end is within this.
const LOOK_AHEAD_BYTES: u64 = (MAX_BLOCK_BYTES + Header::MAX_BYTES) as u64;
const MOST_CHAINS_AHEAD: usize = 4096;
const MOST_NESTED_SEEN: usize = 4;
/// Damage may have made such a block longer than it claims, by a sector or so.
const MOST_ADDED_BYTES: u64 = 4096;
/// How many times 4 GiB may be lost in one gap. Only blocks of a round size can show more than one.
const MOST_WRAPS: u32 = 256;
/// A false position is anywhere in 4 GiB, so one that is within this of the gap is seldom false.
const LIKELY_LOST_BYTES: u64 = 16 << 20;

/// Intact blocks in a row.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// Where the first block is, and its position.
    pub offset: u64,
    pub position: u64,
    pub has_signature: bool,
    /// How far it has been followed.
    end: Cursor,
}

/// The chains that have been found and not yet restored.
#[derive(Default)]
pub(super) struct Scanner {
    ahead: VecDeque<Chain>,
    /// The first offset that has not been tried.
    scanned: u64,
    /// The gap after the last chain found.
    latest: Option<Gap>,
}

impl Scanner {
    /// Where to go on after `gap`. `None` if nothing intact is left.
    pub fn resume(
        &mut self,
        window: &mut Window<impl Read>,
        gap: &Gap,
    ) -> io::Result<Option<Chain>> {
        self.ahead.drain(..self.ahead.partition_point(|chain| chain.offset < gap.start.offset));
        if self.ahead.is_empty() && self.scanned <= gap.start.offset {
            // Padding that was skipped holds no block.
            (self.scanned, self.latest) = (gap.start.offset.max(window.start()), None);
        }
        if let Some(chain) = by_headers(window, gap)? {
            return Ok(Some(chain));
        }
        // A stored block that ends its stream just where its header says is damaged, and not cut.
        let mut holds_streams = match gap.hops[..] {
            [(block, _)] if block.header.last => is_a_stream_or_nothing(window, block.end())?,
            _ => false,
        };
        while self.look_ahead(window, gap)? {
            let nested = self.count_nested(gap);
            let chain = self.ahead.drain(..=nested).next_back().expect("a chain is ahead");
            let is_nested =
                nested == 0 && self.is_in_a_last_block(window, gap, chain, holds_streams)?;
            holds_streams |= is_nested;
            if !is_nested {
                return Ok(Some(chain));
            }
        }
        Ok(None)
    }

    /// Whether `chain` is data of the damaged block, when no later block shows that. A stream that
    /// was appended to a killed writer's looks the same, but the rest of the data does not follow it.
    fn is_in_a_last_block(
        &self,
        window: &mut Window<impl Read>,
        gap: &Gap,
        chain: Chain,
        is_known: bool,
    ) -> io::Result<bool> {
        let is_inside = |chain: &&Chain| -> bool {
            let is_foreign = chain.has_signature
                || chain.position + (Header::MAX_BYTES as u64) < gap.position() + gap.verbatim_len;
            let end = gap.start.offset + gap.verbatim_len;
            is_foreign && chain.offset < end && chain.end.offset <= end + MOST_ADDED_BYTES
        };
        for inner in
            [&chain].into_iter().chain(&self.ahead).take(MOST_NESTED_SEEN).take_while(is_inside)
        {
            let has_ended = inner.end.position.is_none();
            let goes_back = !inner.has_signature && inner.position < gap.position();
            if is_known
                || goes_back
                || (has_ended && !is_a_stream_or_nothing(window, inner.end.offset)?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Finds the next chain, if there is one, and those that may come after a block that holds it.
    fn look_ahead(&mut self, window: &mut Window<impl Read>, gap: &Gap) -> io::Result<bool> {
        while self.ahead.is_empty() {
            if window.is_end(self.scanned)? {
                return Ok(false);
            }
            window.release(self.scanned.saturating_sub(SIGNATURE_BYTES as u64));
            self.try_offset(window, gap, None)?;
        }
        let horizon = self.ahead[0].offset + LOOK_AHEAD_BYTES;
        while self.scanned < horizon
            && self.ahead.len() < MOST_CHAINS_AHEAD
            && !window.is_end(self.scanned)?
        {
            self.try_offset(window, gap, Some(horizon))?;
        }
        Ok(true)
    }

    /// Looks for a block at the next offset, and follows its chain to the horizon or a little way.
    #[inline]
    fn try_offset(
        &mut self,
        window: &mut Window<impl Read>,
        gap: &Gap,
        horizon: Option<u64>,
    ) -> io::Result<()> {
        let offset = self.scanned;
        self.scanned += 1;
        let Some(block) = window.candidate(offset)? else { return Ok(()) };
        let gaps = [Some(gap), self.latest.as_ref()].into_iter().flatten();
        let Some(position) = position_of(window, block, gaps)? else { return Ok(()) };

        if block.header.link().is_some() {
            // Its witnesses have taken the chain further.
            window.implied(block);
        }
        let horizon = horizon.unwrap_or(offset + LOOK_AHEAD_BYTES);
        let mut end = Cursor { offset, position: Some(position), block_len: 0 }.after(block);
        while end.offset < horizon {
            end = end.opened(window)?;
            match (end.position, window.candidate(end.offset)?) {
                (Some(at), Some(next))
                    if window.implied(next).is_some_and(|implied| implied.is(at)) =>
                {
                    end = end.after(next);
                }
                _ => break,
            }
        }
        let has_signature = position == 0 && follows_signature(window, offset)?;
        self.ahead.try_reserve(1).map_err(OutOfMemory::from)?;
        self.ahead.push_back(Chain { offset, position, has_signature, end });
        (self.scanned, self.latest) = (end.offset, Some(Gap::new(window, end)?));
        Ok(())
    }

    /// How many of the chains ahead are only the data of damaged stored blocks: a later chain goes
    /// on with the stream before the gap, and they do not fit in between as blocks of it.
    fn count_nested(&self, gap: &Gap) -> usize {
        let (mut reached, mut fit) = (Some(gap.position()), true);
        for (count, chain) in self.ahead.iter().enumerate() {
            let goes_on = !chain.has_signature && reached.is_some_and(|at| at <= chain.position);
            if count > 0
                && !(fit && goes_on)
                && let Some(lost) = chain.position.checked_sub(gap.position())
            {
                let held = self.ahead[count - 1].end.offset - self.ahead[0].offset;
                let headers = (chain.offset - gap.start.offset).wrapping_sub(lost);
                let is_stored = gap.hops.first().is_some_and(|(block, _)| {
                    block.header.body_kind() == Kind::Stored && block.decoded_len() == lost
                });
                if held <= lost
                    && (!goes_on || is_stored || headers <= 2 * Header::MAX_BYTES as u64)
                {
                    return count;
                }
            }
            (reached, fit) = (chain.end.position, fit && goes_on);
        }
        0
    }
}

/// The first block that is intact just where the headers of the damaged ones before it say.
fn by_headers(window: &mut Window<impl Read>, gap: &Gap) -> io::Result<Option<Chain>> {
    for &(block, position) in &gap.hops {
        if !block.header.needs_history()
            && window.implied(block).is_some_and(|implied| implied.is(position))
        {
            let has_signature = position == 0 && follows_signature(window, block.offset)?;
            let end = Cursor { offset: block.offset, position: Some(position), block_len: 0 };
            let chain = Chain { offset: block.offset, position, has_signature, end };
            return Ok((!has_signature).then_some(chain));
        }
        // A length that is wrong may hop over intact blocks, so only a stored one is followed if
        // a stream seems to start in it.
        let bytes = window.get(block.offset, block.header.block_len())?;
        if block.header.body_kind() != Kind::Stored && signature::is_among(bytes) {
            break;
        }
    }
    Ok(None)
}

fn follows_signature(window: &mut Window<impl Read>, offset: u64) -> io::Result<bool> {
    let Some(start) = offset.checked_sub(SIGNATURE_BYTES as u64) else { return Ok(false) };
    Ok(signature::starts(window.get(start, SIGNATURE_BYTES)?))
}

/// The position of `block` in its stream, if it is intact and something bears that out.
fn position_of<'a>(
    window: &mut Window<impl Read>,
    block: Candidate,
    gaps: impl Iterator<Item = &'a Gap> + Clone,
) -> io::Result<Option<u64>> {
    let header = block.header;
    let is_first = follows_signature(window, block.offset)?;
    let is_opening = header.kind == Kind::Opening;
    if header.needs_history()
        || (header.decoded_len == 0 && !header.last && !is_first && !is_opening)
    {
        return Ok(None);
    }
    // Noise makes a plain block of every tenth offset. Few of them have anything else to show, and
    // only those may be judged by the weaker evidence. It makes nearly as many blocks of chains.
    let stands_out = !(block.is_plain() || header.has_counts())
        || is_opening
        || gaps
            .clone()
            .any(|gap| block.decoded_len() == gap.start.block_len && gap.start.block_len > 0)
        || gaps
            .clone()
            .any(|gap| gap.hops.iter().take(2).any(|(hop, _)| hop.offset == block.offset))
        || (header.decoded_len >= 64 && header.decoded_len.is_power_of_two())
        || (header.last && is_a_stream_or_nothing(window, block.end())?);
    let next = if header.last { None } else { window.candidate(block.end())? };
    let may_be_index = header.last && header.kind == Kind::Skippable;
    if may_be_index && index::ends_like_index(window.get(block.offset, header.block_len())?) {
        let entries = index::parse(window.get(block.offset, header.block_len())?);
        let position = entries.and_then(|entries| Some(entries.last()?.decoded));
        return Ok(position.filter(|&at| at <= i64::MAX as u64 && window.decode(block, at).is_ok()));
    }
    if !is_first && !stands_out && next.is_none() {
        return Ok(None);
    }
    let Some(implied) = window.implied(block) else { return Ok(None) };
    if is_first && implied.is(0) {
        return Ok(Some(0));
    }
    let reached = gaps.clone().map(Gap::position).max().unwrap_or(0);
    let (mut witness, mut distance) = (next, block.decoded_len());
    for _ in 0..if stands_out { WITNESSES } else { 1 } {
        let Some(later) = witness else { break };
        let confirmed = window
            .implied(later)
            .and_then(|theirs| agreed(block, implied, theirs, distance, reached));
        if confirmed.is_some() {
            return Ok(confirmed);
        }
        distance += later.decoded_len();
        witness = if later.header.last { None } else { window.candidate(later.end())? };
    }
    let foreseen = gaps.clone().filter(|_| stands_out).find_map(|gap| gap.foresees(block, implied));
    if foreseen.is_some() || !header.last || !is_a_stream_or_nothing(window, block.end())? {
        return Ok(foreseen);
    }
    Ok(gaps.into_iter().find_map(|gap| gap.leads_to_last(window, block, implied)))
}

/// The position of `block` at which a later block passes too, `distance` bytes on. The stream is
/// known as far as `reached`.
fn agreed(
    block: Candidate,
    ours: Implied,
    theirs: Implied,
    distance: u64,
    reached: u64,
) -> Option<u64> {
    let (len, high) = (block.decoded_len(), (reached >> 32) as u32);
    let fitting = |high: u32| -> Option<u64> {
        Some(ours.with_high_half(high))
            .filter(|&at| distance > 0 && at < 1 << 62 && theirs.is(at + distance))
    };
    // A wrong high half often fits too, but seldom at a multiple of the block's size.
    let is_round = len >= 64 << 10 && len.is_power_of_two();
    let wraps = if is_round && ours.may_precede(theirs, distance as u32) { MOST_WRAPS } else { 2 };
    let mut fits =
        (high..high.saturating_add(wraps)).chain((high > 0).then_some(0)).filter_map(fitting);
    // After a flush the true position is no multiple, and a false one may be so by chance.
    let is_likely = |&at: &u64| -> bool { at.min(at.abs_diff(reached)) <= LIKELY_LOST_BYTES };
    let is_near = |at: &u64| -> bool { at >> 32 <= u64::from(high) + 1 };
    let first = fits.next()?;
    let mut fits = [first].into_iter().chain(fits);
    fits.clone()
        .find(is_likely)
        .or_else(|| fits.find(|at| at.is_multiple_of(len)))
        .or(Some(first).filter(is_near))
}
