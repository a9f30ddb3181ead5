//! The fields and sections that the forms for elements have in common.

use crate::arena::{Arena, Memory};
use crate::block::decode::reader::SectionReader;
use crate::block::layout::{Layout, POSITIONS};
use crate::error::OutOfMemory;
use crate::fields::{Body, Fields};
use crate::shape::{ByteOrder, Field};
use crate::{Corruption, ErrorKind};

/// In a layout byte, the log2 of the width is below the flag, and the head's length above it.
pub(crate) const FLAG: usize = 1 << 2;
const HEAD_SHIFT: usize = 3;

/// What [`take_planes`] takes.
pub(crate) const PLANES: Memory = Memory::buffers(POSITIONS, 16);

impl Layout {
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
        reader: &mut SectionReader,
        narrowest: usize,
        out: &'a mut [u8],
    ) -> Result<(usize, bool, &'a mut [u8]), Corruption> {
        let layout = reader.fields.number(1)?;
        let (width, head) = (1 << (layout & 3), layout >> HEAD_SHIFT);
        if width < narrowest || head >= width {
            return Err(Corruption::Reserved);
        }
        name_elements(reader, Field::new(width, ByteOrder::Little), head);
        Ok((width, layout & FLAG != 0, read_ends(&mut reader.fields, head, width, out)?))
    }
}

/// Reads a head of `head` bytes and the tail into `out`, and returns the whole `width`s between them.
pub(crate) fn read_ends<'a>(
    fields: &mut Fields,
    head: usize,
    width: usize,
    out: &'a mut [u8],
) -> Result<&'a mut [u8], Corruption> {
    let (head, rest) = out.split_at_mut_checked(head).ok_or(Corruption::BodyLength)?;
    let (whole, tail) = rest.split_at_mut(rest.len() / width * width);
    head.copy_from_slice(fields.bytes(head.len())?);
    tail.copy_from_slice(fields.bytes(tail.len())?);
    Ok(whole)
}

pub(crate) fn name_elements(reader: &SectionReader, field: Field, head: usize) {
    let Some(narrator) = reader.block_narrator() else { return };
    match (field.width, narrator.phase(head, field.width)) {
        (_, 0) => narrator.name(format_args!("elements of {field}")),
        (width, phase) => {
            narrator.name(format_args!("elements of {field}, from byte {phase} of every {width}"))
        }
    }
}

/// Reads a section with a bit for each of `len` things.
pub(crate) fn read_bitmap<'a: 'c, 'b: 'c, 'c>(
    reader: &mut SectionReader<'a>,
    len: usize,
    arena: &mut Arena<'b>,
) -> Result<&'c [u8], ErrorKind> {
    let buffer = arena.take(len.div_ceil(8))?;
    let bitmap = reader.aside(|reader| reader.section(buffer, arena.lend()))?;
    if bitmap.get(len / 8).is_some_and(|last| last >> (len % 8) != 0) {
        return Err(Corruption::Bitmap.into());
    }
    Ok(bitmap)
}

/// Buffers for `width` planes, with empty ones after them.
pub(crate) fn take_planes<'a>(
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
pub(crate) fn read_planes<'a>(
    mut reader: SectionReader<'a>,
    buffers: [&'a mut [u8]; POSITIONS],
    width: usize,
    mut arena: Arena,
) -> Result<[&'a [u8]; POSITIONS], ErrorKind> {
    let mut planes: [&[u8]; POSITIONS] = Default::default();
    reader.narrator = None;
    for (plane, buffer) in planes[..width].iter_mut().zip(buffers) {
        *plane = reader.section(buffer, arena.lend())?;
    }
    reader.fields.end()?;
    Ok(planes)
}
