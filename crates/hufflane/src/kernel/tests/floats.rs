//! The bytes do not depend on the floating-point environment that the C library has set.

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
