//! Reading and writing the fields of a body, without running off its end.

use byteorder::{ByteOrder, LittleEndian};

use crate::Corruption;
use crate::limits::MAX_BLOCK_BYTES;

/// A count has 7, 7 and 8 bits, and must hold any length within a block.
pub(crate) const COUNT_BITS: u32 = 22;
const _: () = assert!(MAX_BLOCK_BYTES < 1 << COUNT_BITS);

/// The part of a body that is still to be read.
pub(crate) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn bytes(&mut self, len: usize) -> Result<&'a [u8], Corruption> {
        self.0.split_off(..len).ok_or(Corruption::BodyLength)
    }

    /// A little-endian number of 1 to 4 bytes.
    pub fn number(&mut self, width_bytes: usize) -> Result<usize, Corruption> {
        Ok(LittleEndian::read_uint(self.bytes(width_bytes)?, width_bytes) as usize)
    }

    /// A little-endian number of 1 to 8 bytes.
    pub fn wide_number(&mut self, width_bytes: usize) -> Result<u64, Corruption> {
        Ok(LittleEndian::read_uint(self.bytes(width_bytes)?, width_bytes))
    }

    /// A number in up to three bytes: 7 bits of each of the first two, whose top bit says that more
    /// follow, and all 8 of the third.
    #[inline]
    pub fn count(&mut self) -> Result<usize, Corruption> {
        let mut count = 0;
        for shift in [0, 7] {
            let byte = self.number(1)?;
            count |= (byte & 127) << shift;
            if byte < 128 {
                return Ok(count);
            }
        }
        Ok(count | self.number(1)? << 14)
    }

    pub fn end(self) -> Result<(), Corruption> {
        if self.0.is_empty() { Ok(()) } else { Err(Corruption::BodyLength) }
    }
}

/// A body being written. Its buffer is its budget: `None` means that this form does not pay.
pub(crate) struct Body<'a> {
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a> Body<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn written(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub fn written_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[..self.len]
    }

    /// Lowers the budget to `len` bytes in all. Nothing has been written yet.
    pub fn limit(&mut self, len: usize) {
        let buffer = core::mem::take(&mut self.buffer);
        let len = len.min(buffer.len());
        self.buffer = &mut buffer[..len];
    }

    /// The room that is left.
    pub fn spare(&mut self) -> &mut [u8] {
        &mut self.buffer[self.len..]
    }

    /// Adds the next `len` bytes of the buffer, as they are, to the body.
    pub fn claim(&mut self, len: usize) -> Option<&mut [u8]> {
        let field = self.buffer.get_mut(self.len..self.len + len)?;
        self.len += len;
        Some(field)
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.claim(bytes.len())?.copy_from_slice(bytes);
        Some(())
    }

    pub fn number(&mut self, value: usize, width_bytes: usize) -> Option<()> {
        LittleEndian::write_uint(self.claim(width_bytes)?, value as u64, width_bytes);
        Some(())
    }

    /// What [`Fields::count`] reads. `count` is below 2^22.
    pub fn count(&mut self, count: usize) -> Option<()> {
        self.count_in(count, count_bytes(count))
    }

    /// The same in a field of `width_bytes`, which may be wider than it need be.
    #[inline]
    pub fn count_in(&mut self, count: usize, width_bytes: usize) -> Option<()> {
        match width_bytes {
            1 => self.bytes(&[count as u8]),
            2 => self.bytes(&[count as u8 | 128, (count >> 7) as u8]),
            _ => self.bytes(&[count as u8 | 128, (count >> 7) as u8 | 128, (count >> 14) as u8]),
        }
    }
}

/// The fewest bytes that hold `count` as a count.
pub(crate) fn count_bytes(count: usize) -> usize {
    1 + usize::from(count >= 1 << 7) + usize::from(count >= 1 << 14)
}

/// The fewest bytes that hold `number`.
pub(crate) fn width_of(number: usize) -> usize {
    (usize::BITS - number.leading_zeros()).div_ceil(8) as usize
}
