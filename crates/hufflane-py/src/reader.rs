//! The native class that a compressed file is read through.

use std::io::SeekFrom;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use hufflane::Bookmark;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::decoded::Decoded;
use crate::errors::unshared;
use crate::input::write_to;
use crate::packed::bytes_from;
use crate::settings::{self, Decoding};
use crate::trained::SharedTable;

/// What `peek` shows unless it is asked for more: one block of the default size.
const PEEK_BYTES: usize = 128 << 10;

type File<'py> = Bound<'py, PyAny>;

/// What `HufflaneFile` reads through. It is not part of the package's API.
#[pyclass(module = "hufflane._native", frozen)]
pub struct Reader {
    decoded: Mutex<Decoded>,
    /// Where the last call ended. It is outside the lock, so that `tell` never waits.
    position: AtomicU64,
}

impl Reader {
    fn with<T>(&self, work: impl FnOnce(&mut Decoded) -> PyResult<T>) -> PyResult<T> {
        let mut decoded = unshared(&self.decoded)?;
        let result = work(&mut decoded);
        self.position.store(decoded.position(), Ordering::Relaxed);
        result
    }
}

/// A size of `None`, or a negative one, sets no limit.
fn limit(size: Option<isize>) -> usize {
    size.and_then(|size| size.try_into().ok()).unwrap_or(usize::MAX)
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        max_output: Option<i128>,
        table: Option<&SharedTable>,
        dictionary: Option<&Bound<'_, PyAny>>,
        max_window: Option<i128>,
        reference: Option<&Bound<'_, PyAny>>,
        threads: i128,
    ) -> PyResult<Self> {
        let options = Decoding { max_output, max_window, table, dictionary, reference }
            .options()?
            .zero_padding(true);
        let decoded = Decoded::new(options, settings::threads(threads)?);
        Ok(Self { decoded: Mutex::new(decoded), position: AtomicU64::new(0) })
    }

    fn read<'py>(&self, file: &File<'py>, size: Option<isize>) -> PyResult<Bound<'py, PyAny>> {
        self.with(|decoded| match size {
            None | Some(-1) => decoded.read_rest(file),
            Some(size @ 0..) => Ok(decoded.read(file, size as usize)?.into_any()),
            Some(size) => {
                Err(PyValueError::new_err(format!("size is {size}, and must be -1 or more")))
            }
        })
    }

    fn read1<'py>(&self, file: &File<'py>, size: isize) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|decoded| decoded.read_some(file, limit(Some(size))))
    }

    fn readinto(&self, file: &File, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        write_to(out, &[], |out| self.with(|decoded| decoded.fill(file, out)))?
    }

    fn readinto1(&self, file: &File, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        write_to(out, &[], |out| self.with(|decoded| decoded.fill_some(file, out)))?
    }

    fn readline<'py>(
        &self,
        file: &File<'py>,
        size: Option<isize>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|decoded| decoded.read_lines(file, 0, limit(size)))
    }

    /// Whole lines, until they come to more than `size` bytes.
    fn read_lines_past<'py>(&self, file: &File<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|decoded| decoded.read_lines(file, size, usize::MAX))
    }

    fn read_message<'py>(&self, file: &File<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
        self.with(|decoded| decoded.read_message(file))
    }

    fn peek<'py>(&self, file: &File<'py>, size: isize) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|decoded| decoded.peek(file, PEEK_BYTES.max(size.try_into().unwrap_or(0))))
    }

    fn seek(&self, file: &File, offset: i64, whence: i32) -> PyResult<u64> {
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
        self.with(|decoded| decoded.seek(file, to))
    }

    fn tell(&self) -> u64 {
        self.position.load(Ordering::Relaxed)
    }

    fn bookmark<'py>(&self, file: &File<'py>, position: u64) -> PyResult<Bound<'py, PyBytes>> {
        bytes_from(file.py(), &self.with(|decoded| decoded.bookmark(file, position))?.to_bytes())
    }

    fn seek_bookmark(&self, file: &File, bookmark: &[u8]) -> PyResult<()> {
        let bookmark = Bookmark::from_bytes(bookmark)
            .ok_or_else(|| PyValueError::new_err("this is no bookmark"))?;
        self.with(|decoded| decoded.jump(file, |decoder| decoder.seek_bookmark(bookmark)))
    }
}
