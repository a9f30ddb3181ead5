//! Any buffer as bytes to read or to write, with a word to the caller where bytes do not tell all.

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView};

use crate::buffer::Export;
use crate::hooks::hook;

/// An export of values, and not of pointers to objects.
fn values_of<'py>(object: &Bound<'py, PyAny>) -> PyResult<Export<'py>> {
    let export = Export::of(object)?;
    let holds_objects = match export.format() {
        Some([b'O']) => true,
        None | Some([b'T', ..]) => {
            hook(intern!(object.py(), "holds_objects"), (object,))?.is_truthy()?
        }
        Some(_) => false,
    };
    if holds_objects {
        return Err(PyTypeError::new_err("this array holds references to objects, not their data"));
    }
    Ok(export)
}

/// Lends the memory of `object` to be written, if it shares none with `input`.
pub fn write_to<T>(
    object: &Bound<'_, PyAny>,
    input: &[u8],
    write: impl FnOnce(&mut [u8]) -> T,
) -> PyResult<T> {
    values_of(object)?.write(input, write)
}

/// A buffer to be read: in memory order if that is C's or Fortran's, and otherwise in C order.
pub struct Input<'py>(Export<'py>);

impl<'py> Input<'py> {
    pub fn of(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let export = values_of(object)?;
        let is_plain = object.is_exact_instance_of::<PyBytes>()
            || object.is_exact_instance_of::<PyByteArray>()
            || object.is_exact_instance_of::<PyMemoryView>();
        if !is_plain {
            hook(intern!(object.py(), "warn_if_masked"), (object,))?;
        }
        Ok(Self(export))
    }

    /// The same for data that its owner will want back, perhaps in an `empty_like` of it.
    pub fn to_compress(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let this = Self::of(object)?;
        // `empty_like` orders the axes by their strides, and an axis of one item has no order.
        let axes = this.0.shape().iter().zip(this.0.strides()).filter(|&(&len, _)| len > 1);
        if this.0.contiguous().is_none()
            && !axes.map(|(_, stride)| stride.unsigned_abs()).rev().is_sorted()
        {
            hook(intern!(object.py(), "warn_of_order"), ())?;
        }
        Ok(this)
    }

    /// All the bytes at once, which takes a copy if they are strided.
    pub fn whole(self) -> PyResult<Buffer<'py>> {
        let mut copy = Vec::new();
        if self.0.contiguous().is_none() {
            self.0.gather(0..self.0.len() / self.0.item_bytes(), &mut copy)?;
        }
        Ok(Buffer { export: self.0, copy })
    }

    /// Hands over the bytes in pieces of about `piece_bytes`, and returns how many there were.
    pub fn in_pieces(
        self,
        piece_bytes: usize,
        mut take: impl FnMut(&[u8]) -> PyResult<()>,
    ) -> PyResult<usize> {
        if let Some(bytes) = self.0.contiguous() {
            bytes.chunks(piece_bytes).try_for_each(take)?;
        } else {
            let (width, mut copy) = (self.0.item_bytes(), Vec::new());
            let (items, step) = (self.0.len() / width, piece_bytes.div_ceil(width));
            for start in (0..items).step_by(step) {
                self.0.gather(start..items.min(start + step), &mut copy)?;
                take(&copy)?;
            }
        }
        Ok(self.0.len())
    }
}

/// An [`Input`] in one piece.
pub struct Buffer<'py> {
    export: Export<'py>,
    /// Empty unless the export is strided.
    copy: Vec<u8>,
}

impl<'py> Buffer<'py> {
    pub fn of(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        Input::of(object)?.whole()
    }

    pub fn bytes(&self) -> &[u8] {
        self.export.contiguous().unwrap_or(&self.copy)
    }

    pub fn item_bytes(&self) -> usize {
        self.export.item_bytes()
    }

    pub fn format(&self) -> Option<&[u8]> {
        self.export.format()
    }

    pub fn is_big_endian(&self) -> bool {
        self.export.is_big_endian()
    }

    /// The lengths of two or more axes, from the one that varies slowest in [`bytes`](Self::bytes).
    pub fn shape(&self) -> Vec<usize> {
        let shape = self.export.shape();
        if shape.len() < 2 {
            Vec::new()
        } else if !self.copy.is_empty() || self.export.is_contiguous(b'C') {
            shape.to_vec()
        } else {
            shape.iter().rev().copied().collect()
        }
    }
}
