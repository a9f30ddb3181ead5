//! Telling a writer's torn last block from damage.

use alloc::vec::Vec;
use std::io::{self, Read};

use super::gap::{Cursor, Gap};
use super::search::Scanner;
use super::window::Window;
use crate::ErrorKind;
use crate::chain::has_tables;
use crate::error::OutOfMemory;
use crate::frame::{Next, Position, StreamDecoder};
use crate::header::Header;
use crate::kind::Kind;
use crate::limits::MAX_BLOCK_BYTES;
use crate::signature::SIGNATURE_BYTES;

const MOST_TORN_BYTES: usize = SIGNATURE_BYTES + Header::MAX_BYTES + MAX_BLOCK_BYTES;
/// A file system may record a file's length and lose its last sectors, which then read as zeros.
const SECTOR_BYTES: u64 = 512;
/// Zeros that start elsewhere must be more than a header has, or than a whole block often ends in.
const FEWEST_LOST_ZEROS: u64 = 16;
/// Any finished file may be damaged, and many end in zeros of their own. So there the zeros count as lost
/// only if they start so near before a sector, which its own do one time in 128.
const MOST_OWN_ZEROS: u64 = 3;
/// One offset of noise in 200 reads as the header of a chain's block. So fewer than one torn tail in ten
/// million has so many in a row, or so many that end with it.
const LINKS_IN_A_ROW: usize = 6;
const LINKS_TO_THE_END: usize = 3;

/// Whether all that follows the decoder's position is the start of one block.
pub(super) fn ends_torn(
    window: &mut Window<impl Read>,
    decoder: &mut StreamDecoder,
) -> io::Result<bool> {
    rest_of(window, decoder.position())?.map_or(Ok(false), |rest| is_torn(decoder, rest))
}

pub(super) fn without_zeros(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// The input after the last whole block.
struct Rest {
    /// As much of it as a block can take.
    bytes: Vec<u8>,
    /// How many of those come before the zeros of lost sectors.
    written_len: usize,
}

/// The input from `at` on, unless more of it was written than any block has.
fn rest_of(window: &mut Window<impl Read>, at: Position) -> io::Result<Option<Rest>> {
    let start = at.encoded;
    let (front, mut bytes) = (window.get(start, MOST_TORN_BYTES)?, Vec::new());
    bytes.try_reserve_exact(front.len()).map_err(OutOfMemory::from)?;
    bytes.extend_from_slice(front);
    let mut offset = start + bytes.len() as u64;
    while let more @ [_, ..] = window.get(offset, MOST_TORN_BYTES)? {
        if more.iter().any(|&byte| byte != 0) {
            return Ok(None);
        }
        offset += more.len() as u64;
        window.release(offset);
    }
    let len = without_zeros(&bytes).len();
    let zeros_start = start + len as u64;
    let sector = zeros_start.next_multiple_of(SECTOR_BYTES);
    let (own_zeros_end, is_finished) = match at.peek(&bytes, &window.options) {
        Ok(Next::Block(block)) if start + block.len() as u64 <= offset => {
            (start + block.len() as u64, block.header.last && block.header.decoded_len > 0)
        }
        _ => (zeros_start, false),
    };
    let starts_a_sector =
        sector < offset && (!is_finished || sector - zeros_start <= MOST_OWN_ZEROS);
    let are_lost = len == 0 || starts_a_sector || own_zeros_end + FEWEST_LOST_ZEROS <= offset;
    let written_len = if are_lost { len } else { bytes.len() };
    // A file of nothing but zeros may be anyone's.
    Ok((start > 0 || len > 0).then_some(Rest { bytes, written_len }))
}

/// Whether `rest` is the start of one block, and not a damaged header that hides whole ones.
fn is_torn(decoder: &mut StreamDecoder, mut rest: Rest) -> io::Result<bool> {
    let (at, tail) = (decoder.position(), &rest.bytes[..rest.written_len]);
    let (header_end, is_out_of_place) = match at.peek(tail, decoder.options()) {
        Ok(Next::Block(block)) if block.len() > tail.len() => {
            (block.start + block.header.len(), at.chain.is_some() && !block.header.has_counts())
        }
        Ok(Next::Needs(_))
            if at
                .check_end(tail)
                .err()
                .is_none_or(|error| *error.kind() == ErrorKind::Truncated) =>
        {
            (tail.len(), false)
        }
        _ => return Ok(false),
    };
    let mut window = Window::new(tail, decoder.options().clone());
    let gap = Gap::new(&mut window, Cursor { position: at.in_stream, ..Cursor::default() })?;
    let holds_blocks = Scanner::default().resume(&mut window, &gap.doubted())?.is_some();
    window.check_not_starved()?;
    // A header that breaks off a chain is as good a sign of damage as one more link.
    if holds_blocks || holds_links(tail, LINKS_TO_THE_END - usize::from(is_out_of_place)) {
        return Ok(false);
    }
    // The zeros may be a whole block's own. Those in a header are not, or a changed byte could supply what was lost.
    let len = if header_end < tail.len() { rest.bytes.len() } else { tail.len() };
    Ok(!is_whole_but_for_a_byte(decoder, &mut rest.bytes[..len], header_end)?)
}

/// Whether blocks of a chain seem to be in `tail`. Without their history, only their headers show.
fn holds_links(tail: &[u8], links_to_the_end: usize) -> bool {
    (1..tail.len()).any(|start| {
        let (mut rest, mut count, mut seen) = (&tail[start..], 0, [0u64; 4]);
        let is_ending = |header: &Header| header.last && header.block_len() == Header::MIN_BYTES;
        while let Some(header) = Header::starting(rest)
            && (header.goes_on() && header.kind != Kind::Windowed && !header.last && header.body_len > 0 || is_ending(&header) && rest.len() == header.len())
            && let Some(after) = rest.get(header.block_len()..).filter(|_| count < LINKS_IN_A_ROW)
            // Only tables can make a body longer than its data, and noise does so every other time.
            && (header.body_len <= header.decoded_len || has_tables(&rest[header.len()..]))
        {
            header
                .checksum
                .to_le_bytes()
                .iter()
                .for_each(|&byte| seen[usize::from(byte / 64)] |= 1 << (byte % 64));
            (rest, count) = (after, count + 1);
        }
        // Data of few values often reads as headers too, but true checksums seldom share a byte.
        let is_varied =
            seen.iter().map(|bits| bits.count_ones() as usize).sum::<usize>() > 3 * count;
        is_varied && count >= if rest.is_empty() { links_to_the_end } else { LINKS_IN_A_ROW }
    })
}

/// Whether changing one byte before `header_end` makes `tail` start with an intact block.
fn is_whole_but_for_a_byte(
    decoder: &mut StreamDecoder,
    tail: &mut [u8],
    header_end: usize,
) -> Result<bool, OutOfMemory> {
    let (at, mut memory) = (decoder.position(), Default::default());
    for place in 0..header_end {
        // The last step brings the byte back.
        for _ in 0..=u8::MAX {
            tail[place] = tail[place].wrapping_add(1);
            if let Ok(Next::Block(block)) = at.peek(tail, decoder.options())
                && block.len() <= tail.len()
                && decoder.is_intact(block, tail, &mut memory)?
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
