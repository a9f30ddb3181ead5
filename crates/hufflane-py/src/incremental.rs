//! Compressor and decompressor objects, as the standard library's modules have them.

use std::io::{self, Write};
use std::sync::Mutex;

use hufflane::HuffmanWriter;
use hufflane::raw::{Scratch, Step, StreamDecoder};
use pyo3::exceptions::{PyEOFError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::Buffer;
use crate::errors::{locked, released};
use crate::oneshot::Packed;
use crate::settings::{Encoding, SharedTable, decoding};

/// Compresses data that comes in pieces. It takes the options of `compress`, and threads that share
/// it take turns.
#[pyclass(module = "hufflane", frozen)]
pub struct Compressor(Mutex<HuffmanWriter<Packed>>);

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
    #[pyo3(signature = (level="fast", *, table=None, element_width=None, row_length=None, block_size=None, format_version=None))]
    fn new(
        level: &str,
        table: Option<&SharedTable>,
        element_width: Option<i128>,
        row_length: Option<i128>,
        block_size: Option<i128>,
        format_version: Option<u8>,
    ) -> PyResult<Self> {
        let options =
            Encoding { level, table, element_width, row_length, block_size, format_version }
                .options(None)?;
        Ok(Self(Mutex::new(HuffmanWriter::with_options(Packed::default(), options))))
    }

    /// Takes `data`, and returns the compressed bytes that are ready.
    #[pyo3(signature = (data, mode=Self::CONTINUE))]
    fn compress<'py>(&self, data: &Bound<'py, PyAny>, mode: u8) -> PyResult<Bound<'py, PyBytes>> {
        self.run(data.py(), Buffer::of(data)?.bytes(), mode)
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
        let packed = released(py, || {
            let mut writer = locked(&self.0)?;
            writer.write_all(input)?;
            match mode {
                // The writer sends a block with the call after the one that filled it.
                Self::CONTINUE => writer.write(&[]).map(drop)?,
                Self::FLUSH_BLOCK => writer.flush()?,
                _ => return writer.reset(Packed::default()),
            }
            Ok(std::mem::take(writer.get_mut()))
        })?;
        packed.to_python(py)
    }
}

/// Restores one stream that comes in pieces. What follows the stream is left in `unused_data`.
/// Threads that share it take turns.
#[pyclass(module = "hufflane", frozen)]
pub struct Decompressor(Mutex<Decoding>);

struct Decoding {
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

impl Decoding {
    fn is_done(&self) -> bool {
        self.has_ended && self.given == self.block.len()
    }

    fn run(&mut self, data: &[u8], mut wanted: usize) -> io::Result<Packed> {
        if self.read >= self.input.len() / 2 {
            self.input.drain(..std::mem::take(&mut self.read));
        }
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
        loop {
            // Whatever happens, none of the buffer is there to be handed out until it is decoded.
            self.given = self.block.len();
            match self.decoder.decode(
                &self.input[self.read..],
                &mut self.block,
                &mut self.scratch,
            )? {
                Step::NeedInput(_) => return Ok(false),
                Step::NeedOutput(len) => self.block.resize(len, 0),
                Step::Block { read, written, last, .. } => {
                    self.block.truncate(written);
                    (self.read, self.given, self.has_ended) = (self.read + read, 0, last);
                    return Ok(true);
                }
            }
        }
    }
}

#[pymethods]
impl Decompressor {
    #[new]
    #[pyo3(signature = (*, max_output=None, table=None))]
    fn new(max_output: Option<i128>, table: Option<&SharedTable>) -> PyResult<Self> {
        Ok(Self(Mutex::new(Decoding {
            decoder: StreamDecoder::new(decoding(max_output, table)?),
            scratch: Scratch::new(),
            input: Vec::new(),
            read: 0,
            block: Vec::new(),
            given: 0,
            has_ended: false,
            needs_input: true,
        })))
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
        let output = released(py, || {
            let mut state = locked(&self.0)?;
            (!state.is_done()).then(|| state.run(input, wanted)).transpose()
        })?;
        output.ok_or_else(|| PyEOFError::new_err("the stream has already ended"))?.to_python(py)
    }

    /// Whether the stream has ended, and all of it has been handed out.
    #[getter]
    fn eof(&self, py: Python<'_>) -> PyResult<bool> {
        released(py, || Ok(locked(&self.0)?.is_done()))
    }

    /// Whether `decompress` can give nothing more without new data.
    #[getter]
    fn needs_input(&self, py: Python<'_>) -> PyResult<bool> {
        released(py, || Ok(locked(&self.0)?.needs_input))
    }

    /// What came after the end of the stream.
    #[getter]
    fn unused_data(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        released(py, || {
            let state = locked(&self.0)?;
            Ok(if state.is_done() { state.input[state.read..].to_vec() } else { Vec::new() })
        })
    }
}
