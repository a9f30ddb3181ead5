//! How a block stores its code lengths.

use core::ops::Range;

use byteorder::{ByteOrder, LittleEndian};

use crate::Corruption;
use crate::bits::set_bits;
use crate::code::{CodeLengths, SymbolSet};
use crate::fields::{Body, Fields};
use crate::kernel::Kernels;

/// Fields of some width, `fields` of them at the bottom of each of `64 / span` equal parts of a word.
fn field_mask(width_bits: usize, fields: usize, span: usize) -> u64 {
    ((1 << (width_bits * fields)) - 1) * (u64::MAX / (u64::MAX >> (64 - span)))
}

/// Packs the low `width_bits` of eight bytes side by side.
fn pack(mut eight: u64, width_bits: usize) -> u64 {
    for fields in [1, 2, 4] {
        let lower = field_mask(width_bits, fields, 16 * fields);
        eight = eight & lower | (eight >> (8 * fields) & lower) << (width_bits * fields);
    }
    eight
}

/// Undoes [`pack`], and ignores the bits above the eight fields.
fn unpack(mut eight: u64, width_bits: usize) -> u64 {
    for fields in [4, 2, 1] {
        let lower = field_mask(width_bits, fields, 16 * fields);
        eight = eight & lower | (eight >> (width_bits * fields) & lower) << (8 * fields);
    }
    eight
}

const EACH_BYTE: u64 = u64::MAX / 255;

impl CodeLengths {
    /// Takes a length for each symbol, in ascending order of the symbols, and zeros after them.
    #[inline(always)]
    pub fn new(
        kernels: Kernels,
        symbols: SymbolSet,
        lengths: [u8; 256],
    ) -> Result<Self, Corruption> {
        Self::counted(symbols, lengths, |lengths, count| kernels.census(lengths, count))
    }

    /// Writes the shortest length and the width of the others' excess over it, a two-level bitmap
    /// of the symbols, and then each symbol's excess.
    pub fn write(&self, body: &mut Body) -> Option<()> {
        let Range { start: shortest, end } = self.range();
        let width_bits = (usize::BITS - (end - 1 - shortest).leading_zeros()) as usize;
        let mut bytes = [0; 1 + 4 + 32 + 256 / 2 + 8];
        bytes[0] = (shortest | width_bits << 4) as u8;

        let (mut group_map, mut len) = (0_u32, 1 + 4);
        for (group, &members) in
            self.symbols().0.map(u64::to_le_bytes).as_flattened().iter().enumerate()
        {
            bytes[len] = members;
            len += usize::from(members != 0);
            group_map |= u32::from(members != 0) << group;
        }
        LittleEndian::write_u32(&mut bytes[1..], group_map);

        // Eight fields of `width_bits` make that many whole bytes.
        let excess = self.padded().map(|length| length.saturating_sub(shortest as u8));
        for (index, &eight) in
            excess.as_chunks().0[..self.lengths().len().div_ceil(8)].iter().enumerate()
        {
            let packed = pack(u64::from_le_bytes(eight), width_bits);
            LittleEndian::write_u64(&mut bytes[len + index * width_bits..], packed);
        }
        body.bytes(&bytes[..len + (self.lengths().len() * width_bits).div_ceil(8)])
    }

    #[inline(always)]
    pub fn read(kernels: Kernels, fields: &mut Fields) -> Result<Self, Corruption> {
        let range = fields.number(1)?;
        let (shortest, width_bits) = (range as u64 & 15, range >> 4);
        if width_bits > 4 {
            return Err(Corruption::Reserved);
        }

        let group_map = fields.number(4)? as u32;
        let groups = fields.bytes(group_map.count_ones() as usize)?;
        let mut symbols = SymbolSet::default();
        for (group, &members) in set_bits(group_map.into()).zip(groups) {
            symbols.0[group / 8] |= u64::from(members) << (group % 8 * 8);
        }

        let (count, mut packed) = (symbols.len(), [0; 256 / 2 + 8]);
        let packed_len = (count * width_bits).div_ceil(8);
        packed[..packed_len].copy_from_slice(fields.bytes(packed_len)?);
        let mut lengths = [0; 256];
        for (index, eight) in lengths.as_chunks_mut().0[..count.div_ceil(8)].iter_mut().enumerate()
        {
            let excess = unpack(LittleEndian::read_u64(&packed[index * width_bits..]), width_bits);
            let live = u64::MAX >> (64 - 8 * (count - 8 * index).min(8));
            *eight = ((excess + shortest * EACH_BYTE) & live).to_le_bytes();
        }
        Self::new(kernels, symbols, lengths)
    }
}
