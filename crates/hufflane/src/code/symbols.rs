//! Sets of byte values.

use crate::bits::BIT_POSITIONS;

/// Bit `b % 64` of word `b / 64` is set if byte `b` is a member.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct SymbolSet(pub [u64; 4]);

impl SymbolSet {
    pub fn len(&self) -> usize {
        self.0.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// One more than the highest member.
    pub fn end(&self) -> usize {
        let ends = self.0.iter().zip([64, 128, 192, 256]);
        ends.fold(
            0,
            |end, (&bits, top)| if bits == 0 { end } else { top - bits.leading_zeros() as usize },
        )
    }

    /// The members in ascending order, followed by bytes that mean nothing.
    pub fn list(&self) -> [u8; 256 + 8] {
        let (mut symbols, mut count) = ([0; 256 + 8], 0);
        for (quarter, bits) in (0..).zip(self.0).filter(|&(_, bits)| bits != 0) {
            for (group, members) in (8 * quarter..).zip(bits.to_le_bytes()) {
                let listed = BIT_POSITIONS[usize::from(members)] + group * 0x0808_0808_0808_0808;
                symbols[count..][..8].copy_from_slice(&listed.to_le_bytes());
                count += usize::from(ONES[usize::from(members)]);
            }
        }
        symbols
    }
}

/// The baseline of x86-64 has no instruction that counts bits.
static ONES: [u8; 256] = {
    let (mut ones, mut byte) = ([0; 256], 0_usize);
    while byte < 256 {
        ones[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    ones
};
