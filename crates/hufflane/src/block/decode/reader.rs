//! A body to decode, and reading the sections in it.

use core::cell::Cell;
use core::fmt::Arguments;

use super::old_formats;
use super::outline::Narrator;
use crate::arena::Arena;
use crate::fields::Fields;
use crate::kernel::{Kernels, Rounding};
use crate::kind::Kind;
use crate::limits::{LENGTH_BYTES, MOST_DEPTH};
use crate::{Corruption, DecodeOptions, ErrorKind};

/// From format 2, a section's first byte says here how much shorter its length field is.
pub(crate) const SHORTENING_SHIFT: usize = 4;

/// What all the bodies of one block share.
pub(crate) struct Context<'a> {
    pub options: &'a DecodeOptions,
    pub version: u8,
    pub rounding: Option<Rounding>,
    /// The bytes that have been decoded, at all levels of nesting.
    pub work: Cell<usize>,
    /// How many more its sections may decode to.
    pub budget: Cell<usize>,
    pub decode: Decode,
}

/// Fills a buffer from a body.
pub(crate) type Decode = fn(SectionReader, &mut [u8], Arena) -> Result<(), ErrorKind>;

pub(crate) struct SectionReader<'a> {
    pub context: &'a Context<'a>,
    pub kind: Kind,
    pub fields: Fields<'a>,
    /// Whoever wants to hear of this body's layout.
    pub narrator: Option<&'a Narrator>,
    depth: usize,
    /// The kind of the body that this is a section of.
    parent: Option<Kind>,
    has_read_a_section: bool,
}

impl<'a> SectionReader<'a> {
    pub fn new(context: &'a Context<'a>, kind: Kind, body: &'a [u8]) -> Result<Self, Corruption> {
        let mut fields = Fields(body);
        let kind =
            if kind == Kind::Escape { Kind::escaped(&mut fields, context.version)? } else { kind };
        Ok(Self {
            context,
            kind,
            fields,
            narrator: None,
            depth: 0,
            parent: None,
            has_read_a_section: false,
        })
    }

    pub fn kernels(&self) -> Kernels {
        self.context.options.kernels
    }

    pub fn say(&self, step: Arguments) {
        if let Some(narrator) = self.listening_narrator() {
            narrator.say(step);
        }
    }

    /// The narrator, if this body is the whole block, whose bytes a user can look up in their file.
    pub fn block_narrator(&self) -> Option<&'a Narrator> {
        self.listening_narrator().filter(|_| self.depth == 0)
    }

    /// The npm package asks for no outline. Saying so here takes all their words and formatting out of it.
    #[inline(always)]
    fn listening_narrator(&self) -> Option<&'a Narrator> {
        self.narrator.filter(|_| !cfg!(hufflane_js))
    }

    /// Reads sections that say nothing of the data's layout, such as a bitmap.
    pub fn aside<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let narrator = self.narrator.take();
        let result = read(self);
        self.narrator = narrator;
        result
    }

    /// Reads the sections that the outline lists as the part with this number.
    pub fn part<T>(&mut self, number: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let Some(narrator) = self.block_narrator() else { return self.aside(read) };
        let unread = self.fields.0.len();
        narrator.open_part(number);
        let result = read(self);
        narrator.close_part(unread - self.fields.0.len());
        result
    }

    /// Fills `out` from the next section.
    pub fn section_into(&mut self, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind> {
        let section = self.next_section(out.len())?;
        (self.context.decode)(section, out, arena)
    }

    /// The next section's bytes, as many as `buffer` holds. Stored ones are not copied into it.
    pub fn section<'b>(&mut self, buffer: &'b mut [u8], arena: Arena) -> Result<&'b [u8], ErrorKind>
    where
        'a: 'b,
    {
        let section = self.next_section(buffer.len())?;
        if section.kind == Kind::Stored && section.fields.0.len() == buffer.len() {
            return Ok(section.fields.0);
        }
        (self.context.decode)(section, buffer, arena)?;
        Ok(buffer)
    }

    fn next_section(&mut self, decoded_len: usize) -> Result<Self, Corruption> {
        let (tag, version) = (self.fields.number(1)?, self.context.version);
        let shortening = if version == 1 { 0 } else { tag >> SHORTENING_SHIFT & 3 };
        let kind = Kind::from_number(tag ^ shortening << SHORTENING_SHIFT, version)?;
        self.admit(kind, decoded_len)?;
        let len = match (LENGTH_BYTES - shortening, kind) {
            (0, Kind::Stored) => decoded_len,
            (0, Kind::Run) => 1,
            (0, _) => return Err(Corruption::Reserved),
            (width, _) => self.fields.number(width)?,
        };
        let section = Self::new(self.context, kind, self.fields.bytes(len)?)?;
        // Their memory is many times their length, which the budget does not see.
        if section.kind == Kind::Columns {
            return Err(Corruption::SectionKind);
        }
        Ok(Self {
            narrator: self.narrator,
            depth: self.depth + 1,
            parent: Some(self.kind),
            ..section
        })
    }

    /// Checks that a section may stand here, and takes its length from the budget.
    fn admit(&mut self, kind: Kind, decoded_len: usize) -> Result<(), Corruption> {
        let is_first = !core::mem::replace(&mut self.has_read_a_section, true);
        if self.context.version < 3 {
            let is_listed = old_formats::allows(self.parent, self.kind, is_first, kind);
            return if is_listed { Ok(()) } else { Err(Corruption::SectionKind) };
        }
        if kind.is_for_blocks() {
            return Err(Corruption::SectionKind);
        }
        if self.depth == MOST_DEPTH {
            return Err(Corruption::Depth);
        }
        let budget = &self.context.budget;
        budget.set(budget.get().checked_sub(decoded_len).ok_or(Corruption::Budget)?);
        Ok(())
    }
}
