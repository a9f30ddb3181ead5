//! Byte shuffles that stand in for AVX-512's expand and compress, for 8 lanes of 16 bits.

/// An index that makes `pshufb` and `tbl` give 0.
const ZERO: u8 = 0x80;

/// One shuffle for each mask of 8 lanes.
#[repr(C, align(64))]
pub(super) struct Patterns(pub [[u8; 16]; 256]);

/// Deals consecutive words to the lanes in the mask: `abcdefgh` by 0b0010_0110 is `.ab..c..`.
pub(super) static EXPAND: Patterns = patterns(true);
/// Gathers the lanes in the mask at the end: `abcdefgh` by 0b0010_0110 is `.....bcf`.
pub(super) static COMPRESS: Patterns = patterns(false);

const fn patterns(expand: bool) -> Patterns {
    let mut patterns = [[ZERO; 16]; 256];
    let mut mask: usize = 0;
    while mask < 256 {
        let mut word = if expand { 0 } else { 8 - mask.count_ones() as usize };
        let mut lane = 0;
        while lane < 8 {
            if mask >> lane & 1 == 1 {
                let (from, to) = if expand { (word, lane) } else { (lane, word) };
                patterns[mask][2 * to] = 2 * from as u8;
                patterns[mask][2 * to + 1] = 2 * from as u8 + 1;
                word += 1;
            }
            lane += 1;
        }
        mask += 1;
    }
    Patterns(patterns)
}

/// A set of bytes in the form that nibble look-ups test: byte `b` is bit `b >> 4 & 7` of
/// entry `b & 15`, in the half that its top bit picks.
pub(super) struct NibbleSet(pub [[u8; 16]; 2]);

impl NibbleSet {
    /// The bit of each high nibble.
    pub const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

    #[inline]
    pub fn new(present: &[bool; 256]) -> Self {
        let mut halves = [[0; 16]; 2];
        for (high, row) in present.as_chunks::<16>().0.iter().enumerate() {
            for (entry, &flag) in halves[high / 8].iter_mut().zip(row) {
                *entry |= u8::from(flag) << (high % 8);
            }
        }
        Self(halves)
    }

    #[inline]
    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] |=
            Self::BITS[usize::from(byte >> 4)];
    }
}
