//! What every form provides.

use super::job::Job;
use super::outlook::Outlook;
use super::part::Part;
use super::source::Source;
use crate::ErrorKind;
use crate::arena::{Arena, Memory};
use crate::fields::Body;
use crate::kind::{Kind, Kinds};

/// A way to write a body. A value of the type is the plan for one run of bytes.
pub(super) trait Form: Sized {
    const KIND: Kind;
    /// The sections that `write` makes.
    const PARTS: &[Part] = &[];
    /// The fewest bytes in an element of a body that `write` makes.
    const NARROWEST: usize = 1;
    /// What `write` and `read` take from their arenas, not counting their sections.
    const WRITING: Needs = Needs::NOTHING;
    const READING: Needs = Needs::NOTHING;

    /// The plan for the job, if this form applies and looks better than those after it in the list.
    /// The answer must be the same on every CPU.
    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self>;

    /// It is asked for only to see whether the body need be written, so it may look further.
    fn estimate(&self, _job: &Job) -> Estimate {
        Estimate::UNKNOWN
    }

    /// Writes the body. `None` means that it does not fit, and so does not pay.
    fn write(&self, job: &Job, body: &mut Body, arena: Arena) -> Option<()>;

    /// The forms that the body, once it is written, amounts to. They need no turn of their own.
    fn covers(&self, _job: &Job, _outlook: &mut Outlook) -> Kinds {
        Kinds::of(&[])
    }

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
pub(crate) struct Estimate {
    /// As far as a sample tells.
    pub likely: f32,
    /// What it could come to, if all that the sample does not show were in its favour.
    pub least: f32,
}

impl Estimate {
    /// Only writing it can tell.
    pub const UNKNOWN: Self = Self::at_most(0.0);

    /// For counts of the very symbols that will be coded.
    pub const fn about(likely: f32) -> Self {
        Self { likely, least: (1.0 - SAMPLING_ERROR) * likely }
    }

    /// For sections that may have any amount of order in them, of which the counts show nothing.
    pub const fn at_most(likely: f32) -> Self {
        Self { likely, least: 0.0 }
    }
}

/// Lines from all over a block are seldom further out than this, even where its statistics change.
pub(super) const SAMPLING_ERROR: f32 = 0.05;
