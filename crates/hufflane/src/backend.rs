//! The names of the instruction sets.

use core::fmt;

/// A set of kernels. All of them write and read the same bytes.
///
/// With the `std` feature the CPU is asked at run time. Without it, a back end is available if the
/// crate was compiled for its instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Safe Rust, for any CPU.
    Portable,
    /// x86-64 with AVX2 and BMI2: Haswell, Zen and later.
    Avx2,
    /// x86-64 with AVX-512 VBMI2: Ice Lake, Zen 4 and later.
    Avx512,
    /// Little-endian aarch64.
    Neon,
    /// WebAssembly, in a build with the target feature `simd128`.
    Simd128,
}

impl Backend {
    /// Every back end, available or not. Later ones are faster.
    pub const ALL: &'static [Self] =
        &[Self::Portable, Self::Simd128, Self::Neon, Self::Avx2, Self::Avx512];

    /// Its name in lower case, such as `"avx512"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
            Self::Simd128 => "simd128",
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
