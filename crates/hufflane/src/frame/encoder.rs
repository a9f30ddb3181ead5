//! From bytes to a stream.

use super::index::{self, Entry, IndexBuilder};
use super::linking::{Linker, MOST_LINKED_BYTES};
use crate::arena::Arena;
use crate::error::OutOfMemory;
use crate::fields::COUNT_BITS;
use crate::header::Header;
use crate::kernel::Prefetch;
use crate::levels::{Placement, chunk_arena_bytes, encode_chunk, may_start_chain};
use crate::limits::{MAX_LINKED_BYTES, PIECE_BYTES};
use crate::scratch::Scratch;
use crate::signature::{self, SIGNATURE_BYTES};
use crate::{EncodeOptions, Error, ErrorKind, chain};

/// Writes one stream into buffers that the caller provides.
///
/// Each call turns all of its input into whole blocks and holds nothing back. Calls whose lengths
/// are multiples of the block size give the same bytes as [`compress`](crate::compress).
#[derive(Clone, Debug)]
pub struct StreamEncoder {
    options: EncodeOptions,
    chunk_bytes: usize,
    /// The arena for a chunk, with the length and the kind of output that it was last sized for.
    /// Working that out takes as long as coding a short message.
    arena: Option<((usize, bool), usize)>,
    /// Where the next block will start.
    next: Entry,
    /// `None` once there are messages. Those never end, and an index would only grow.
    index: Option<IndexBuilder>,
    /// Present once a flush has needed one.
    linker: Option<Linker>,
    /// How many marks stand directly before the next block, and whether the last was an empty message.
    marks: u32,
    follows_empty_message: bool,
    ended: bool,
}

impl StreamEncoder {
    /// Allocates nothing.
    pub fn new(options: EncodeOptions) -> Self {
        Self {
            chunk_bytes: options.chunk_bytes(),
            options,
            arena: None,
            next: Entry::default(),
            index: Some(IndexBuilder::default()),
            linker: None,
            marks: 0,
            follows_empty_message: false,
            ended: false,
        }
    }

    /// Starts a new stream with the same options.
    pub fn reset(&mut self) {
        (self.next, self.linker, self.ended) = (Entry::default(), None, false);
        (self.marks, self.follows_empty_message) = (0, false);
        self.index.get_or_insert_default().clear();
    }

    /// Goes on with the same stream under other options. The history stays, unless the dictionary changes.
    ///
    /// # Errors
    /// [`ErrorKind::UnsupportedVersion`] if the stream has begun in another format. Nothing changes then.
    pub fn set_options(&mut self, options: EncodeOptions) -> Result<(), Error> {
        if self.next.encoded > 0 && options.version() != self.options.version() {
            return Err(ErrorKind::UnsupportedVersion { version: options.version() }.into());
        }
        if options.chosen_dictionary() != self.options.chosen_dictionary() {
            self.linker.iter_mut().for_each(Linker::close);
        }
        (self.chunk_bytes, self.arena, self.options) = (options.chunk_bytes(), None, options);
        Ok(())
    }

    /// The most that the next call can write for `input_len` bytes.
    pub fn bound(&self, input_len: usize) -> usize {
        let blocks =
            stream_bound(input_len, self.options.piece_bytes()) - index::bound(input_len as u64);
        // The blocks of a chain are shorter and have longer headers, and a message may have two marks.
        let chained = input_len.min(self.chunk_bytes).div_ceil(MAX_LINKED_BYTES) + 2;
        let tables = if self.options.keeps_history() { chain::MOST_PREFACE_BYTES } else { 0 };
        blocks.saturating_add(chained * Header::MAX_BYTES + tables + self.index_bound(input_len))
    }

    fn index_bound(&self, input_len: usize) -> usize {
        let decoded = self.next.decoded.saturating_add(input_len as u64);
        self.index.as_ref().map_or(0, |_| index::bound(decoded))
    }

    /// Encodes `input` as independent blocks, and leaves the stream open. Returns the bytes written.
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
        let arena = self.reserve(input.len(), output.len(), false, scratch)?;
        self.call(output, |this, output| this.put_chunks(input, output, arena))
    }

    /// As [`encode`](Self::encode), for bytes that cannot wait for a full block. If the options keep
    /// [history](EncodeOptions::history), what does not fill a block joins a chain: it copies from the
    /// bytes of earlier flushes, and later ones from it. The encoder then holds up to 256 KiB.
    ///
    /// # Errors
    /// As for `encode`.
    pub fn flush(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        let may_link = self.options.keeps_history();
        let arena = self.reserve(input.len(), output.len(), may_link, scratch)?;
        self.call(output, |this, output| {
            Ok(this.put_flushed(input, (may_link, false), output, arena)?.0)
        })
    }

    /// As [`flush`](Self::flush), and marks where `message` ends, so that
    /// [`Block::ends_message`](super::Block::ends_message) finds its bounds again. If it is not
    /// `in_history`, it neither copies from other messages nor lets them copy from it.
    ///
    /// # Errors
    /// As for `encode`, and [`ErrorKind::NoMessages`] in a format before 3.
    pub fn encode_message(
        &mut self,
        message: &[u8],
        in_history: bool,
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        if self.options.version() < 3 {
            return Err(ErrorKind::NoMessages.into());
        }
        self.index = None;
        let may_link = self.options.keeps_history() && in_history;
        let arena = self.reserve(message.len(), output.len(), may_link, scratch)?;
        self.call(output, |this, output| {
            // An empty message moves no position, so only a count can show that it was lost.
            let vouches = core::mem::replace(&mut this.follows_empty_message, message.is_empty());
            let mut written =
                if vouches && !message.is_empty() { this.put_mark(false, output)? } else { 0 };
            let (len, has_ended) =
                this.put_flushed(message, (may_link, true), &mut output[written..], arena)?;
            written += len;
            Ok(written + if has_ended { 0 } else { this.put_mark(true, &mut output[written..])? })
        })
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
        let may_link =
            self.options.keeps_history() && self.linker.as_ref().is_some_and(Linker::is_used);
        let arena = self.reserve(input.len(), output.len(), may_link, scratch)?;
        let result = self.call(output, |this, output| {
            // A full block is never the last, so that a writer can send it without waiting for more.
            // Nor is one of a chain, so that a seek need not decode that chain to trust the ending.
            let ending = if may_link { 0 } else { input.len() % this.chunk_bytes };
            let (earlier, rest) = input.split_at(input.len() - ending);
            let (written, _) = this.put_flushed(earlier, (may_link, false), output, arena)?;
            Ok(written + this.put_ending(rest, &mut output[written..], arena)?)
        });
        self.ended = true;
        result
    }

    /// How many bytes make a full block, or several that are chosen together.
    pub fn block_size(&self) -> usize {
        self.chunk_bytes
    }

    pub(crate) fn options(&self) -> &EncodeOptions {
        &self.options
    }

    /// The bytes of this stream that have been encoded.
    #[cfg(feature = "threads")]
    pub(crate) fn total_in(&self) -> u64 {
        self.next.decoded
    }

    /// Takes all the memory that any call can need for what is left of `input_len` bytes, once their
    /// full blocks have been [passed](Self::advance).
    #[cfg(feature = "threads")]
    pub(crate) fn reserve_rest(
        &mut self,
        input_len: usize,
        scratch: &mut Scratch,
    ) -> Result<(), OutOfMemory> {
        self.reserve_index(input_len)?;
        self.reserve(input_len % self.chunk_bytes, 0, self.options.keeps_history(), scratch)
            .map(drop)
    }

    /// At least [`chunk_arena_bytes`].
    pub(crate) fn arena_bytes(&mut self, input_len: usize, may_be_short: bool) -> usize {
        let need = (input_len.min(self.chunk_bytes).next_power_of_two(), may_be_short);
        let known = self.arena.filter(|&((len, is_short), _)| len >= need.0 && is_short >= need.1);
        let sized = known
            .unwrap_or_else(|| (need, chunk_arena_bytes(&self.options, input_len, may_be_short)));
        self.arena.insert(sized).1
    }

    /// Takes all the memory that a call needs, before anything is changed. Returns the arena.
    fn reserve<'a>(
        &mut self,
        input_len: usize,
        output_len: usize,
        may_link: bool,
        scratch: &'a mut Scratch,
    ) -> Result<&'a mut [u8], OutOfMemory> {
        self.reserve_index(input_len)?;
        let is_chained = may_link && !input_len.is_multiple_of(self.chunk_bytes);
        if is_chained && self.linker.is_none() {
            self.linker = Some(Linker::new(&self.options)?);
        }
        let for_chunk = self.arena_bytes(input_len, output_len < self.bound(input_len));
        let for_chain =
            if is_chained { chain::arena_bytes(input_len.next_power_of_two()) } else { 0 };
        scratch.get(for_chunk + for_chain)
    }

    /// Lets [`advance`](Self::advance) pass `input_len` more bytes without allocating.
    pub(crate) fn reserve_index(&mut self, input_len: usize) -> Result<(), OutOfMemory> {
        let decoded = self.next.decoded + input_len as u64;
        self.index.as_mut().map_or(Ok(()), |index| index.reserve(decoded))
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
        let (mut written, mut len, mut fetched) = (0, 0, 0);
        let mut chunks = input.chunks(self.chunk_bytes).peekable();
        while let Some(chunk) = chunks.next() {
            // A longer chunk would push itself out of the cache.
            let next = chunks.peek().filter(|next| next.len() <= PIECE_BYTES);
            // This chunk and the next are likely to take as much as the last.
            let likely = fetched.max(written)..written + 2 * len;
            fetched = fetched.max(likely.end);
            let ahead =
                next.map(|next| Prefetch::new(next, output.get(likely).unwrap_or_default()));
            let place =
                Placement { ahead: ahead.unwrap_or_default(), ..Placement::at(self.next.decoded) };
            len = encode_chunk(&self.options, chunk, place, &mut output[written..], arena)?;
            self.advance(chunk.len(), len);
            written += len;
        }
        Ok(written)
    }

    /// Writes the full chunks as independent blocks, and the rest as part of a chain if it
    /// `may_link`. Also returns whether a block of the chain has ended the message.
    fn put_flushed(
        &mut self,
        input: &[u8],
        (may_link, ends_message): (bool, bool),
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Result<(usize, bool), ErrorKind> {
        let chained = if may_link { input.len() % self.chunk_bytes } else { 0 };
        let (full, rest) = input.split_at(input.len() - chained);
        let mut written = self.put_chunks(full, output, arena)?;
        if chained == 0 {
            return Ok((written, false));
        }
        let mut pieces =
            rest.chunks(if chained > MOST_LINKED_BYTES { chained } else { MAX_LINKED_BYTES });
        while let Some(piece) = pieces.next() {
            self.note();
            let linker = self.linker.as_mut().expect("it was reserved");
            let (options, position) = (&self.options, self.next.decoded);
            let (is_end, output) = (ends_message && pieces.len() == 0, &mut output[written..]);
            let len = Arena::run(arena, |arena| {
                linker.write(options, piece, position, is_end, output, arena)
            })?;
            written += self.pass(piece.len(), len.ok_or(ErrorKind::OutputTooSmall)?);
        }
        Ok((written, ends_message))
    }

    fn put_mark(&mut self, ends_message: bool, output: &mut [u8]) -> Result<usize, ErrorKind> {
        let header = Header::mark(self.marks, ends_message);
        let block = output.get_mut(..header.block_len()).ok_or(ErrorKind::OutputTooSmall)?;
        self.next.encoded += block.len() as u64;
        self.marks = (self.marks + 1) % (1 << COUNT_BITS);
        Ok(header.write_block(&[], &[], self.next.decoded, block))
    }

    /// Accounts for blocks that [`encode_chunk`] wrote.
    pub(crate) fn advance(&mut self, decoded: usize, encoded: usize) {
        self.note();
        if may_start_chain(&self.options, decoded) {
            self.linker.iter_mut().for_each(Linker::close);
        }
        self.pass(decoded, encoded);
    }

    /// Offers the next block to the index. A seek starts from an entry, so no chain may cross one.
    fn note(&mut self) {
        if let Some(index) = self.index.as_mut().filter(|index| index.is_due(self.next)) {
            index.note(self.next);
            self.linker.iter_mut().for_each(Linker::close);
        }
    }

    /// Moves past blocks that have bytes, and returns their encoded length.
    fn pass(&mut self, decoded: usize, encoded: usize) -> usize {
        self.next.decoded += decoded as u64;
        self.next.encoded += encoded as u64;
        self.marks = 0;
        encoded
    }

    fn put_ending(
        &mut self,
        rest: &[u8],
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Result<usize, ErrorKind> {
        let last_at = |position: u64| Placement { last: true, ..Placement::at(position) };
        if self.index_bound(rest.len()) == 0 {
            let len = encode_chunk(&self.options, rest, last_at(self.next.decoded), output, arena)?;
            // Stored data must not pass for this stream's index, so then an empty block goes after it.
            if !index::ends_like_index(&output[..len]) {
                return Ok(len);
            }
        }
        let written = self.put_chunks(rest, output, arena)?;
        let ending = &mut output[written..];
        let Some(index) = self.index.as_ref().filter(|_| self.index_bound(0) > 0) else {
            return Ok(written
                + encode_chunk(&self.options, &[], last_at(self.next.decoded), ending, arena)?);
        };
        let block = ending.get_mut(..index.block_len()).ok_or(ErrorKind::OutputTooSmall)?;
        index.write(self.next, block);
        Ok(written + block.len())
    }
}

impl EncodeOptions {
    /// The most that `input_len` bytes can take as one stream, with no flush on the way.
    pub fn compress_bound(&self, input_len: usize) -> usize {
        stream_bound(input_len, self.piece_bytes())
    }
}

/// The most bytes that `len` bytes take as a whole stream.
fn stream_bound(len: usize, block_size: usize) -> usize {
    // Each full block, the rest, and the empty block that may follow it.
    let headers = (len / block_size + 2) * Header::stored(block_size, false).len();
    len.saturating_add(SIGNATURE_BYTES + headers + index::bound(len as u64))
}
