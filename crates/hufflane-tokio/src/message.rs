//! A message whose blocks are still arriving.
//!
//! A block of 9 bytes can decode to 1 MiB, so a peer could pin the whole limit with a few blocks and
//! then fall silent. Blocks that would make the message outgrow what was received are therefore
//! checked, kept as they came, and decoded again when the message ends or enough has arrived.

use std::cell::Cell;

use hufflane::Error;
use hufflane::raw::{Scratch, Step, StreamDecoder};

/// An unfinished message holds at most this many decoded bytes for each byte received, and so many
/// more. Few real messages shrink further, so few are decoded twice.
const HELD_PER_BYTE: usize = 8;
const HELD_ANYWAY: usize = 4 << 10;

/// A thread's working memory, which all of its codecs share.
#[derive(Default)]
pub(crate) struct Workspace {
    pub scratch: Scratch,
    /// Takes a block that is decoded only to be checked.
    block: Vec<u8>,
}

/// Lends the thread's working memory, so that a thousand idle connections need not hold any.
pub(crate) fn with_workspace<T>(work: impl FnOnce(&mut Workspace) -> T) -> T {
    thread_local!(static WORKSPACE: Cell<Workspace> = const {
        Cell::new(Workspace { scratch: Scratch::new(), block: Vec::new() })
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

    /// Takes in the block that `input` starts with. The step is never `NeedOutput`.
    pub fn add(
        &mut self,
        decoder: &mut StreamDecoder,
        input: &[u8],
        workspace: &mut Workspace,
    ) -> Result<Step, Error> {
        let step = match decoder.decode(input, &mut [], &mut workspace.scratch)? {
            Step::NeedOutput(len) if self.may_hold(len, input.len()) => {
                self.catch_up(&mut workspace.scratch)?;
                decoder.decode(input, self.extend(len), &mut workspace.scratch)?
            }
            Step::NeedOutput(len) => self.defer(decoder, input, len, workspace)?,
            other => other,
        };
        if let Step::Block { read, .. } = step {
            self.received = self.received.saturating_add(read);
        }
        Ok(step)
    }

    pub fn finish(mut self, scratch: &mut Scratch) -> Result<Vec<u8>, Error> {
        self.catch_up(scratch).map(|()| self.decoded)
    }

    fn may_hold(&self, more: usize, buffered: usize) -> bool {
        let deferred = self.deferred.as_ref().map_or(0, |deferred| deferred.decoded_len);
        let allowed = self.received.saturating_add(buffered).saturating_mul(HELD_PER_BYTE);
        (self.decoded.len() + deferred + more).saturating_sub(HELD_ANYWAY) <= allowed
    }

    /// Adds `len` bytes to the message, and returns them to be filled.
    fn extend(&mut self, len: usize) -> &mut [u8] {
        let filled = self.decoded.len();
        if filled + len > self.decoded.capacity() {
            self.decoded.reserve_exact(filled.min(self.limit.saturating_sub(filled)).max(len));
        }
        self.decoded.resize(filled + len, 0);
        &mut self.decoded[filled..]
    }

    fn defer(
        &mut self,
        decoder: &mut StreamDecoder,
        input: &[u8],
        len: usize,
        Workspace { scratch, block }: &mut Workspace,
    ) -> Result<Step, Error> {
        let before = decoder.clone();
        block.resize(block.len().max(len), 0);
        let step = decoder.decode(input, block, scratch)?;
        match step {
            Step::Block { last: true, .. } => {
                self.catch_up(scratch)?;
                self.extend(len).copy_from_slice(&block[..len]);
            }
            Step::Block { read, .. } => {
                let deferred = self.deferred.get_or_insert_with(|| {
                    Box::new(Deferred { blocks: Vec::new(), decoded_len: 0, decoder: before })
                });
                deferred.blocks.extend_from_slice(&input[..read]);
                deferred.decoded_len += len;
            }
            _ => {}
        }
        Ok(step)
    }

    fn catch_up(&mut self, scratch: &mut Scratch) -> Result<(), Error> {
        let Some(mut deferred) = self.deferred.take() else { return Ok(()) };
        let (mut input, mut output) = (&deferred.blocks[..], self.extend(deferred.decoded_len));
        while let Step::Block { read, written, .. } =
            deferred.decoder.decode(input, output, scratch)?
        {
            (input, output) = (&input[read..], &mut output[written..]);
        }
        Ok(())
    }
}
