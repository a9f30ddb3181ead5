//! Finding the bits that are set.

/// The positions of the ones in `bits`, lowest first.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// For each byte, the positions of its ones as bytes. A loop over them would mispredict each end.
pub(crate) static BIT_POSITIONS: [u64; 256] = {
    let mut positions = [0; 256];
    let mut bits: usize = 1;
    while bits < 256 {
        positions[bits] = positions[bits & (bits - 1)] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    positions
};
