//! Turning bytes into the blocks of a chain: those before a flush, or with a window all of them.

use crate::EncodeOptions;
use crate::arena::Arena;
use crate::chain::Sender;
use crate::error::OutOfMemory;
use crate::header::{Header, Role};
use crate::kind::Kind;
use crate::levels::{FEWEST_UNLINKED_BYTES, Placement, write_chunk, write_opening};
use crate::limits::{CHAIN_BYTES, MAX_LINKED_BYTES, MAX_LONG_LINKED_BYTES, NEAR_BYTES};
use crate::lz::far::{FarMatches, Seed, Sources, WindowTable};
use crate::lz::{Lead, StoredLead};
use crate::past::Past;

/// Longer input has a window of its own that is larger than the chain's, and decodes faster in sections.
/// It is only kept, for the blocks after it.
pub(super) const MOST_LINKED_BYTES: usize = 4 * MAX_LINKED_BYTES;

/// With a window, what a flush leaves is linked up to here. Beyond, sections and their tables cost little, and decode faster.
const MOST_LINKED_IN_WINDOW: usize = 16 << 10;
/// A shorter line seldom has an anchor in common with its source, and looking would take as long as coding it.
const FEWEST_SEARCHED_BYTES: usize = 256;
/// A stream that can be sought in starts afresh after so many windows. Data that repeats itself all
/// the time is then written once in each such stretch.
const WINDOWS_PER_CHAIN: u64 = 16;
/// And no sooner than this, which a seek decodes in some tens of milliseconds.
const SHORTEST_CHAIN_BYTES: u64 = 64 << 20;

/// The chain that a stream's next block could go on with.
#[derive(Clone, Debug)]
pub(crate) struct Linker {
    sender: Sender,
    /// Present if the chains have a window.
    far_table: Option<WindowTable>,
    /// Where in the stream the chain started, unless it has been closed.
    start: Option<u64>,
    /// Whether a chain with a window goes on for ever, since nobody will seek in it.
    is_endless: bool,
    is_used: bool,
    /// For how many more bytes the level's passes sit out, and how many 256ths of its bytes the linked
    /// block took that beat them.
    rest_bytes: usize,
    winning_share: usize,
}

/// A chunk that has joined a window. Any thread can write it.
#[derive(Clone, Copy)]
pub(crate) struct Admitted {
    pub opens: bool,
    lead: StoredLead,
}

impl Admitted {
    /// `room` is the one that it was admitted with.
    pub fn placement(self, position: u64, ends_message: bool, room: &[u8]) -> Placement<'_> {
        let (kept, lead) =
            (Some(Role { starts_chain: false, ends_message }), Some(self.lead.in_room(room)));
        Placement { kept, opens: self.opens, lead, ..Placement::at(position) }
    }
}

/// Some bytes for a chain, and where they stand.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub data: &'a [u8],
    pub position: u64,
    pub ends_message: bool,
    /// Whether it should be linked if it is short, and not go with the full chunks before it.
    pub is_flushed: bool,
    /// Whether the stream has no bytes after it.
    pub is_final: bool,
}

impl Linker {
    pub fn new(options: &EncodeOptions) -> Result<Self, OutOfMemory> {
        let window = options.declared_window();
        Ok(Self {
            sender: Sender::new(options.kernels, window.unwrap_or(0))?,
            far_table: window.map(WindowTable::new),
            start: None,
            is_endless: false,
            is_used: false,
            rest_bytes: 0,
            winning_share: 0,
        })
    }

    /// One that is as good as new, if it has a window whose memory is worth keeping.
    pub fn recycled(mut self, options: &EncodeOptions) -> Option<Self> {
        self.far_table.as_mut()?.clear();
        self.sender.reset(options.kernels);
        Some(Self { rest_bytes: 0, winning_share: 0, ..self.for_next_stream() })
    }

    /// One that has no chain, and keeps what it has learnt about the data.
    pub fn for_next_stream(self) -> Self {
        Self { start: None, is_endless: false, is_used: false, ..self }
    }

    /// Takes the memory for `more` bytes, so that writing them cannot fail for lack of it.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<(), OutOfMemory> {
        self.sender.reserve(more)?;
        self.far_table.as_mut().map_or(Ok(()), |table| table.reserve(more))
    }

    pub fn make_endless(&mut self) {
        self.is_endless = true;
    }

    /// Whether it has written a block.
    pub fn is_used(&self) -> bool {
        self.is_used
    }

    /// Makes the next block start a chain.
    pub fn close(&mut self) {
        self.start = None;
    }

    /// Whether the present chain has no room for `len` bytes at `position`.
    pub(super) fn starts_chain(&self, options: &EncodeOptions, position: u64, len: usize) -> bool {
        let most_bytes = match options.declared_window() {
            None => CHAIN_BYTES as u64,
            Some(_) if self.is_endless => u64::MAX,
            Some(window) => SHORTEST_CHAIN_BYTES.max(WINDOWS_PER_CHAIN * window as u64),
        };
        self.start.is_none_or(|start| position + len as u64 - start > most_bytes)
    }

    /// Starts a chain if so, and returns whether it did.
    fn begin(&mut self, options: &EncodeOptions, position: u64, len: usize) -> bool {
        let starts = self.starts_chain(options, position, len);
        if starts {
            self.sender.start(options.kernels, options.usable_dictionary());
            self.far_table.iter_mut().for_each(WindowTable::clear);
            (self.start, self.is_used) = (Some(position), true);
        }
        starts
    }

    /// Finds the far matches of `data`. It joins the table, but not yet the history.
    fn search(
        &mut self,
        options: &EncodeOptions,
        (data, seed): (&[u8], Option<Seed>),
        room: &mut [u8],
    ) -> StoredLead {
        let window = self.far_table.as_mut();
        let past = past(&self.sender, seed, window.as_ref().map_or(0, |table| table.filled()));
        StoredLead::find(options.kernels, data, Sources { past, seed, window }, room)
    }

    /// Gives the `lead` of `data` its prefix, and adds `data` to the history.
    fn keep(
        &mut self,
        options: &EncodeOptions,
        (data, lead): (&[u8], StoredLead),
        room: &mut [u8],
    ) -> StoredLead {
        let past = past(&self.sender, options.seed(), lead.in_room(room).reach);
        let lead = lead.with_prefix(past, (options.preset().lead_parser, data.len()), room);
        self.sender.append(data);
        lead
    }

    /// Searches the window for a chunk, and adds the chunk to it. `room` has [`EncodeOptions::lead_bytes`] for that.
    pub fn admit(
        &mut self,
        options: &EncodeOptions,
        (data, position): (&[u8], u64),
        room: &mut [u8],
    ) -> Admitted {
        let opens = self.begin(options, position, data.len());
        let lead = self.search(options, (data, options.seed()), room);
        Admitted { opens, lead: self.keep(options, (data, lead), room) }
    }

    /// Writes at most a chunk. Also returns whether that starts a chain.
    pub(super) fn write(
        &mut self,
        options: &EncodeOptions,
        piece: Piece,
        output: &mut [u8],
        arena: Arena,
    ) -> Option<(usize, bool)> {
        if self.far_table.is_some() {
            return self.write_in_window(options, piece, output, arena);
        }
        let starts_chain = self.begin(options, piece.position, piece.data.len());
        let role = Role { starts_chain, ends_message: piece.ends_message };
        let kept = Placement { kept: Some(role), ..Placement::at(piece.position) };
        let (len, is_linked) = if piece.data.len() > MAX_LINKED_BYTES {
            self.sender.append(piece.data);
            (write_chunk(options, piece.data, kept, output, arena)?, false)
        } else {
            self.link(options, (piece, FarMatches::default()), kept, output, arena)?
        };
        if starts_chain && !is_linked && options.usable_dictionary().is_some() {
            self.sender.forget_dictionary(options.kernels);
        }
        Some((len, starts_chain))
    }

    fn write_in_window(
        &mut self,
        options: &EncodeOptions,
        piece: Piece,
        output: &mut [u8],
        mut arena: Arena,
    ) -> Option<(usize, bool)> {
        let Piece { data, position, ends_message, is_flushed, .. } = piece;
        let room = arena.take(options.lead_bytes(data.len())).ok()?;
        if !is_flushed {
            let admitted = self.admit(options, (data, position), room);
            let place = admitted.placement(position, ends_message, room);
            return Some((write_chunk(options, data, place, output, arena)?, admitted.opens));
        }
        let opens = self.begin(options, position, data.len());
        let opening_len = if opens { write_opening(options, position, output)? } else { 0 };
        let output = &mut output[opening_len..];
        let kept = Placement {
            kept: Some(Role { starts_chain: false, ends_message }),
            ..Placement::at(position)
        };
        // A short block is sure to be linked, and then finds its dictionary by itself.
        let seed = options
            .seed()
            .filter(|_| options.reference.is_some() || data.len() > MOST_LINKED_IN_WINDOW);
        let len = if seed.is_none() && data.len() < FEWEST_SEARCHED_BYTES {
            self.far_table.iter_mut().for_each(|table| table.pass(data.len()));
            self.link(options, (piece, FarMatches::default()), kept, output, arena)?.0
        } else {
            let lead = self.search(options, (data, seed), room);
            if is_better_linked(options, data.len(), lead.in_room(room)) {
                self.link(options, (piece, lead.in_room(room).far), kept, output, arena)?.0
            } else {
                let lead = Some(self.keep(options, (data, lead), room).in_room(room));
                write_chunk(options, data, Placement { lead, ..kept }, output, arena)?
            }
        };
        Some((opening_len + len, opens))
    }

    /// Writes a piece as one linked block, or as `kept` ones if those are smaller. Also returns whether it is linked.
    fn link(
        &mut self,
        options: &EncodeOptions,
        (Piece { data, is_final, .. }, far): (Piece, FarMatches),
        kept: Placement,
        output: &mut [u8],
        mut arena: Arena,
    ) -> Option<(usize, bool)> {
        let (role, preset, is_opened) = (kept.kept?, options.preset(), self.far_table.is_some());
        let draft = self
            .sender
            .draft(options.kernels, (data, far), preset.link_parser, is_opened, &mut arena)
            .ok()?;
        let linked = Header::chained(Kind::Linked, role, data.len(), Some(draft.body.len()));
        // Tables serve the blocks to come, so they do not count against a short one. A call has one at most.
        let is_investment = data.len() < MAX_LINKED_BYTES && !is_final;
        let cost = linked.block_len() - if is_investment { draft.table_bytes } else { 0 };
        let fits = cost < Header::chained(Kind::Kept, role, data.len(), None).block_len();
        let share = 256 * cost / data.len();
        if !fits || self.is_contested(data.len(), share) {
            // Blocks that the output has no room for cannot be the smaller.
            let len = write_chunk(options, data, kept, output, arena);
            if !fits || len.is_some_and(|len| len < cost) {
                self.rest_bytes = 0;
                return Some((len?, false));
            }
            // A dictionary's help with the first block says little of the later ones.
            let is_helped =
                self.start == Some(kept.position) && options.usable_dictionary().is_some();
            let patience = if is_helped { 0 } else { preset.link_patience };
            (self.rest_bytes, self.winning_share) = (patience * data.len(), share);
        }
        self.sender.sent(&draft);
        Some((
            linked.write_block(
                draft.body,
                data,
                kept.position,
                output.get_mut(..linked.block_len())?,
            ),
            true,
        ))
    }

    /// Whether the level's passes get a turn at a block. One that shrinks far less than the last that
    /// beat them may be other data, such as numbers.
    fn is_contested(&mut self, len: usize, share: usize) -> bool {
        self.rest_bytes = self.rest_bytes.saturating_sub(len);
        // With a share of 0 it is all copies of the history, which those passes cannot see.
        len >= FEWEST_UNLINKED_BYTES
            && (share > 0 || self.far_table.is_none())
            && (self.rest_bytes == 0 || share > 2 * self.winning_share)
    }
}

fn past<'a>(sender: &'a Sender, seed: Option<Seed<'a>>, reach: usize) -> Past<'a> {
    Past::new(seed.map_or(&[], |seed| seed.bytes), sender.history(), reach)
}

/// Whether `len` bytes with this lead are so few, or leave so little to code, that sections would not pay.
fn is_better_linked(options: &EncodeOptions, len: usize, lead: Lead) -> bool {
    /// A windowed block's own fields take 30 bytes, and its tables a few hundred.
    const LITTLE_TO_CODE: usize = 1 << 10;
    /// About what a far match takes there.
    const MATCH_BYTES: usize = 4;
    let is_long = options.declared_window() >= Some(MAX_LONG_LINKED_BYTES);
    let fits = len <= if is_long { MAX_LONG_LINKED_BYTES } else { MAX_LINKED_BYTES };
    let left = len - lead.far.covered_bytes() + MATCH_BYTES * lead.far.len();
    let most_offset = options.declared_window().unwrap_or(0).max(NEAR_BYTES);
    let in_history = lead
        .far
        .placed(0)
        .all(|found| found.offset <= most_offset.min(found.bytes.start + lead.reach));
    in_history && (len <= MOST_LINKED_IN_WINDOW || (fits && left <= LITTLE_TO_CODE))
}
