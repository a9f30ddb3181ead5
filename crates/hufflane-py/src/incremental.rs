//! Compressor and decompressor objects, as the standard library's modules have them.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use hufflane::raw::{Halt, Scratch, StreamDecoder};
use hufflane::{HuffmanWriter, Tail};
use pyo3::exceptions::{PyEOFError, PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::call;
use crate::errors::{locked, released};
use crate::input::{Buffer, Input};
use crate::layout::Layout;
use crate::memory::reserve;
use crate::packed::Packed;
use crate::settings::{self, Decoding, Encoding};
use crate::trained::SharedTable;

/// A file's large write is compressed and sent this much at a time. At the slowest level that is
/// still a fraction of a second, which is as long as Ctrl-C waits.
const PIECE_BYTES: usize = 1 << 20;

/// Stops an object for good once it has run out of memory, as that call's bytes are then lost.
#[derive(Default)]
struct Fuse(AtomicBool);

impl Fuse {
    fn has_blown(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    fn guard<T>(&self, py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
        if self.has_blown() {
            let message = "an earlier call ran out of memory, so the stream cannot go on";
            return Err(PyOSError::new_err(message));
        }
        work().inspect_err(|error| {
            self.0.fetch_or(error.is_instance_of::<PyMemoryError>(py), Ordering::Relaxed);
        })
    }
}

/// Compresses data that comes in pieces. It takes the options of `compress`, with "balanced" as the
/// default level. With `history`, blocks after a `FLUSH_BLOCK` copy from those before it. That is on
/// by default at every level but "fast". Threads that share it take turns.
#[pyclass(module = "hufflane", frozen)]
pub struct Compressor(Mutex<HuffmanWriter<Packed>>, Fuse);

#[pymethods]
impl Compressor {
    /// Hold back what does not fill a block.
    #[classattr]
    const CONTINUE: u8 = 0;
    /// End the block, so that all so far can be decoded.
    #[classattr]
    const FLUSH_BLOCK: u8 = 1;
    /// End the stream. More data starts another.
    #[classattr]
    const FLUSH_FRAME: u8 = 2;

    #[new]
    #[pyo3(signature = (level=None, *, threads=1, table=None, dictionary=None, element_width=None, row_length=None, record_width=None, byte_order=None, block_size=None, format_version=None, history=None, window=None, reference=None))]
    #[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        level: Option<&str>,
        threads: i128,
        table: Option<&SharedTable>,
        dictionary: Option<&Bound<'_, PyAny>>,
        element_width: Option<i128>,
        row_length: Option<i128>,
        record_width: Option<i128>,
        byte_order: Option<&str>,
        block_size: Option<i128>,
        format_version: Option<u8>,
        history: Option<bool>,
        window: Option<i128>,
        reference: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let options = Encoding {
            level,
            table,
            dictionary,
            element_width,
            row_length,
            record_width,
            byte_order,
            block_size,
            format_version,
            history,
            window,
            reference,
        }
        .options(Layout::default())?;
        let writer = HuffmanWriter::with_options(Packed::default(), options);
        Ok(Self(Mutex::new(writer.with_threads(settings::threads(threads)?)), Fuse::default()))
    }

    /// Takes `data`, and returns the compressed bytes that are ready.
    #[pyo3(signature = (data, mode=Self::CONTINUE))]
    fn compress<'py>(&self, data: &Bound<'py, PyAny>, mode: u8) -> PyResult<Bound<'py, PyBytes>> {
        self.run(data.py(), Input::to_compress(data)?.whole()?.bytes(), mode)
    }

    /// Returns all that was held back, and by default ends the stream.
    #[pyo3(signature = (mode=Self::FLUSH_FRAME))]
    fn flush<'py>(&self, py: Python<'py>, mode: u8) -> PyResult<Bound<'py, PyBytes>> {
        if mode == Self::CONTINUE {
            return Err(PyValueError::new_err("mode must be FLUSH_BLOCK or FLUSH_FRAME"));
        }
        self.run(py, &[], mode)
    }

    /// The bytes taken since the stream began.
    #[getter]
    fn total_in(&self, py: Python<'_>) -> PyResult<u64> {
        released(py, || Ok(locked(&self.0)?.total_in()))
    }
}

impl Compressor {
    fn run<'py>(&self, py: Python<'py>, input: &[u8], mode: u8) -> PyResult<Bound<'py, PyBytes>> {
        if mode > Self::FLUSH_FRAME {
            return Err(PyValueError::new_err("mode must be CONTINUE, FLUSH_BLOCK or FLUSH_FRAME"));
        }
        self.output_of(py, |writer| {
            writer.write_all(input)?;
            match mode {
                // The writer sends a block with the call after the one that filled it.
                Self::CONTINUE => writer.write(&[]).map(drop)?,
                Self::FLUSH_BLOCK => writer.flush()?,
                _ => *writer.get_mut() = writer.reset(Packed::default())?,
            }
            Ok(())
        })
    }

    fn output_of<'py>(
        &self,
        py: Python<'py>,
        work: impl FnOnce(&mut HuffmanWriter<Packed>) -> io::Result<()> + Send,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let pack = || {
            let mut writer = locked(&self.0)?;
            work(&mut writer).map(|()| std::mem::take(writer.get_mut()))
        };
        self.1.guard(py, || released(py, pack)?.to_python(py))
    }

    /// Makes an unused compressor go on with a log.
    pub fn follow(&self, tail: &Tail) -> io::Result<()> {
        let mut writer = locked(&self.0)?;
        *writer =
            std::mem::replace(&mut *writer, HuffmanWriter::new(Packed::default())).after(tail);
        Ok(())
    }
}

/// Ends any open stream of a file, whose next one then goes on with its signposts. It is not part of the package's API.
#[pyfunction]
pub fn end_stream<'py>(py: Python<'py>, compressor: &Compressor) -> PyResult<Bound<'py, PyBytes>> {
    compressor.output_of(py, HuffmanWriter::end_stream)
}

/// As [`compress_in_pieces`], for one whole message.
#[pyfunction]
pub fn compress_message(
    compressor: &Compressor,
    data: &Bound<'_, PyAny>,
    send: &Bound<'_, PyAny>,
) -> PyResult<usize> {
    let whole = Input::to_compress(data)?.whole()?;
    let message = whole.bytes();
    let packed = compressor.output_of(data.py(), |writer| writer.write_message(message))?;
    call(send, (packed,)).map(|_| message.len())
}

/// Gives `data` to `compressor`, calls `send` with each piece of output, and returns the length of
/// `data` in bytes. It is not part of the package's API.
#[pyfunction]
pub fn compress_in_pieces(
    compressor: &Compressor,
    data: &Bound<'_, PyAny>,
    send: &Bound<'_, PyAny>,
) -> PyResult<usize> {
    Input::to_compress(data)?.in_pieces(PIECE_BYTES, |piece| {
        let packed = compressor.run(data.py(), piece, Compressor::CONTINUE)?;
        if packed.as_bytes().is_empty() { Ok(()) } else { call(send, (packed,)).map(drop) }
    })
}

/// Restores one stream that comes in pieces. What follows the stream is left in `unused_data`.
/// Threads that share it take turns.
#[pyclass(module = "hufflane", frozen)]
pub struct Decompressor(Mutex<Restoring>, Fuse);

struct Restoring {
    decoder: StreamDecoder,
    scratch: Scratch,
    input: Vec<u8>,
    read: usize,
    /// The last block, and how much of it has been handed out.
    block: Vec<u8>,
    given: usize,
    has_ended: bool,
    needs_input: bool,
}

impl Restoring {
    fn is_done(&self) -> bool {
        self.has_ended && self.given == self.block.len()
    }

    fn run(&mut self, data: &[u8], mut wanted: usize) -> io::Result<Packed> {
        if self.read >= self.input.len() / 2 {
            self.input.drain(..std::mem::take(&mut self.read));
        }
        reserve(&mut self.input, data.len())?;
        self.input.extend_from_slice(data);
        let mut output = Packed::default();
        self.needs_input = false;
        while !self.is_done() {
            let held = &self.block[self.given..];
            if !held.is_empty() {
                let count = output.write(&held[..held.len().min(wanted)])?;
                (self.given, wanted) = (self.given + count, wanted - count);
                if count == 0 {
                    break;
                }
            } else if !self.next_block()? {
                self.needs_input = true;
                break;
            }
        }
        Ok(output)
    }

    /// Decodes a block, if a whole one has come.
    fn next_block(&mut self) -> io::Result<bool> {
        let mut input = &self.input[self.read..];
        self.block.clear();
        self.given = 0;
        let halt = self.decoder.drive(&mut input, &mut self.scratch, |block| {
            let is_last = block.is_last();
            block.append_to(&mut self.block)?;
            self.has_ended = is_last;
            Ok(ControlFlow::Break(()))
        })?;
        self.read = self.input.len() - input.len();
        Ok(halt == Halt::Paused)
    }
}

#[pymethods]
impl Decompressor {
    #[new]
    #[pyo3(signature = (*, max_output=None, table=None, dictionary=None, max_window=None, reference=None))]
    fn new(
        max_output: Option<i128>,
        table: Option<&SharedTable>,
        dictionary: Option<&Bound<'_, PyAny>>,
        max_window: Option<i128>,
        reference: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let state = Restoring {
            decoder: StreamDecoder::new(
                Decoding { max_output, max_window, table, dictionary, reference }.options()?,
            ),
            scratch: Scratch::new(),
            input: Vec::new(),
            read: 0,
            block: Vec::new(),
            given: 0,
            has_ended: false,
            needs_input: true,
        };
        Ok(Self(Mutex::new(state), Fuse::default()))
    }

    /// Takes `data`, and returns the bytes that are ready: at most `max_length`, unless that is negative.
    #[pyo3(signature = (data, max_length=-1))]
    fn decompress<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        max_length: isize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (py, data) = (data.py(), Buffer::of(data)?);
        let (input, wanted) = (data.bytes(), usize::try_from(max_length).unwrap_or(usize::MAX));
        self.1.guard(py, || {
            let output = released(py, || {
                let mut state = locked(&self.0)?;
                (!state.is_done()).then(|| state.run(input, wanted)).transpose()
            })?;
            output.ok_or_else(|| PyEOFError::new_err("the stream has already ended"))?.to_python(py)
        })
    }

    /// Whether the stream has ended, and all of it has been handed out.
    #[getter]
    fn eof(&self, py: Python<'_>) -> PyResult<bool> {
        // A stream whose last bytes were lost has not been handed out.
        Ok(released(py, || Ok(locked(&self.0)?.is_done()))? && !self.1.has_blown())
    }

    /// Whether `decompress` can give nothing more without new data.
    #[getter]
    fn needs_input(&self, py: Python<'_>) -> PyResult<bool> {
        released(py, || Ok(locked(&self.0)?.needs_input))
    }

    /// What came after the end of the stream.
    #[getter]
    fn unused_data<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut unused = Packed::default();
        released(py, || {
            let state = locked(&self.0)?;
            unused.write_all(if state.is_done() { &state.input[state.read..] } else { &[] })
        })?;
        unused.to_python(py)
    }
}
