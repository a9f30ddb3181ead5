//! What a receiver keeps between the blocks of a chain.
//!
//! A block is decoded beside the history, and joins it only when the caller has tested its checksum.

use alloc::vec::Vec;
use core::fmt;

use super::bits::{BitReader, SLACK_BYTES};
use super::codes::{self, FIRST_CODE, HAS_DICTIONARY, HAS_PREFACE, ID_BYTES};
use super::read;
use crate::code::linked::{RECENT, ReceivingCode, ReceivingCodes};
use crate::error::OutOfMemory;
use crate::fields::Fields;
use crate::kernel::zeroed;
use crate::limits::{MAX_LINKED_BYTES, WINDOW_BYTES, WINDOW_SLACK};
use crate::scratch::Scratch;
use crate::{Corruption, DecodeOptions, Dictionary, ErrorKind};

/// A connection that sends little never needs more. Both sizes fit in 256 KiB while it grows.
const FIRST_BYTES: usize = 8 << 10;
const FULL_BYTES: usize = WINDOW_BYTES + MAX_LINKED_BYTES;

const _: () =
    assert!(FIRST_BYTES + FULL_BYTES + 2 * WINDOW_SLACK + size_of::<ReceivingCodes>() < 255 << 10);

/// Where a block stands in its chain.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub starts_chain: bool,
    /// Whether a later block could go on with the chain.
    pub may_go_on: bool,
}

#[derive(Clone, Default)]
pub(crate) struct History {
    /// The end of the chain's bytes, room for a block, and slack.
    bytes: Vec<u8>,
    len: usize,
    /// Whether a chain has been started, and all of its blocks so far have been accepted.
    is_open: bool,
    /// For as long as it stands just before `bytes`.
    dictionary: Option<Dictionary>,
    recent: [usize; RECENT],
    /// The chain's codes, once it has had a linked block. They are on the heap, where a `Box` could abort.
    codes: Vec<ReceivingCodes>,
}

/// What a linked body has before its bits.
struct Preface<'a> {
    dictionary: Option<&'a Dictionary>,
    /// Its first byte, or 0 if there is none.
    flags: u8,
    rest: Fields<'a>,
}

impl<'a> Preface<'a> {
    fn of(
        options: &'a DecodeOptions,
        body: &'a [u8],
        starts_chain: bool,
    ) -> Result<Self, ErrorKind> {
        let mut this = Self { dictionary: None, flags: 0, rest: Fields(body) };
        if body.first().is_some_and(|first| first & HAS_PREFACE != 0) {
            this.flags = this.rest.number(1)? as u8;
        }
        if this.flags >= if starts_chain { HAS_DICTIONARY << 1 } else { HAS_DICTIONARY } {
            return Err(Corruption::Reserved.into());
        }
        if this.flags & HAS_DICTIONARY != 0 {
            let needed = this.rest.wide_number(ID_BYTES)? as u32;
            this.dictionary = Some(
                options.dictionaries.find(needed).ok_or(ErrorKind::DictionaryNeeded { needed })?,
            );
        }
        Ok(this)
    }

    fn has_codes(&self) -> bool {
        self.flags & !(HAS_PREFACE | HAS_DICTIONARY) != 0
    }

    /// Reads its tables into `codes`.
    fn renew(
        &mut self,
        options: &DecodeOptions,
        codes: &mut ReceivingCodes,
    ) -> Result<(), Corruption> {
        for (place, code) in
            codes.iter_mut().enumerate().filter(|(place, _)| self.flags & FIRST_CODE << place != 0)
        {
            *code = ReceivingCode::new(options.kernels.decode_table(&codes::read(
                options.kernels,
                place,
                &mut self.rest,
            )?));
        }
        Ok(())
    }

    /// The bits after it, copied to where they have slack.
    fn bits<'b>(&self, room: &'b mut [u8]) -> BitReader<'b> {
        let (bits, slack) = room[..self.rest.0.len() + SLACK_BYTES].split_at_mut(self.rest.0.len());
        bits.copy_from_slice(self.rest.0);
        slack.fill(0);
        BitReader::new(&room[..self.rest.0.len() + SLACK_BYTES], usize::from(self.flags == 0))
    }
}

impl History {
    /// Whether a block can go on with a chain here.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    #[cfg(feature = "std")]
    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        if !self.is_open {
            return Ok(Self::default());
        }
        let (mut bytes, mut codes) = (zeroed(self.bytes.len()).ok_or(OutOfMemory)?, Vec::new());
        bytes[..self.len].copy_from_slice(&self.bytes[..self.len]);
        codes.try_reserve_exact(1)?;
        codes.extend_from_slice(&self.codes);
        Ok(Self { bytes, codes, dictionary: self.dictionary.clone(), ..*self })
    }

    /// Ends the chain, and keeps the memory for the next.
    pub fn close(&mut self) {
        self.is_open = false;
    }

    /// Takes the memory for a block of `len` bytes, so that nothing can fail once one is decoded.
    pub fn reserve(&mut self, link: Link, len: usize) -> Result<(), OutOfMemory> {
        let kept = if link.starts_chain { 0 } else { self.len };
        let wanted =
            WINDOW_SLACK + if kept + len <= FIRST_BYTES { FIRST_BYTES } else { FULL_BYTES };
        if self.bytes.len() < wanted && (link.may_go_on || !link.starts_chain) {
            self.codes.try_reserve_exact(1 - self.codes.len())?;
            let mut bytes = zeroed(wanted).ok_or(OutOfMemory)?;
            bytes[..kept].copy_from_slice(&self.bytes[..kept]);
            self.bytes = bytes;
        }
        Ok(())
    }

    /// Lets go of the oldest bytes, if that is needed for `len` more. No match could reach them.
    fn make_room(&mut self, len: usize) {
        if self.len + len > FULL_BYTES {
            let kept = WINDOW_BYTES.min(FULL_BYTES - len);
            self.bytes.copy_within(self.len - kept..self.len, 0);
            (self.len, self.dictionary) = (kept, None);
        }
    }

    fn start(&mut self, dictionary: Option<&Dictionary>) {
        (self.len, self.dictionary, self.recent) = (0, dictionary.cloned(), [1; RECENT]);
        self.codes.clear();
    }

    /// Fills `out` from a linked body, after [`reserve`](Self::reserve). Unless it fails for lack of
    /// memory, the chain is then closed until the block is [accepted](Self::accept_linked).
    pub fn decode(
        &mut self,
        options: &DecodeOptions,
        (link, body): (Link, &[u8]),
        out: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<(), ErrorKind> {
        let (room, beside) = scratch
            .get(body.len() + SLACK_BYTES + out.len() + WINDOW_SLACK)?
            .split_at_mut(body.len() + SLACK_BYTES);
        self.close();
        let mut preface = Preface::of(options, body, link.starts_chain)?;
        let first_codes =
            preface.dictionary.map_or(&codes::FLAT_RECEIVING, |words| &words.0.receiving);
        if link.starts_chain && !link.may_go_on {
            // A message that stands alone needs no history, and no copy of its first codes.
            let mut own = None;
            let codes = if preface.has_codes() {
                let codes = own.insert(first_codes.clone());
                preface.renew(options, codes).map(|()| &*codes)?
            } else {
                first_codes
            };
            let known = (codes, preface.dictionary.map(|words| &*words.0));
            read::read(
                options.kernels,
                preface.bits(room),
                known,
                &mut [1; RECENT],
                (beside, 0..out.len()),
            )?;
            out.copy_from_slice(&beside[..out.len()]);
            return Ok(());
        }
        if link.starts_chain {
            self.start(preface.dictionary);
        }
        if self.codes.is_empty() {
            self.codes.push(first_codes.clone());
        }
        preface.renew(options, &mut self.codes[0])?;
        self.make_room(out.len());
        let (known, block) = (
            (&self.codes[0], self.dictionary.as_ref().map(|words| &*words.0)),
            self.len..self.len + out.len(),
        );
        read::read(
            options.kernels,
            preface.bits(room),
            known,
            &mut self.recent,
            (&mut self.bytes, block.clone()),
        )?;
        out.copy_from_slice(&self.bytes[block]);
        Ok(())
    }

    /// Adds the `len` bytes that [`decode`](Self::decode) has just given, and that have passed their checksum.
    pub fn accept_linked(&mut self, link: Link, len: usize) {
        self.is_open = link.may_go_on;
        self.len += if link.may_go_on { len } else { 0 };
    }

    /// Adds the bytes of a kept block that has passed its checksum, after [`reserve`](Self::reserve).
    pub fn accept_kept(&mut self, link: Link, bytes: &[u8]) {
        self.is_open = link.may_go_on && (link.starts_chain || self.is_open);
        if !self.is_open {
            return;
        }
        if link.starts_chain {
            self.start(None);
        }
        if bytes.len() > WINDOW_BYTES {
            (self.len, self.dictionary) = (0, None);
        }
        let bytes = &bytes[bytes.len().saturating_sub(WINDOW_BYTES)..];
        self.make_room(bytes.len());
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("History")
            .field("len", &self.len)
            .field("is_open", &self.is_open)
            .finish_non_exhaustive()
    }
}
