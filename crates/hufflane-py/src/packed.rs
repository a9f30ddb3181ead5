//! Output on its way to becoming `bytes`.

use std::io::{self, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{copied_bytes, new_bytes};
use crate::memory::reserve;

/// A copy this short is over before another thread could use the GIL.
const SHORT_COPY_BYTES: usize = 64 << 10;

pub fn bytes_from<'py>(py: Python<'py>, source: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    if source.len() <= SHORT_COPY_BYTES {
        return copied_bytes(py, source);
    }
    new_bytes(py, source.len() as u64, |bytes| {
        py.detach(|| bytes.copy_from_slice(source));
        Ok(())
    })
}

/// Bytes in a buffer that only grows, and fails where a vector would abort.
#[derive(Default)]
pub struct Packed {
    pub buffer: Vec<u8>,
    pub len: usize,
}

impl Packed {
    pub fn room(&mut self, len: usize) -> io::Result<&mut [u8]> {
        if let Some(more) = (self.len + len).checked_sub(self.buffer.len()) {
            reserve(&mut self.buffer, more)?;
            self.buffer.resize(self.len + len, 0);
        }
        Ok(&mut self.buffer[self.len..][..len])
    }

    pub fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes_from(py, &self.buffer[..self.len])
    }
}

impl Write for Packed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room(bytes.len())?.copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
