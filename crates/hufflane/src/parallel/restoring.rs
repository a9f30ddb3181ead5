//! Restoring a whole source.

use alloc::vec::Vec;
use core::num::NonZeroUsize;
use std::io::{self, Read, Write};

use super::handover::Handover;
use super::pages::{Page, PagedWindow, new_page};
use super::relay::{BATCH_BYTES, More, Supply, Totals, relay};
use super::share::{Decoder, Share};
use crate::block::decode_arena_bytes;
use crate::error::OutOfMemory;
use crate::frame::{Halt, StreamDecoder};
use crate::header::Header;
use crate::limits::{CHAIN_BYTES, MAX_BLOCK_BYTES};
use crate::scratch::{Scratch, lengthen};
use crate::signature::SIGNATURE_BYTES;
use crate::source::{read_once, uninterrupted};
use crate::{DecodeOptions, Error};

struct Batch {
    /// Whole blocks or, in the last batch, whatever is left.
    input: Vec<u8>,
    len: usize,
    /// What their headers say that they decode to.
    decoded_len: usize,
    is_last: bool,
    /// Whether the next batch may copy from this one's output.
    is_in_window: bool,
    share: Option<Share>,
    held: Scratch,
    /// The memory for the next output. A window that keeps the last one gives an older one for it.
    spare: Vec<u8>,
    output: Option<Page>,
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
    fn fill(&mut self, batch: &mut Batch) -> io::Result<More> {
        let start = self.decoder.position();
        let (scout, takes_over) = (self.decoder.without_history(), self.is_in_chain);
        // What is left of a short chain must wait for the batch before, so nothing else should.
        let enough = if takes_over && !start.is_in_window() { 0 } else { BATCH_BYTES as u64 };
        batch.len = 0;
        let mut filled = self.carried.len();
        lengthen(&mut batch.input, filled)?;
        batch.input[..filled].copy_from_slice(&self.carried);
        batch.is_last = loop {
            let mut unread = &batch.input[batch.len..filled];
            let halt = self
                .decoder
                .skim(&mut unread, enough.saturating_sub(self.decoder.total_out() - start.decoded));
            batch.len = filled - unread.len();
            let reached = self.decoder.position();
            self.is_in_chain = reached.needs_history_for(unread, self.decoder.options());
            let awaits_chain_end = self.is_in_chain
                && !reached.is_in_window()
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
        let hands_on_at = (self.is_in_chain && !batch.is_last).then_some(self.decoder.total_in());
        let scout = Decoder { stream: scout, pages: Some(PagedWindow::default()) };
        batch.share = Some(Share { scout, takes_over, hands_on_at });
        batch.is_in_window = self.decoder.position().is_in_window() && hands_on_at.is_some();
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

impl Batch {
    /// With all the memory that the largest blocks can need. Only what they use is ever touched.
    fn reserved() -> Result<Self, OutOfMemory> {
        let (mut input, mut spare) = (Vec::new(), Vec::new());
        spare.try_reserve_exact(BATCH_BYTES + MAX_BLOCK_BYTES)?;
        input.try_reserve_exact(SIGNATURE_BYTES + Header::MAX_BYTES + MAX_BLOCK_BYTES)?;
        Ok(Self {
            input,
            len: 0,
            decoded_len: 0,
            is_last: false,
            is_in_window: false,
            share: None,
            held: Scratch::new(),
            spare,
            output: None,
            written: 0,
            failure: None,
        })
    }

    /// A buffer of just the decoded length. One for a window is written to, which brings it into the cache before its turn.
    fn buffer(&mut self) -> Result<Vec<u8>, OutOfMemory> {
        let last = self.output.take().and_then(Page::into_inner);
        let mut buffer = last.unwrap_or_else(|| core::mem::take(&mut self.spare));
        if self.is_in_window {
            // A window of short batches must not hold long buffers.
            if buffer.capacity() > 2 * self.decoded_len {
                buffer = Vec::new();
            }
            buffer.clear();
        }
        buffer.truncate(self.decoded_len);
        lengthen(&mut buffer, self.decoded_len).map(|()| buffer)
    }

    fn decode(&mut self, handover: &Handover<Decoder>, scratch: &mut Scratch) -> Result<(), Error> {
        let share = self.share.take().expect("a filled batch has a share");
        let (promise, start) = (share.promise(handover), share.scout.stream.position());
        self.written = 0;
        let mut output = self.buffer()?;
        let (input, memory) = (&self.input[..self.len], [&mut self.held, scratch]);
        // Without a decoder, this batch comes after an error and is never written.
        let Some((mut decoder, result)) = share.decode((input, &mut output), handover, memory)
        else {
            return Ok(());
        };
        let page = self.output.insert(new_page(output)?);
        self.written = (decoder.stream.total_out() - start.decoded) as usize;
        result?;
        if self.is_last {
            return decoder
                .stream
                .end_of_input(&input[(decoder.stream.total_in() - start.encoded) as usize..]);
        }
        if let Some((promise, pages)) = promise.zip(decoder.pages.as_mut()) {
            if let Some(spare) = pages.push(page, decoder.stream.borrowed_bytes())? {
                self.spare = spare;
            }
            promise.keep(decoder);
        }
        Ok(())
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
    let handover = Handover::new()?;
    let drain = |batch: &mut Batch, _: &mut Scratch| -> io::Result<()> {
        sink.write_all(batch.output.as_ref().map_or(&[], |output| &output[..batch.written]))?;
        batch.failure.take().map_or(Ok(()), |error| Err(error.into()))
    };
    let result = relay(
        threads,
        Supply { batch: Batch::reserved, scratch_bytes: decode_arena_bytes(MAX_BLOCK_BYTES) },
        |batch| splitter.fill(batch),
        |batch, scratch| batch.failure = batch.decode(&handover, scratch).err(),
        drain,
    );
    result.and(sink.flush())?;
    Ok(Totals { read: splitter.decoder.total_in(), written: splitter.decoder.total_out() })
}
