//! Reading and writing the fields of a body, without running off its end.

use byteorder::{ByteOrder, LittleEndian};

use crate::Corruption;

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
}
