//! Bytes as a head, whole elements and a tail, and the elements as planes.

use super::source::Source;
use super::survey::POSITIONS;
use crate::arena::{Arena, Memory};
use crate::error::OutOfMemory;
use crate::fields::{Body, Fields};
use crate::{Corruption, ErrorKind};

/// In a layout byte, the log2 of the width is below the flag, and the head's length above it.
pub(super) const FLAG: usize = 1 << 2;
const HEAD_SHIFT: usize = 3;

/// What [`take_planes`] takes.
pub(super) const PLANES: Memory = Memory::buffers(POSITIONS, 16);

/// Where the elements are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub width: usize,
    /// The bytes before the first element, fewer than the width.
    pub head: usize,
}

impl Layout {
    /// The whole elements of `data`.
    pub fn elements(self, data: &[u8]) -> &[u8] {
        let rest = &data[self.head..];
        &rest[..rest.len() & !(self.width - 1)]
    }

    /// Writes the layout byte, the head and the tail.
    pub fn write(self, flag: bool, data: &[u8], body: &mut Body) -> Option<()> {
        body.number(
            self.width.ilog2() as usize | (usize::from(flag) * FLAG) | self.head << HEAD_SHIFT,
            1,
        )?;
        body.bytes(&data[..self.head])?;
        body.bytes(&data[self.head + self.elements(data).len()..])
    }

    /// Reads a layout byte whose width is at least `narrowest`, and the head and the tail into
    /// `out`. Returns the width, the flag and the rest of `out`.
    pub fn read<'a>(
        fields: &mut Fields,
        narrowest: usize,
        out: &'a mut [u8],
    ) -> Result<(usize, bool, &'a mut [u8]), Corruption> {
        let layout = fields.number(1)?;
        let (width, head) = (1 << (layout & 3), layout >> HEAD_SHIFT);
        if width < narrowest || head >= width {
            return Err(Corruption::Reserved);
        }
        let (head, rest) = out.split_at_mut_checked(head).ok_or(Corruption::BodyLength)?;
        let (whole, tail) = rest.split_at_mut(rest.len() / width * width);
        head.copy_from_slice(fields.bytes(head.len())?);
        tail.copy_from_slice(fields.bytes(tail.len())?);
        Ok((width, layout & FLAG != 0, whole))
    }
}

/// Buffers for `width` planes, with empty ones after them.
pub(super) fn take_planes<'a>(
    arena: &mut Arena<'a>,
    width: usize,
    elements: usize,
) -> Result<[&'a mut [u8]; POSITIONS], OutOfMemory> {
    let mut planes: [&mut [u8]; POSITIONS] = Default::default();
    for plane in &mut planes[..width] {
        *plane = arena.take(elements)?;
    }
    Ok(planes)
}

/// Reads the sections that end a body, one for each of `width` buffers.
pub(super) fn read_planes<'a>(
    mut source: Source<'a>,
    buffers: [&'a mut [u8]; POSITIONS],
    width: usize,
    mut arena: Arena,
) -> Result<[&'a [u8]; POSITIONS], ErrorKind> {
    let mut planes: [&[u8]; POSITIONS] = Default::default();
    for (plane, buffer) in planes[..width].iter_mut().zip(buffers) {
        *plane = source.section(buffer, arena.lend())?;
    }
    source.fields.end()?;
    Ok(planes)
}
