//! All of this crate's `unsafe`: the memory of Python's buffers and of new `bytes`, and calls into
//! Python.
//!
//! An export keeps a buffer alive and in place. As with every codec that releases the GIL, another
//! thread can still change its bytes meanwhile. The result is then wrong or an error, since the
//! codec checks every index that it takes from them.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char};
use std::ops::Range;

use pyo3::exceptions::{PyMemoryError, PySystemError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use pyo3::{BoundObject, ffi};

use crate::memory::{no_memory, reserve};

/// An export of an object's memory.
pub struct Export<'py> {
    /// One view. It must not move, since an exporter may point into it, and a `Box` could abort.
    view: Vec<ffi::Py_buffer>,
    _attached: Python<'py>,
}

impl<'py> Export<'py> {
    pub fn of(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let (py, mut view) = (object.py(), Vec::new());
        view.try_reserve_exact(1).map_err(|_| no_memory())?;
        view.push(ffi::Py_buffer::new());
        // SAFETY: the object is alive, and the view is ours to fill.
        let mut export =
            |flags| unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut view[0], flags) == 0 };
        if !export(ffi::PyBUF_RECORDS_RO) {
            // NumPy has no format for dates and times, but exports them without one.
            let error = PyErr::fetch(py);
            if !export(ffi::PyBUF_STRIDES) {
                drop(PyErr::take(py));
                return Err(error);
            }
        }
        Ok(Self { view, _attached: py })
    }

    /// Lends the memory to be written, if it shares none with `input`.
    pub fn write<T>(self, input: &[u8], write: impl FnOnce(&mut [u8]) -> T) -> PyResult<T> {
        if self.view[0].readonly != 0 {
            return Err(PyTypeError::new_err("the output buffer is read-only"));
        }
        let Some(bytes) = self.contiguous() else {
            return Err(PyValueError::new_err("the output buffer is not contiguous"));
        };
        let [Range { start, end }, other] = [bytes, input].map(<[u8]>::as_ptr_range);
        if start.max(other.start) < end.min(other.end) {
            return Err(PyValueError::new_err("the output buffer overlaps the input"));
        }
        if self.len() == 0 {
            return Ok(write(&mut []));
        }
        // SAFETY: the export is writable, in one piece and this long, and `input` is no part of it.
        Ok(write(unsafe { std::slice::from_raw_parts_mut(self.view[0].buf.cast(), self.len()) }))
    }

    pub fn len(&self) -> usize {
        self.view[0].len as usize
    }

    pub fn item_bytes(&self) -> usize {
        self.view[0].itemsize as usize
    }

    /// `order` is `C`, `F`, or `A` for either.
    pub fn is_contiguous(&self, order: u8) -> bool {
        // SAFETY: the view is filled in.
        unsafe { ffi::PyBuffer_IsContiguous(&self.view[0], order as c_char) != 0 }
    }

    /// The bytes as they lie in memory, if that is in one piece and in C's or Fortran's order.
    pub fn contiguous(&self) -> Option<&[u8]> {
        if self.len() == 0 {
            return Some(&[]);
        }
        // SAFETY: the export is in one piece, this long, and outlives the borrow.
        self.is_contiguous(b'A')
            .then(|| unsafe { std::slice::from_raw_parts(self.view[0].buf.cast(), self.len()) })
    }

    /// Replaces `copy` with a range of the items, counted in C order, of an export that has strides.
    pub fn gather(&self, mut items: Range<usize>, copy: &mut Vec<u8>) -> PyResult<()> {
        let (shape, strides, width) = (self.shape(), self.strides(), self.item_bytes());
        assert!(shape.len() == strides.len() && items.end <= shape.iter().product());
        let (columns, step) = (shape[shape.len() - 1], strides[shape.len() - 1]);
        copy.clear();
        reserve(copy, items.len() * width)?;
        while !items.is_empty() {
            let (mut index, mut offset) = (items.start, 0);
            for (&len, &stride) in shape.iter().zip(strides).rev() {
                (index, offset) = (index / len, offset + (index % len) as isize * stride);
            }
            let count = (columns - items.start % columns).min(items.len());
            let (runs, run_bytes) =
                if step == width as isize { (1, count * width) } else { (count, width) };
            for run in 0..runs as isize {
                let start = self.view[0].buf.cast::<u8>().wrapping_offset(offset + run * step);
                // SAFETY: these are adjacent items of one row, which is inside the shape as asserted.
                copy.extend_from_slice(unsafe { std::slice::from_raw_parts(start, run_bytes) });
            }
            items.start += count;
        }
        Ok(())
    }

    /// The type of an item as the `struct` module spells it.
    fn whole_format(&self) -> Option<&[u8]> {
        let format = self.view[0].format;
        // SAFETY: a format that is not null is a C string that lives as long as the export.
        (!format.is_null()).then(|| unsafe { CStr::from_ptr(format) }.to_bytes())
    }

    /// The same without its byte order.
    pub fn format(&self) -> Option<&[u8]> {
        let format = self.whole_format()?;
        Some(if let [b'@' | b'=' | b'<' | b'>' | b'!', rest @ ..] = format { rest } else { format })
    }

    pub fn is_big_endian(&self) -> bool {
        match self.whole_format() {
            Some([b'>' | b'!', ..]) => true,
            Some([b'<', ..]) => false,
            _ => cfg!(target_endian = "big"),
        }
    }

    pub fn shape(&self) -> &[usize] {
        // SAFETY: a shape has a length for each axis, and none is negative.
        unsafe { self.for_each_axis(self.view[0].shape.cast()) }
    }

    pub fn strides(&self) -> &[isize] {
        // SAFETY: there is a stride for each axis.
        unsafe { self.for_each_axis(self.view[0].strides) }
    }

    /// # Safety
    /// `values` is null, or has a value for each axis and lives as long as the export.
    unsafe fn for_each_axis<T>(&self, values: *const T) -> &[T] {
        if values.is_null() {
            return &[];
        }
        // SAFETY: the caller says so.
        unsafe { std::slice::from_raw_parts(values, self.view[0].ndim as usize) }
    }
}

impl Drop for Export<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was exported once, and `'py` shows that this thread is attached.
        unsafe { ffi::PyBuffer_Release(&mut self.view[0]) };
    }
}

/// Raises `MemoryError` where `PyBytes::new` would panic.
pub fn copied_bytes<'py>(py: Python<'py>, source: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    // SAFETY: Python copies the bytes of the slice, and gives a new `bytes` or null.
    unsafe {
        let bytes = ffi::PyBytes_FromStringAndSize(source.as_ptr().cast(), source.len() as isize);
        Ok(Bound::from_owned_ptr_or_err(py, bytes)?.cast_into_unchecked())
    }
}

/// A `bytes` of `len` zeros, which `fill` may overwrite.
pub fn new_bytes<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    if len > isize::MAX as u64 / 2 {
        return Err(PyMemoryError::new_err(format!("there is not enough memory for {len} bytes")));
    }
    // `bytes(len)` uses calloc, which need not clear the fresh pages of a large object.
    let bytes: Bound<PyBytes> = call(&py.get_type::<PyBytes>(), (len,))?.cast_into()?;
    if len == 0 {
        return fill(&mut []).map(|()| bytes);
    }
    // SAFETY: the object is alive.
    if unsafe { ffi::Py_REFCNT(bytes.as_ptr()) } != 1 {
        return Err(PySystemError::new_err("this Python shares a new bytes object"));
    }
    // SAFETY: the object holds `len` zeros, and nobody else has a reference to it.
    fill(unsafe {
        std::slice::from_raw_parts_mut(ffi::PyBytes_AsString(bytes.as_ptr()).cast(), len as usize)
    })?;
    Ok(bytes)
}

/// Calls anything that may run Python code, or release the GIL.
///
/// At exit, Python before 3.14 ends a daemon thread that asks for the GIL by unwinding its stack,
/// which aborts the process if it reaches Rust's frames. Here the thread sleeps for good instead,
/// as it does in later versions.
pub fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Target = PyTuple, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    type Object = *mut ffi::PyObject;
    type Plain = unsafe extern "C" fn(Object, Object) -> Object;
    type Unwinding = unsafe extern "C-unwind" fn(Object, Object) -> Object;
    struct SleepIfUnwound;
    impl Drop for SleepIfUnwound {
        fn drop(&mut self) {
            loop {
                std::thread::sleep(std::time::Duration::MAX);
            }
        }
    }

    let arguments = arguments.into_pyobject(function.py()).map_err(Into::into)?.into_bound();
    // Hidden from the optimiser, which would believe the declaration and remove the guard.
    let plain: Plain = std::hint::black_box(ffi::PyObject_CallObject);
    let guard = SleepIfUnwound;
    // SAFETY: the two ABIs differ only in allowing unwinding. The thread is attached, both objects
    // are alive, and the result is a new reference or null.
    unsafe {
        let unwinding = std::mem::transmute::<Plain, Unwinding>(plain);
        let result = unwinding(function.as_ptr(), arguments.as_ptr());
        std::mem::forget(guard);
        Bound::from_owned_ptr_or_err(function.py(), result)
    }
}
