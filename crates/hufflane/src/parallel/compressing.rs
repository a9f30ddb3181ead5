//! Compressing a whole source.

use core::cell::Cell;
use core::num::NonZeroUsize;
use std::io::{self, Read, Write};

use super::chunks::{Chunks, RESERVED};
use super::relay::{BATCH_BYTES, More, Supply, Totals, relay};
use crate::error::OutOfMemory;
use crate::frame::{Linker, StreamEncoder};
use crate::levels::chunk_arena_bytes;
use crate::scratch::Scratch;
use crate::source::read_most;
use crate::{Compressor, EncodeOptions};

struct Batch {
    input: Scratch,
    len: usize,
    position: u64,
    chunks: Chunks,
    output: Scratch,
    /// The last batch takes any window along, for the bytes after its full chunks.
    window: Option<Linker>,
}

impl Batch {
    /// With all the memory that `len` bytes can need, which may include an `input` that has been read.
    fn reserved(
        options: &EncodeOptions,
        len: usize,
        input: Option<Scratch>,
    ) -> Result<Self, OutOfMemory> {
        let mut chunks = Chunks::default();
        chunks.reserve(options, len)?;
        let input = input.map_or_else(|| Scratch::reserved(len), Ok)?;
        let output = Scratch::reserved(options.compress_bound(len))?;
        Ok(Self { input, len: 0, position: 0, chunks, output, window: None })
    }
}

/// Compresses all of `source` into one stream, and flushes `sink`.
///
/// # Errors
/// The first error of either side, which must both be blocking. The stream is then left unended. Those of
/// [`EncodeOptions::check`] come before any output.
pub fn compress(
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: EncodeOptions,
    threads: NonZeroUsize,
) -> io::Result<Totals> {
    options.check()?;
    let mut first = Scratch::reserved(batch_bytes(&options))?;
    let len = read_most(&mut source, first.get(batch_bytes(&options))?)?;
    // A short input needs no threads, and far less memory than a full batch.
    let totals = match len < batch_bytes(&options) {
        true => compress_short(&first.contents()[..len], &mut sink, options)?,
        false => compress_long((first, source), &mut sink, options, threads)?,
    };
    sink.flush()?;
    Ok(totals)
}

fn compress_short(
    input: &[u8],
    mut sink: impl Write,
    options: EncodeOptions,
) -> io::Result<Totals> {
    let mut output = Scratch::new();
    let output = output.get(options.compress_bound(input.len()))?;
    let len = Compressor::with_options(options).compress_into(input, output)?;
    sink.write_all(&output[..len])?;
    Ok(Totals { read: input.len() as u64, written: len as u64 })
}

fn batch_bytes(options: &EncodeOptions) -> usize {
    BATCH_BYTES.next_multiple_of(options.chunk_bytes())
}

/// `first` has the bytes of a full batch, and `source` the rest.
fn compress_long(
    (first, mut source): (Scratch, impl Read + Send),
    mut sink: impl Write + Send,
    options: EncodeOptions,
    threads: NonZeroUsize,
) -> io::Result<Totals> {
    let (block_size, batch_bytes) = (options.chunk_bytes(), batch_bytes(&options));
    let mut encoder = StreamEncoder::new(options.clone());
    let mut window = options.declared_window().map(|_| Linker::new(&options)).transpose()?;
    let (mut read, mut written) = (0, 0);
    let mut ends = Scratch::new();
    let fill = |batch: &mut Batch| -> io::Result<More> {
        batch.len = match read {
            0 => batch_bytes,
            _ => read_most(&mut source, batch.input.get(batch_bytes)?)?,
        };
        batch.position = read;
        read += batch.len as u64;
        if let Some(window) = &mut window {
            window.reserve(batch.len)?;
            batch.chunks.admit(
                &options,
                (&batch.input.contents()[..batch.len], batch.position),
                window,
            );
        }
        batch.window = window.take_if(|_| batch.len < batch_bytes);
        Ok(if batch.len == batch_bytes { More::Follows } else { More::None })
    };
    let work = |batch: &mut Batch, scratch: &mut Scratch| {
        let input = (&batch.input.contents()[..batch.len], batch.position);
        let output = batch.output.get(options.compress_bound(batch.len)).expect(RESERVED);
        batch.chunks.encode(&options, input, output, scratch);
    };
    let drain = |batch: &mut Batch, scratch: &mut Scratch| -> io::Result<()> {
        let mut send = |bytes: &[u8]| -> io::Result<()> {
            written += bytes.len() as u64;
            sink.write_all(bytes)
        };
        // The signature, the first time.
        let len = encoder.encode(&[], ends.get(encoder.bound(0))?, scratch)?;
        send(&ends.contents()[..len])?;
        encoder.reserve_index(batch.len)?;
        send(&batch.output.contents()[..batch.chunks.account(&mut encoder)])?;
        if batch.len < batch_bytes {
            encoder.adopt(batch.window.take());
            let rest = &batch.input.contents()[batch.len - batch.len % block_size..batch.len];
            let output = batch.output.get(encoder.bound(rest.len()))?;
            let len = encoder.finish(rest, output, scratch)?;
            send(&output[..len])?;
        }
        Ok(())
    };
    // The batch that is made first is also filled first.
    let first = Cell::new(Some(first));
    let supply = Supply {
        batch: || Batch::reserved(&options, batch_bytes, first.take()),
        scratch_bytes: chunk_arena_bytes(&options, batch_bytes, false),
    };
    relay(threads, supply, fill, work, drain)?;
    Ok(Totals { read, written })
}
