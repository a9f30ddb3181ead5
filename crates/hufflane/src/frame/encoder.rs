//! From bytes to a stream.

use super::header::Digest;
use super::index::{self, Entry, IndexBuilder};
use super::{Header, SIGNATURE, stream_bound};
use crate::block::{self, Encoded, Job, Kind, Segments};
use crate::scratch::{ALIGNMENT, Scratch, carve};
use crate::table::Counts;
use crate::{EncodeOptions, Error, ErrorKind, Level};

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
        stream_bound(input_len, self.options.block_size)
            .saturating_add(index_bytes - index::bound(input_len as u64))
    }

    /// Encodes `input` and leaves the stream open. Returns the bytes written.
    ///
    /// # Errors
    /// [`ErrorKind::Finished`] after the end. [`ErrorKind::OutputTooSmall`] if the blocks do not
    /// fit, which [`bound`](Self::bound) rules out; the encoder must then be reset.
    pub fn encode(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        self.call(output, |this, output| this.put_chunks(input, output, scratch))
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
        let result = self.call(output, |this, output| {
            // A full block is never the last, so that a writer can send it without waiting for more.
            let (full, rest) = input.split_at(input.len() - input.len() % this.options.block_size);
            let written = this.put_chunks(full, output, scratch)?;
            Some(written + this.put_ending(rest, &mut output[written..], scratch)?)
        });
        self.ended = true;
        result
    }

    pub(crate) fn options(&self) -> &EncodeOptions {
        &self.options
    }

    /// Runs `put` after the signature, if that is still due. `None` means that `output` is full.
    fn call(
        &mut self,
        output: &mut [u8],
        put: impl FnOnce(&mut Self, &mut [u8]) -> Option<usize>,
    ) -> Result<usize, Error> {
        if self.ended {
            return Err(ErrorKind::Finished.into());
        }
        let signature: &[u8] = if self.next.encoded == 0 { &SIGNATURE } else { &[] };
        self.next.encoded += signature.len() as u64;
        let written = output.split_at_mut_checked(signature.len()).and_then(|(front, rest)| {
            front.copy_from_slice(signature);
            Some(front.len() + put(self, rest)?)
        });
        self.ended = written.is_none();
        written.ok_or(ErrorKind::OutputTooSmall.into())
    }

    fn put_chunks(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Option<usize> {
        let mut written = 0;
        for chunk in input.chunks(self.options.block_size) {
            let len = encode_chunk(
                &self.options,
                chunk,
                self.next.decoded,
                false,
                &mut output[written..],
                scratch,
            )?;
            self.advance(chunk.len(), len);
            written += len;
        }
        Some(written)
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
        scratch: &mut Scratch,
    ) -> Option<usize> {
        if index::bound(self.next.decoded + rest.len() as u64) > 0 {
            let written = self.put_chunks(rest, output, scratch)?;
            let block = output[written..].get_mut(..self.index.block_len())?;
            self.index.write(self.next, block);
            return Some(written + block.len());
        }
        let len = encode_chunk(&self.options, rest, self.next.decoded, true, output, scratch)?;
        if !index::ends_like_index(&output[..len]) {
            return Some(len);
        }
        // Stored data must not pass for this stream's index, so an empty block goes after it.
        let written = self.put_chunks(rest, output, scratch)?;
        Some(
            written
                + encode_chunk(
                    &self.options,
                    &[],
                    self.next.decoded,
                    true,
                    &mut output[written..],
                    scratch,
                )?,
        )
    }
}

/// Encodes at most a block size of bytes, which start at `position` in their stream, as one block
/// or, at `Best`, several. Returns the bytes written, or `None` if they do not fit.
pub(crate) fn encode_chunk(
    options: &EncodeOptions,
    data: &[u8],
    position: u64,
    last: bool,
    output: &mut [u8],
    scratch: &mut Scratch,
) -> Option<usize> {
    let chunk = Chunk { data, position, last };
    let stored_len = Header::stored(data.len(), last).block_len();
    let arena = scratch.get(chunk_arena_bytes(options, data.len()));
    let (spill, arena) = carve(arena, stored_len);
    if let Some(output) = output.get_mut(..stored_len) {
        return chunk.encode(options, output, arena);
    }
    let len = chunk.encode(options, spill, arena)?;
    output.get_mut(..len)?.copy_from_slice(&spill[..len]);
    Some(len)
}

/// The working memory of [`encode_chunk`] for `len` bytes.
pub(crate) fn chunk_arena_bytes(options: &EncodeOptions, len: usize) -> usize {
    // Sized in powers of two, so that messages of many lengths do not make it grow often.
    let size = len.next_power_of_two().min(options.block_size);
    let copies = if options.level == Level::Fast { 1 } else { 2 };
    block::encode_arena_bytes(size, options.level) + copies * (size + 2 * ALIGNMENT)
}

#[derive(Clone, Copy)]
struct Chunk<'a> {
    data: &'a [u8],
    position: u64,
    last: bool,
}

impl Chunk<'_> {
    fn encode(self, options: &EncodeOptions, output: &mut [u8], arena: &mut [u8]) -> Option<usize> {
        match options.level {
            Level::Fast => self.write_block(options, None, output, arena),
            Level::Best => self.write_smallest(options, output, arena),
        }
    }

    /// Keeps the smallest of: what `Fast` writes, the pieces of a split, and one block.
    #[inline(never)]
    fn write_smallest(
        self,
        options: &EncodeOptions,
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Option<usize> {
        let mut best_len =
            self.write_block(&options.clone().level(Level::Fast), None, output, arena)?;
        let mut segments = Segments::EMPTY;
        segments.count(options.kernels, self.data);
        let (rival, arena) = carve(arena, best_len);
        let mut try_pieces =
            |pieces: &mut dyn Iterator<Item = core::ops::Range<usize>>| -> Option<()> {
                let mut len = 0;
                for bytes in pieces {
                    let piece = Chunk {
                        data: &self.data[bytes.clone()],
                        position: self.position + bytes.start as u64,
                        last: self.last && bytes.end == self.data.len(),
                    };
                    len += piece.write_block(
                        options,
                        Some(&segments.counts(bytes)),
                        &mut rival[len..best_len - 1],
                        arena,
                    )?;
                }
                output[..len].copy_from_slice(&rival[..len]);
                best_len = len;
                Some(())
            };
        let mut pieces = segments.pieces(options.kernels);
        if pieces.len() > 1 {
            try_pieces(&mut pieces);
        }
        try_pieces(&mut core::iter::once(0..self.data.len()));
        Some(best_len)
    }

    /// Writes one block, if one fits in `output`.
    fn write_block(
        self,
        options: &EncodeOptions,
        counts: Option<&Counts>,
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Option<usize> {
        // First, because this pass in order pulls the bytes into the cache for the scattered sample.
        let digest = Digest::of(self.data);
        let stored = Header::stored(self.data.len(), self.last);
        let body_start = Header { kind: Kind::Coded, ..stored }.len();
        let body_end = output.len().min(stored.block_len() - 1);
        let job = Job::block(options, self.data, counts);
        let encoded =
            output.get_mut(body_start..body_end).and_then(|room| block::encode(job, room, arena));

        let header = encoded.map_or(stored, |Encoded { kind, len }| Header {
            kind,
            body_len: len,
            ..stored
        });
        let (front, body) = output.get_mut(..header.block_len())?.split_at_mut(header.len());
        // These two have a shorter header, so their bodies start earlier.
        if matches!(header.kind, Kind::Stored | Kind::Run) {
            body.copy_from_slice(&self.data[..body.len()]);
        }
        header.write(digest, self.position, front);
        Some(header.block_len())
    }
}
