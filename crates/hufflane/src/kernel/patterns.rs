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

/// For each mask of 8 bytes, the shuffle that deals consecutive bytes to its ones, and 0 elsewhere.
pub(super) static EXPAND_BYTES: [u64; 256] = {
    let mut patterns = [0; 256];
    let mut mask: usize = 0;
    while mask < 256 {
        let (mut bytes, mut byte) = ([ZERO; 8], 0);
        while byte < 8 {
            if mask >> byte & 1 == 1 {
                bytes[byte] = (mask & ((1 << byte) - 1)).count_ones() as u8;
            }
            byte += 1;
        }
        patterns[mask] = u64::from_le_bytes(bytes);
        mask += 1;
    }
    patterns
};

/// The bit length of each nibble, and of each nibble moved up by four bits.
#[cfg(x86_vectors)]
pub(super) const BIT_LENGTHS: [[u8; 16]; 2] = [
    [0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4],
    [0, 5, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8],
];

/// The shuffle that moves `N` bytes up by `lag`, and leaves 0 below.
#[inline(always)]
pub(super) fn shifted<const N: usize>(lag: usize) -> &'static [u8; N] {
    static RAMP: [u8; 128] = {
        let (mut ramp, mut at) = ([ZERO; 128], 64);
        while at < 128 {
            ramp[at] = at as u8 - 64;
            at += 1;
        }
        ramp
    };
    super::at(&RAMP, 64 - lag.min(64))
}

/// For each lag below `LAGS`, the shuffle that repeats the last so many of `N` bytes.
pub(super) const fn carries<const N: usize, const LAGS: usize>() -> [[u8; N]; LAGS] {
    let (mut carries, mut index) = ([[0; N]; LAGS], N);
    while index < N * LAGS {
        let (lag, at) = (index / N, index % N);
        carries[lag][at] = (N - lag + at % lag) as u8;
        index += 1;
    }
    carries
}
