//! The codec's reader over a Python file.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Mutex;

use hufflane::{Bookmark, HuffmanReader};
use pyo3::exceptions::{PyBlockingIOError, PyValueError};
use pyo3::prelude::*;

use crate::buffer::Buffer;
use crate::errors::{released, unshared};
use crate::settings::{SharedTable, decoding};

/// A file's `read` and `seek`, which are called with the GIL taken back.
struct Source {
    read: Py<PyAny>,
    seek: Py<PyAny>,
}

/// Under a kind that no adapter retries, so that any exception reaches the caller.
fn passed_on<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::attach(call).map_err(io::Error::other)
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        passed_on(|py| {
            let data = self.read.bind(py).call1((buffer.len(),))?;
            if data.is_none() {
                return Err(PyBlockingIOError::new_err("the file has no data ready"));
            }
            let data = Buffer::of(&data)?;
            let room = buffer.get_mut(..data.bytes().len());
            room.ok_or_else(|| {
                PyValueError::new_err("the file's read gave more than was asked for")
            })?
            .copy_from_slice(data.bytes());
            Ok(data.bytes().len())
        })
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let arguments: (i128, u8) = match to {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        passed_on(|py| self.seek.bind(py).call1(arguments)?.extract())
    }
}

/// What `HufflaneFile` reads through. It is not part of the package's API.
#[pyclass(module = "hufflane._native", frozen)]
pub struct Reader(Mutex<HuffmanReader<Source>>);

#[pymethods]
impl Reader {
    #[new]
    fn new(
        read: Py<PyAny>,
        seek: Py<PyAny>,
        max_output: Option<i128>,
        table: Option<&SharedTable>,
    ) -> PyResult<Self> {
        let options = decoding(max_output, table)?.zero_padding(true);
        Ok(Self(Mutex::new(HuffmanReader::with_options(Source { read, seek }, options))))
    }

    fn readinto(&self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        Buffer::write_to(out, &[], |buffer| released(out.py(), || unshared(&self.0)?.read(buffer)))?
    }

    fn seek(&self, py: Python<'_>, offset: i64, whence: u8) -> PyResult<u64> {
        let to = match (whence, u64::try_from(offset)) {
            (0, Ok(offset)) => SeekFrom::Start(offset),
            (1, _) => SeekFrom::Current(offset),
            (2, _) => SeekFrom::End(offset),
            _ => {
                return Err(PyValueError::new_err(format!(
                    "cannot seek to {offset} with whence {whence}"
                )));
            }
        };
        released(py, || unshared(&self.0)?.seek(to))
    }

    fn tell(&self, py: Python<'_>) -> PyResult<u64> {
        released(py, || Ok(unshared(&self.0)?.total_out()))
    }

    fn bookmark(&self, py: Python<'_>, position: u64) -> PyResult<Vec<u8>> {
        released(py, || Ok(unshared(&self.0)?.bookmark(position)?.to_bytes()))
    }

    fn seek_bookmark(&self, py: Python<'_>, bookmark: &[u8]) -> PyResult<()> {
        let bookmark = Bookmark::from_bytes(bookmark)
            .ok_or_else(|| PyValueError::new_err("this is no bookmark"))?;
        released(py, || unshared(&self.0)?.seek_bookmark(bookmark))
    }
}
