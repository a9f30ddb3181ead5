//! A message whose blocks are still arriving.
//!
//! A block of 9 bytes can decode to 1 MiB, so a peer could pin the whole limit with a few blocks and
//! then fall silent. Blocks that would make the message outgrow what was received are therefore
//! checked, kept as they came, and decoded again when the message ends or enough has arrived.

use std::cell::Cell;
use std::ops::ControlFlow;

use hufflane::raw::{Block, Kind, Scratch, StreamDecoder};
use hufflane::{Error, ErrorKind};

/// An unfinished message holds at most this many decoded bytes for each byte received, and so many
/// more. Few real messages shrink further, so few are decoded twice.
const HELD_PER_BYTE: usize = 8;
const HELD_ANYWAY: usize = 4 << 10;
/// Putting off a linked block takes a copy of the history, which without a window is as large as this.
const HELD_WITH_HISTORY: usize = 256 << 10;

/// A thread's working memory, which all of its codecs share.
#[derive(Default)]
pub(crate) struct Workspace {
    pub scratch: Scratch,
    /// Takes a block that is decoded only to be checked.
    pub checked: Vec<u8>,
}

/// Lends the thread's working memory, so that a thousand idle connections need not hold any.
pub(crate) fn with_workspace<T>(work: impl FnOnce(&mut Workspace) -> T) -> T {
    thread_local!(static WORKSPACE: Cell<Workspace> = const {
        Cell::new(Workspace { scratch: Scratch::new(), checked: Vec::new() })
    });
    // The thread's own is gone while it shuts down; a fresh one then serves.
    let mut workspace = WORKSPACE.try_with(Cell::take).unwrap_or_default();
    let result = work(&mut workspace);
    let _ = WORKSPACE.try_with(|cell| cell.set(workspace));
    result
}

#[derive(Clone, Debug)]
pub(crate) struct Message {
    /// The limit as it was when the message began.
    pub limit: usize,
    decoded: Vec<u8>,
    received: usize,
    deferred: Option<Box<Deferred>>,
}

/// The blocks after those that are decoded.
#[derive(Clone, Debug)]
struct Deferred {
    blocks: Vec<u8>,
    decoded_len: usize,
    /// A decoder that stands at the first of them.
    decoder: StreamDecoder,
}

impl Message {
    pub fn new(limit: usize) -> Self {
        Self { limit, decoded: Vec::new(), received: 0, deferred: None }
    }

    /// Takes in `block`, when `buffered` bytes have arrived from its start on. `checked` is spare room.
    pub fn add(
        &mut self,
        block: Block,
        buffered: usize,
        checked: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (read, len) = (block.encoded().len(), block.decoded_len());
        let linked = if block.kind() == Kind::Linked { HELD_WITH_HISTORY } else { 0 };
        let is_cheaper_held = self.decoded.len() + len <= linked.max(block.decoder().history_len());
        if self.deferred.is_none()
            && (block.ends_message() || is_cheaper_held || self.may_hold(len, buffered))
        {
            self.reserve(len)?;
            block.append_to(&mut self.decoded)?;
        } else {
            let deferred = self.deferred.get_or_insert_with(|| {
                let decoder = block.decoder().clone();
                Box::new(Deferred { blocks: Vec::new(), decoded_len: 0, decoder })
            });
            deferred.blocks.try_reserve(read).map_err(|_| ErrorKind::OutOfMemory)?;
            deferred.blocks.extend_from_slice(block.encoded());
            deferred.decoded_len += len;
            checked.clear();
            block.append_to(checked)?;
        }
        self.received = self.received.saturating_add(read);
        Ok(())
    }

    /// Whether it has had no block.
    pub fn is_untouched(&self) -> bool {
        self.received == 0
    }

    /// Whether blocks were put off, and enough has arrived since to decode them.
    pub fn may_catch_up(&self) -> bool {
        self.deferred.is_some() && self.may_hold(0, 0)
    }

    pub fn finish(mut self, scratch: &mut Scratch) -> Result<Vec<u8>, Error> {
        self.catch_up(scratch).map(|()| self.decoded)
    }

    fn may_hold(&self, more: usize, buffered: usize) -> bool {
        let deferred = self.deferred.as_ref().map_or(0, |deferred| deferred.decoded_len);
        let allowed = self.received.saturating_add(buffered).saturating_mul(HELD_PER_BYTE);
        (self.decoded.len() + deferred + more).saturating_sub(HELD_ANYWAY) <= allowed
    }

    /// Makes room for `len` more bytes. It doubles as a vector does, but stops at the limit.
    fn reserve(&mut self, len: usize) -> Result<(), Error> {
        let filled = self.decoded.len();
        if filled + len > self.decoded.capacity() {
            let more = filled.min(self.limit.saturating_sub(filled)).max(len);
            self.decoded.try_reserve_exact(more).map_err(|_| ErrorKind::OutOfMemory)?;
        }
        Ok(())
    }

    pub fn catch_up(&mut self, scratch: &mut Scratch) -> Result<(), Error> {
        let Some(mut deferred) = self.deferred.take() else { return Ok(()) };
        self.reserve(deferred.decoded_len)?;
        let halt = deferred.decoder.drive(&mut &deferred.blocks[..], scratch, |block| {
            block.append_to(&mut self.decoded).map(ControlFlow::Continue)
        });
        halt.map(drop)
    }
}
