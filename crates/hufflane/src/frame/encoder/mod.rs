//! From bytes to a stream.

mod messages;

use super::index::{self, Entry, IndexBuilder};
use super::linking::{Linker, MOST_LINKED_BYTES, Piece};
use super::signpost::{self, Trail};
use crate::arena::Arena;
use crate::error::OutOfMemory;
use crate::header::Header;
use crate::kernel::Prefetch;
use crate::levels::{Placement, chunk_arena_bytes, encode_chunk, may_start_chain};
use crate::limits::{MAX_BLOCK_BYTES, MAX_LINKED_BYTES, MAX_LONG_LINKED_BYTES, PIECE_BYTES};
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
    /// Present once a flush or a window has needed one.
    linker: Option<Linker>,
    /// How many marks stand directly before the next block, and whether the last was an empty message.
    marks: u32,
    follows_empty_message: bool,
    /// Whether the blocks being written are those of an announced message.
    is_in_message: bool,
    trail: Trail,
    /// Whether the log shows that it is flushed.
    shows_flushes: bool,
    ended: bool,
}

/// Which of a call's bytes join a chain.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Joining {
    /// None.
    Apart,
    /// What does not fill a chunk, or with a window all. What is short is linked.
    Flushed,
    /// The same for the end of a stream.
    Final,
    /// All join the window, and none is linked.
    Unflushed,
}

impl Joining {
    fn flushed_if(joins: bool) -> Self {
        if joins { Self::Flushed } else { Self::Apart }
    }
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
            is_in_message: false,
            trail: Trail::default(),
            shows_flushes: false,
            ended: false,
        }
    }

    /// Starts a new stream with the same options.
    pub fn reset(&mut self) {
        self.start_stream();
        (self.trail, self.shows_flushes) = (Trail::default(), false);
    }

    /// As [`reset`](Self::reset), for a stream that directly follows the one which has ended. The signposts by which
    /// a reader seeks in a log then go on through both. After messages it keeps their counts of symbols, and so starts with good codes.
    pub fn next_stream(&mut self) {
        let had_messages = self.index.take().is_none();
        let linker = self.linker.take_if(|_| had_messages).map(Linker::for_next_stream);
        self.trail.stream_start = self.trail.in_log(self.next);
        self.start_stream();
        self.linker = self.linker.take().or(linker);
    }

    /// Makes its first stream follow what a log has so far.
    #[cfg(feature = "std")]
    pub(crate) fn follow(&mut self, trail: Trail) {
        self.trail = trail;
    }

    /// Whether it has written its signature.
    #[cfg(feature = "std")]
    pub(crate) fn has_begun(&self) -> bool {
        self.next.encoded > 0
    }

    fn start_stream(&mut self) {
        if self.linker.is_some() {
            self.linker = self.linker.take().and_then(|linker| linker.recycled(&self.options));
        }
        (self.next, self.ended) = (Entry::default(), false);
        (self.marks, self.follows_empty_message, self.is_in_message) = (0, false, false);
        self.index.get_or_insert_default().clear();
    }

    /// Goes on with the same stream under other options. The history stays, unless the dictionary, the
    /// reference or the window changes.
    ///
    /// # Errors
    /// [`ErrorKind::UnsupportedVersion`] if the stream has begun in another format. Nothing changes then.
    pub fn set_options(&mut self, options: EncodeOptions) -> Result<(), Error> {
        if self.next.encoded > 0 && options.version() != self.options.version() {
            return Err(ErrorKind::UnsupportedVersion { version: options.version() }.into());
        }
        if options.declared_window() != self.options.declared_window() {
            self.linker = None;
        } else if options.chosen_dictionary() != self.options.chosen_dictionary()
            || options.chosen_reference() != self.options.chosen_reference()
        {
            self.linker.iter_mut().for_each(Linker::close);
        }
        (self.chunk_bytes, self.arena, self.options) = (options.chunk_bytes(), None, options);
        Ok(())
    }

    /// The most that the next call can write for `input_len` bytes.
    pub fn bound(&self, input_len: usize) -> usize {
        let blocks = self.options.blocks_bound(input_len);
        // The blocks of a chain are shorter and have longer headers, and a message may have two marks and an announcement.
        let chained = input_len.min(self.chunk_bytes).div_ceil(MAX_LINKED_BYTES) + 3;
        let tables = if self.options.keeps_history() { chain::MOST_PREFACE_BYTES } else { 0 };
        let guides = self.index_bound(input_len) + self.signposts_bound(input_len);
        blocks.saturating_add(chained * Header::MAX_BYTES + tables + guides)
    }

    pub(crate) fn signposts_bound(&self, input_len: usize) -> usize {
        // Blocks take well under twice their bytes and their tables, and any two gaps together span a spacing.
        let most = input_len.saturating_mul(2).saturating_add(2 * chain::MOST_PREFACE_BYTES);
        let count = if self.trail.is_far(self.next, most) {
            2 + most / (signpost::SPACING as usize / 2)
        } else {
            0
        };
        count * signpost::MOST_BYTES
    }

    fn index_bound(&self, input_len: usize) -> usize {
        let decoded = self.next.decoded.saturating_add(input_len as u64);
        self.index.as_ref().map_or(0, |_| index::bound(decoded))
    }

    /// Encodes `input`, and leaves the stream open. Returns the bytes written. The blocks are independent,
    /// unless the options have a [window](EncodeOptions::window).
    ///
    /// # Errors
    /// [`ErrorKind::Finished`] after the end. [`ErrorKind::OutputTooSmall`] if the blocks do not
    /// fit, which [`bound`](Self::bound) rules out; the encoder must then be reset. After
    /// [`ErrorKind::OutOfMemory`] nothing has changed, and the call can be repeated. Also those of
    /// [`EncodeOptions::check`].
    pub fn encode(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        let joining = if self.has_window() { Joining::Unflushed } else { Joining::Apart };
        let arena = self.reserve(input.len(), output.len(), joining, scratch)?;
        self.call(output, |this, output| Ok(this.put(input, (joining, false), output, arena)?.0))
    }

    /// As [`encode`](Self::encode), for bytes that cannot wait for a full block. If the options keep
    /// [history](EncodeOptions::history), what does not fill a block joins a chain: it copies from the
    /// bytes of earlier flushes, and later ones from it. The encoder then holds up to 256 KiB,
    /// or its window.
    ///
    /// # Errors
    /// As for `encode`.
    pub fn flush(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        let joining = Joining::flushed_if(self.options.keeps_history());
        let arena = self.reserve(input.len(), output.len(), joining, scratch)?;
        let (full, rest) = input.split_at(input.len() - input.len() % self.chunk_bytes);
        self.call(output, |this, output| {
            let (mut written, _) = this.put(full, (joining, false), output, arena)?;
            if rest.is_empty() {
                return Ok(written);
            }
            // A chain without a window shows by itself that its stream is flushed.
            this.shows_flushes |= joining != Joining::Apart && !this.has_window();
            written += this.put_flush_sign(&mut output[written..])?;
            Ok(written + this.put(rest, (joining, false), &mut output[written..], arena)?.0)
        })
    }

    /// Whether the stream has blocks, and nothing in its log shows yet that it is flushed.
    #[cfg(feature = "std")]
    pub(crate) fn lacks_flush_sign(&self) -> bool {
        self.has_begun() && !self.shows_flushes
    }

    /// For a flush that has found only full blocks.
    #[cfg(feature = "std")]
    pub(crate) fn show_flush(
        &mut self,
        _: &[u8],
        output: &mut [u8],
        _: &mut Scratch,
    ) -> Result<usize, Error> {
        self.call(output, Self::put_flush_sign)
    }

    /// Makes the log live. Once, it writes an empty block, by which a reader tells it from a file that was cut.
    fn put_flush_sign(&mut self, output: &mut [u8]) -> Result<usize, ErrorKind> {
        self.trail.is_live = true;
        match core::mem::replace(&mut self.shows_flushes, true) {
            true => Ok(0),
            false => self.put_empty(Header::stored(0, false), output),
        }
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
        // A single chunk has no use for a window, and is spared its bytes and its memory unless one was asked for.
        if self.options.window_of_level().is_some()
            && self.next.encoded <= SIGNATURE_BYTES as u64
            && input.len() < self.chunk_bytes
            && !self.ended
        {
            let mut alone = Self {
                next: self.next,
                trail: self.trail,
                ..Self::new(self.options.clone().history(false))
            };
            let result = alone.finish(input, output, scratch);
            (self.next, self.trail, self.ended) = (alone.next, alone.trail, alone.ended);
            return result;
        }
        let full = self.next.decoded + (input.len() - input.len() % self.chunk_bytes) as u64;
        let joining = match self.has_window() {
            // After full chunks, a linked block would make a decoder copy the window that it has borrowed.
            true if full > 0 && full.is_multiple_of(self.chunk_bytes as u64) => Joining::Unflushed,
            true => Joining::Final,
            false
                if self.options.keeps_history()
                    && self.linker.as_ref().is_some_and(Linker::is_used) =>
            {
                Joining::Final
            }
            false => Joining::Apart,
        };
        let arena = self.reserve(input.len(), output.len(), joining, scratch)?;
        let Entry { decoded, encoded } = self.next;
        let result = self.call(output, |this, output| {
            // A full block is never the last, so that a writer can send it without waiting for more.
            // Nor is one of a chain, so that a seek need not decode that chain to trust the ending.
            let ending = if joining == Joining::Apart { input.len() % this.chunk_bytes } else { 0 };
            let (earlier, rest) = input.split_at(input.len() - ending);
            let (mut written, _) = this.put(earlier, (joining, false), output, arena)?;
            if !rest.is_empty() {
                written += this.put_signpost(rest.len(), &mut output[written..])?;
            }
            Ok(written + this.put_ending(rest, &mut output[written..], arena)?)
        });
        self.ended = true;
        result.inspect(|&len| {
            self.next =
                Entry { decoded: decoded + input.len() as u64, encoded: encoded + len as u64 }
        })
    }

    /// How many bytes make a full block, or several that are chosen together.
    pub fn block_size(&self) -> usize {
        self.chunk_bytes
    }

    pub(crate) fn has_window(&self) -> bool {
        self.options.declared_window().is_some()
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
    ) -> Result<(), Error> {
        self.reserve_index(input_len)?;
        let joining = Joining::flushed_if(self.options.keeps_history());
        self.reserve(input_len % self.chunk_bytes, 0, joining, scratch)?;
        if self.has_window() {
            self.reserve_chain(input_len)?;
        }
        Ok(())
    }

    /// What holds the window, if there is one and a call has reserved it.
    #[cfg(feature = "threads")]
    pub(crate) fn window(&mut self) -> Option<&mut Linker> {
        let has_window = self.has_window();
        self.linker.as_mut().filter(|_| has_window)
    }

    /// Goes on with a window that has admitted all the bytes so far.
    #[cfg(feature = "threads")]
    pub(crate) fn adopt(&mut self, window: Option<Linker>) {
        self.linker = window;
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
        joining: Joining,
        scratch: &'a mut Scratch,
    ) -> Result<&'a mut [u8], Error> {
        self.options.check()?;
        self.reserve_index(input_len)?;
        let is_chained = joining != Joining::Apart
            && if self.has_window() {
                input_len > 0
            } else {
                !input_len.is_multiple_of(self.chunk_bytes)
            };
        if is_chained {
            self.reserve_chain(input_len)?;
        }
        let for_chunk = self.arena_bytes(input_len, output_len < self.bound(input_len));
        let most_linked = if self.has_window() { MAX_LONG_LINKED_BYTES } else { MAX_LINKED_BYTES };
        let for_chain = if is_chained {
            chain::arena_bytes(input_len.min(most_linked).next_power_of_two())
        } else {
            0
        };
        Ok(scratch.get(for_chunk + for_chain)?)
    }

    fn reserve_chain(&mut self, input_len: usize) -> Result<(), OutOfMemory> {
        match &mut self.linker {
            Some(linker) => linker.reserve(input_len),
            none => none.insert(Linker::new(&self.options)?).reserve(input_len),
        }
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
            written += self.put_signpost(chunk.len(), &mut output[written..])?;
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
            self.advance(chunk.len(), len, true);
            written += len;
        }
        Ok(written)
    }

    /// Writes what joins no chain as independent blocks, and the rest as part of one. Also returns whether
    /// a block of the chain has ended the message.
    fn put(
        &mut self,
        input: &[u8],
        (joining, ends_message): (Joining, bool),
        output: &mut [u8],
        arena: &mut [u8],
    ) -> Result<(usize, bool), ErrorKind> {
        let has_window = self.has_window();
        let (chained, piece_bytes) = match (joining, input.len() % self.chunk_bytes) {
            (Joining::Apart, _) => (0, 0),
            _ if has_window => (input.len(), self.chunk_bytes),
            (_, rest) if rest > MOST_LINKED_BYTES => (rest, rest),
            (_, rest) => (rest, MAX_LINKED_BYTES),
        };
        let (apart, rest) = input.split_at(input.len() - chained);
        let mut written = self.put_chunks(apart, output, arena)?;
        if chained == 0 {
            return Ok((written, false));
        }
        let mut pieces = rest.chunks(piece_bytes);
        while let Some(data) = pieces.next() {
            if self.may_put_signpost(data.len()) {
                written += self.put_signpost(data.len(), &mut output[written..])?;
            }
            let linker = self.linker.as_mut().expect("it was reserved");
            let piece = Piece {
                data,
                position: self.next.decoded,
                ends_message: ends_message && pieces.len() == 0,
                is_flushed: joining != Joining::Unflushed && data.len() < self.chunk_bytes,
                is_final: joining == Joining::Final && pieces.len() == 0,
            };
            let (options, output) = (&self.options, &mut output[written..]);
            let result = Arena::run(arena, |arena| linker.write(options, piece, output, arena))?;
            let (len, starts_chain) = result.ok_or(ErrorKind::OutputTooSmall)?;
            self.pass(data.len(), len, starts_chain);
            written += len;
        }
        Ok((written, ends_message))
    }

    /// Whether a signpost could stand before `len` more bytes. It ends any chain, so with a window it waits for the next.
    fn may_put_signpost(&self, len: usize) -> bool {
        !self.has_window()
            || self
                .linker
                .as_ref()
                .is_none_or(|linker| linker.starts_chain(&self.options, self.next.decoded, len))
    }

    /// Writes a signpost if one is due before `len` more bytes, and returns its length.
    #[inline]
    pub(crate) fn put_signpost(
        &mut self,
        len: usize,
        output: &mut [u8],
    ) -> Result<usize, ErrorKind> {
        if !self.trail.is_due(self.next, len) {
            return Ok(0);
        }
        let signpost = self.trail.signpost(self.next, self.options.version(), self.is_in_message);
        let written = signpost.write(output).ok_or(ErrorKind::OutputTooSmall)?;
        self.trail.pass(&signpost);
        if !self.has_window() {
            self.linker.iter_mut().for_each(Linker::close);
        }
        self.pass(0, written, false);
        Ok(written)
    }

    /// Writes a block that has no body.
    fn put_empty(&mut self, header: Header, output: &mut [u8]) -> Result<usize, ErrorKind> {
        let block = output.get_mut(..header.block_len()).ok_or(ErrorKind::OutputTooSmall)?;
        self.pass(0, block.len(), false);
        Ok(header.write_block(&[], &[], self.next.decoded, block))
    }

    /// Accounts for blocks that [`encode_chunk`] wrote. They are `independent` unless they go on with a window.
    pub(crate) fn advance(&mut self, decoded: usize, encoded: usize, independent: bool) {
        let is_entry = self.index.as_ref().is_some_and(|index| index.is_due(self.next));
        if !self.has_window() && (is_entry || may_start_chain(&self.options, decoded)) {
            self.linker.iter_mut().for_each(Linker::close);
        }
        self.pass(decoded, encoded, independent);
    }

    /// Moves past some blocks, and offers them to the index if they are `independent` of all before.
    fn pass(&mut self, decoded: usize, encoded: usize, independent: bool) {
        if let Some(index) = self.index.as_mut().filter(|_| independent) {
            index.note(self.next);
        }
        self.next.decoded += decoded as u64;
        self.next.encoded += encoded as u64;
        self.marks = 0;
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
        // A short last block may be linked, and bring tables.
        let tables = if self.declared_window().is_some() { chain::MOST_PREFACE_BYTES } else { 0 };
        self.blocks_bound(input_len).saturating_add(tables + index::bound(input_len as u64))
    }

    /// The most that `len` bytes take as a signature and blocks.
    fn blocks_bound(&self, len: usize) -> usize {
        let (header_bytes, opening_bytes) = self.framing_bytes();
        // Each full block, the rest, and the empty block that may follow it.
        let headers = (len / self.piece_bytes() + 2) * header_bytes;
        let openings = (len / self.block_size.unwrap_or(MAX_BLOCK_BYTES) + 1) * opening_bytes;
        len.saturating_add(SIGNATURE_BYTES + headers + openings)
    }
}
