//! The part of a damaged input that is in memory, and the blocks in it.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read};

use byteorder::{ByteOrder, LittleEndian};

use crate::chain::History;
use crate::error::OutOfMemory;
use crate::frame::crc::{self, Implied};
use crate::frame::{Decoding, Upcoming};
use crate::header::{Digest, Header, SEAL_BYTES};
use crate::kind::Kind;
use crate::limits::{BUDGET, MAX_BLOCK_BYTES, NEWEST_VERSION};
use crate::scratch::Scratch;
use crate::source::read_most;
use crate::{DecodeOptions, ErrorKind};

const READ_BYTES: usize = 256 << 10;
/// The distance between the places whose running CRC is kept.
const CRC_STEP: usize = 128;
/// The decoding that guesses may cost: this much, and so much more for each byte of input. Real
/// damage needs a small part of it, and input made to be slow is held to linear time.
const FIRST_CREDIT: u64 = 256 << 20;
const CREDIT_PER_BYTE: u64 = 64;

pub(super) struct Window<R> {
    source: R,
    pub options: DecodeOptions,
    /// The input from `start` on.
    bytes: Vec<u8>,
    start: u64,
    has_ended: bool,
    /// Running CRCs up to each step of `bytes`, as far as they have been needed. With them, the CRC
    /// of any stored block costs the same, whatever length noise claims for it.
    running: Vec<u32>,
    output: Scratch,
    scratch: Scratch,
    /// Of the blocks that have been restored.
    history: History,
    /// Of the blocks that have been tried in a row since one that starts a chain. Those at `unfed` have
    /// yet to join it, which only a linked block makes worth while.
    trial: History,
    unfed: Range<u64>,
    credit: u64,
    /// Whether a block could not be tried for lack of memory, so that it must not be called lost.
    is_starved: bool,
}

/// What may be a block: a valid header, and as many bytes as it claims.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub offset: u64,
    pub header: Header,
}

impl Candidate {
    pub fn end(&self) -> u64 {
        self.offset + self.header.block_len() as u64
    }

    pub fn decoded_len(&self) -> u64 {
        self.header.decoded_len as u64
    }

    fn body(&self) -> Range<u64> {
        self.offset + self.header.len() as u64..self.end()
    }

    /// Whether any bytes at all make a valid body of its kind.
    pub fn is_plain(&self) -> bool {
        matches!(self.header.body_kind(), Kind::Stored | Kind::Run | Kind::Skippable)
    }
}

impl<R: Read> Window<R> {
    pub fn new(source: R, options: DecodeOptions) -> Self {
        Self {
            source,
            options,
            bytes: Vec::new(),
            start: 0,
            has_ended: false,
            running: Vec::new(),
            output: Scratch::new(),
            scratch: Scratch::new(),
            history: History::default(),
            trial: History::default(),
            unfed: 0..0,
            credit: FIRST_CREDIT,
            is_starved: false,
        }
    }

    /// For a source that stands at this offset of the input.
    pub fn starting_at(self, start: u64) -> Self {
        Self { start, ..self }
    }

    /// How much of the input has been let go.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// How much of the input has been read.
    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// The `len` bytes at `offset`, or as many as there are. Those that were let go are none.
    #[inline]
    pub fn get(&mut self, offset: u64, len: usize) -> io::Result<&[u8]> {
        while self.end() < offset + len as u64 && !self.has_ended {
            self.read_more()?;
        }
        let rest = offset.checked_sub(self.start).and_then(|at| self.bytes.get(at as usize..));
        Ok(rest.map_or(&[], |rest| &rest[..len.min(rest.len())]))
    }

    #[cold]
    fn read_more(&mut self) -> io::Result<()> {
        let had = self.bytes.len();
        self.bytes.try_reserve(READ_BYTES).map_err(OutOfMemory::from)?;
        let steps = (had + READ_BYTES) / CRC_STEP + 1;
        self.running.try_reserve(steps - self.running.len()).map_err(OutOfMemory::from)?;
        self.bytes.resize(had + READ_BYTES, 0);
        let count = read_most(&mut self.source, &mut self.bytes[had..])?;
        self.bytes.truncate(had + count);
        self.has_ended = count < READ_BYTES;
        self.credit += CREDIT_PER_BYTE * count as u64;
        Ok(())
    }

    pub fn is_end(&mut self, offset: u64) -> io::Result<bool> {
        Ok(self.get(offset, 1)?.is_empty() && offset >= self.end())
    }

    /// Lets go of the input before `offset`, once that is worth moving the rest for.
    #[inline]
    pub fn release(&mut self, offset: u64) {
        let len = offset.saturating_sub(self.start) as usize;
        if len >= MAX_BLOCK_BYTES.max(self.bytes.len() / 2) {
            self.bytes.drain(..len);
            self.running.clear();
            self.start = offset;
        }
    }

    #[inline]
    pub fn candidate(&mut self, offset: u64) -> io::Result<Option<Candidate>> {
        let Some(header) = Header::starting(self.get(offset, Header::MAX_BYTES)?) else {
            return Ok(None);
        };
        let is_whole = self.get(offset, header.block_len())?.len() == header.block_len();
        Ok(is_whole.then_some(Candidate { offset, header }))
    }

    /// The decoded bytes of `block`, if it passes its checksum at `position`.
    pub fn decode(&mut self, block: Candidate, position: u64) -> Result<&[u8], ErrorKind> {
        let result = self.attempt(block, false, |decoding| decoding.verified(position));
        result.or_else(|error| {
            // The one thing that format 2 has and the newest lacks is decimals in other roundings.
            let in_format_2 = |decoding: Decoding| {
                let block = Upcoming { version: 2, ..decoding.block };
                Decoding { block, ..decoding }.verified(position)
            };
            match (block.header.kind, &error) {
                (Kind::Decimals, ErrorKind::ChecksumMismatch { .. }) => {
                    self.attempt(block, false, in_format_2).map_err(|_| error)
                }
                _ => Err(error),
            }
        })?;
        self.credit += 8 * block.decoded_len();
        if block.header.last {
            self.forget_history();
        }
        Ok(&self.output.contents()[..block.header.decoded_len])
    }

    /// Where `block` must stand in its stream to be intact. `None` if it does not decode, or if
    /// guessing has cost too much.
    pub fn implied(&mut self, block: Candidate) -> Option<Implied> {
        if block.offset < self.start {
            return None;
        }
        if !self.join_trial(block) && block.header.needs_history() {
            return None;
        }
        let Range { start, end } = self.indices(block.body());
        let digest = match block.header.body_kind() {
            Kind::Windowed => return Some(self.implied_by_seal(block)),
            Kind::Run => Digest::with_crc(crc::of_run(self.bytes[start], block.header.decoded_len)),
            Kind::Stored | Kind::Skippable => {
                Digest::with_crc(crc::of_suffix(self.crc_to(end), self.crc_to(start), end - start))
            }
            Kind::Linked => self.feed_trial()?,
            _ => self.digest(block, false)?,
        };
        Some(Implied::new(block.header.checksum, block.header.checksum_of(digest, 0)))
    }

    /// Where a windowed block must stand, whether or not the bytes that it copies are there.
    fn implied_by_seal(&mut self, block: Candidate) -> Implied {
        let Range { start, end } = self.indices(block.body());
        let (stored, sealed) = (LittleEndian::read_u32(&self.bytes[start..]), start + SEAL_BYTES);
        let digest =
            Digest::with_crc(crc::of_suffix(self.crc_to(end), self.crc_to(sealed), end - sealed));
        Implied::new(stored, block.header.seal_of(digest, 0))
    }

    /// Whether the own bytes of `block` are intact at `position`, although it failed with `error`. A windowed block
    /// may lack its sources, and an opening its dictionary.
    pub fn is_intact_but_unusable(
        &self,
        block: Candidate,
        position: u64,
        error: &ErrorKind,
    ) -> bool {
        match block.header.kind {
            Kind::Windowed => {
                block.header.check_seal(&self.bytes[self.indices(block.body())], position).is_ok()
            }
            Kind::Opening => !matches!(error, ErrorKind::ChecksumMismatch { .. }),
            _ => false,
        }
    }

    /// Lets the blocks after `len` lost bytes copy from those before them.
    pub fn lose(&mut self, len: u64) -> Result<(), OutOfMemory> {
        self.history.lose(&self.options, len)
    }

    /// The same for a block which shows that its chain has a window.
    pub fn lose_windowed(&mut self, block: Candidate) -> Result<(), OutOfMemory> {
        self.history.close();
        self.lose(block.decoded_len())
    }

    /// Whether the last chain that was restored has a window, and so may be of any length.
    pub fn has_opening(&self) -> bool {
        self.history.has_opening()
    }

    /// The next blocks are of another stream.
    pub fn forget_history(&mut self) {
        self.history = History::default();
    }

    /// Whether so much decoding can be spent on a side issue, with plenty left for finding blocks.
    pub fn can_spare(&self, decoded_bytes: u64) -> bool {
        self.credit >= decoded_bytes + FIRST_CREDIT / 4
    }

    /// Fails if a block could not be tried for lack of memory.
    pub fn check_not_starved(&self) -> Result<(), OutOfMemory> {
        if self.is_starved { Err(OutOfMemory) } else { Ok(()) }
    }

    /// Adds `block` to the chain that is being tried, if it starts one or comes next.
    fn join_trial(&mut self, block: Candidate) -> bool {
        if block.header.role().starts_chain {
            self.unfed = block.offset..block.offset;
        }
        let joins = block.offset == self.unfed.end && self.unfed.start >= self.start;
        self.unfed.end = if joins { block.end() } else { self.unfed.end };
        joins
    }

    /// Brings the chain that is being tried up to date, and returns the digest of its last block.
    fn feed_trial(&mut self) -> Option<Digest> {
        let (Range { start: mut offset, end }, mut digest) =
            (core::mem::take(&mut self.unfed), None);
        while offset < end {
            let header = Header::starting(&self.bytes[self.indices(offset..end)])?;
            let block = Candidate { offset, header };
            if header.link().is_some() {
                digest = Some(self.digest(block, true)?);
            }
            offset = block.end();
        }
        self.unfed = end..end;
        digest
    }

    fn digest(&mut self, block: Candidate, is_fed: bool) -> Option<Digest> {
        // As much as the deepest nesting can cost, so long false blocks leave some for true ones.
        if self.credit < (1 + BUDGET as u64) * block.decoded_len() {
            return None;
        }
        let mut work = 0;
        let digest = self.attempt(block, true, |decoding| {
            let digest;
            (digest, work) = decoding.unchecked(is_fed);
            digest
        });
        self.credit = self.credit.saturating_sub(work as u64);
        digest.ok()
    }

    /// Lends `decode` the body of `block`, and room for what it stands for.
    fn attempt<T>(
        &mut self,
        block: Candidate,
        is_trial: bool,
        decode: impl FnOnce(Decoding) -> Result<T, ErrorKind>,
    ) -> Result<T, ErrorKind> {
        let body = &self.bytes[self.indices(block.body())];
        let result = self.output.get(MAX_BLOCK_BYTES).map_err(ErrorKind::from).and_then(|output| {
            decode(Decoding {
                options: &self.options,
                // The signature may be lost, and the newest format holds the older ones.
                block: Upcoming { start: 0, version: NEWEST_VERSION, header: block.header },
                body,
                output: &mut output[..block.header.decoded_len],
                history: if is_trial { &mut self.trial } else { &mut self.history },
                help: Default::default(),
                scratch: &mut self.scratch,
            })
        });
        self.is_starved |= matches!(result, Err(ErrorKind::OutOfMemory));
        result
    }

    fn indices(&self, offsets: Range<u64>) -> Range<usize> {
        (offsets.start - self.start) as usize..(offsets.end - self.start) as usize
    }

    /// The CRC of `bytes[..end]`.
    fn crc_to(&mut self, end: usize) -> u32 {
        let extended = |crc: u32, bytes: &[u8]| -> u32 {
            let mut hasher = crc32fast::Hasher::new_with_initial(crc);
            hasher.update(bytes);
            hasher.finalize()
        };
        let step = end / CRC_STEP;
        while self.running.len() <= step {
            let next = self.running.last().map_or(0, |&crc| {
                extended(crc, &self.bytes[(self.running.len() - 1) * CRC_STEP..][..CRC_STEP])
            });
            self.running.push(next);
        }
        extended(self.running[step], &self.bytes[step * CRC_STEP..end])
    }
}
