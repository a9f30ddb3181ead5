//! Bytes to encode, and writing the sections that a form makes of them.

use super::effort::{Effort, Screens};
use super::part::Part;
use super::source::SHORTENING_SHIFT;
use crate::EncodeOptions;
use crate::arena::Arena;
use crate::code::Counts;
use crate::fields::{Body, width_of};
use crate::kernel::Kernels;
use crate::kind::{Kind, Kinds};
use crate::limits::LENGTH_BYTES;
use crate::options::Shape;

/// A kind and the longest length.
pub(super) const SECTION_HEADER_BYTES: usize = 1 + LENGTH_BYTES;

/// Writes a body in its best form, if one fits the buffer, and returns its length and kind.
type Choose = fn(&Job, &mut [u8], Arena) -> Option<(usize, Kind)>;

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub options: &'a EncodeOptions,
    pub effort: &'a Effort,
    pub data: &'a [u8],
    pub shape: Shape,
    pub part: Part,
    pub is_block: bool,
    /// Whether no body around this one is a model.
    pub is_in_plain: bool,
    /// Those that the options, the effort and the part all allow.
    pub forms: Kinds,
    /// Those that the options and the effort allow in any section.
    pub section_forms: Kinds,
    /// The exact counts of `data`, where the caller has them.
    pub counts: Option<&'a Counts>,
    pub choose: Choose,
}

impl<'a> Job<'a> {
    pub fn kernels(&self) -> Kernels {
        self.options.kernels
    }

    pub fn screens(&self) -> &'a Screens {
        &self.effort.screens
    }

    /// The sample has one line in so many.
    pub fn sample_stride(&self) -> usize {
        /// A code from a thinner sample has too many rare bytes that were never seen.
        const SPARSEST: usize = 16;
        let wanted = match self.is_block {
            true => self.effort.block_sample_bytes,
            false if self.effort.counts_sections_whole => return 1,
            false => self.part.sample_bytes,
        };
        let is_for_a_code = !self.is_block || self.effort.block_forms.has(Kind::Coded);
        (self.data.len() / wanted).clamp(1, if is_for_a_code { SPARSEST } else { usize::MAX })
    }

    /// The job for a section of this one, about whose elements nothing is known.
    pub fn section(&self, data: &'a [u8], part: Part) -> Self {
        let forms = self.section_forms.within(part.forms);
        Self { data, shape: Shape::UNKNOWN, part, is_block: false, forms, counts: None, ..*self }
    }

    /// Appends these bytes as a section, in their best form.
    pub fn write(&self, body: &mut Body, arena: Arena) -> Option<()> {
        let width = self.length_bytes(Kind::Coded);
        let room = body.spare().get_mut(1 + width..)?;
        let budget = room
            .len()
            .min(self.data.len().saturating_sub(1 + width - self.length_bytes(Kind::Stored)));
        match (self.choose)(self, &mut room[..budget], arena) {
            None => self.write_stored(body),
            Some((_, Kind::Run)) => {
                self.write_header(Kind::Run, 1, body)?;
                body.bytes(&self.data[..1])
            }
            Some((len, kind)) => {
                self.write_header(kind, len, body)?;
                body.claim(len).map(drop)
            }
        }
    }

    pub fn write_stored(&self, body: &mut Body) -> Option<()> {
        self.write_header(Kind::Stored, self.data.len(), body)?;
        body.bytes(self.data)
    }

    fn length_bytes(&self, kind: Kind) -> usize {
        match kind {
            _ if self.options.version() == 1 => LENGTH_BYTES,
            Kind::Stored | Kind::Run => 0,
            _ => width_of(self.data.len()),
        }
    }

    fn write_header(&self, kind: Kind, len: usize, body: &mut Body) -> Option<()> {
        let width = self.length_bytes(kind);
        body.number(kind as usize | (LENGTH_BYTES - width) << SHORTENING_SHIFT, 1)?;
        body.bytes(&len.to_le_bytes()[..width])
    }
}
