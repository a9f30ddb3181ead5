//! Compressing a whole source.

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
    /// With all the memory that `len` bytes can need.
    fn reserved(options: &EncodeOptions, len: usize) -> Result<Self, OutOfMemory> {
        let mut chunks = Chunks::default();
        chunks.reserve(options, len)?;
        let (input, output) =
            (Scratch::reserved(len)?, Scratch::reserved(options.compress_bound(len))?);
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
    // Working memory comes in powers of two, so up to here an input needs less than full batches do.
    let (short_bytes, mut front) = (options.chunk_bytes() / 2, Scratch::new());
    let len = read_most(&mut source, front.get(short_bytes)?)?;
    let front = &front.contents()[..len];
    let totals = match len < short_bytes {
        true => compress_short(front, &mut sink, options)?,
        false => compress_long(front.chain(source), &mut sink, options, threads)?,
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

fn compress_long(
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: EncodeOptions,
    threads: NonZeroUsize,
) -> io::Result<Totals> {
    let block_size = options.chunk_bytes();
    let batch_bytes = BATCH_BYTES.next_multiple_of(block_size);
    let mut encoder = StreamEncoder::new(options.clone());
    let mut window = options.declared_window().map(|_| Linker::new(&options)).transpose()?;
    let (mut read, mut written) = (0, 0);
    let mut ends = Scratch::new();
    let fill = |batch: &mut Batch| -> io::Result<More> {
        batch.len = read_most(&mut source, batch.input.get(batch_bytes)?)?;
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
    let supply = Supply {
        batch: || Batch::reserved(&options, batch_bytes),
        scratch_bytes: chunk_arena_bytes(&options, batch_bytes, false),
    };
    relay(threads, supply, fill, work, drain)?;
    Ok(Totals { read, written })
}
