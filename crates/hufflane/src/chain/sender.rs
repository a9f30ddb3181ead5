//! What a sender keeps between the blocks of a chain, and writing a linked body from it.

use alloc::vec::Vec;
use core::fmt;

use super::bits::{BitWriter, SLACK_BYTES};
use super::codes::{self, HAS_DICTIONARY, HAS_PREFACE, ID_BYTES, MOST_TABLE_BYTES};
use super::sequences::Sequences;
use crate::Dictionary;
use crate::arena::{ALIGNMENT, Arena};
use crate::code::Counts;
use crate::code::linked::{RECENT, SendingCodes};
use crate::dictionary::Prepared;
use crate::error::OutOfMemory;
use crate::fields::Body;
use crate::kernel::{COMPARED, Kernels, zeroed};
use crate::limits::{MAX_LINKED_BYTES, MAX_PREFACE_BYTES, NEAR_BYTES, WINDOW_SLACK};
use crate::lz::far::FarMatches;
use crate::lz::finder::{self, Text};
use crate::lz::{Lazy, LinkParser, Sink};
use crate::past::Earlier;
use crate::ring::Ring;

/// A message that stands alone copies mostly from its dictionary, so more care would save under 1% of its bytes.
const ALONE: LinkParser = LinkParser {
    lazy: Lazy { nice_len: 0, inserted: 0, patience_log: 5 },
    most_lazy_bytes: usize::MAX,
};
/// With the near bytes and the codes, this fills the 256 KiB that a connection may hold.
const TABLE_BYTES: usize = 64 << 10;
/// When the near bytes are as many as a link can reach, so many are kept, which leaves room for any linked block.
const KEPT_BYTES: usize = NEAR_BYTES - MAX_LINKED_BYTES;
/// Bytes that went in another form are remembered only at these steps. A longer match is still found,
/// and then extended backwards.
const KEPT_STEP: usize = 7;
/// New codes are first considered after so many bytes. Fewer cannot pay for a table.
const FIRST_REVIEW_BYTES: usize = 1024;
/// Then after three times as many as so far, up to this. A review takes as long as coding 4 KiB.
const LONGEST_REVIEW_BYTES: usize = 128 << 10;
/// A far match adds as much to the counts as so many bytes of a log do, however long it is.
const BYTES_PER_MATCH: usize = 32;
/// Once the codes have settled, so many sequences of a block stand for all of it.
const SAMPLED_SEQUENCES: usize = 512;
/// A chain's new codes will code at least this many times the bytes that were counted for them.
const CHAIN_USES: u64 = 2;
/// If new codes were not sent because their block took another form, they wait for at most so many bytes, and for
/// no more than the chain has. Its first line has nothing to copy, and so often suits no inherited codes.
const RETRY_BYTES: usize = 16 << 10;
pub(crate) const MOST_PREFACE_BYTES: usize = 1 + ID_BYTES + 4 * MOST_TABLE_BYTES;
const _: () = assert!(MOST_PREFACE_BYTES <= MAX_PREFACE_BYTES && COMPARED <= WINDOW_SLACK);

/// The working memory to draft a block of `len` bytes.
pub(crate) fn arena_bytes(len: usize) -> usize {
    let alone = len + WINDOW_SLACK + table_bytes_alone(len);
    body_bytes(len) + Sequences::bytes_for(len) + alone + 4 * ALIGNMENT
}

fn body_bytes(len: usize) -> usize {
    MOST_PREFACE_BYTES + Sequences::most_bytes(len) + SLACK_BYTES
}

/// An entry for every second position, so that a short message has little to clear.
fn table_bytes_alone(len: usize) -> usize {
    (2 * len.next_power_of_two()).clamp(ALIGNMENT, TABLE_BYTES)
}

/// A linked body, and what would change if it were sent.
pub(crate) struct Draft<'a> {
    pub body: &'a [u8],
    recent: [usize; RECENT],
    /// How much of the body is tables. If any is, the sender's spare codes are then the chain's.
    pub table_bytes: usize,
}

/// Writes a preface, if the block has any need of one, and then its bits.
fn write<'a>(
    kernels: Kernels,
    (block, sequences): (&[u8], &Sequences),
    codes: &SendingCodes,
    (flags, preface_len): (u8, usize),
    body: &'a mut [u8],
) -> &'a [u8] {
    body[0] = HAS_PREFACE | flags;
    let mut bits = BitWriter::new(body, if flags == 0 { 0 } else { preface_len });
    bits.put((0, u32::from(flags == 0)));
    let len = kernels.with_bit_instructions(
        #[inline(always)]
        || sequences.write(block, &codes.tables, bits),
    );
    &body[..len]
}

/// A preface with room for its first byte, and the id of any dictionary. Also returns its flags so far.
fn preface<'a>(body: &'a mut [u8], dictionary: Option<&Prepared>) -> (Body<'a>, u8) {
    let mut preface = Body::new(body);
    let id = dictionary.map(|dictionary| dictionary.id.to_le_bytes());
    preface
        .claim(1)
        .map(drop)
        .and_then(|()| preface.bytes(id.as_ref().map_or(&[], |id| id)))
        .expect("it has room");
    (preface, if id.is_some() { HAS_DICTIONARY } else { 0 })
}

/// The matches of a block that has no history but a dictionary.
pub(super) fn search_alone<'a>(
    kernels: Kernels,
    dictionary: &Prepared,
    block: &[u8],
    arena: &mut Arena<'a>,
) -> Result<Sequences<'a>, OutOfMemory> {
    let mut sequences = Sequences::new(block.len(), [1; RECENT], arena)?;
    let mut arena = arena.lend();
    let (bytes, table) =
        (arena.take(block.len() + WINDOW_SLACK)?, arena.take(table_bytes_alone(block.len()))?);
    bytes[..block.len()].copy_from_slice(block);
    bytes[block.len()..].fill(0);
    table.fill(0);
    let text = Text {
        bytes,
        block: 0..block.len(),
        table,
        dictionary: Some(dictionary),
        far: FarMatches::default(),
    };
    ALONE.parse(kernels, text, sequences.recent, &mut sequences);
    Ok(sequences)
}

/// The body of a block that starts a chain from a dictionary, and that no block will follow. Nothing
/// of the dictionary is copied, unless the block is long enough to pay for codes of its own.
pub(crate) fn draft_alone<'a>(
    kernels: Kernels,
    Dictionary(dictionary): &Dictionary,
    block: &[u8],
    arena: &mut Arena<'a>,
) -> Result<&'a [u8], OutOfMemory> {
    let body = arena.take(body_bytes(block.len()))?;
    let mut arena = arena.lend();
    let sequences = search_alone(kernels, dictionary, block, &mut arena)?;
    let (mut preface, mut flags) = preface(body, Some(dictionary));
    let mut own = None;
    if block.len() >= 2 * FIRST_REVIEW_BYTES {
        let mut counts = [[0; 256]; 4];
        sequences.count(block, usize::MAX, &mut counts);
        flags |= codes::renew(
            kernels,
            own.insert(dictionary.sending.clone()),
            (&counts, 1),
            &mut preface,
        );
    }
    let front = (flags, preface.len());
    Ok(write(
        kernels,
        (block, &sequences),
        own.as_ref().unwrap_or(&dictionary.sending),
        front,
        body,
    ))
}

#[derive(Clone)]
pub(crate) struct Sender {
    ring: Ring,
    /// It has positions in the *near* bytes, which are the last of the ring.
    table: Vec<u8>,
    /// How many bytes are near, and how many of those are in the table.
    len: usize,
    remembered: usize,
    /// One of them, on the heap, where a `Box` could abort.
    state: Vec<State>,
}

#[derive(Clone)]
struct State {
    /// For as long as it stands just before the near bytes.
    dictionary: Option<Dictionary>,
    recent: [usize; RECENT],
    codes: SendingCodes,
    /// What a draft would replace them with.
    spare_codes: SendingCodes,
    /// They outlive a chain, so that the next can send good codes at once.
    counts: [Counts; 4],
    counted_bytes: usize,
    next_review: usize,
}

const _: () = assert!(TABLE_BYTES + NEAR_BYTES + WINDOW_SLACK + size_of::<State>() < 255 << 10);

impl Sender {
    /// One that holds the last `window` bytes, or the near ones if those are more.
    pub fn new(kernels: Kernels, window: usize) -> Result<Self, OutOfMemory> {
        let mut state = Vec::new();
        state.try_reserve_exact(1)?;
        state.push(State::new(kernels));
        // Without a window, the ring wraps just when the near bytes are cut down.
        let mut ring = Ring::new(window, if window == 0 { KEPT_BYTES } else { NEAR_BYTES });
        ring.reserve(NEAR_BYTES)?;
        Ok(Self {
            ring,
            table: zeroed(TABLE_BYTES).ok_or(OutOfMemory)?,
            len: 0,
            remembered: 0,
            state,
        })
    }

    /// Forgets even what outlives a chain, and keeps the memory.
    pub fn reset(&mut self, kernels: Kernels) {
        self.start(kernels, None);
        self.state[0] = State::new(kernels);
    }

    /// Takes the memory for `more` bytes, so that adding them cannot fail.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<(), OutOfMemory> {
        self.ring.reserve(more)
    }

    /// The chain's bytes, as far as they are held.
    pub fn history(&self) -> Earlier<'_> {
        self.ring.held()
    }

    /// Forgets the history. The next block starts a chain, from `dictionary` if there is one.
    pub fn start(&mut self, kernels: Kernels, dictionary: Option<&Dictionary>) {
        if self.len > 0 {
            self.table.fill(0);
        }
        self.ring.clear();
        (self.len, self.remembered) = (0, 0);
        let state = &mut self.state[0];
        state.codes = dictionary
            .map_or_else(|| codes::flat_sending(kernels), |words| words.0.sending.clone());
        (state.dictionary, state.recent) = (dictionary.cloned(), [1; RECENT]);
        if state.counted_bytes >= FIRST_REVIEW_BYTES {
            state.next_review = 0;
        }
    }

    /// Adds `bytes` to the history. That is all that a kept or windowed block needs.
    pub fn append(&mut self, bytes: &[u8]) {
        let (is_cut, near) = (bytes.len() > KEPT_BYTES, bytes.len().min(KEPT_BYTES));
        if is_cut || self.len + near > NEAR_BYTES {
            let kept = if is_cut { 0 } else { KEPT_BYTES.min(NEAR_BYTES - near).min(self.len) };
            let dropped = self.len - kept;
            // Only a linked block leaves anything in the table.
            if self.remembered > 0 {
                finder::slide(&mut self.table, dropped);
            }
            (self.len, self.remembered) = (kept, self.remembered.saturating_sub(dropped));
            self.state[0].dictionary = None;
        }
        self.ring.append(bytes);
        self.len += near;
    }

    /// Adds a block, and drafts its body. One over [`MAX_LINKED_BYTES`] gets no matches but its far ones. Unless that is then
    /// [sent](Self::sent), the block must be sent as a kept one. If the chain `is_opened`, its
    /// opening has named any dictionary.
    pub fn draft<'a>(
        &mut self,
        kernels: Kernels,
        (block, far): (&[u8], FarMatches),
        parser: LinkParser,
        is_opened: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Draft<'a>, OutOfMemory> {
        let body = arena.take(body_bytes(block.len()))?;
        let mut arena = arena.lend();
        let mut sequences = Sequences::new(block.len(), self.state[0].recent, &mut arena)?;
        let names_dictionary = self.len == 0 && !is_opened;
        self.append(block);
        if block.len() <= MAX_LINKED_BYTES {
            self.parse(kernels, parser, (block.len(), far), &mut sequences);
        } else {
            far.placed(0).fold(0, |anchor, found| {
                sequences.push(anchor, found.bytes.clone(), found.offset);
                found.bytes.end
            });
        }

        let state = &mut self.state[0];
        let most =
            if state.counted_bytes < LONGEST_REVIEW_BYTES { usize::MAX } else { SAMPLED_SEQUENCES };
        kernels.with_bit_instructions(
            #[inline(always)]
            || sequences.count(block, most, &mut state.counts),
        );
        let counted = block.len() - far.covered_bytes() + BYTES_PER_MATCH * far.len();
        state.counted_bytes = state.counted_bytes.saturating_add(counted);
        state.next_review = state.next_review.saturating_sub(counted);
        let dictionary = state.dictionary.as_ref().map(|dictionary| &*dictionary.0);
        let (mut preface, named) = preface(body, dictionary.filter(|_| names_dictionary));
        let before = preface.len();
        let renewed =
            if state.next_review == 0 { state.review(kernels, self.len, &mut preface) } else { 0 };
        let codes = if renewed == 0 { &state.codes } else { &state.spare_codes };
        let (front, table_bytes) = ((named | renewed, preface.len()), preface.len() - before);
        let body = write(kernels, (block, &sequences), codes, front, body);
        Ok(Draft { body, recent: sequences.recent, table_bytes })
    }

    /// Finds the matches of the last `len` bytes.
    #[inline]
    fn parse(
        &mut self,
        kernels: Kernels,
        parser: LinkParser,
        (len, far): (usize, FarMatches),
        sequences: &mut Sequences,
    ) {
        let (table, bytes) = (&mut self.table[..], self.ring.end_with_slack(self.len));
        let (start, remembered) =
            (self.len - len, core::mem::replace(&mut self.remembered, self.len));
        finder::insert_all(table, bytes, remembered..start, KEPT_STEP);
        let dictionary = self.state[0].dictionary.as_ref().map(|dictionary| &*dictionary.0);
        let text = Text { bytes, block: start..self.len, table, dictionary, far };
        parser.parse(kernels, text, sequences.recent, sequences);
    }

    pub fn sent(&mut self, draft: &Draft) {
        let state = &mut self.state[0];
        state.recent = draft.recent;
        if draft.table_bytes > 0 {
            state.next_review = state.review_interval();
            core::mem::swap(&mut state.codes, &mut state.spare_codes);
        }
    }

    /// The chain has started with a kept block, which names no dictionary.
    pub fn forget_dictionary(&mut self, kernels: Kernels) {
        (self.state[0].dictionary, self.state[0].codes) = (None, codes::flat_sending(kernels));
    }
}

impl State {
    fn new(kernels: Kernels) -> Self {
        let codes = codes::flat_sending(kernels);
        Self {
            dictionary: None,
            recent: [1; RECENT],
            spare_codes: codes.clone(),
            codes,
            counts: [[0; 256]; 4],
            counted_bytes: 0,
            next_review: FIRST_REVIEW_BYTES,
        }
    }

    fn review_interval(&self) -> usize {
        self.counted_bytes.saturating_mul(3).min(LONGEST_REVIEW_BYTES)
    }

    /// Puts any better codes among the spare ones, and returns their bits in the preface.
    #[inline(never)]
    fn review(&mut self, kernels: Kernels, near_bytes: usize, preface: &mut Body) -> u8 {
        self.spare_codes.clone_from(&self.codes);
        let renewed =
            codes::renew(kernels, &mut self.spare_codes, (&self.counts, CHAIN_USES), preface);
        self.next_review = self.review_interval().min(if renewed == 0 {
            usize::MAX
        } else {
            RETRY_BYTES.min(near_bytes)
        });
        // Halved, so that the codes follow data that changes.
        self.counts.as_flattened_mut().iter_mut().for_each(|count| *count = count.div_ceil(2));
        renewed
    }
}

impl fmt::Debug for Sender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender").field("len", &self.len).finish_non_exhaustive()
    }
}
