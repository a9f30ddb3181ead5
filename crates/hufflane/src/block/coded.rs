//! Coded bodies: a code, and the lanes that carry the bytes in it.

use super::Kind;
use crate::fields::{Body, Fields};
use crate::kernel::{Kernels, Lanes, MAX_LANES, Tally, WINDOW};
use crate::table::{CodeLengths, Counts, DecodeTable, EncodeTable, MAX_CODE_BITS};
use crate::{Corruption, EncodeOptions, ErrorKind, Level, SharedTable};

const TABLE_ID_BYTES: usize = 2;
/// The high half of a state that holds its 16 carried bits and no code.
const SENTINEL: [u8; 2] = 1_u16.to_le_bytes();

/// More lanes are faster, and each costs about two bytes: 2% of a short body, 1% of a long one.
pub(super) fn lanes_for(len: usize) -> usize {
    const STEPS: [usize; MAX_LANES.ilog2() as usize] =
        [192, 256, 768, 2048, 4096, 12_288, 40_000, 100_000];
    1 << STEPS.iter().filter(|&&step| len >= step).count()
}

/// About what the table and the lanes add to the codes of `len` bytes.
pub(super) fn overhead_bytes(distinct: f32, len: usize) -> f32 {
    8.0 + 0.6 * distinct + lanes_bytes(len)
}

pub(super) fn lanes_bytes(len: usize) -> f32 {
    2.0 * lanes_for(len) as f32
}

/// With few symbols a code can be well above their entropy, and it is quick to build and see.
pub(super) fn true_bytes(sample: &Counts, tally: Tally, len: usize) -> Option<f32> {
    (2..=32).contains(&tally.distinct).then(|| {
        let bits = CodeLengths::for_counts(sample, Level::Fast).cost_bits(sample);
        bits as f32 / 8.0 * (len as f32 / tally.total as f32)
            + overhead_bytes(tally.distinct as f32, len)
    })
}

/// How many of `len` bytes are in whole rows, when each lane carries two more in its state.
fn bytes_in_rows(len: usize, lanes: usize) -> Option<usize> {
    Some(len.checked_sub(2 * lanes)? & !(lanes - 1))
}

/// Turns the counts of a sample into weights that give every byte of `data` a code.
pub(super) fn complete(kernels: Kernels, sample: &Counts, stride: usize, data: &[u8]) -> Counts {
    /// So few more long codes cost less than the search would.
    const MISSING_NOT_WORTH_A_SEARCH: usize = 24;
    let mut present = sample.map(|count| count != 0);
    if present.iter().filter(|&&seen| !seen).count() <= MISSING_NOT_WORTH_A_SEARCH {
        present.fill(true);
    } else {
        kernels.mark_present(data, &mut present);
    }
    core::array::from_fn(|byte| (sample[byte] * stride as u32).max(present[byte].into()))
}

/// Writes a body with its own table. Every byte of `data` has a weight.
pub(super) fn write(
    options: &EncodeOptions,
    data: &[u8],
    weights: &Counts,
    lanes: usize,
    body: &mut Body,
    arena: &mut [u8],
) -> Option<()> {
    let lengths = CodeLengths::for_counts(weights, options.level);
    lengths.write(body)?;
    write_lanes(options.kernels, &EncodeTable::new(&lengths), data, lanes, body, arena)
}

pub(super) fn write_shared(
    kernels: Kernels,
    table: &SharedTable,
    data: &[u8],
    body: &mut Body,
    arena: &mut [u8],
) -> Option<()> {
    body.number(table.id() as usize, TABLE_ID_BYTES)?;
    // With no table to read the lanes are all of the time, so they fill a vector sooner.
    let lanes = lanes_for(data.len()).max(if data.len() < 256 { 1 } else { 8 });
    write_lanes(kernels, table.encode_table(), data, lanes, body, arena)
}

fn write_lanes(
    kernels: Kernels,
    table: &EncodeTable,
    data: &[u8],
    count: usize,
    body: &mut Body,
    arena: &mut [u8],
) -> Option<()> {
    let (rows, rest) = data.split_at(bytes_in_rows(data.len(), count)?);
    let (carried, spare) = rest.split_at(2 * count);
    let mut lanes = Lanes { low: [0; _], high: [0; _], count };
    lanes.low[..2 * count].copy_from_slice(carried);
    lanes.high.as_chunks_mut().0.fill(SENTINEL);

    let words = &mut arena[..(WINDOW + rows.len() * MAX_CODE_BITS / 8).next_multiple_of(2)];
    let start = kernels.encode_rows(table, &mut lanes, rows, words);

    body.number(count.ilog2() as usize, 1)?;
    body.bytes(spare)?;
    body.bytes(&lanes.low[..2 * count])?;
    body.bytes(&lanes.high[..2 * count])?;
    body.bytes(&words[start..])
}

/// Reads a body of kind `Coded` or `Shared`.
pub(super) fn read(
    kernels: Kernels,
    shared: Option<&SharedTable>,
    kind: Kind,
    mut fields: Fields,
    out: &mut [u8],
) -> Result<(), ErrorKind> {
    if kind == Kind::Coded {
        let table = DecodeTable::new(&CodeLengths::read(&mut fields)?);
        return Ok(read_lanes(kernels, &table, fields, out)?);
    }
    let needed = fields.number(TABLE_ID_BYTES)? as u32;
    match shared {
        Some(table) if table.id() == needed => {
            Ok(read_lanes(kernels, table.decode_table(), fields, out)?)
        }
        _ => Err(ErrorKind::TableNeeded { needed, given: shared.map(SharedTable::id) }),
    }
}

fn read_lanes(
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

    let mut lanes = Lanes { low: [0; _], high: [0; _], count };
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
