//! Codewords and strings of bits. Both run from the most significant bit down.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::hint::select_unpredictable;
use core::str::FromStr;

use super::{CodeError, MAX_LENGTH};

/// One to 64 bits. It prints and parses as `0`s and `1`s, and sorts as those strings do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Codeword {
    /// The bits at the top, and zeros below them.
    pub(super) aligned: u64,
    pub(super) len: u8,
}

impl Codeword {
    /// The low `len` bits of `value`. `None` unless `len` is 1 to 64 and `value` fits in it.
    pub fn new(value: u64, len: u8) -> Option<Self> {
        let fits = (1..=MAX_LENGTH).contains(&len) && value.unbounded_shr(len.into()) == 0;
        fits.then(|| Self { aligned: value << (MAX_LENGTH - len), len })
    }

    /// The bits as a number.
    pub fn value(self) -> u64 {
        self.aligned >> (MAX_LENGTH - self.len)
    }

    /// The number of bits.
    #[expect(clippy::len_without_is_empty, reason = "a codeword is never empty")]
    pub fn len(self) -> u8 {
        self.len
    }

    /// The highest 64 bits that start with this codeword.
    pub(super) fn limit(self) -> u64 {
        self.aligned | u64::MAX.unbounded_shr(self.len.into())
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&alloc::format!("{:01$b}", self.value(), usize::from(self.len)))
    }
}

impl fmt::Debug for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Codeword {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        let bits: Bits = text.parse()?;
        let len = u8::try_from(bits.len).ok().filter(|len| (1..=MAX_LENGTH).contains(len));
        let len =
            len.ok_or(CodeError::InvalidLength { index: 0, length: bits.len, limit: MAX_LENGTH })?;
        Ok(Self { aligned: bits.window(0), len })
    }
}

/// A codeword in half the space, so that more of the symbol map stays in the cache: its bits above
/// its length or, if they do not fit, its index above a length of 0.
#[derive(Clone, Copy)]
pub(super) struct Handle(u64);

impl Handle {
    pub fn new(codeword: Codeword, index: u64) -> Self {
        Self(if codeword.len <= MAX_LENGTH - 8 {
            codeword.aligned | u64::from(codeword.len)
        } else {
            index << 8
        })
    }

    #[inline]
    pub fn codeword(self, all: &[Codeword]) -> Codeword {
        match self.0 as u8 {
            0 => all[(self.0 >> 8) as usize],
            len => Codeword { aligned: self.0 & !0xFF, len },
        }
    }
}

/// A string of bits. It prints and parses as `0`s and `1`s, and collects from codewords.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bits {
    /// The last byte is filled up with zeros.
    bytes: Vec<u8>,
    len: u64,
}

impl Bits {
    /// The first `len` bits of `bytes`, or `None` if there are fewer.
    pub fn from_bytes(mut bytes: Vec<u8>, len: u64) -> Option<Self> {
        let used = usize::try_from(len.div_ceil(8)).ok().filter(|&used| used <= bytes.len())?;
        bytes.truncate(used);
        if let Some(last) = bytes.last_mut() {
            *last &= u8::MAX << (len.wrapping_neg() % 8);
        }
        Some(Self { bytes, len })
    }

    /// The bits in bytes, the first bit highest. Store [`len`](Self::len) beside them.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of bits.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The 64 bits from `position` on, with zeros past the end.
    #[inline]
    pub(super) fn window(&self, position: u64) -> u64 {
        let rest = &self.bytes[(position / 8) as usize..];
        let nine: [u8; 9] = match rest.first_chunk() {
            Some(&nine) => nine,
            None => core::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)),
        };
        let [eight @ .., ninth] = nine;
        u64::from_be_bytes(eight) << (position % 8) | u64::from(ninth) << (position % 8) >> 8
    }
}

/// Joins codewords, 64 bits at a time.
#[derive(Default)]
pub(super) struct Packer {
    bytes: Vec<u8>,
    /// Takes `pending` after every codeword, since a branch on whether it is full would mispredict.
    staged: [[u8; 8]; STAGED_WORDS],
    full_words: usize,
    pending: u64,
    /// The bits in `pending`, always below 64.
    used: u32,
}

const STAGED_WORDS: usize = 32;

impl Packer {
    #[inline]
    pub fn push(&mut self, Codeword { aligned, len }: Codeword) {
        let joined = self.pending | aligned >> self.used;
        let left_over = aligned << 1 << (u64::BITS - 1 - self.used);
        let used = self.used + u32::from(len);
        self.staged[self.full_words % STAGED_WORDS] = joined.to_be_bytes();
        self.full_words += (used / u64::BITS) as usize;
        self.pending = select_unpredictable(used < u64::BITS, joined, left_over);
        self.used = used % u64::BITS;
        if self.full_words == STAGED_WORDS {
            self.bytes.extend_from_slice(self.staged.as_flattened());
            self.full_words = 0;
        }
    }

    #[inline]
    pub fn finish(mut self) -> Bits {
        self.staged[self.full_words] = self.pending.to_be_bytes();
        let staged_bits = 64 * self.full_words + self.used as usize;
        let len = 8 * self.bytes.len() as u64 + staged_bits as u64;
        self.bytes.extend_from_slice(&self.staged.as_flattened()[..staged_bits.div_ceil(8)]);
        Bits { bytes: self.bytes, len }
    }
}

impl FromIterator<Codeword> for Bits {
    fn from_iter<I: IntoIterator<Item = Codeword>>(codewords: I) -> Self {
        let mut packer = Packer::default();
        codewords.into_iter().for_each(|codeword| packer.push(codeword));
        packer.finish()
    }
}

impl FromStr for Bits {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        let bits = text.char_indices().map(|(index, digit)| {
            let bit = digit.to_digit(2).and_then(|bit| Codeword::new(bit.into(), 1));
            bit.ok_or(CodeError::InvalidDigit { index, digit })
        });
        bits.collect()
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            &(0..self.len)
                .map(|at| if self.window(at) >> 63 == 1 { '1' } else { '0' })
                .collect::<String>(),
        )
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
