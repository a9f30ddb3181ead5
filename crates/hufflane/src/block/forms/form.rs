//! What every form provides.

use crate::ErrorKind;
use crate::arena::{Arena, Memory};
use crate::block::analyze::analysis::Analysis;
use crate::block::decode::reader::SectionReader;
use crate::block::encode::spec::SectionSpec;
use crate::block::encode::writer::SectionWriter;
use crate::fields::Body;
use crate::kind::{Kind, Kinds};

/// A way to write a body. A value of the type is the plan for one run of bytes.
pub(crate) trait Form: Sized {
    const KIND: Kind;
    /// The sections that `write` makes.
    const SECTIONS: &[SectionSpec] = &[];
    /// The fewest bytes in an element of a body that `write` makes.
    const NARROWEST: usize = 1;
    /// What `write` and `read` take from their arenas, not counting their sections.
    const WRITING: Needs = Needs::NOTHING;
    const READING: Needs = Needs::NOTHING;

    /// The plan for the section, if this form applies and looks better than those after it in the list.
    /// The answer must be the same on every CPU.
    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self>;

    /// It is asked for only to see whether the body need be written, so it may look further.
    fn estimate(&self, _writer: &SectionWriter) -> Estimate {
        Estimate::UNKNOWN
    }

    /// Writes the body. `None` means that it does not fit, and so does not pay.
    fn write(&self, writer: &SectionWriter, body: &mut Body, arena: Arena) -> Option<()>;

    /// The forms that the body, once it is written, amounts to. They need no turn of their own.
    fn covers(&self, _writer: &SectionWriter, _analysis: &mut Analysis) -> Kinds {
        Kinds::of(&[])
    }

    /// The later forms that may do far better, however well this one has done.
    fn rivals(&self) -> Kinds {
        Kinds::NONE
    }

    /// Fills `out` from a body. One that is malformed gives an error, and never a panic.
    fn read(reader: SectionReader, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind>;
}

/// The working memory of one step.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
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
pub(crate) const SAMPLING_ERROR: f32 = 0.05;
