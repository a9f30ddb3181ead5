//! All of this crate's `unsafe`: the memory of Python's buffers and of new `bytes`.
//!
//! An export keeps a buffer alive and in place. As with every codec that releases the GIL, another
//! thread can still change its bytes meanwhile. The result is then wrong or an error, since the
//! codec checks every index that it takes from them.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char};
use std::ops::Range;

use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// An export of an object's memory.
pub struct Buffer<'py> {
    /// Boxed, because an exporter may point into it.
    view: Box<ffi::Py_buffer>,
    /// The bytes in C order, if they do not lie in one piece.
    copy: Option<Vec<u8>>,
    _attached: Python<'py>,
}

impl<'py> Buffer<'py> {
    /// The bytes of any buffer, in the order in which they lie in memory if that is C's or Fortran's.
    pub fn of(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let mut this = Self::export(object)?;
        if !this.is_contiguous(b'A') {
            let (mut copy, len) = (Vec::<u8>::new(), this.len());
            copy.try_reserve_exact(len).map_err(|_| PyMemoryError::new_err(()))?;
            copy.resize(len, 0);
            // SAFETY: the view is filled in, and `copy` has its length.
            if unsafe {
                ffi::PyBuffer_ToContiguous(
                    copy.as_mut_ptr().cast(),
                    &*this.view,
                    this.view.len,
                    b'C' as c_char,
                )
            } != 0
            {
                return Err(PyErr::fetch(object.py()));
            }
            this.copy = Some(copy);
        }
        Ok(this)
    }

    /// Lends the memory of `object` to be written, if it shares none with `input`.
    pub fn write_to<T>(
        object: &Bound<'py, PyAny>,
        input: &[u8],
        write: impl FnOnce(&mut [u8]) -> T,
    ) -> PyResult<T> {
        let this = Self::export(object)?;
        if this.view.readonly != 0 {
            return Err(PyTypeError::new_err("the output buffer is read-only"));
        }
        if !this.is_contiguous(b'A') {
            return Err(PyValueError::new_err("the output buffer is not contiguous"));
        }
        let [Range { start, end }, other] = [this.bytes(), input].map(<[u8]>::as_ptr_range);
        if start.max(other.start) < end.min(other.end) {
            return Err(PyValueError::new_err("the output buffer overlaps the input"));
        }
        if this.len() == 0 {
            return Ok(write(&mut []));
        }
        // SAFETY: the export is writable, in one piece and this long, and `input` is no part of it.
        Ok(write(unsafe { std::slice::from_raw_parts_mut(this.view.buf.cast(), this.len()) }))
    }

    fn export(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let (py, mut view) = (object.py(), Box::new(ffi::Py_buffer::new()));
        // SAFETY: the object is alive, and the view is ours to fill.
        let mut export =
            |flags| unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, flags) == 0 };
        if !export(ffi::PyBUF_RECORDS_RO) {
            // NumPy has no format for dates and times, but exports them without one.
            let error = PyErr::fetch(py);
            if !export(ffi::PyBUF_STRIDES) {
                drop(PyErr::take(py));
                return Err(error);
            }
        }
        let this = Self { view, copy: None, _attached: py };
        let has_objects =
            || -> PyResult<bool> { object.getattr("dtype")?.getattr("hasobject")?.is_truthy() };
        match this.format() {
            Some([b'O']) => {}
            None | Some([b'T', ..]) if has_objects().unwrap_or(false) => {}
            _ => return Ok(this),
        }
        Err(PyTypeError::new_err("this array holds references to objects, not their data"))
    }

    fn len(&self) -> usize {
        self.view.len as usize
    }

    fn is_contiguous(&self, order: u8) -> bool {
        // SAFETY: the view is filled in.
        unsafe { ffi::PyBuffer_IsContiguous(&*self.view, order as c_char) != 0 }
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.copy {
            Some(copy) => copy,
            None if self.len() == 0 => &[],
            // SAFETY: without a copy the export is in one piece, this long, and outlives the borrow.
            None => unsafe { std::slice::from_raw_parts(self.view.buf.cast(), self.len()) },
        }
    }

    pub fn item_bytes(&self) -> usize {
        self.view.itemsize as usize
    }

    /// The type of an item as the `struct` module spells it, without its byte order.
    pub fn format(&self) -> Option<&[u8]> {
        // SAFETY: a format that is not null is a C string that lives as long as the export.
        let format = (!self.view.format.is_null())
            .then(|| unsafe { CStr::from_ptr(self.view.format) })?
            .to_bytes();
        Some(if let [b'@' | b'=' | b'<' | b'>' | b'!', rest @ ..] = format { rest } else { format })
    }

    /// The lengths of the axes, from the one that varies slowest in [`bytes`](Self::bytes).
    pub fn shape(&self) -> Vec<usize> {
        if self.view.ndim < 2 || self.view.shape.is_null() {
            return Vec::new();
        }
        // SAFETY: a shape that is not null has a length for each dimension.
        let shape = unsafe { std::slice::from_raw_parts(self.view.shape, self.view.ndim as usize) };
        let shape = shape.iter().map(|&len| len as usize);
        if self.copy.is_some() || self.is_contiguous(b'C') {
            shape.collect()
        } else {
            shape.rev().collect()
        }
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was exported once, and `'py` shows that this thread is attached.
        unsafe { ffi::PyBuffer_Release(&mut *self.view) };
    }
}

/// A `bytes` of `len` bytes, all of which `fill` writes unless it fails.
pub fn new_bytes<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    let size = ffi::Py_ssize_t::try_from(len).map_err(|_| PyMemoryError::new_err(()))?;
    // SAFETY: given null, Python makes an object that nobody else can see yet, with room for `size`
    // bytes. They come from C and hold whatever they held; clearing them would take a tenth of the
    // time of decoding, and the object is dropped unless all are written.
    unsafe {
        let bytes = Bound::from_owned_ptr_or_err(
            py,
            ffi::PyBytes_FromStringAndSize(std::ptr::null(), size),
        )?;
        fill(std::slice::from_raw_parts_mut(
            ffi::PyBytes_AsString(bytes.as_ptr()).cast(),
            size as usize,
        ))?;
        Ok(bytes.cast_into_unchecked())
    }
}
