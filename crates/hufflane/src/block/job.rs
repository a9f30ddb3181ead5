//! Bytes to encode, and writing the sections that a form makes of them.

use super::kind::{Kind, LENGTH_BYTES, Nesting, SHORTENING_SHIFT};
use crate::fields::{Body, width_of};
use crate::kernel::Kernels;
use crate::table::Counts;
use crate::{EncodeOptions, Planes};

/// A body at the start of the caller's buffer.
#[derive(Clone, Copy)]
pub(crate) struct Encoded {
    pub kind: Kind,
    pub len: usize,
}

/// What is tried for a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The first form that a sample speaks for, but not repeats.
    Quick,
    /// The same from a smaller sample, for an estimate only.
    Glance,
    /// Every form that has a chance, but not repeats.
    Thorough,
    /// The same, and repeats inside planes.
    Exhaustive,
    /// Repeats alone, with the quick search or the thorough one.
    Repeats,
    ThoroughRepeats,
}

impl Effort {
    pub fn is_for_repeats(self) -> bool {
        matches!(self, Self::Repeats | Self::ThoroughRepeats)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub options: &'a EncodeOptions,
    pub effort: Effort,
    pub data: &'a [u8],
    pub nesting: Nesting,
    /// The exact counts of `data`, where the caller has them.
    pub counts: Option<&'a Counts>,
    /// The width of its elements, if that is known.
    pub width: Option<usize>,
    /// Writes a body in its best form, if one fits the buffer, with an arena.
    pub choose: fn(&Job, &mut [u8], &mut [u8]) -> Option<Encoded>,
}

impl<'a> Job<'a> {
    pub fn kernels(&self) -> Kernels {
        self.options.kernels
    }

    pub fn is_thorough(&self) -> bool {
        matches!(self.effort, Effort::Thorough | Effort::Exhaustive | Effort::ThoroughRepeats)
    }

    /// Whether the options and the nesting let these bytes take a form.
    pub fn allows(&self, kind: Kind) -> bool {
        let is_wanted = match (self.options.planes, kind) {
            (Planes::Auto, _) | (_, Kind::Run) => true,
            (Planes::Off, _) => !matches!(kind, Kind::Planes | Kind::Numbers | Kind::Decimals),
            _ => kind == Kind::Planes || self.nesting != Nesting::Block,
        };
        let is_tried = match self.nesting {
            Nesting::Block => self.effort.is_for_repeats() == (kind == Kind::Repeats),
            _ => kind != Kind::Repeats || self.effort == Effort::Exhaustive,
        };
        is_tried
            && is_wanted
            && self.nesting.allows(kind)
            && (!kind.is_model() || self.options.has_models())
    }

    /// The job for a section of this one.
    pub fn section(&self, data: &'a [u8], nesting: Nesting) -> Self {
        Self { data, nesting, counts: None, width: None, ..*self }
    }

    /// Appends these bytes as a section, in their best form.
    pub fn write(&self, body: &mut Body, arena: &mut [u8]) -> Option<()> {
        let width = self.length_bytes(Kind::Coded);
        let room = body.spare().get_mut(1 + width..)?;
        let budget = room
            .len()
            .min(self.data.len().saturating_sub(1 + width - self.length_bytes(Kind::Stored)));
        match (self.choose)(self, &mut room[..budget], arena) {
            None => self.write_stored(body),
            Some(Encoded { kind: Kind::Run, .. }) => {
                self.write_header(Kind::Run, 1, body)?;
                body.bytes(&self.data[..1])
            }
            Some(Encoded { kind, len }) => {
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
            _ if self.options.version == 1 => LENGTH_BYTES,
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
