//! All of the crate's `unsafe`: entering a kernel, and moving vectors to and from memory.
#![allow(unsafe_code)]

use super::{Backend, Lanes, Progress, Tally};
use crate::table::{Counts, DecodeTable, EncodeTable};

/// Proof that this CPU runs a back end: only [`Kernels::detect`] makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels(Backend);

#[cfg(all(x86_vectors, feature = "std"))]
macro_rules! cpu_has {
    ($($feature:tt),+) => { $(std::arch::is_x86_feature_detected!($feature))&&+ };
}

#[cfg(all(x86_vectors, not(feature = "std")))]
macro_rules! cpu_has {
    ($($feature:tt),+) => { cfg!(all($(target_feature = $feature),+)) };
}

impl Kernels {
    /// Checks every feature that the back end's `target_feature` attributes enable or imply.
    pub fn detect(backend: Backend) -> Option<Self> {
        let available = match backend {
            Backend::Portable => true,
            #[cfg(x86_vectors)]
            Backend::Avx2 => cpu_has!("avx2", "bmi1", "bmi2", "popcnt"),
            #[cfg(x86_vectors)]
            Backend::Avx512 => cpu_has!(
                "avx512f",
                "avx512bw",
                "avx512vl",
                "avx512vbmi",
                "avx512vbmi2",
                "avx2",
                "fma",
                "f16c",
                "bmi1",
                "bmi2",
                "popcnt"
            ),
            #[cfg(neon_vectors)]
            Backend::Neon => cfg!(target_feature = "neon"),
            _ => false,
        };
        available.then_some(Self(backend))
    }

    pub fn best() -> Self {
        Backend::ALL
            .iter()
            .rev()
            .find_map(|&one| Self::detect(one))
            .unwrap_or(Self(Backend::Portable))
    }

    pub fn backend(self) -> Backend {
        self.0
    }
}

/// Gives `Kernels` a method that calls the function of that name in its back end's module.
macro_rules! kernels {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)+) => {
        impl Kernels {$(
            #[doc = concat!("See [`super::portable::", stringify!($name), "`].")]
            pub fn $name(self, $($argument: $type),*) $(-> $result)? {
                match self.0 {
                    // SAFETY: the function is safe on a CPU with its features, which `detect` found.
                    #[cfg(x86_vectors)]
                    Backend::Avx512 => unsafe { super::avx512::$name($($argument),*) },
                    // SAFETY: the function is safe on a CPU with its features, which `detect` found.
                    #[cfg(x86_vectors)]
                    Backend::Avx2 => unsafe { super::avx2::$name($($argument),*) },
                    // SAFETY: the function is safe on a CPU with its features, which `detect` found.
                    #[cfg(neon_vectors)]
                    #[allow(unused_unsafe, reason = "NEON is the baseline, so some need no features")]
                    Backend::Neon => unsafe { super::neon::$name($($argument),*) },
                    _ => super::portable::$name($($argument),*),
                }
            }
        )+}
    };
}

kernels! {
    fn decode_rows(table: &DecodeTable, lanes: &mut Lanes, words: &[u8], out: &mut [u8]) -> Progress;
    fn encode_rows(table: &EncodeTable, lanes: &mut Lanes, symbols: &[u8], words: &mut [u8]) -> usize;
    fn mark_present(data: &[u8], present: &mut [bool; 256]);
    fn pack_pairs(nibbles: &[u8; 256], data: &[u8], pairs: &mut [u8], escapes: &mut [u8]) -> usize;
    fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize;
    fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]);
    fn join_planes(planes: &[&[u8]], rotation: u32, out: &mut [u8]);
    fn tally(tables: &[Counts], step: usize) -> Tally;
    fn pool(tables: &[Counts; 8], pooled: &mut Counts) -> f32;
}

/// Defines a load and a store between a vector and an array of the same size.
#[cfg(any(x86_vectors, neon_vectors))]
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
pub(super) mod memory {
    use core::arch::x86_64::{__m128i, __m256i, __m512i};

    load_and_store!(load128, store128, __m128i, 16);
    load_and_store!(load256, store256, __m256i, 32);
    load_and_store!(load512, store512, __m512i, 64);
}

#[cfg(neon_vectors)]
pub(super) mod memory {
    load_and_store!(load128, store128, core::arch::aarch64::uint8x16_t, 16);
}
