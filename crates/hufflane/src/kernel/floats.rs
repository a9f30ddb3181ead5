//! The thread's floating-point environment.
//!
//! Decimals and the encoder's estimates need IEEE's defaults: rounding to the nearest, subnormals
//! kept, and no traps. A host program may have set others, so they are put aside while we work.
#![allow(unsafe_code)]

/// Runs `work` in the default environment, and then puts the caller's back.
#[inline]
pub(crate) fn with_default_floats<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(control::Word);
    impl Drop for Restore {
        fn drop(&mut self) {
            control::set(self.0);
        }
    }
    /// The compiler does not know that arithmetic reads the environment. It cannot move any out of
    /// a call that it cannot see into.
    #[inline(never)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        core::hint::black_box(core::hint::black_box(work)())
    }
    let theirs = control::get();
    let ours = control::defaults(theirs);
    let _restore = (ours != theirs).then(|| {
        control::set(ours);
        Restore(theirs)
    });
    apart(work)
}

#[cfg(x86_vectors)]
mod control {
    use core::arch::asm;

    /// MXCSR.
    pub type Word = u32;
    const RAISED_FLAGS: Word = 0x3F;
    const NO_TRAPS: Word = 0x1F80;

    pub fn defaults(now: Word) -> Word {
        now & RAISED_FLAGS | NO_TRAPS
    }

    pub fn get() -> Word {
        let mut word = 0;
        // SAFETY: this target has SSE, and the instruction writes only the four bytes of `word`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
        word
    }

    pub fn set(word: Word) {
        // SAFETY: the word is one that `get` or `defaults` gave, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(neon_vectors)]
mod control {
    use core::arch::asm;

    /// FPCR, in which each default is a zero.
    pub type Word = u64;

    pub fn defaults(_: Word) -> Word {
        0
    }

    pub fn get() -> Word {
        let word;
        // SAFETY: this target has the register, and any program may read it.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack, preserves_flags)) };
        word
    }

    pub fn set(word: Word) {
        // SAFETY: the word is one that `get` or `defaults` gave, so no reserved bit is set.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

/// On any other processor the C library sets the rounding, which is all that standard C can change.
#[cfg(all(not(any(x86_vectors, neon_vectors)), feature = "std", target_os = "linux"))]
mod control {
    pub type Word = core::ffi::c_int;
    /// `FE_TONEAREST`, on every processor that Rust supports.
    const NEAREST: Word = 0;

    #[link(name = "m")]
    unsafe extern "C" {
        safe fn fegetround() -> Word;
        safe fn fesetround(rounding: Word) -> Word;
    }

    pub fn defaults(_: Word) -> Word {
        NEAREST
    }

    pub fn get() -> Word {
        fegetround()
    }

    pub fn set(word: Word) {
        fesetround(word);
    }
}

/// WebAssembly and floats in software have no environment. Elsewhere the host must keep the default.
#[cfg(not(any(x86_vectors, neon_vectors, all(feature = "std", target_os = "linux"))))]
mod control {
    pub type Word = u8;

    pub fn defaults(now: Word) -> Word {
        now
    }

    pub fn get() -> Word {
        0
    }

    pub fn set(_: Word) {}
}
