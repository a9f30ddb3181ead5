//! Asking the CPU what it can run, and entering the kernels that need it.
#![allow(unsafe_code)]

use super::{
    Copier, Cuts, Differences, Filler, Knapsack, LAG_TILE, Lanes, Leaf, Machine, Offsets,
    Permutation, Prefetch, Progress, RECENT_OFFSETS, Runs, Scale, Search, Split, Tally, Twist,
    compiled,
};
use crate::Backend;
use crate::Corruption;
use crate::code::{Census, CodeLengths, Counts, DecodeTable, EncodeTable, Keys, SymbolSet};
use crate::past::Past;
use crate::shape::Field;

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

/// The npm package has no use for the portable kernels, and is far smaller without them.
const IS_SIMD128_ONLY: bool = cfg!(all(wasm_vectors, hufflane_js));

impl Kernels {
    /// Checks every feature that the back end's `target_feature` attributes enable or imply.
    pub fn detect(backend: Backend) -> Option<Self> {
        let available = match backend {
            Backend::Portable => !IS_SIMD128_ONLY,
            #[cfg(x86_vectors)]
            Backend::Avx2 => cpu_has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt"),
            #[cfg(x86_vectors)]
            Backend::Avx512 => cpu_has!(
                "avx512f",
                "avx512bw",
                "avx512vl",
                "avx512dq",
                "lzcnt",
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
            // An engine without them refuses the whole module.
            #[cfg(wasm_vectors)]
            Backend::Simd128 => true,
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

impl Backend {
    /// The one that is used unless another is asked for.
    pub fn best() -> Self {
        Kernels::best().backend()
    }

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        Kernels::detect(self).is_some()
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
                    #[allow(unused_unsafe, reason = "some are the portable ones")]
                    Backend::Avx2 => unsafe { super::avx2::$name($($argument),*) },
                    // SAFETY: the function is safe on a CPU with its features, which `detect` found.
                    #[cfg(neon_vectors)]
                    #[allow(unused_unsafe, reason = "NEON is the baseline, so some need no features")]
                    Backend::Neon => unsafe { super::neon::$name($($argument),*) },
                    #[cfg(wasm_vectors)]
                    backend if backend == Backend::Simd128 || IS_SIMD128_ONLY => super::simd128::$name($($argument),*),
                    _ => super::portable::$name($($argument),*),
                }
            }
        )+}
    };
}

impl Kernels {
    /// Runs `search`, built for this back end's instructions as far as it is inlined.
    pub fn search(self, search: impl Search) {
        match self.0 {
            // SAFETY: both back ends have the features of AVX2's, which `detect` found.
            #[cfg(x86_vectors)]
            Backend::Avx512 | Backend::Avx2 => unsafe { super::avx2::search(search) },
            #[cfg(wasm_vectors)]
            backend if backend == Backend::Simd128 || IS_SIMD128_ONLY => {
                super::simd128::search(search)
            }
            _ => super::portable::search(search),
        }
    }

    /// Runs `work` with this CPU's shifts and bit counts, as far as it is inlined.
    #[inline]
    pub fn with_bit_instructions<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(x86_vectors)]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
        fn avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        match self.0 {
            // SAFETY: both back ends have the features of AVX2's, which `detect` found.
            #[cfg(x86_vectors)]
            Backend::Avx512 | Backend::Avx2 => unsafe { avx2(work) },
            _ => work(),
        }
    }
}

/// Gives `Kernels` a method that calls one function of [`compiled`], built for its back end.
macro_rules! compiled_kernels {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)+) => {
        impl Kernels {$(
            #[doc = concat!("See [`compiled::", stringify!($name), "`].")]
            pub fn $name(self, $($argument: $type),*) $(-> $result)? {
                #[cfg(x86_vectors)]
                #[target_feature(enable = "avx512vl,avx512dq,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
                fn avx512($($argument: $type),*) $(-> $result)? {
                    compiled::$name($($argument),*)
                }
                #[cfg(x86_vectors)]
                #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
                fn avx2($($argument: $type),*) $(-> $result)? {
                    compiled::$name($($argument),*)
                }
                #[inline(never)]
                fn baseline($($argument: $type),*) $(-> $result)? {
                    compiled::$name($($argument),*)
                }
                match self.0 {
                    // SAFETY: the function is safe on a CPU with its features, which `detect` found.
                    #[cfg(x86_vectors)]
                    Backend::Avx512 => unsafe { avx512($($argument),*) },
                    // SAFETY: the function is safe on a CPU with its features, which `detect` found.
                    #[cfg(x86_vectors)]
                    Backend::Avx2 => unsafe { avx2($($argument),*) },
                    _ => baseline($($argument),*),
                }
            }
        )+}
    };
}

kernels! {
    fn decode_rows(table: &DecodeTable, lanes: &mut Lanes, words: &[u8], out: &mut [u8]) -> Progress;
    fn encode_rows(table: &EncodeTable, lanes: &mut Lanes, symbols: &[u8], words: &mut [u8]) -> usize;
    fn merge_runs(bitmap: &[u8], runs: Runs, out: &mut [u8], ahead: &mut Prefetch) -> Option<usize>;
    fn mark_run(pivot: u8, ranks: &[u8], bitmap: &mut [u8]) -> usize;
    fn split_run(split: Split, ahead: &mut Prefetch);
    fn unpack_leaf(leaf: Leaf, symbols: &[u8; 256], packed: &[u8], out: &mut [u8]) -> u8;
    fn pack_leaf(leaf: Leaf, first: u8, ranks: &[u8], packed: &mut [u8]);
    fn permute(permutation: &Permutation, bytes: &[u8], out: &mut [u8]);
    fn list_keys(counts: &Counts, keys: &mut Keys) -> SymbolSet;
    fn sort_keys(keys: &mut Keys, len: usize);
    fn census(lengths: &[u8; 256], len: usize) -> Census;
    fn decode_table(lengths: &CodeLengths) -> DecodeTable;
    fn encode_table(lengths: &CodeLengths) -> EncodeTable;
    fn mark_present(data: &[u8], present: &mut [bool; 256]);
    fn pack_pairs(nibbles: &[u8; 256], data: &[u8], pairs: &mut [u8], escapes: &mut [u8]) -> usize;
    fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize;
    fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]);
    fn join_planes(planes: &[&[u8]], twist: Twist, out: &mut [u8]);
    fn pack_sparse(common: u8, data: &[u8], bitmap: &mut [u8], others: &mut [u8]) -> usize;
    fn unpack_sparse(common: u8, bitmap: &[u8], others: &[u8], out: &mut [u8]);
    fn mark_fill(filler: Filler, data: &[u8], bitmap: &mut [u8]);
    fn close_gaps(width: usize, bitmap: &[u8], data: &[u8], others: &mut [u8]);
    fn open_gaps(filler: Filler, bitmap: &[u8], gaps: usize, out: &mut [u8]);
    fn lag_costs(data: &[u8], starts: &[usize], lags: &[usize], costs: &mut [u32]);
    fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]);
    fn place_anchors(data: &[u8], positions: &mut [u32]);
    fn resolve_offsets(state: &mut Offsets, symbols: &[u8], out: &mut [u32]);
}

compiled_kernels! {
    fn tally(tables: &[Counts], step: usize) -> Tally;
    fn pool(tables: &[Counts; 8], pooled: &mut Counts) -> f32;
    fn add_tables(tables: &[[u16; 256]; 8], counts: &mut Counts);
    fn search_quickly(knapsack: Knapsack) -> Cuts;
    fn search_slowly(knapsack: Knapsack) -> Cuts;
    fn count_ones(bitmap: &[u8]) -> usize;
    fn count_from(least: u8, bytes: &[u8]) -> usize;
    fn copy_matches(copier: &mut Copier, past: Option<&Past>, lengths: [&[u8]; 2], offsets: &[u32], out: &mut [u8]) -> Result<(), Corruption>;
    fn copy_with_differences(copier: &mut Copier, past: Option<&Past>, lengths: [&[u8]; 2], offsets: &[u32], out: &mut [u8]) -> Result<(), Corruption>;
    fn move_to_front(recent: &mut [u32; RECENT_OFFSETS], symbols: &[u8], offsets: &mut [u32]);
    fn make_absolute(machine: Machine, code: &mut [u8]);
    fn make_relative(machine: Machine, code: &mut [u8]);
    fn residues(model: &Differences, data: &[u8], start: usize, out: &mut [u8]);
    fn residue_bits(width: usize, residues: &[u8]) -> u32;
    fn unfold(model: &Differences, residues: &mut [u8]);
    fn add_row(width: usize, row: &[u8], elements: &mut [u8]);
    fn add_base(model: &Differences, elements: &mut [u8]);
    fn count_echoes(data: &[u8], places: &[usize], tolerance: u8, echoes: &mut [[u8; LAG_TILE]]);
    fn add_byte_costs(one: &[u8], other: &[u8], sums: &mut [u8]);
    fn take_field(field: Field, step: usize, records: &[u8], elements: &mut [u8]);
    fn put_field(field: Field, step: usize, elements: &[u8], records: &mut [u8]);
    fn extremes(width: usize, data: &[u8]) -> [u64; 3];
    fn count_fill(filler: Filler, data: &[u8]) -> usize;
    fn mark_bytes(marked: [u8; 2], data: &[u8], bitmap: &mut [u8]);
    fn bridge_gaps(first: Filler, stride: usize, bitmap: &[u8], elements: &mut [u8]);
    fn fill_gaps(filler: Filler, bitmap: &[u8], elements: &mut [u8]);
    fn look_up_ranks(width: usize, values: &[u8], ranks: &[u8], out: &mut [u8]) -> bool;
    fn spell_digits(groups: &mut [[u8; 8]]);
    fn round_decimals(scale: Scale, data: &[u8], integers: &mut [u8]);
    fn correct_decimals(scale: Scale, data: &[u8], integers: &mut [u8]);
    fn join_decimals(scale: Scale, corrections: &[u8], integers: &mut [u8]);
}
