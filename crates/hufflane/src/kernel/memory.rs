//! Moving vectors to and from memory, and asking for memory early.
#![allow(unsafe_code)]

/// Defines a load and a store between a vector and an array of the same size.
#[cfg(vectors)]
macro_rules! load_and_store {
    ($load:ident, $store:ident, $vector:ty, $array:ty) => {
        #[inline(always)]
        pub fn $load(from: &$array) -> $vector {
            // SAFETY: `transmute` checks that the sizes match, and any bits are a valid vector.
            unsafe { core::mem::transmute::<$array, $vector>(*from) }
        }

        #[inline(always)]
        pub fn $store(to: &mut $array, vector: $vector) {
            // SAFETY: `transmute` checks that the sizes match, and a vector has no padding.
            *to = unsafe { core::mem::transmute::<$vector, $array>(vector) };
        }
    };
}

#[cfg(x86_vectors)]
load_and_store!(load128, store128, core::arch::x86_64::__m128i, [u8; 16]);
#[cfg(x86_vectors)]
load_and_store!(load256, store256, core::arch::x86_64::__m256i, [u8; 32]);
#[cfg(x86_vectors)]
load_and_store!(load_keys256, store_keys256, core::arch::x86_64::__m256i, [u32; 8]);
#[cfg(x86_vectors)]
load_and_store!(load512, store512, core::arch::x86_64::__m512i, [u8; 64]);
#[cfg(x86_vectors)]
load_and_store!(load_keys512, store_keys512, core::arch::x86_64::__m512i, [u32; 16]);
#[cfg(neon_vectors)]
load_and_store!(load128, store128, core::arch::aarch64::uint8x16_t, [u8; 16]);
#[cfg(wasm_vectors)]
load_and_store!(load128, store128, core::arch::wasm32::v128, [u8; 16]);

/// For bytes that nearly always cross a cache line. Two halves then load a quarter faster on Zen 5.
#[cfg(x86_vectors)]
#[inline]
#[target_feature(enable = "avx512f")]
pub fn load_unaligned512(from: &[u8; 64]) -> core::arch::x86_64::__m512i {
    use core::arch::x86_64::{_mm512_castsi256_si512, _mm512_inserti64x4};
    let (halves, _) = from.as_chunks();
    let mut low = load256(&halves[0]);
    // SAFETY: it has no instruction. It only keeps the compiler from joining the two loads again.
    unsafe {
        core::arch::asm!("/* {} */", inout(ymm_reg) low, options(pure, nomem, nostack, preserves_flags))
    };
    _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), load256(&halves[1]))
}

pub const LINE_BYTES: usize = 64;

/// Asks for the cache line at `address`. Only x86-64 does, since the gain is measured nowhere else.
#[inline(always)]
pub fn prefetch(address: usize) {
    #[cfg(x86_vectors)]
    #[allow(unused_unsafe, reason = "newer compilers know that")]
    // SAFETY: a prefetch never faults, wherever it points, and this target has SSE.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(core::ptr::without_provenance(address))
    };
    #[cfg(not(x86_vectors))]
    let _ = address;
}

/// Asks for the memory that lies a little way past `bytes`, as much of it as they are long.
///
/// The hardware's own prefetcher starts afresh on each page, and so leaves a long stream waiting.
#[inline(always)]
pub fn prefetch_past(bytes: &[u8]) {
    const LEAD_BYTES: usize = 4096;
    let start = bytes.as_ptr().addr().wrapping_add(LEAD_BYTES);
    for line in 0..bytes.len().div_ceil(LINE_BYTES) {
        prefetch(start.wrapping_add(LINE_BYTES * line));
    }
}
