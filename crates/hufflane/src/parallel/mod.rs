//! Compressing and restoring on several threads. Needs the feature `threads`.
//!
//! The bytes are those of one thread. Each thread reads a batch of blocks and works on it. Batches
//! are written in order, and memory is a few MiB a thread. Threads start as the input proves long
//! enough for them, up to 1,024. If the system is short of threads or memory, fewer do the work.
//!
//! An error is returned only once any `read` that is under way has returned. So use one thread on a
//! source that may wait for your reply.
//!
//! ```
//! use std::num::NonZeroUsize;
//! use hufflane::{EncodeOptions, parallel};
//!
//! let (data, mut packed) = (b"GATTACA".repeat(200_000), Vec::new());
//! let threads = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
//! parallel::compress(&data[..], &mut packed, EncodeOptions::new(), threads)?;
//! assert_eq!(packed, hufflane::compress(&data));
//! # Ok::<(), std::io::Error>(())
//! ```

mod crew;
mod relay;
mod room;

use alloc::vec::Vec;
use core::num::NonZeroUsize;
use std::io::{self, Read, Write};

use crate::block::decode_arena_bytes;
use crate::error::OutOfMemory;
use crate::frame::{Halt, StreamDecoder, StreamEncoder};
use crate::header::Header;
use crate::levels::{Placement, chunk_arena_bytes, encode_chunk};
use crate::limits::{CHAIN_BYTES, MAX_BLOCK_BYTES};
use crate::scratch::{Scratch, lengthen};
use crate::signature::SIGNATURE_BYTES;
use crate::source::{read_most, read_once, uninterrupted};
use crate::{DecodeOptions, EncodeOptions, Error};
pub(crate) use crew::Crew;
use relay::{More, Supply, relay};

/// Long enough that handing over costs little, short enough to stay in the L2 cache.
const BATCH_BYTES: usize = 512 << 10;

const RESERVED: &str = "the memory was reserved before the work began";

/// The bytes that a call read and wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// From the source.
    pub read: u64,
    /// To the sink.
    pub written: u64,
}

struct EncodeBatch {
    input: Scratch,
    len: usize,
    position: u64,
    output: Scratch,
    /// The encoded size of each full block of the input.
    sizes: Vec<usize>,
}

impl EncodeBatch {
    /// With all the memory that `len` bytes can need.
    fn reserved(options: &EncodeOptions, len: usize) -> Result<Self, OutOfMemory> {
        let mut sizes = Vec::new();
        sizes.try_reserve_exact(len / options.chunk_bytes())?;
        Ok(Self {
            input: Scratch::reserved(len)?,
            len: 0,
            position: 0,
            output: Scratch::reserved(options.compress_bound(len))?,
            sizes,
        })
    }
}

/// Encodes the full blocks of `input`, which starts at `position`, and lists their sizes. `output`
/// has their bound, and `scratch` and `sizes` were reserved for them.
fn encode_full_blocks(
    options: &EncodeOptions,
    (input, position): (&[u8], u64),
    (mut output, sizes): (&mut [u8], &mut Vec<usize>),
    scratch: &mut Scratch,
) {
    let arena = scratch.get(chunk_arena_bytes(options, input.len(), false)).expect(RESERVED);
    sizes.clear();
    for (number, chunk) in input.chunks_exact(options.chunk_bytes()).enumerate() {
        let position = position + (number * options.chunk_bytes()) as u64;
        let len = encode_chunk(options, chunk, Placement::at(position), output, arena)
            .expect("blocks fit in their bound");
        sizes.push(len);
        output = &mut output[len..];
    }
}

/// Compresses all of `source` into one stream, and flushes `sink`.
///
/// # Errors
/// The first error of either side, which must both be blocking. The stream is then left unended.
pub fn compress(
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: EncodeOptions,
    threads: NonZeroUsize,
) -> io::Result<Totals> {
    let block_size = options.chunk_bytes();
    let batch_bytes = BATCH_BYTES.next_multiple_of(block_size);
    let mut encoder = StreamEncoder::new(options.clone());
    let (mut read, mut written) = (0, 0);
    let mut ends = Scratch::new();
    let fill = |batch: &mut EncodeBatch| -> io::Result<More> {
        batch.len = read_most(&mut source, batch.input.get(batch_bytes)?)?;
        batch.position = read;
        read += batch.len as u64;
        Ok(if batch.len == batch_bytes { More::Follows } else { More::None })
    };
    let work = |batch: &mut EncodeBatch, scratch: &mut Scratch| {
        let input = (&batch.input.contents()[..batch.len], batch.position);
        let output = batch.output.get(options.compress_bound(batch.len)).expect(RESERVED);
        encode_full_blocks(&options, input, (output, &mut batch.sizes), scratch);
    };
    let drain = |batch: &mut EncodeBatch, scratch: &mut Scratch| -> io::Result<()> {
        let mut send = |bytes: &[u8]| -> io::Result<()> {
            written += bytes.len() as u64;
            sink.write_all(bytes)
        };
        // The signature, the first time.
        let len = encoder.encode(&[], ends.get(encoder.bound(0))?, scratch)?;
        send(&ends.contents()[..len])?;
        encoder.reserve_index(batch.len)?;
        batch.sizes.iter().for_each(|&size| encoder.advance(block_size, size));
        send(&batch.output.contents()[..batch.sizes.iter().sum()])?;
        if batch.len < batch_bytes {
            let rest = &batch.input.contents()[batch.sizes.len() * block_size..batch.len];
            let output = batch.output.get(encoder.bound(rest.len()))?;
            let len = encoder.finish(rest, output, scratch)?;
            send(&output[..len])?;
        }
        Ok(())
    };
    let supply = Supply {
        batch: || EncodeBatch::reserved(&options, batch_bytes),
        scratch_bytes: chunk_arena_bytes(&options, batch_bytes, false),
    };
    relay(threads, supply, fill, work, drain)?;
    sink.flush()?;
    Ok(Totals { read, written })
}

struct DecodeBatch {
    /// Whole blocks or, in the last batch, whatever is left.
    input: Vec<u8>,
    len: usize,
    /// What their headers say that they decode to.
    decoded_len: usize,
    is_last: bool,
    /// Whether they go on with a chain of the batch before, and so must wait for its decoder.
    is_dependent: bool,
    /// A decoder that stands at the first of them, and later after the last.
    decoder: Option<StreamDecoder>,
    output: Scratch,
    written: usize,
    failure: Option<Error>,
}

/// Cuts the source into batches by the blocks' headers.
struct Splitter<R> {
    source: R,
    decoder: StreamDecoder,
    /// Read, but not part of the last batch.
    carried: Vec<u8>,
    /// Whether the last batch may have ended inside a chain.
    is_in_chain: bool,
    /// Whether the last read gave all that was asked, as a file does. The next is then unlikely to wait.
    is_keeping_up: bool,
    has_helpers: bool,
}

impl<R: Read> Splitter<R> {
    fn fill(&mut self, batch: &mut DecodeBatch) -> io::Result<More> {
        let start = self.decoder.position();
        batch.decoder = Some(self.decoder.without_history());
        (batch.is_dependent, batch.len) = (self.is_in_chain, 0);
        let mut filled = self.carried.len();
        lengthen(&mut batch.input, filled)?;
        batch.input[..filled].copy_from_slice(&self.carried);
        batch.is_last = loop {
            let mut unread = &batch.input[batch.len..filled];
            let enough = if batch.is_dependent { 0 } else { BATCH_BYTES as u64 };
            let halt = self
                .decoder
                .skim(&mut unread, enough.saturating_sub(self.decoder.total_out() - start.decoded));
            batch.len = filled - unread.len();
            self.is_in_chain = halt != Ok(Halt::Paused) && self.decoder.position().chain.is_some();
            let awaits_chain_end = self.is_in_chain
                && self.has_helpers
                && self.is_keeping_up
                && batch.len < CHAIN_BYTES;
            let needed = match halt {
                // Whole blocks never wait for a slow source.
                Ok(Halt::NeedInput(needed)) if batch.len == 0 || awaits_chain_end => needed,
                Ok(Halt::NeedInput(_) | Halt::Paused) => break false,
                // The worker meets a bad header too, and reports it after the good blocks.
                Ok(Halt::Ended) | Err(_) => break true,
            };
            let is_single = self.decoder.options().single_stream;
            let wanted = batch.len + if is_single { needed } else { needed.max(BATCH_BYTES / 2) };
            lengthen(&mut batch.input, wanted)?;
            match uninterrupted(|| read_once(&mut self.source, &mut batch.input[filled..wanted]))? {
                0 => break true,
                count => filled += count,
            }
            self.is_keeping_up = filled == wanted && !is_single;
        };
        batch.decoded_len = (self.decoder.total_out() - start.decoded) as usize;
        if batch.is_last {
            // In single-stream mode nothing was read past the end.
            batch.len = filled;
            return Ok(More::None);
        }
        self.carried.clear();
        self.carried.try_reserve(filled - batch.len).map_err(OutOfMemory::from)?;
        self.carried.extend_from_slice(&batch.input[batch.len..filled]);
        Ok(More::Follows)
    }
}

impl DecodeBatch {
    /// With all the memory that the largest blocks can need. Only what they use is ever touched.
    fn reserved() -> Result<Self, OutOfMemory> {
        let mut input = Vec::new();
        input.try_reserve_exact(SIGNATURE_BYTES + Header::MAX_BYTES + MAX_BLOCK_BYTES)?;
        Ok(Self {
            input,
            len: 0,
            decoded_len: 0,
            is_last: false,
            is_dependent: false,
            decoder: None,
            output: Scratch::reserved(BATCH_BYTES + MAX_BLOCK_BYTES)?,
            written: 0,
            failure: None,
        })
    }

    fn decode(&mut self, scratch: &mut Scratch) -> Result<(), Error> {
        let decoder = self.decoder.as_mut().expect("a filled batch has a decoder");
        let mut input = &self.input[..self.len];
        self.written = 0;
        let mut output = self.output.get(self.decoded_len)?;
        let halt = decoder.drive_into(&mut input, &mut output, scratch);
        self.written = self.decoded_len - output.len();
        halt.and_then(|_| if self.is_last { decoder.end_of_input(input) } else { Ok(()) })
    }
}

/// Restores all of `source`, and flushes `sink`.
///
/// # Errors
/// As for [`HuffmanReader`](crate::HuffmanReader), once the good blocks before the fault have been
/// written; or the first error of either side, which must both be blocking.
pub fn decompress(
    source: impl Read + Send,
    mut sink: impl Write + Send,
    options: DecodeOptions,
    threads: NonZeroUsize,
) -> io::Result<Totals> {
    let mut splitter = Splitter {
        source,
        decoder: StreamDecoder::new(options),
        carried: Vec::new(),
        is_in_chain: false,
        is_keeping_up: false,
        has_helpers: threads.get() > 1,
    };
    let mut latest = None;
    let drain = |batch: &mut DecodeBatch, scratch: &mut Scratch| -> io::Result<()> {
        if batch.is_dependent {
            batch.decoder = latest.take();
            batch.failure = batch.decode(scratch).err();
        }
        latest = batch.decoder.take();
        sink.write_all(&batch.output.contents()[..batch.written])?;
        batch.failure.take().map_or(Ok(()), |error| Err(error.into()))
    };
    let result = relay(
        threads,
        Supply { batch: DecodeBatch::reserved, scratch_bytes: decode_arena_bytes(MAX_BLOCK_BYTES) },
        |batch| splitter.fill(batch),
        |batch, scratch| {
            batch.failure = if batch.is_dependent { None } else { batch.decode(scratch).err() }
        },
        drain,
    );
    result.and(sink.flush())?;
    Ok(Totals { read: splitter.decoder.total_in(), written: splitter.decoder.total_out() })
}
