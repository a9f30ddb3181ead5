//! The codec's reader over a Python file, which `hufflane._source.Source` stands for.
//!
//! The file is lent for each call and never kept, so the garbage collector sees every reference to
//! it. It is called only by a thread that is already attached, since attaching anew can crash while
//! Python exits.

use std::io::{self, Read, Seek, SeekFrom};

use hufflane::{HuffmanReader, Tail};
use pyo3::exceptions::{PyBlockingIOError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::buffer::call;
use crate::errors::{from_io, released};
use crate::hooks::hook;
use crate::incremental::Compressor;
use crate::input::Buffer;
use crate::packed::bytes_from;
use crate::settings;
use crate::trained::SharedTable;

pub type Decoder = HuffmanReader<Source>;

#[derive(Default)]
pub struct Source {
    /// Present during [`seeking`].
    file: Option<Py<PyAny>>,
    /// During [`decoding`], the length of the read that had to wait, and then its bytes.
    wanted: usize,
    fetched: Option<PyBackedBytes>,
}

/// Runs `work` without the GIL, and again each time that it has had to wait for the file.
pub fn decoding<T: Send>(
    file: &Bound<'_, PyAny>,
    decoder: &mut Decoder,
    mut work: impl FnMut(&mut Decoder) -> io::Result<T> + Send,
) -> PyResult<T> {
    loop {
        let done = released(file.py(), || match work(decoder) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            result => result.map(Some),
        })?;
        if let Some(value) = done {
            return Ok(value);
        }
        let source = decoder.get_mut();
        source.fetched = Some(fetch(file, source.wanted)?);
    }
}

/// Runs `work` with the GIL, as a seek cannot wait and go on. It decodes at most a block between
/// two calls of the file, which let other threads run.
pub fn seeking<T>(
    file: &Bound<'_, PyAny>,
    decoder: &mut Decoder,
    work: impl FnOnce(&mut Decoder) -> io::Result<T>,
) -> PyResult<T> {
    decoder.get_mut().file = Some(file.clone().unbind());
    let result = work(decoder);
    decoder.get_mut().file = None;
    result.map_err(|error| from_io(file.py(), error))
}

/// Checks `file`, and makes `compressor` go on with it. Returns how many bytes to keep, how many to cut, what to write
/// then, and the decoded position of the next stream. It is not part of the package's API.
#[pyfunction]
pub fn find_tail<'py>(
    file: &Bound<'py, PyAny>,
    compressor: &Compressor,
    checks_all: bool,
    table: Option<&SharedTable>,
    dictionary: Option<&Bound<'_, PyAny>>,
    max_window: Option<i128>,
    reference: Option<&Bound<'_, PyAny>>,
) -> PyResult<(u64, u64, Bound<'py, PyBytes>, u64)> {
    // With the GIL, as for a seek.
    let source = Source { file: Some(file.clone().unbind()), ..Source::default() };
    let options = settings::Decoding { max_output: None, max_window, table, dictionary, reference }
        .options()?;
    let tail =
        if checks_all { Tail::find(source, options) } else { Tail::find_near_end(source, options) };
    let tail = tail
        .and_then(|tail| compressor.follow(&tail).map(|()| tail))
        .map_err(|error| from_io(file.py(), error))?;
    Ok((
        tail.kept_len(),
        tail.torn_len(),
        bytes_from(file.py(), tail.ending())?,
        tail.decoded_len(),
    ))
}

fn fetch(file: &Bound<'_, PyAny>, len: usize) -> PyResult<PyBackedBytes> {
    let py = file.py();
    let checked = |data: Bound<'_, PyAny>| -> PyResult<PyBackedBytes> {
        if data.is_none() {
            return Err(PyBlockingIOError::new_err("the file has no data ready"));
        }
        Ok(match data.cast_exact::<PyBytes>() {
            Ok(bytes) => bytes.clone().into(),
            Err(_) => bytes_from(py, Buffer::of(&data)?.bytes())?.into(),
        })
    };
    // Before the read and not after it, so that Ctrl-C loses none of the file's bytes.
    hook(intern!(py, "heed_signals"), ())?;
    let data = checked(call(&file.getattr(intern!(py, "read"))?, (len,))?)?;
    if data.len() > len {
        return Err(PyValueError::new_err("the file's read gave more than was asked for"));
    }
    if data.is_empty() {
        return checked(call(&file.getattr(intern!(py, "confirm_end"))?, ())?);
    }
    Ok(data)
}

impl Source {
    /// An exception goes under a kind that no adapter retries, so that it reaches the caller.
    fn with_file<T>(&self, ask: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        let file = self.file.as_ref().ok_or(io::ErrorKind::WouldBlock)?;
        Python::attach(|py| ask(file.bind(py))).map_err(io::Error::other)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.wanted = buffer.len();
        let data = match self.fetched.take() {
            Some(data) => data,
            None => self.with_file(|file| fetch(file, buffer.len()))?,
        };
        let room = buffer.get_mut(..data.len());
        room.ok_or_else(|| io::Error::other("a repeated read asked for less"))?
            .copy_from_slice(&data);
        Ok(data.len())
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let ahead = self.fetched.take().map_or(0, |data| data.len() as i128);
        let arguments: (i128, u8) = match to {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (i128::from(offset) - ahead, 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        self.with_file(|file| {
            call(&file.getattr(intern!(file.py(), "seek"))?, arguments)?.extract()
        })
    }
}
