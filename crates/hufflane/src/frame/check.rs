//! Decoding one block's body, and testing its checksum.

use super::Upcoming;
use crate::block::{self, Dialect};
use crate::chain::History;
use crate::header::Digest;
use crate::kernel::{Rounding, with_default_floats};
use crate::kind::Kind;
use crate::scratch::Scratch;
use crate::{Corruption, DecodeOptions, ErrorKind};

/// A block's body, with what it takes to decode it.
pub(crate) struct Decoding<'a> {
    pub options: &'a DecodeOptions,
    pub block: Upcoming,
    pub body: &'a [u8],
    /// It has the block's decoded length.
    pub output: &'a mut [u8],
    pub history: &'a mut History,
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
        self.accept();
        Ok(())
    }

    /// Returns the digest of what its checksum covers, and the work that was done in bytes. Nothing may be
    /// handed out from a history that such a block `joins`.
    pub fn unchecked(mut self, joins: bool) -> (Result<Digest, ErrorKind>, usize) {
        let (digest, work) = self.digest(None);
        if joins && digest.is_ok() {
            self.accept();
        }
        (digest, work)
    }

    fn digest(&mut self, rounding: Option<Rounding>) -> (Result<Digest, ErrorKind>, usize) {
        let (result, work) = self.fill(rounding);
        let is_skippable = self.block.header.kind == Kind::Skippable;
        (result.map(|()| Digest::of(if is_skippable { self.body } else { self.output })), work)
    }

    fn fill(&mut self, rounding: Option<Rounding>) -> (Result<(), ErrorKind>, usize) {
        /// Building the first codes of a chain takes as long as decoding so many bytes.
        const CODES_WORK: usize = 2048;
        let (header, len) = (self.block.header, self.output.len());
        if let Some(link) = header.link() {
            if header.needs_history() && !self.history.is_open() {
                return (Err(Corruption::Chain.into()), 0);
            }
            if let Err(error) = self.history.reserve(link, len) {
                return (Err(error.into()), 0);
            }
            if header.kind == Kind::Linked {
                let result =
                    self.history.decode(self.options, (link, self.body), self.output, self.scratch);
                return (result, len + if link.starts_chain { CODES_WORK } else { 0 });
            }
        }
        let form = (Dialect { version: self.block.version, rounding }, header.body_kind());
        with_default_floats(|| {
            block::decode(self.options, form, self.body, self.output, self.scratch)
        })
    }

    fn accept(&mut self) {
        let header = self.block.header;
        match header.link() {
            Some(link) if header.kind == Kind::Linked => {
                self.history.accept_linked(link, self.output.len())
            }
            Some(link) => self.history.accept_kept(link, self.output),
            None => {}
        }
    }
}
