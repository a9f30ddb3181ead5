//! Moving vectors to and from memory.
#![allow(unsafe_code)]

/// Defines a load and a store between a vector and an array of the same size.
macro_rules! load_and_store {
    ($load:ident, $store:ident, $vector:ty, $bytes:literal) => {
        #[inline(always)]
        pub fn $load(from: &[u8; $bytes]) -> $vector {
            // SAFETY: `transmute` checks that the sizes match, and any bits are a valid vector.
            unsafe { core::mem::transmute::<[u8; $bytes], $vector>(*from) }
        }

        #[inline(always)]
        pub fn $store(to: &mut [u8; $bytes], vector: $vector) {
            // SAFETY: `transmute` checks that the sizes match, and a vector has no padding.
            *to = unsafe { core::mem::transmute::<$vector, [u8; $bytes]>(vector) };
        }
    };
}

#[cfg(x86_vectors)]
load_and_store!(load128, store128, core::arch::x86_64::__m128i, 16);
#[cfg(x86_vectors)]
load_and_store!(load256, store256, core::arch::x86_64::__m256i, 32);
#[cfg(x86_vectors)]
load_and_store!(load512, store512, core::arch::x86_64::__m512i, 64);
#[cfg(neon_vectors)]
load_and_store!(load128, store128, core::arch::aarch64::uint8x16_t, 16);
