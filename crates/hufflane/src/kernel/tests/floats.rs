//! The bytes do not depend on the floating-point environment that the C library has set.
#![allow(unsafe_code, reason = "the rounding mode is set through C and by assembly")]

use alloc::vec::Vec;
use core::ffi::c_int;
use core::hint::black_box;

use hufflane_tests::samples;

use crate::prefix::Code;
use crate::{Compressor, EncodeOptions, Level, decompress};

/// Large enough for a `fenv_t`.
type Environment = [u32; 8];

#[link(name = "m")]
unsafe extern "C" {
    safe fn fegetround() -> c_int;
    safe fn fesetround(rounding: c_int) -> c_int;
    safe fn feenableexcept(exceptions: c_int) -> c_int;
    safe fn fegetenv(environment: &mut Environment) -> c_int;
    safe fn fesetenv(environment: &Environment) -> c_int;
}

const ROUNDING_SHIFT: u32 = if cfg!(x86_vectors) { 10 } else { 22 };
/// Where a `fenv_t` has the bits that turn subnormals into zeros, and those bits.
const FLUSHING: (usize, u32) = if cfg!(x86_vectors) { (7, 0x8040) } else { (0, 1 << 24) };

/// Calls `work` under each directed rounding, with subnormals flushed, and with every trap on.
fn in_other_environments<T>(work: impl Fn() -> T) -> Vec<T> {
    let mut usual = Environment::default();
    assert_eq!(fegetenv(&mut usual), 0);
    let mut flushing = usual;
    flushing[FLUSHING.0] |= FLUSHING.1;
    let run = |case: c_int| {
        match case {
            1..=3 => assert_eq!(fesetround(case << ROUNDING_SHIFT), 0),
            4 => assert_eq!(fesetenv(&flushing), 0),
            // Most aarch64 processors have no traps, and refuse.
            _ => assert!(feenableexcept(0x3F) == 0 || !cfg!(x86_vectors)),
        }
        let sums = || [1e-17, 1.6e-16].map(|term| black_box(1.0_f64) + black_box(term));
        let before = (case <= 3).then(sums);
        let result = work();
        assert!(before == (case <= 3).then(sums), "the environment is put back");
        assert_eq!(fegetround(), if case <= 3 { case << ROUNDING_SHIFT } else { 0 });
        assert_eq!(fesetenv(&usual), 0);
        result
    };
    (1..=5).map(run).collect()
}

#[test]
fn streams_are_written_and_read_alike() {
    for (name, make) in samples::ALL {
        let data = make(20_000, 1);
        for level in [Level::Fast, Level::Best] {
            let pack =
                || Compressor::with_options(EncodeOptions::new().level(level)).compress(&data);
            let stream = pack();
            let is_alike =
                || pack() == stream && decompress(&stream).is_ok_and(|back| back == data);
            assert_eq!(in_other_environments(is_alike), [true; 5], "{name}");
        }
    }
}

#[test]
fn a_code_from_weights_is_the_same() {
    let tied = [0.1, 0.2, 0.3, 0.30000000000000004, 0.6, 0.7, 1e-310, 2e-310, 4e-310, 7e-310];
    let lengths = || {
        let code = Code::from_weights((0..).zip(tied)).unwrap();
        Vec::from_iter(code.iter().map(|(&symbol, codeword): (&u8, _)| (symbol, codeword.len())))
    };
    let usual = lengths();
    assert!(in_other_environments(lengths).iter().all(|other| *other == usual));
}

/// The environment is changed and put back within one block of assembly, so no Rust runs in it.
#[cfg(x86_vectors)]
#[test]
fn software_rounds_as_the_processor_does() {
    use crate::kernel::{Rounding, Scale};

    macro_rules! rounded {
        ($mode:expr, $($line:literal),+; $($operands:tt)+) => {
            // SAFETY: the block reads two valid control words, and ends with the default one.
            unsafe {
                core::arch::asm!(
                    "ldmxcsr [{words}]", $($line),+, "ldmxcsr [{words} + 4]",
                    words = in(reg) &[0x1F80_u32 | $mode << 13, 0x1F80], $($operands)+
                )
            }
        };
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for (rounding, mode) in Rounding::ALL.into_iter().cycle().zip([1, 2, 3].repeat(50_000)) {
        let integer = (rng.i64(..) >> rng.u32(..64)) as u64;
        let joined = |width: usize, places: usize| -> u64 {
            let mut bytes = [0; 8];
            bytes[..width].copy_from_slice(&integer.to_le_bytes()[..width]);
            let scale = Scale { width, places, is_binary: false };
            rounding.join_decimals(scale, &[0; 8], &mut bytes[..width]);
            u64::from_le_bytes(bytes)
        };
        let places = rng.usize(..=10);
        let narrow: f32;
        rounded!(mode, "cvtsi2ss {x}, {n:e}", "divss {x}, {p}";
            x = out(xmm_reg) narrow, n = in(reg) integer, p = in(xmm_reg) Scale::POWERS[places] as f32);
        assert_eq!(joined(4, places), narrow.to_bits().into(), "{rounding:?} {integer} {places}");

        let (places, bias) = (rng.usize(..=22), (3_u64 << 51) as f64);
        let mut wide = f64::from_bits(integer & ((1 << 52) - 1) ^ bias.to_bits());
        rounded!(mode, "subsd {x}, {b}", "divsd {x}, {p}";
            x = inout(xmm_reg) wide, b = in(xmm_reg) bias, p = in(xmm_reg) Scale::POWERS[places]);
        assert_eq!(joined(8, places), wide.to_bits(), "{rounding:?} {integer} {places}");
    }
}
