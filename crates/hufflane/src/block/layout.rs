//! Bytes as a head, whole elements and a tail.

/// The widest element, and so the positions by which bytes are counted.
pub(crate) const POSITIONS: usize = 8;

/// Where the elements are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    pub width: usize,
    /// The bytes before the first element, fewer than the width.
    pub head: usize,
}

impl Layout {
    /// The whole elements of `data`.
    pub fn elements(self, data: &[u8]) -> &[u8] {
        let rest = &data[self.head..];
        &rest[..rest.len() & !(self.width - 1)]
    }

    /// Element `index` of whole `elements`.
    #[inline]
    pub fn get(self, elements: &[u8], index: usize) -> u64 {
        let bytes = &elements[index * self.width..];
        match bytes.first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight) & (u64::MAX >> (64 - 8 * self.width)),
            None => bytes[..self.width]
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | u64::from(byte)),
        }
    }

    /// An element's bits as a signed number.
    #[inline]
    pub fn signed(self, bits: u64) -> i64 {
        let unused = 64 - 8 * self.width;
        (bits << unused) as i64 >> unused
    }

    /// How far apart two elements are, the short way round.
    #[inline]
    pub fn distance(self, a: u64, b: u64) -> u64 {
        self.signed(a.wrapping_sub(b)).unsigned_abs()
    }
}
