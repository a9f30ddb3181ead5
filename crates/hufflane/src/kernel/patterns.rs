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

/// The sum of the first for the low byte of 16 bits and the second for the high one says where each of 16
/// merged bytes comes from: i is byte i of the right run, and `!i` byte i of the left.
pub(super) static MERGE: [Patterns; 2] = {
    let (mut merge, mut mask) = ([[[0; 16]; 256]; 2], 0_usize);
    while mask < 256 {
        let mut bit = 0;
        while bit < 8 {
            let ones = (mask & ((1 << bit) - 1)).count_ones() as u8;
            let is_right = mask >> bit & 1 == 1;
            merge[0][mask][bit] = if is_right { ones } else { !(bit as u8 - ones) };
            // Each one in the low byte is one more taken from the right, and one fewer from the left.
            merge[0][mask][8 + bit] = mask.count_ones() as u8;
            merge[1][mask][8 + bit] = if is_right { ones } else { !(8 + bit as u8 - ones) };
            bit += 1;
        }
        mask += 1;
    }
    [Patterns(merge[0]), Patterns(merge[1])]
};

/// These put 16 bytes in this order: those of the zeros in 16 bits, and then those of the ones backwards. The first
/// is for the low 8 bits, and leaves a gap. The second fills that, if it is loaded one byte later for each one among those.
pub(super) static SPLIT_LOW: Patterns = Patterns(split_patterns(false));
pub(super) static SPLIT_HIGH: [[u8; 16]; 256 + 1] = split_patterns(true);

const fn split_patterns<const ROWS: usize>(is_high: bool) -> [[u8; 16]; ROWS] {
    let (mut patterns, mut at) = ([[0; 16]; ROWS], 0_usize);
    let first = if is_high { 8 } else { 0 };
    while at < 8 * 256 {
        let (mask, bit) = (at / 8, at % 8);
        let ones = (mask & ((1 << bit) - 1)).count_ones() as usize;
        let to = if mask >> bit & 1 == 1 { 15 - ones } else { first + bit - ones };
        patterns[mask][to] = (first + bit) as u8;
        at += 1;
    }
    patterns
}

/// A set of bytes in the form that nibble look-ups test: byte `b` is bit `b >> 4 & 7` of
/// entry `b & 15`, in the half that its top bit picks.
#[cfg(not(wasm_vectors))]
pub(super) struct NibbleSet(pub [[u8; 16]; 2]);

#[cfg(not(wasm_vectors))]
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
#[cfg(not(neon_vectors))]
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
