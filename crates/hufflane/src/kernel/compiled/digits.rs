//! From numbers to their decimal digits.

/// What eight digits can hold.
pub(crate) const EIGHT_DIGITS: u64 = 100_000_000;

/// Puts in place of each `u64` below [`EIGHT_DIGITS`] its digits as characters, the highest first.
#[inline(always)]
pub fn spell_digits(groups: &mut [[u8; 8]]) {
    // Each step halves the fields and divides them with a product. Narrow ones make short vectors long.
    for group in &mut *groups {
        let number = u64::from(u64::from_le_bytes(*group) as u32);
        let high = (number * 109_951_163) >> 40;
        *group = (high | (number - u64::from(high as u32) * 10_000) << 32).to_le_bytes();
    }
    let bytes = groups.as_flattened_mut();
    for four in bytes.as_chunks_mut().0 {
        let number = u32::from_le_bytes(*four);
        let high = number.wrapping_mul(10_486) >> 20;
        *four = (high | number.wrapping_sub(100 * high) << 16).to_le_bytes();
    }
    for two in bytes.as_chunks_mut().0 {
        let number = u16::from_le_bytes(*two);
        let high = number.wrapping_mul(103) >> 10;
        *two = (high | number.wrapping_sub(10 * high) << 8 | 0x3030).to_le_bytes();
    }
}
