//! The working memory of a block, summed from what its forms declare.

use super::effort::Effort;
use super::encode::spec::{SectionSpec, Size};
use super::forms::{DECLARED, search_arena_bytes};
use crate::arena::Memory;
use crate::kind::{Kind, Kinds};
use crate::limits::MOST_DEPTH;

impl Effort {
    /// What the forms need to write a block, but for the search.
    pub const fn memory(&self) -> Memory {
        for_body(Some(self), SectionSpec::BLOCK.forms, Spot::BLOCK)
    }

    /// What the search for repeats in `len` bytes takes besides. Only one search runs at a time.
    pub fn search_bytes(&self, len: usize, has_lead: bool) -> usize {
        let is_block = self.block_forms.has(Kind::Repeats);
        let searches = is_block || self.section_forms.has(Kind::Repeats);
        if searches { search_arena_bytes(self.parser, len, is_block, has_lead) } else { 0 }
    }
}

/// Enough to read any block of `len` bytes that this encoder writes with no columns, and no repeats in
/// a section. Most of those fit too, and otherwise the decoder starts again with more.
pub(crate) fn decode_arena_bytes(len: usize) -> usize {
    const { for_body(None, SectionSpec::BLOCK.forms, Spot::BLOCK) }.bytes(len)
}

/// Where a body stands.
#[derive(Clone, Copy)]
struct Spot {
    depth: usize,
    /// Whether no body around it is a model.
    is_in_plain: bool,
    /// The fewest bytes in one of its elements.
    narrowest: usize,
}

impl Spot {
    const BLOCK: Self = Self { depth: 0, is_in_plain: true, narrowest: 1 };
}

/// The most that any of the `forms` needs at this spot, to write with an `effort` or else to read.
const fn for_body(effort: Option<&Effort>, forms: Kinds, spot: Spot) -> Memory {
    let Spot { depth, is_in_plain, .. } = spot;
    let forms = forms.within(match effort {
        Some(effort) if depth == 0 => effort.block_forms,
        Some(effort) => effort.section_forms,
        None if depth == 0 => Kinds::ALL,
        None => Kinds::ALL.without(Kinds::of(&[Kind::Repeats])),
    });
    let (mut most, mut rest) = (Memory::NONE, DECLARED);
    let (mut follows_any, mut follows_a_model) = (false, false);
    while let [form, later @ ..] = rest {
        rest = later;
        if !forms.has(form.kind) {
            continue;
        }
        let needs = if effort.is_some() { form.writing } else { form.reading };
        let (mut beside, mut sections) = (needs.passing, form.sections);
        let width = if form.narrowest > spot.narrowest { form.narrowest } else { spot.narrowest };
        while let ([spec, later @ ..], true) = (sections, depth < MOST_DEPTH) {
            sections = later;
            let (sixteenths, narrowest) = match spec.size {
                Size::Share { sixteenths, narrowest } => (sixteenths, narrowest),
                Size::Elements { sixteenths } => (sixteenths, width),
                Size::Each { bytes } => ((16 * bytes).div_ceil(width), bytes),
            };
            let is_in_plain = is_in_plain && Kinds::PLAIN.has(form.kind);
            let inner =
                for_body(effort, spec.forms, Spot { depth: depth + 1, is_in_plain, narrowest });
            let buffer = if spec.has_own_buffer { Memory::COPY } else { Memory::NONE };
            beside = beside.or(inner.plus(buffer).of_part(sixteenths));
        }
        let has_rival = match effort {
            Some(effort) => {
                follows_a_model && is_in_plain || follows_any && effort.compares_all_forms
            }
            None => false,
        };
        // A run that fits ends the contest, so the form after it has no winner to beat either.
        follows_any |= !matches!(form.kind, Kind::Run);
        follows_a_model |= form.leans_on_models(Kinds::ALL);
        let rival = if has_rival { Memory::COPY } else { Memory::NONE };
        most = most.or(needs.held.plus(beside).plus(rival));
    }
    most
}
