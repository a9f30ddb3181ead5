//! Kernels on vectors of 16 bytes, which AVX2, NEON and simd128 share. Each has its own files of instructions:
//! one for 16 bytes, and one for its widest vector.

/// Builds each function with the instructions of whichever back end this target has.
macro_rules! with_instructions {
    ($($function:item)+) => {$(
        #[cfg_attr(x86_vectors, target_feature(enable = "avx2,bmi1,bmi2,popcnt"))]
        #[cfg_attr(neon_vectors, target_feature(enable = "neon"))]
        #[inline]
        $function
    )+};
}

#[cfg_attr(x86_vectors, path = "avx2.rs")]
#[cfg_attr(neon_vectors, path = "neon.rs")]
#[cfg_attr(wasm_vectors, path = "simd128.rs")]
mod instructions;
mod offsets;
mod sums;
mod trees;
#[cfg_attr(x86_vectors, path = "avx2_wide.rs")]
#[cfg_attr(neon_vectors, path = "neon_wide.rs")]
#[cfg_attr(wasm_vectors, path = "simd128_wide.rs")]
mod wide;

#[cfg(wasm_vectors)]
pub(super) use instructions::interleave;
pub(super) use offsets::resolve_offsets;
pub(super) use sums::running_sums;
pub(super) use trees::{mark_run, merge_runs, pack_leaf, permute, split_run, unpack_leaf};
