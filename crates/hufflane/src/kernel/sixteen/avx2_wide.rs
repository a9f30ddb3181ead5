//! The widest vector on x86-64, in which a shuffle works on each half by itself.

use core::arch::x86_64::*;

use crate::kernel::at;
pub(super) use crate::kernel::avx2::Avx2Table as ByteTable;
use crate::kernel::memory::load128;
pub use crate::kernel::memory::{load256 as load, store256 as store};

pub type Wide = __m256i;
pub const WIDTH: usize = 32;

pub struct LeafTable(ByteTable<8>);

impl LeafTable {
    with_instructions! {
        pub fn new(symbols: &[u8; 256]) -> Self {
            Self(ByteTable::new(symbols))
        }

        pub fn look_up<const BITS: usize>(&self, ranks: Wide) -> Wide {
            self.0.look_up_within((1_usize << BITS).div_ceil(16), ranks)
        }
    }
}

with_instructions! {
    pub fn splat(byte: u8) -> Wide {
        _mm256_set1_epi8(byte as i8)
    }

    /// Loads each half from what `half` gives for the place of its first byte, counting from `start`.
    pub fn of_halves<'a>(start: usize, half: impl Fn(usize) -> &'a [u8; 16]) -> Wide {
        _mm256_set_m128i(load128(half(start + 16)), load128(half(start)))
    }

    pub fn and(a: Wide, b: Wide) -> Wide {
        _mm256_and_si256(a, b)
    }

    pub fn or(a: Wide, b: Wide) -> Wide {
        _mm256_or_si256(a, b)
    }

    pub fn xor(a: Wide, b: Wide) -> Wide {
        _mm256_xor_si256(a, b)
    }

    pub fn add(a: Wide, b: Wide) -> Wide {
        _mm256_add_epi8(a, b)
    }

    pub fn subtract(a: Wide, b: Wide) -> Wide {
        _mm256_sub_epi8(a, b)
    }

    pub fn max(a: Wide, b: Wide) -> Wide {
        _mm256_max_epu8(a, b)
    }

    /// Moves bit `from` of each byte to bit `to`. The bits that come in mean nothing.
    pub fn shift(bytes: Wide, from: usize, to: usize) -> Wide {
        let count = _mm_cvtsi32_si128(from.abs_diff(to) as i32);
        if from > to { _mm256_srl_epi16(bytes, count) } else { _mm256_sll_epi16(bytes, count) }
    }

    /// An index is below 16, or from 128 on and gives 0.
    pub fn shuffle(table: Wide, indices: Wide) -> Wide {
        _mm256_shuffle_epi8(table, indices)
    }

    /// The same, but such an index gives the byte of `others`.
    pub fn shuffle_over(others: Wide, table: Wide, indices: Wide) -> Wide {
        _mm256_blendv_epi8(shuffle(table, indices), others, indices)
    }

    /// A bit for each byte, which is set if the byte is at least `least`.
    pub fn bits_at_least(bytes: &[u8; 64], least: u8) -> u64 {
        let bits = |bytes: Wide| -> u64 {
            u64::from(
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(max(bytes, splat(least)), bytes)) as u32
            )
        };
        bits(load(at(bytes, 0))) | bits(load(at(bytes, 32))) << 32
    }
}
