//! The codes of a chain: those that it starts with, and when a sender replaces them.

use core::array::from_fn;

use crate::Corruption;
use crate::code::linked::{ReceivingCode, ReceivingCodes, SYMBOLS, SendingCodes};
use crate::code::{CodeLengths, Counts, DecodeTable, SymbolSet};
use crate::fields::{Body, Fields};
use crate::kernel::Kernels;
use crate::table::Fit;

/// The most that the lengths of one code take.
pub(super) const MOST_TABLE_BYTES: usize = 1 + 4 + 32 + 256 / 2;

/// In a preface's first byte: that there is one, which codes it brings, and that it names a dictionary.
pub(super) const HAS_PREFACE: u8 = 1;
pub(super) const FIRST_CODE: u8 = 2;
pub(super) const HAS_DICTIONARY: u8 = FIRST_CODE << 4;
pub(super) const ID_BYTES: usize = 4;

/// Whether a linked `body` in the middle of a chain starts with a valid preface.
#[cfg(feature = "std")]
pub(crate) fn has_tables(body: &[u8]) -> bool {
    body.first().is_some_and(|&flags| flags & HAS_PREFACE != 0 && flags < HAS_DICTIONARY)
}

/// A chain without a dictionary starts with codes whose lengths are all the same.
fn flat(kernels: Kernels) -> [CodeLengths; 4] {
    SYMBOLS.map(|count| {
        let symbols = SymbolSet(from_fn(|word| if 64 * word < count { u64::MAX } else { 0 }));
        let lengths = from_fn(|symbol| if symbol < count { count.ilog2() as u8 } else { 0 });
        CodeLengths::new(kernels, symbols, lengths).expect("they fill the slots exactly")
    })
}

pub(super) fn sending(kernels: Kernels, lengths: [CodeLengths; 4]) -> SendingCodes {
    SendingCodes { tables: lengths.each_ref().map(|code| kernels.encode_table(code)), lengths }
}

pub(super) fn receiving(kernels: Kernels, lengths: &[CodeLengths; 4]) -> ReceivingCodes {
    lengths.each_ref().map(|code| ReceivingCode::new(kernels.decode_table(code)))
}

pub(super) fn flat_sending(kernels: Kernels) -> SendingCodes {
    sending(kernels, flat(kernels))
}

/// Made in advance, since a block of 9 bytes can ask for them, and they take 3 µs to build.
pub(super) static FLAT_RECEIVING: ReceivingCodes = {
    const fn code(place: usize) -> ReceivingCode {
        ReceivingCode::new(DecodeTable::flat(SYMBOLS[place].ilog2() as usize))
    }
    [code(0), code(1), code(2), code(3)]
};

/// Reads the lengths of the code at `place`.
pub(super) fn read(
    kernels: Kernels,
    place: usize,
    fields: &mut Fields,
) -> Result<CodeLengths, Corruption> {
    let lengths = CodeLengths::read(kernels, fields)?;
    if lengths.symbols().end() > SYMBOLS[place] { Err(Corruption::Reserved) } else { Ok(lengths) }
}

/// A code for every symbol at `place`, since the next block may hold any.
pub(super) fn fitted(kernels: Kernels, place: usize, counts: &Counts) -> CodeLengths {
    /// Counts are scaled to this, so that a symbol which was never seen weighs next to nothing.
    const TOP: u64 = 1 << 16;
    let highest = u64::from(counts.iter().copied().fold(1, u32::max));
    let weight = |symbol: usize| {
        u32::from(symbol < SYMBOLS[place]) + (u64::from(counts[symbol]) * TOP / highest) as u32
    };
    CodeLengths::for_counts(kernels, &from_fn(weight), Fit::Quick)
}

/// Replaces each code whose table would be paid for by `uses` times these counts, and writes the
/// tables. Returns their bits in a preface.
pub(super) fn renew(
    kernels: Kernels,
    codes: &mut SendingCodes,
    (counts, uses): (&[Counts; 4], u64),
    preface: &mut Body,
) -> u8 {
    let mut renewed = 0;
    for (place, counts) in counts.iter().enumerate() {
        let (lengths, mut buffer) = (fitted(kernels, place, counts), [0; MOST_TABLE_BYTES]);
        let mut table = Body::new(&mut buffer);
        lengths.write(&mut table).expect("any table fits");
        let saved_bits =
            codes.lengths[place].cost_bits(counts).saturating_sub(lengths.cost_bits(counts));
        if uses * saved_bits > 8 * table.len() as u64 {
            preface.bytes(table.written()).expect("a preface has room for four tables");
            (codes.tables[place], codes.lengths[place]) = (kernels.encode_table(&lengths), lengths);
            renewed |= FIRST_CODE << place;
        }
    }
    renewed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_codes_made_in_advance_are_those_of_the_flat_lengths() {
        let built = receiving(Kernels::best(), &flat(Kernels::best()));
        for (built, ready) in built.iter().zip(&FLAT_RECEIVING) {
            assert!(
                (0..1 << 12).all(|state| built.table.look_up(state) == ready.table.look_up(state))
            );
        }
    }
}
