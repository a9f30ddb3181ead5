//! The lanes that carry bytes in a code.

use crate::Corruption;
use crate::arena::{Arena, Memory};
use crate::block::encode::writer::SectionWriter;
use crate::block::entropy::lane_count;
use crate::block::forms::form::Needs;
use crate::code::{DecodeTable, EncodeTable, MAX_CODE_BITS};
use crate::fields::{Body, Fields};
use crate::kernel::{Kernels, Lanes, MAX_LANES, WINDOW};
use crate::table::Ranking;

/// The high half of a state that holds its 16 carried bits and no code.
const SENTINEL: [u8; 2] = 1_u16.to_le_bytes();

/// The words, if every code is a longest one.
pub(super) const WRITING: Needs =
    Needs::holding(Memory::buffers(1, 16 * MAX_CODE_BITS / 8).plus(Memory::fixed(WINDOW)));

/// How many of `len` bytes are in whole rows, when each lane carries two more in its state.
fn bytes_in_rows(len: usize, lanes: usize) -> Option<usize> {
    Some(len.checked_sub(2 * lanes)? & !(lanes - 1))
}

/// How many lanes a code of the section's own gets.
pub(super) fn count(writer: &SectionWriter) -> usize {
    lane_count(writer.data.len() << usize::from(writer.spec.has_more_lanes))
}

/// The length of a body in the code for this ranking. With exact counts it is within a few bytes.
pub(super) fn estimate_bytes(writer: &SectionWriter, ranking: &Ranking) -> f32 {
    let (census, bits) = ranking.best_census(writer.kernels(), writer.effort.fit);
    let bytes_each = bits as f32 / 8.0 / ranking.iter().map(|(_, count)| count).sum::<u32>() as f32;
    let mut lengths = (0..census.len()).filter(|&length| census[length] > 0);
    let (shortest, longest) = (lengths.next().unwrap_or(0), lengths.next_back());
    let excess_bits = longest.map_or(0, |longest| (longest - shortest).ilog2() + 1);
    let table = 6.0 + ranking.len as f32 * (1 + excess_bits) as f32 / 8.0;
    // Each state leaves a byte unused on average, and carries two that are not coded.
    let states = count(writer) as f32 * (3.0 - 2.0 * bytes_each);
    table + states + bytes_each * writer.data.len() as f32
}

pub(super) fn write(
    writer: &SectionWriter,
    table: &EncodeTable,
    count: usize,
    body: &mut Body,
    mut arena: Arena,
) -> Option<()> {
    let (rows, rest) = writer.data.split_at(bytes_in_rows(writer.data.len(), count)?);
    let (carried, spare) = rest.split_at(2 * count);
    let mut lanes = Lanes::new(count);
    lanes.low[..2 * count].copy_from_slice(carried);
    lanes.high.as_chunks_mut().0.fill(SENTINEL);

    let words = arena.take((WINDOW + rows.len() * MAX_CODE_BITS / 8).next_multiple_of(2)).ok()?;
    lanes.ahead = writer.ahead.get();
    let start = writer.kernels().encode_rows(table, &mut lanes, rows, words);
    writer.ahead.set(lanes.ahead);

    body.number(count.ilog2() as usize, 1)?;
    body.bytes(spare)?;
    body.bytes(&lanes.low[..2 * count])?;
    body.bytes(&lanes.high[..2 * count])?;
    body.bytes(&words[start..])
}

pub(super) fn read(
    kernels: Kernels,
    table: &DecodeTable,
    mut fields: Fields,
    out: &mut [u8],
) -> Result<(), Corruption> {
    let count_log = fields.number(1)?;
    if count_log > MAX_LANES.ilog2() as usize {
        return Err(Corruption::Reserved);
    }
    let count = 1 << count_log;
    let (rows, rest) =
        out.split_at_mut(bytes_in_rows(out.len(), count).ok_or(Corruption::LaneStart)?);
    let (carried, spare) = rest.split_at_mut(2 * count);
    spare.copy_from_slice(fields.bytes(spare.len())?);

    let mut lanes = Lanes::new(count);
    lanes.low[..2 * count].copy_from_slice(fields.bytes(2 * count)?);
    lanes.high[..2 * count].copy_from_slice(fields.bytes(2 * count)?);
    let all_high = |lanes: &Lanes, test: fn([u8; 2]) -> bool| -> bool {
        lanes.high.as_chunks().0[..count].iter().fold(true, |all, &high| all & test(high))
    };
    if !all_high(&lanes, |high| high != [0; 2]) {
        return Err(Corruption::LaneStart);
    }

    // The kernel stops a window short of the end, so the last words are read from a padded copy.
    let words = fields.0;
    let bulk = kernels.decode_rows(table, &mut lanes, words, rows);
    let (words, rows) = (&words[bulk.read..], &mut rows[bulk.written..]);
    let mut padded = [0; 2 * WINDOW];
    padded[..WINDOW].get_mut(..words.len()).ok_or(Corruption::LaneEnd)?.copy_from_slice(words);
    let tail = kernels.decode_rows(table, &mut lanes, &padded, rows);

    if tail.read != words.len() || !all_high(&lanes, |high| high == SENTINEL) {
        return Err(Corruption::LaneEnd);
    }
    carried.copy_from_slice(&lanes.low[..2 * count]);
    Ok(())
}
