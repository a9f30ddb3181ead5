//! Decoding one block's body, and testing its checksum.

use super::Upcoming;
use crate::block::{self, Dialect, Unpacked};
use crate::chain::History;
use crate::header::{Digest, Header};
use crate::kernel::{Rounding, with_default_floats};
use crate::kind::Kind;
use crate::past::Earlier;
use crate::scratch::Scratch;
use crate::{Corruption, DecodeOptions, ErrorKind};

/// What a caller has that spares a decoder some work.
#[derive(Clone, Copy, Default)]
pub(crate) struct Help<'a> {
    /// The output so far. A caller that gives it for one block gives it for all the rest, so a window need not copy it.
    pub earlier: Option<Earlier<'a>>,
    pub done: Option<&'a Done<'a>>,
}

/// What was done for a block before its turn.
#[cfg_attr(not(feature = "threads"), expect(dead_code, reason = "only threads work ahead"))]
#[allow(clippy::large_enum_variant, reason = "a box could abort, and most blocks are windowed")]
pub(crate) enum Done<'a> {
    /// It needs no history, and its output is filled and has passed its checksum.
    Decoded,
    /// It is a windowed one, whose seal is right.
    Unpacked(Unpacked<'a>),
}

/// A block's body, with what it takes to decode it.
pub(crate) struct Decoding<'a> {
    pub options: &'a DecodeOptions,
    pub block: Upcoming,
    pub body: &'a [u8],
    /// It has the block's decoded length.
    pub output: &'a mut [u8],
    pub history: &'a mut History,
    pub help: Help<'a>,
    pub scratch: &'a mut Scratch,
}

impl Decoding<'_> {
    /// Fills the output, if the block is intact at `position` in its stream, and then adds it to its chain.
    #[inline]
    pub fn checked(self, position: u64) -> Result<(), ErrorKind> {
        // A fuzzer cannot guess checksums, and would never get past the first block.
        let is_trusted = cfg!(fuzzing) && !self.options.needs_checksums;
        if is_trusted { self.unchecked(true).0.map(drop) } else { self.verified(position) }
    }

    /// The same in every build.
    pub fn verified(mut self, position: u64) -> Result<(), ErrorKind> {
        let header = self.block.header;
        match self.help.done {
            Some(Done::Decoded) => return self.make_room().and_then(|()| self.accept()),
            None if header.kind == Kind::Windowed => header.check_seal(self.body, position)?,
            _ => {}
        }
        let may_be_rounded = header.kind == Kind::Decimals && self.block.version == 2;
        let mut checksum = |rounding: Option<Rounding>| -> Result<u32, ErrorKind> {
            Ok(header.checksum_of(self.digest(rounding).0?, position))
        };
        let (stored, computed) = (header.checksum, checksum(None)?);
        let mut is_intact = computed == stored;
        // Release 0.2.0 divided in whatever rounding its host had set, and only the checksum tells which.
        for rounding in Rounding::ALL {
            is_intact = is_intact || (may_be_rounded && checksum(Some(rounding))? == stored);
        }
        if !is_intact {
            return Err(ErrorKind::ChecksumMismatch { stored, computed });
        }
        self.accept()
    }

    /// Returns the digest of what its checksum covers, and the work that was done in bytes. Nothing may be
    /// handed out from a history that such a block `joins`.
    pub fn unchecked(mut self, joins: bool) -> (Result<Digest, ErrorKind>, usize) {
        let (digest, work) = self.digest(None);
        (
            digest
                .and_then(|digest| if joins { self.accept().map(|()| digest) } else { Ok(digest) }),
            work,
        )
    }

    fn digest(&mut self, rounding: Option<Rounding>) -> (Result<Digest, ErrorKind>, usize) {
        let (result, work) = self.fill(rounding);
        let has_no_data = self.block.header.body_kind() == Kind::Skippable;
        (result.map(|()| Digest::of(if has_no_data { self.body } else { self.output })), work)
    }

    /// Whether the history will only note that the caller has the block's bytes.
    fn is_borrowed(&self) -> bool {
        let header = self.block.header;
        self.help.earlier.is_some()
            && header.goes_on()
            && header.kind != Kind::Linked
            && self.history.may_borrow()
    }

    /// Takes the memory that the block's chain needs for it.
    #[inline]
    fn make_room(&mut self) -> Result<(), ErrorKind> {
        let header = self.block.header;
        if header.decoded_len == 0 || self.is_borrowed() {
            return Ok(());
        }
        if let Some(earlier) = self.help.earlier.filter(|_| !header.role().starts_chain) {
            self.history.take_over(earlier)?;
        }
        // Only a linked block is decoded inside the history.
        let link = header.link().filter(|link| link.may_go_on || header.kind == Kind::Linked);
        Ok(link.map_or(Ok(()), |link| self.history.reserve(link, header.decoded_len))?)
    }

    fn fill(&mut self, rounding: Option<Rounding>) -> (Result<(), ErrorKind>, usize) {
        /// Building the first codes of a chain takes as long as decoding so many bytes.
        const CODES_WORK: usize = 2048;
        let (header, len) = (self.block.header, self.output.len());
        if header.needs_history() && !self.history.is_open() {
            return (Err(Corruption::Chain.into()), 0);
        }
        if let Err(error) = self.make_room() {
            return (Err(error), 0);
        }
        match (header.kind, header.link()) {
            (Kind::Linked, Some(link)) => {
                let result =
                    self.history.decode(self.options, (link, self.body), self.output, self.scratch);
                (result, len + if link.starts_chain { CODES_WORK } else { 0 })
            }
            (Kind::Windowed, _) => (self.fill_from_window(), len),
            _ => {
                let form = (Dialect { version: self.block.version, rounding }, header.body_kind());
                with_default_floats(|| {
                    block::decode(self.options, form, self.body, self.output, self.scratch)
                })
            }
        }
    }

    fn fill_from_window(&mut self) -> Result<(), ErrorKind> {
        let (reach, repeats) = Header::split_windowed(self.body);
        let past = self.history.past(reach, self.help.earlier)?;
        if let Some(Done::Unpacked(unpacked)) = self.help.done {
            return Ok(unpacked.copy(self.options.kernels, Some(&past), self.output)?);
        }
        let repeats = (self.block.version, repeats);
        with_default_floats(|| {
            block::decode_windowed(self.options, repeats, &past, self.output, self.scratch)
        })
    }

    fn accept(&mut self) -> Result<(), ErrorKind> {
        let (header, len) = (self.block.header, self.output.len());
        match (header.kind, header.link()) {
            (_, None) => {}
            (Kind::Opening, _) => self.history.open(self.options, self.body)?,
            (Kind::Linked, Some(link)) => self.history.accept_linked(link, len),
            _ if self.is_borrowed() => self.history.borrow(len),
            (_, Some(link)) => self.history.accept_kept(link, self.output),
        }
        Ok(())
    }
}
