//! From bytes to a stream.

use super::index::{self, Entry, IndexBuilder};
use super::{chunk_arena_bytes, encode_chunk, signature, stream_bound};
use crate::error::OutOfMemory;
use crate::scratch::Scratch;
use crate::{EncodeOptions, Error, ErrorKind};

/// Writes one stream into buffers that the caller provides.
///
/// Each call turns all of its input into whole blocks and holds nothing back. Calls whose lengths
/// are multiples of the block size give the same bytes as [`compress`](crate::compress).
#[derive(Clone, Debug)]
pub struct StreamEncoder {
    options: EncodeOptions,
    /// Where the next block will start.
    next: Entry,
    index: IndexBuilder,
    ended: bool,
}

impl StreamEncoder {
    /// Allocates nothing.
    pub fn new(options: EncodeOptions) -> Self {
        Self { options, next: Entry::default(), index: IndexBuilder::default(), ended: false }
    }

    /// Starts a new stream with the same options.
    pub fn reset(&mut self) {
        (self.next, self.ended) = (Entry::default(), false);
        self.index.clear();
    }

    /// The most that the next call can write for `input_len` bytes.
    pub fn bound(&self, input_len: usize) -> usize {
        let index_bytes = index::bound(self.next.decoded.saturating_add(input_len as u64));
        stream_bound(input_len, self.options.piece_bytes())
            .saturating_add(index_bytes - index::bound(input_len as u64))
    }

    /// Encodes `input` and leaves the stream open. Returns the bytes written.
    ///
    /// # Errors
    /// [`ErrorKind::Finished`] after the end. [`ErrorKind::OutputTooSmall`] if the blocks do not
    /// fit, which [`bound`](Self::bound) rules out; the encoder must then be reset. After
    /// [`ErrorKind::OutOfMemory`] nothing has changed, and the call can be repeated.
    pub fn encode(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        let arena = self.reserve(input.len(), output.len(), scratch)?;
        self.call(output, |this, output| this.put_chunks(input, output, arena))
    }

    /// Encodes `input` and ends the stream. Returns the bytes written.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn finish(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        let arena = self.reserve(input.len(), output.len(), scratch)?;
        let result = self.call(output, |this, output| {
            // A full block is never the last, so that a writer can send it without waiting for more.
            let (full, rest) =
                input.split_at(input.len() - input.len() % this.options.chunk_bytes());
            let written = this.put_chunks(full, output, arena)?;
            Ok(written + this.put_ending(rest, &mut output[written..], arena)?)
        });
        self.ended = true;
        result
    }

    pub(crate) fn options(&self) -> &EncodeOptions {
        &self.options
    }

    /// The bytes of this stream that have been encoded.
    #[cfg(feature = "threads")]
    pub(crate) fn total_in(&self) -> u64 {
        self.next.decoded
    }

    /// Takes all the memory that a call needs, before anything is changed. Returns the arena.
    fn reserve<'a>(
        &mut self,
        input_len: usize,
        output_len: usize,
        scratch: &'a mut Scratch,
    ) -> Result<&'a mut [u8], OutOfMemory> {
        self.reserve_index(input_len)?;
        scratch.get(chunk_arena_bytes(&self.options, input_len, output_len < self.bound(input_len)))
    }

    /// Lets [`advance`](Self::advance) pass `input_len` more bytes without allocating.
    pub(crate) fn reserve_index(&mut self, input_len: usize) -> Result<(), OutOfMemory> {
        self.index.reserve(self.next.decoded + input_len as u64)
    }

    /// Runs `put` after the signature, if that is still due.
    fn call(
        &mut self,
        output: &mut [u8],
        put: impl FnOnce(&mut Self, &mut [u8]) -> Result<usize, ErrorKind>,
    ) -> Result<usize, Error> {
        if self.ended {
            return Err(ErrorKind::Finished.into());
        }
        let signature: &[u8] =
            if self.next.encoded == 0 { &signature::of(self.options.version()) } else { &[] };
        self.next.encoded += signature.len() as u64;
        let parts = output.split_at_mut_checked(signature.len()).ok_or(ErrorKind::OutputTooSmall);
        let written = parts.and_then(|(front, rest)| {
            front.copy_from_slice(signature);
            Ok(front.len() + put(self, rest)?)
        });
        self.ended = written.is_err();
        Ok(written?)
    }

    fn put_chunks(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Result<usize, ErrorKind> {
        let mut written = 0;
        for chunk in input.chunks(self.options.chunk_bytes()) {
            let len = encode_chunk(
                &self.options,
                chunk,
                self.next.decoded,
                false,
                &mut output[written..],
                arena,
            )?;
            self.advance(chunk.len(), len);
            written += len;
        }
        Ok(written)
    }

    /// Accounts for blocks that [`encode_chunk`] wrote.
    pub(crate) fn advance(&mut self, decoded: usize, encoded: usize) {
        self.index.note(self.next);
        self.next.decoded += decoded as u64;
        self.next.encoded += encoded as u64;
    }

    fn put_ending(
        &mut self,
        rest: &[u8],
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Result<usize, ErrorKind> {
        if index::bound(self.next.decoded + rest.len() as u64) > 0 {
            let written = self.put_chunks(rest, output, arena)?;
            let block = output[written..]
                .get_mut(..self.index.block_len())
                .ok_or(ErrorKind::OutputTooSmall)?;
            self.index.write(self.next, block);
            return Ok(written + block.len());
        }
        let len = encode_chunk(&self.options, rest, self.next.decoded, true, output, arena)?;
        if !index::ends_like_index(&output[..len]) {
            return Ok(len);
        }
        // Stored data must not pass for this stream's index, so an empty block goes after it.
        let written = self.put_chunks(rest, output, arena)?;
        let ending = &mut output[written..];
        Ok(written + encode_chunk(&self.options, &[], self.next.decoded, true, ending, arena)?)
    }
}
