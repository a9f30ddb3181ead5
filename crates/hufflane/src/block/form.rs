//! What every form provides.

use super::job::Job;
use super::part::Part;
use super::source::Source;
use super::survey::Outlook;
use crate::ErrorKind;
use crate::arena::{Arena, Memory};
use crate::fields::Body;
use crate::kind::Kind;

/// A way to write a body. A value of the type is the plan for one run of bytes.
pub(super) trait Form: Sized {
    const KIND: Kind;
    /// The sections that `write` makes.
    const PARTS: &[Part] = &[];
    /// What `write` and `read` take from their arenas, not counting their sections.
    const WRITING: Needs = Needs::NOTHING;
    const READING: Needs = Needs::NOTHING;

    /// The plan for the job, if this form applies and looks better than those after it in the list.
    /// The answer must be the same on every CPU.
    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self>;

    fn estimate(&self) -> Estimate;

    /// Writes the body. `None` means that it does not fit, and so does not pay.
    fn write(&self, job: &Job, body: &mut Body, arena: Arena) -> Option<()>;

    /// Fills `out` from a body. One that is malformed gives an error, and never a panic.
    fn read(source: Source, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind>;
}

/// The working memory of one step.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    /// Kept while the sections are written or read.
    pub held: Memory,
    /// Taken besides, but only before or after them.
    pub passing: Memory,
}

impl Needs {
    pub const NOTHING: Self = Self::holding(Memory::NONE);

    pub const fn holding(held: Memory) -> Self {
        Self { held, passing: Memory::NONE }
    }
}

/// What a plan knows of the length of its body.
#[derive(Clone, Copy)]
pub(super) enum Estimate {
    /// About so many bytes, as far as a sample tells.
    About(f32),
    /// So many by the counts of single bytes, which do not show all that the form gains.
    AtMost(f32),
    /// Only writing it can tell.
    Unknown,
}

impl Estimate {
    /// A length that the body is most unlikely to be below.
    pub fn least(self) -> f32 {
        /// A sample is seldom out by a fifth.
        const SAMPLED: f32 = 0.8;
        /// Nor does what one byte says about the next often save more than another.
        const UNSEEN: f32 = 0.8;
        match self {
            Self::About(bytes) => SAMPLED * bytes,
            Self::AtMost(bytes) => SAMPLED * UNSEEN * bytes,
            Self::Unknown => 0.0,
        }
    }
}
