//! Whole buffers in, whole buffers out.

use std::cell::Cell;
use std::io;
use std::num::NonZeroUsize;

use hufflane::raw::{Scratch, StreamDecoder, StreamEncoder};
use hufflane::{DecodeOptions, Decompressor, EncodeOptions, parallel};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PySlice};

use crate::buffer::{call, new_bytes};
use crate::errors::{fault, released};
use crate::input::{Buffer, Input, write_to};
use crate::layout::Layout;
use crate::packed::Packed;
use crate::settings::{self, Decoding, Encoding};
use crate::trained::SharedTable;

/// A thread keeps an output buffer of up to this size, since fresh pages cost more than coding them.
const MOST_KEPT_BYTES: usize = 16 << 20;
/// Input is encoded this much at a time, so that the buffer grows with the output and not its bound.
const STEP_BYTES: usize = 4 << 20;

thread_local! {
    static SCRATCH: Cell<Scratch> = const { Cell::new(Scratch::new()) };
    static PACKED: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    let mut scratch = SCRATCH.take();
    let result = work(&mut scratch);
    SCRATCH.set(scratch);
    result
}

/// Any `header` gets blocks of its own, so that `input` is cut up as it would be alone.
fn pack(
    header: &[u8],
    mut input: &[u8],
    step: usize,
    options: EncodeOptions,
    packed: &mut Packed,
) -> io::Result<()> {
    let mut encoder = StreamEncoder::new(options);
    with_scratch(|scratch| {
        if !header.is_empty() {
            let room = packed.room(encoder.bound(header.len()))?;
            packed.len += encoder.encode(header, room, scratch)?;
        }
        while input.len() > step {
            let room = packed.room(encoder.bound(step))?;
            packed.len += encoder.encode(&input[..step], room, scratch)?;
            input = &input[step..];
        }
        let room = packed.room(encoder.bound(input.len()))?;
        packed.len += encoder.finish(input, room, scratch)?;
        Ok(())
    })
}

/// What `write` writes, with the GIL released, to the thread's output buffer.
fn written<'py>(
    py: Python<'py>,
    write: impl FnOnce(&mut Packed) -> io::Result<()> + Send,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut packed = Packed { buffer: PACKED.take(), len: 0 };
    released(py, || write(&mut packed))?;
    let bytes = packed.to_python(py);
    if packed.buffer.len() <= MOST_KEPT_BYTES {
        PACKED.set(packed.buffer);
    }
    bytes
}

/// Whether `object` is an array of some type, as against plain bytes.
fn is_typed(object: &Bound<'_, PyAny>, buffer: &Buffer) -> PyResult<bool> {
    let is_flat_bytes = matches!(buffer.format(), Some(b"B" | b"c")) && buffer.shape().is_empty();
    // The class is asked, since asking the object could run its code.
    let has_dtype = || object.get_type().hasattr(intern!(object.py(), "dtype"));
    Ok(!is_flat_bytes || (!object.is_instance_of::<PyBytes>() && has_dtype()?))
}

/// Compresses any buffer into one stream.
///
/// `level` is "fast", "balanced" (also looks for repeats), "best" or "max". The default is "fast" for
/// a typed array and "balanced" for bytes. An array's element width, row length, byte order and fields
/// are passed on unasked.
/// Contiguous data is not copied and is taken in memory order,
/// Fortran's too; strided data is taken in C order. `threads=0` is one for each core.
///
/// `window` finds repeats up to that many bytes apart. `reference` is an old version of the data, and
/// makes the result a patch. Either makes "fast" work as "balanced" does.
///
/// Only the bytes are kept: `pack_array` keeps an array's dtype, shape and order too. Nothing may
/// change the buffer during the call.
#[pyfunction]
#[pyo3(signature = (data, level=None, *, threads=1, table=None, dictionary=None, element_width=None, row_length=None, record_width=None, byte_order=None, block_size=None, format_version=None, window=None, reference=None))]
#[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn compress<'py>(
    data: &Bound<'py, PyAny>,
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
    window: Option<i128>,
    reference: Option<&Bound<'_, PyAny>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, object, data) = (data.py(), data, Input::to_compress(data)?.whole()?);
    let level = if level.is_none() && is_typed(object, &data)? { Some("fast") } else { level };
    let threads = settings::threads(threads)?;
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
        history: None,
        window,
        reference,
    }
    .options(Layout::of(object, &data)?)?;
    let step = STEP_BYTES.next_multiple_of(block_size.map_or(1, |size| size as usize));
    let input = data.bytes();
    written(py, |packed| match threads {
        NonZeroUsize::MIN => pack(&[], input, step, options, packed),
        _ => parallel::compress(input, packed, options, threads).map(drop),
    })
}

/// One stream of `header` and then `array`. It is not part of the package's API.
#[pyfunction]
pub fn compress_with_header<'py>(
    header: &[u8],
    array: &Bound<'py, PyAny>,
    level: &str,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, object, array) = (array.py(), array, Buffer::of(array)?);
    let options = Encoding { level: Some(level), ..Encoding::default() }
        .options(Layout::of(object, &array)?)?;
    let input = array.bytes();
    written(py, |packed| pack(header, input, STEP_BYTES, options, packed))
}

/// Fills `output`, which has the length that the headers of `input` claim.
fn unpack(
    input: &[u8],
    options: DecodeOptions,
    threads: NonZeroUsize,
    mut output: &mut [u8],
) -> io::Result<()> {
    if threads > NonZeroUsize::MIN {
        parallel::decompress(input, &mut output, options, threads)?;
    } else {
        let (mut decoder, mut input) = (StreamDecoder::new(options), input);
        with_scratch(|scratch| decoder.drive_into(&mut input, &mut output, scratch))?;
        decoder.end_of_input(input)?;
    }
    if output.is_empty() {
        Ok(())
    } else {
        Err(io::Error::other("the input changed during the call"))
    }
}

fn claimed_len(py: Python<'_>, input: &[u8], options: &DecodeOptions) -> PyResult<u64> {
    released(py, || Ok(Decompressor::with_options(options.clone()).decoded_len(input)?))
}

/// Restores all the streams in a buffer, and returns their bytes.
///
/// With `out`, it fills that writable, contiguous buffer in memory order and returns it. A buffer of
/// bytes may be longer than needed, and a memoryview of the part that was filled is then returned.
/// Set `max_output` for data that you do not trust: a block of 9 bytes can decode to 1 MiB.
/// A window of over 128 MiB needs `max_window`, and a patch needs its `reference`.
#[pyfunction]
#[pyo3(signature = (data, *, out=None, max_output=None, threads=1, table=None, dictionary=None, max_window=None, reference=None))]
#[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn decompress<'py>(
    data: &Bound<'py, PyAny>,
    out: Option<&Bound<'py, PyAny>>,
    max_output: Option<i128>,
    threads: i128,
    table: Option<&SharedTable>,
    dictionary: Option<&Bound<'_, PyAny>>,
    max_window: Option<i128>,
    reference: Option<&Bound<'_, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, data, threads) = (data.py(), Buffer::of(data)?, settings::threads(threads)?);
    let (input, options) = (
        data.bytes(),
        Decoding { max_output, max_window, table, dictionary, reference }.options()?,
    );
    let len = claimed_len(py, input, &options)?;
    let fill = |output: &mut [u8]| released(py, || unpack(input, options, threads, output));
    let Some(out) = out else { return Ok(new_bytes(py, len, fill)?.into_any()) };

    write_to(out, input, |output| {
        let room = output.len() as u64;
        if room < len {
            let message =
                format!("the data decodes to {len} bytes, and the output buffer has {room}");
            return Err(fault(py, message, "output-limit", Some(0)));
        }
        let filled = if room == len { out.clone() } else { start_of(out, len, room)? };
        fill(&mut output[..len as usize]).map(|()| filled)
    })?
}

/// A view of the first `len` bytes of a buffer of bytes.
fn start_of<'py>(out: &Bound<'py, PyAny>, len: u64, room: u64) -> PyResult<Bound<'py, PyAny>> {
    let view = PyMemoryView::from(out)
        .ok()
        .filter(|view| view.len().is_ok_and(|items| items as u64 == room));
    let mismatch = || {
        PyValueError::new_err(format!("the data decodes to {len} bytes, and the array has {room}"))
    };
    // `PySlice::new` never frees the integers that it makes.
    view.ok_or_else(mismatch)?.get_item(call(&out.py().get_type::<PySlice>(), (len,))?)
}

/// The number of bytes that `decompress` would give, from the headers alone.
#[pyfunction]
pub fn decompressed_size(data: &Bound<'_, PyAny>) -> PyResult<u64> {
    claimed_len(data.py(), Buffer::of(data)?.bytes(), &DecodeOptions::new())
}
