//! Between bytes that are mostly one value, and a bitmap with the others.

use crate::bits::set_bits;

/// Sets a bit of `bitmap` for each byte of `data` that is not `common`, and lists those in `others`,
/// which has room for all of `data` and the slack. Returns how many there are.
pub fn pack_sparse(common: u8, data: &[u8], bitmap: &mut [u8], others: &mut [u8]) -> usize {
    const LOW: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    let mut count = 0;
    for (bytes, bits) in data.chunks(64).zip(bitmap.chunks_mut(8)) {
        let mut batch = [common; 64];
        match bytes.first_chunk() {
            Some(whole) => batch = *whole,
            None => batch[..bytes.len()].copy_from_slice(bytes),
        }
        let flags: [u8; 8] = core::array::from_fn(|word| {
            let changed =
                u64::from_le_bytes(batch.as_chunks().0[word]) ^ u64::from_le_bytes([common; 8]);
            // The top bit of each byte that is not 0, and then those eight side by side.
            let tops = (((changed & LOW) + LOW) | changed) & !LOW;
            (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
        });
        bits.iter_mut().zip(flags).for_each(|(bits, flags)| *bits = flags);
        for index in set_bits(u64::from_le_bytes(flags)) {
            others[count] = batch[index % 64];
            count += 1;
        }
    }
    count
}

/// Undoes [`pack_sparse`]. `others` has a byte for each bit that is set, and the slack. No bit is set
/// past the end of `out`.
pub fn unpack_sparse(common: u8, bitmap: &[u8], others: &[u8], out: &mut [u8]) {
    out.fill(common);
    let mut used = 0;
    for (bytes, bits) in out.chunks_mut(64).zip(bitmap.chunks(8)) {
        let mask = match bits.first_chunk() {
            Some(&whole) => u64::from_le_bytes(whole),
            None => bits.iter().rev().fold(0, |mask, &bits| mask << 8 | u64::from(bits)),
        };
        for index in set_bits(mask) {
            bytes[index] = others[used];
            used += 1;
        }
    }
}
