//! Code lengths, and how a block stores them.

use byteorder::{ByteOrder, LittleEndian};

use super::{Counts, MAX_CODE_BITS, SLOT_BITS, SLOTS};
use crate::Corruption;
use crate::fields::{Body, Fields};
use crate::kernel::{BIT_POSITIONS, set_bits};

/// How many codes have each length.
pub(super) type Census = [usize; MAX_CODE_BITS + 1];

/// The byte values that have a code, in ascending order, and their lengths.
///
/// There is at least one, every length is from 1 to 12, and together they fit in 64 slots.
#[derive(Clone)]
pub(crate) struct CodeLengths {
    symbols: [u8; 256],
    lengths: [u8; 256],
    count: usize,
    census: Census,
}

/// The slots that `codes` codes of one length fill.
pub(super) fn slots_filled(length: usize, codes: usize) -> usize {
    (codes << SLOT_BITS).div_ceil(1 << length)
}

impl CodeLengths {
    /// Takes symbols in ascending order, each with its length.
    #[inline(always)]
    pub fn new(codes: impl Iterator<Item = (u8, u8)>) -> Result<Self, Corruption> {
        let mut this =
            Self { symbols: [0; 256], lengths: [0; 256], count: 0, census: Census::default() };
        let mut count = 0;
        for (symbol, length) in codes {
            (this.symbols[count], this.lengths[count]) = (symbol, length);
            *this.census.get_mut(usize::from(length)).ok_or(Corruption::CodeLength)? += 1;
            count += 1;
        }
        this.count = count;
        if this.census[0] != 0 {
            return Err(Corruption::CodeLength);
        }
        let slots = this.census.iter().enumerate().map(|(len, &codes)| slots_filled(len, codes));
        if (1..=SLOTS).contains(&slots.sum()) { Ok(this) } else { Err(Corruption::CodeSpace) }
    }

    /// Each symbol with its length.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u8, u8)> {
        self.symbols[..self.count].iter().copied().zip(self.lengths[..self.count].iter().copied())
    }

    pub(super) fn census(&self) -> &Census {
        &self.census
    }

    /// The bits that these counts take in this code.
    pub fn cost_bits(&self, counts: &Counts) -> u64 {
        self.iter()
            .map(|(symbol, len)| u64::from(counts[usize::from(symbol)]) * u64::from(len))
            .sum()
    }

    /// Writes the shortest length and the width of the others' excess over it, a two-level bitmap
    /// of the symbols, and then each symbol's excess.
    pub fn write(&self, body: &mut Body) -> Option<()> {
        let shortest = self.census.iter().position(|&codes| codes > 0)?;
        let longest = self.census.iter().rposition(|&codes| codes > 0)?;
        let width_bits = (usize::BITS - (longest - shortest).leading_zeros()) as usize;
        body.number(shortest | width_bits << 4, 1)?;

        let mut groups = [0_u8; 32];
        for (symbol, _) in self.iter() {
            groups[usize::from(symbol / 8)] |= 1 << (symbol % 8);
        }
        body.number(
            groups.iter().rev().fold(0, |map, &group| map << 1 | usize::from(group != 0)),
            4,
        )?;
        for group in groups.into_iter().filter(|&group| group != 0) {
            body.bytes(&[group])?;
        }

        // Eight fields of `width_bits` make that many whole bytes.
        for eight in self.lengths[..self.count].chunks(8) {
            let excess = |length: u8| -> u32 { u32::from(length) - shortest as u32 };
            let packed = eight.iter().rev().fold(0, |bits, &len| bits << width_bits | excess(len));
            body.bytes(&packed.to_le_bytes()[..(eight.len() * width_bits).div_ceil(8)])?;
        }
        Some(())
    }

    pub fn read(fields: &mut Fields) -> Result<Self, Corruption> {
        let range = fields.number(1)?;
        let (shortest, width_bits) = (range as u8 & 15, range >> 4);
        if width_bits > 4 {
            return Err(Corruption::Reserved);
        }

        let group_map = fields.number(4)? as u32;
        let groups = fields.bytes(group_map.count_ones() as usize)?;
        let (mut symbols, mut count) = ([0; 256 + 8], 0);
        for (group, &members) in set_bits(group_map.into()).zip(groups) {
            let listed = BIT_POSITIONS[usize::from(members)] + group as u64 * 0x0808_0808_0808_0808;
            symbols[count..][..8].copy_from_slice(&listed.to_le_bytes());
            count += members.count_ones() as usize;
        }

        let mut packed = [0; 256 / 2 + 4];
        let packed_len = (count * width_bits).div_ceil(8);
        packed[..packed_len].copy_from_slice(fields.bytes(packed_len)?);
        Self::new(symbols[..count].iter().enumerate().map(|(index, &symbol)| {
            let bit = index * width_bits;
            let bits = LittleEndian::read_u16(&packed[bit / 8..]) >> (bit % 8);
            (symbol, shortest + (bits & ((1 << width_bits) - 1)) as u8)
        }))
    }
}
