//! What a receiver keeps between the blocks of a chain.
//!
//! A block is decoded beside the history, and joins it only when the caller has tested its checksum.

use alloc::vec::Vec;
use core::fmt;

use super::bits::SLACK_BYTES;
use super::codes::FLAT_RECEIVING;
use super::opening::{self, Seed};
use super::preface::Preface;
use super::read;
use crate::code::linked::{RECENT, ReceivingCodes};
use crate::error::OutOfMemory;
use crate::limits::{MAX_LINKED_BYTES, MAX_LONG_LINKED_BYTES, NEAR_BYTES, WINDOW_SLACK};
use crate::past::{Earlier, Past};
use crate::ring::{FIRST_BYTES, Ring, Room};
use crate::scratch::Scratch;
use crate::{Corruption, DecodeOptions, Dictionary, ErrorKind};

// Without a window, all of it fits in 256 KiB even while the ring grows.
const _: () = assert!(
    FIRST_BYTES + NEAR_BYTES + MAX_LINKED_BYTES + 2 * WINDOW_SLACK + size_of::<ReceivingCodes>()
        < 255 << 10
);

/// Where a block stands in its chain.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub starts_chain: bool,
    /// Whether a later block could go on with the chain.
    pub may_go_on: bool,
}

#[derive(Clone)]
pub(crate) struct History {
    ring: Ring,
    /// While the ring is empty: how many bytes of the window are filled, all of them at the end of the caller's own output.
    borrowed: usize,
    /// That of a chain which began with an opening.
    window: Option<usize>,
    /// Whether a chain has been started, and all of its blocks so far have been accepted.
    is_open: bool,
    seed: Seed,
    recent: [usize; RECENT],
    /// The chain's codes, once it has had a linked block. They are on the heap, where a `Box` could abort.
    codes: Vec<ReceivingCodes>,
}

impl Default for History {
    fn default() -> Self {
        let (ring, codes) = (Ring::new(0, NEAR_BYTES), Vec::new());
        Self {
            ring,
            borrowed: 0,
            window: None,
            is_open: false,
            seed: Seed::None,
            recent: [1; RECENT],
            codes,
        }
    }
}

impl History {
    /// Whether a block can go on with a chain here.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Whether the last chain started with an opening.
    #[cfg(feature = "std")]
    pub fn has_opening(&self) -> bool {
        self.window.is_some()
    }

    pub fn held_bytes(&self) -> usize {
        self.ring.held_bytes()
    }

    /// Ends the chain, and keeps the memory for the next.
    pub fn close(&mut self) {
        (self.is_open, self.borrowed) = (false, 0);
    }

    fn start(&mut self, window: Option<usize>, seed: Seed) {
        self.ring.clear();
        self.ring.set_window(window.unwrap_or(0), NEAR_BYTES);
        (self.borrowed, self.window, self.seed, self.recent) = (0, window, seed, [1; RECENT]);
        self.codes.clear();
    }

    /// Starts a chain from the body of an opening that has passed its checksum. That takes no memory.
    pub fn open(&mut self, options: &DecodeOptions, body: &[u8]) -> Result<(), ErrorKind> {
        let (window, seed) = opening::read(options, body)?;
        self.start(Some(window), seed);
        self.is_open = true;
        Ok(())
    }

    /// Takes the memory for a block of `len` bytes, so that nothing can fail once one is decoded.
    #[inline]
    pub fn reserve(&mut self, link: Link, len: usize) -> Result<(), OutOfMemory> {
        if link.may_go_on || !link.starts_chain {
            self.codes.try_reserve_exact(1 - self.codes.len())?;
            self.ring.reserve(len)?;
        }
        Ok(())
    }

    /// Whether the chain's next bytes can stay where the caller has them.
    pub fn may_borrow(&self) -> bool {
        self.is_open && self.window.is_some() && self.ring.is_empty()
    }

    pub fn borrow(&mut self, len: usize) {
        self.borrowed = (self.borrowed + len).min(self.ring.window());
    }

    #[cfg(feature = "threads")]
    pub fn borrowed_bytes(&self) -> usize {
        self.borrowed
    }

    /// Copies what it has borrowed from the end of the caller's `earlier` output.
    pub fn take_over(&mut self, earlier: Earlier) -> Result<(), OutOfMemory> {
        if self.borrowed > 0 {
            self.ring.reserve(self.borrowed)?;
        }
        while self.borrowed > 0 {
            let (part, start) =
                earlier.locate(self.borrowed).expect("the caller keeps what is borrowed");
            self.ring.append(&part[start..]);
            self.borrowed -= part.len() - start;
        }
        Ok(())
    }

    /// What a windowed block with this `reach` may copy from.
    pub fn past<'a>(
        &'a self,
        reach: usize,
        earlier: Option<Earlier<'a>>,
    ) -> Result<Past<'a>, Corruption> {
        if reach > self.window.filter(|_| self.is_open).ok_or(Corruption::Chain)? {
            return Err(Corruption::Offset);
        }
        let borrowed =
            earlier.filter(|_| self.borrowed > 0).map(|earlier| earlier.last(self.borrowed));
        Ok(Past::new(self.seed.bytes(), borrowed.unwrap_or_else(|| self.ring.held()), reach))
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
        let (copy, beside) = scratch
            .get(body.len() + SLACK_BYTES + out.len() + WINDOW_SLACK)?
            .split_at_mut(body.len() + SLACK_BYTES);
        self.close();
        let has_room = !link.starts_chain && self.window >= Some(MAX_LONG_LINKED_BYTES);
        if out.len() > MAX_LINKED_BYTES && !has_room {
            return Err(Corruption::BlockTooLarge.into());
        }
        let mut preface = Preface::of(options, body, link.starts_chain)?;
        if link.starts_chain && !link.may_go_on {
            // A message that stands alone needs no history, and no copy of its first codes.
            let (mut own, mut codes) = (None, first_codes(preface.dictionary));
            if preface.has_codes() {
                let own = own.insert(codes.clone());
                codes = preface.renew(options, own).map(|()| &*own)?;
            }
            let known = (codes, preface.dictionary.map(|words| &*words.0));
            let room =
                Room { bytes: beside, block: 0..out.len(), older_end: 0, window: NEAR_BYTES };
            return Ok(read::read(
                options.kernels,
                preface.bits(copy),
                known,
                &mut [1; RECENT],
                (room, out),
            )?);
        }
        if link.starts_chain {
            self.start(None, preface.dictionary.cloned().map_or(Seed::None, Seed::Dictionary));
        }
        let dictionary = self.seed.dictionary();
        if self.codes.is_empty() {
            self.codes.push(first_codes(dictionary).clone());
        }
        preface.renew(options, &mut self.codes[0])?;
        let (known, room) =
            ((&self.codes[0], dictionary.map(|words| &*words.0)), self.ring.room(out.len()));
        Ok(read::read(options.kernels, preface.bits(copy), known, &mut self.recent, (room, out))?)
    }

    /// Adds the `len` bytes that [`decode`](Self::decode) has just given, and that have passed their checksum.
    pub fn accept_linked(&mut self, link: Link, len: usize) {
        self.is_open = link.may_go_on;
        self.ring.accept(if link.may_go_on { len } else { 0 });
    }

    /// Adds the bytes of a kept or windowed block that has passed its checksum, after [`reserve`](Self::reserve).
    pub fn accept_kept(&mut self, link: Link, bytes: &[u8]) {
        self.is_open = link.may_go_on && (link.starts_chain || self.is_open);
        if self.is_open {
            if link.starts_chain {
                self.start(None, Seed::None);
            }
            self.ring.append(bytes);
        }
    }
}

#[cfg(feature = "std")]
impl History {
    /// Lets `attempt` decode a block that starts no chain, and takes back what that changed if it fails.
    pub fn attempt<T, E>(
        &mut self,
        attempt: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let (is_open, recent, codes) = (self.is_open, self.recent, self.codes.first().cloned());
        attempt(self).inspect_err(|_| {
            (self.is_open, self.recent) = (is_open, recent);
            self.codes.clear();
            self.codes.extend(codes);
        })
    }

    /// Puts zeros in the place of `len` bytes that are lost, so that later blocks can still copy from those
    /// before them. If an opening may be lost too, the options stand in for it.
    pub fn lose(&mut self, options: &DecodeOptions, len: u64) -> Result<(), OutOfMemory> {
        if self.window.is_none() {
            // Blocks that are no part of a chain may stand in it, and a chain without a window soon starts afresh.
            if self.is_open {
                return Ok(());
            }
            let dictionary = options.dictionaries.latest().cloned().map(Seed::Dictionary);
            let seed = options.reference.clone().map(Seed::Reference).or(dictionary);
            self.start(
                Some(options.max_window.min(crate::limits::MAX_WINDOW_BYTES)),
                seed.unwrap_or_default(),
            );
        }
        self.is_open = true;
        // Before the first intact byte, a gap needs no zeros: nothing can be copied from there.
        if self.ring.is_empty() { Ok(()) } else { self.ring.append_zeros(len) }
    }
}

fn first_codes(dictionary: Option<&Dictionary>) -> &ReceivingCodes {
    dictionary.map_or(&FLAT_RECEIVING, |words| &words.0.receiving)
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("History")
            .field("window", &self.window)
            .field("is_open", &self.is_open)
            .finish_non_exhaustive()
    }
}
