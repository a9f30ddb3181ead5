//! Bytes to encode, and writing the sections that a form makes of them.

use core::cell::Cell;

use super::spec::SectionSpec;
use crate::EncodeOptions;
use crate::arena::Arena;
use crate::block::decode::reader::SHORTENING_SHIFT;
use crate::block::effort::Effort;
use crate::code::Counts;
use crate::fields::{Body, width_of};
use crate::kernel::{Kernels, Prefetch};
use crate::kind::{Kind, Kinds};
use crate::limits::{LENGTH_BYTES, MOST_DEPTH, PIECE_BYTES};
use crate::lz::{Lead, Parser};
use crate::shape::Shape;

/// A kind and the longest length.
pub(crate) const SECTION_HEADER_BYTES: usize = 1 + LENGTH_BYTES;

/// Writes a body in its best form, if one fits the buffer, and returns its length and kind.
type Choose = fn(&SectionWriter, &mut [u8], Arena) -> Option<(usize, Kind)>;

#[derive(Clone, Copy)]
pub(crate) struct SectionWriter<'a> {
    pub options: &'a EncodeOptions,
    pub effort: &'a Effort,
    pub data: &'a [u8],
    pub shape: Shape,
    pub spec: SectionSpec,
    /// Whether no body around this one is a model.
    pub is_in_plain: bool,
    /// Those that the options, the effort and the part all allow.
    pub forms: Kinds,
    /// Those that the options and the effort allow in any section.
    pub section_forms: Kinds,
    /// The exact counts of `data`, where the caller has them.
    pub counts: Option<&'a Counts>,
    /// What the bytes before a block offer it. A section has none.
    pub lead: Option<Lead<'a>>,
    /// 0 for a block.
    pub depth: usize,
    /// How many more bytes the block's sections may hold.
    pub budget: &'a Cell<usize>,
    /// What the next block will want, as far as it has not been fetched.
    pub ahead: &'a Cell<Prefetch>,
    pub choose: Choose,
}

impl<'a> SectionWriter<'a> {
    pub fn kernels(&self) -> Kernels {
        self.options.kernels
    }

    /// Lets the memory work on the next block during a step that takes about 100 ns or more.
    #[inline]
    pub fn fetch_ahead(&self) {
        let mut ahead = self.ahead.get();
        ahead.fetch::<16>();
        self.ahead.set(ahead);
    }

    pub fn is_block(&self) -> bool {
        self.depth == 0
    }

    pub fn parser(&self) -> Parser {
        if self.spec.is_text { self.effort.parser } else { self.effort.plane_parser }
    }

    /// Whether a form may spend so many nanoseconds on these bytes, if it is predicted to leave this share of their size.
    ///
    /// The times are fixed estimates from one machine, so that the choice is the same on all.
    pub fn affords(&self, nanoseconds: f32, left_share: f32) -> bool {
        const CODING_NANOSECONDS_PER_BYTE: f32 = 0.15;
        /// Saving 30% is worth any wait that a form can cause, and leaves room for a prediction that is too hopeful.
        const ALWAYS_PAYS: f32 = 0.7;
        // Shorter bytes are a section or a message, and get what a usual block does.
        let coding = CODING_NANOSECONDS_PER_BYTE * self.data.len().max(PIECE_BYTES) as f32;
        let unpaid = nanoseconds / coding - self.effort.free_work;
        unpaid <= 0.0
            || left_share <= ALWAYS_PAYS.max(1.0 / (1.0 + unpaid * self.effort.price_of_work))
    }

    /// The sample has one line in so many.
    pub fn sample_stride(&self) -> usize {
        /// With a thinner sample, a code of many values has too many rare ones that were never seen.
        const SPARSEST: usize = 16;
        let wanted = match self.is_block() {
            true => self.effort.block_sample_bytes,
            false if self.effort.counts_sections_whole => return 1,
            false => self.spec.sample_bytes,
        };
        let is_for_a_code = !self.is_block() || self.effort.may_store;
        (self.data.len() / wanted).clamp(
            1,
            if is_for_a_code { SPARSEST << usize::from(!self.is_block()) } else { usize::MAX },
        )
    }

    /// Whether half of that sample is counted at first, which is enough to choose a long block's form.
    pub fn chooses_from_half(&self) -> bool {
        self.is_block() && self.effort.halves_sample && self.sample_stride() >= 4
    }

    /// The writer for a section of this one, about whose elements nothing is known.
    pub fn section(&self, data: &'a [u8], spec: SectionSpec) -> Self {
        let forms = self.section_forms.within(spec.forms);
        // Only the forms that have no sections can stand at the greatest depth.
        let depth = self.depth + 1;
        let forms = if depth < MOST_DEPTH { forms } else { forms.within(SectionSpec::LEAF.forms) };
        Self { data, shape: Shape::UNKNOWN, spec, depth, forms, counts: None, lead: None, ..*self }
    }

    /// The same for a section of little-endian elements.
    pub fn elements(&self, data: &'a [u8], spec: SectionSpec, shape: Shape) -> Self {
        Self { shape, ..self.section(data, spec) }
    }

    /// Appends these bytes as a section, in their best form.
    pub fn write(&self, body: &mut Body, arena: Arena) -> Option<()> {
        self.spend()?;
        let width = self.length_bytes(None);
        let room = body.spare().get_mut(1 + width..)?;
        let most = room
            .len()
            .min(self.data.len().saturating_sub(1 + width - self.length_bytes(Some(Kind::Stored))));
        match (self.choose)(self, &mut room[..most], arena) {
            None => self.store(body),
            Some((_, Kind::Run)) => {
                self.write_header(Kind::Run, 1, body)?;
                body.bytes(&self.data[..1])
            }
            Some((len, kind)) => {
                self.write_header(kind.tagged(), len, body)?;
                body.claim(len).map(drop)
            }
        }
    }

    pub fn write_stored(&self, body: &mut Body) -> Option<()> {
        self.spend()?;
        self.store(body)
    }

    /// Appends `count` stored sections as long as this one, and gives their bytes to be filled in.
    pub fn claim_stored<'b>(
        &self,
        count: usize,
        body: &'b mut Body,
    ) -> Option<impl Iterator<Item = &'b mut [u8]> + use<'b>> {
        let (start, header) = (body.len(), 1 + self.length_bytes(Some(Kind::Stored)));
        for _ in 0..count {
            self.spend()?;
            self.write_header(Kind::Stored, self.data.len(), body)?;
            body.claim(self.data.len())?;
        }
        Some(
            body.written_mut()[start..]
                .chunks_mut(header + self.data.len())
                .map(move |section| &mut section[header..]),
        )
    }

    /// Takes these bytes from the budget, if it has so many left.
    fn spend(&self) -> Option<()> {
        self.budget.get().checked_sub(self.data.len()).map(|left| self.budget.set(left))
    }

    fn store(&self, body: &mut Body) -> Option<()> {
        self.write_header(Kind::Stored, self.data.len(), body)?;
        body.bytes(self.data)
    }

    /// The width of the length field, for a kind or else for any that is yet to be chosen.
    fn length_bytes(&self, kind: Option<Kind>) -> usize {
        match kind {
            _ if self.options.version() == 1 => LENGTH_BYTES,
            Some(Kind::Stored | Kind::Run) => 0,
            _ => width_of(self.data.len()),
        }
    }

    fn write_header(&self, kind: Kind, len: usize, body: &mut Body) -> Option<()> {
        let width = self.length_bytes(Some(kind));
        body.number(kind as usize | (LENGTH_BYTES - width) << SHORTENING_SHIFT, 1)?;
        body.bytes(&len.to_le_bytes()[..width])
    }
}
