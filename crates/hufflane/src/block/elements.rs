//! Bytes as a head, whole elements and a tail, and the elements as planes.

use super::source::Source;
use super::survey::POSITIONS;
use crate::arena::{Arena, Memory};
use crate::error::OutOfMemory;
use crate::fields::{Body, Fields};
use crate::shape::{ByteOrder, Field};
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

    /// Element `index` of whole `elements`.
    #[inline]
    pub fn get(self, elements: &[u8], index: usize) -> u64 {
        let bytes = &elements[index * self.width..];
        match bytes.first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight) & (u64::MAX >> (64 - 8 * self.width)),
            None => bytes[..self.width]
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | u64::from(byte)),
        }
    }

    /// An element's bits as a signed number.
    #[inline]
    pub fn signed(self, bits: u64) -> i64 {
        let unused = 64 - 8 * self.width;
        (bits << unused) as i64 >> unused
    }

    /// How far apart two elements are, the short way round.
    #[inline]
    pub fn distance(self, a: u64, b: u64) -> u64 {
        self.signed(a.wrapping_sub(b)).unsigned_abs()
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
        source: &mut Source,
        narrowest: usize,
        out: &'a mut [u8],
    ) -> Result<(usize, bool, &'a mut [u8]), Corruption> {
        let layout = source.fields.number(1)?;
        let (width, head) = (1 << (layout & 3), layout >> HEAD_SHIFT);
        if width < narrowest || head >= width {
            return Err(Corruption::Reserved);
        }
        name_elements(source, Field::new(width, ByteOrder::Little), head);
        Ok((width, layout & FLAG != 0, read_ends(&mut source.fields, head, width, out)?))
    }
}

/// Reads a head of `head` bytes and the tail into `out`, and returns the whole `width`s between them.
pub(super) fn read_ends<'a>(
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

pub(super) fn name_elements(source: &Source, field: Field, head: usize) {
    let Some(narrator) = source.block_narrator() else { return };
    match (field.width, narrator.phase(head, field.width)) {
        (_, 0) => narrator.name(format_args!("elements of {field}")),
        (width, phase) => {
            narrator.name(format_args!("elements of {field}, from byte {phase} of every {width}"))
        }
    }
}

/// Reads a section with a bit for each of `len` things.
pub(super) fn read_bitmap<'a: 'c, 'b: 'c, 'c>(
    source: &mut Source<'a>,
    len: usize,
    arena: &mut Arena<'b>,
) -> Result<&'c [u8], ErrorKind> {
    let buffer = arena.take(len.div_ceil(8))?;
    let bitmap = source.aside(|source| source.section(buffer, arena.lend()))?;
    if bitmap.get(len / 8).is_some_and(|last| last >> (len % 8) != 0) {
        return Err(Corruption::Bitmap.into());
    }
    Ok(bitmap)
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
    source.narrator = None;
    for (plane, buffer) in planes[..width].iter_mut().zip(buffers) {
        *plane = source.section(buffer, arena.lend())?;
    }
    source.fields.end()?;
    Ok(planes)
}
