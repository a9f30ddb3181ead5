//! Turning the bytes before a flush into the blocks of a chain.

use crate::EncodeOptions;
use crate::arena::Arena;
use crate::chain::Sender;
use crate::error::OutOfMemory;
use crate::header::{Header, Role};
use crate::kind::Kind;
use crate::levels::{FEWEST_UNLINKED_BYTES, Placement, write_chunk};
use crate::limits::{CHAIN_BYTES, MAX_LINKED_BYTES};

/// Longer input has a window of its own that is larger than the chain's, and decodes faster in lanes.
/// It is only kept, for the blocks after it.
pub(super) const MOST_LINKED_BYTES: usize = 4 * MAX_LINKED_BYTES;

/// The chain that a stream's next block could go on with.
#[derive(Clone, Debug)]
pub(super) struct Linker {
    sender: Sender,
    /// Where in the stream the chain started, unless it has been closed.
    start: Option<u64>,
    is_used: bool,
    /// For how many more bytes the level's passes sit out, and how many 256ths of its bytes the linked
    /// block took that beat them.
    rest_bytes: usize,
    winning_share: usize,
}

impl Linker {
    pub fn new(options: &EncodeOptions) -> Result<Self, OutOfMemory> {
        Ok(Self {
            sender: Sender::new(options.kernels)?,
            start: None,
            is_used: false,
            rest_bytes: 0,
            winning_share: 0,
        })
    }

    /// Whether it has written a block.
    pub fn is_used(&self) -> bool {
        self.is_used
    }

    /// Makes the next block start a chain.
    pub fn close(&mut self) {
        self.start = None;
    }

    /// Writes `data`, which stands at `position`, as one linked block or as kept ones. It is at most a
    /// chunk, and is linked only if it fits in such a block.
    pub fn write(
        &mut self,
        options: &EncodeOptions,
        data: &[u8],
        position: u64,
        ends_message: bool,
        output: &mut [u8],
        mut arena: Arena,
    ) -> Option<usize> {
        let end = position + data.len() as u64;
        let starts_chain = self.start.is_none_or(|start| end - start > CHAIN_BYTES as u64);
        if starts_chain {
            self.sender.start(options.kernels, options.usable_dictionary());
            (self.start, self.is_used) = (Some(position), true);
        }
        let role = Role { starts_chain, ends_message };
        let kept = Placement { kept: Some(role), ..Placement::at(position) };
        let len = if data.len() > MAX_LINKED_BYTES {
            self.sender.append(data);
            write_chunk(options, data, kept, output, arena)?
        } else {
            let draft = self
                .sender
                .draft(options.kernels, data, options.preset().link_parser, &mut arena)
                .ok()?;
            let linked = Header::chained(Kind::Linked, role, data.len(), Some(draft.body.len()));
            // Tables serve the blocks to come, so they do not count against a short one. A call has one at most.
            let cost = linked.block_len()
                - if data.len() < MAX_LINKED_BYTES { draft.table_bytes } else { 0 };
            let fits = cost < Header::chained(Kind::Kept, role, data.len(), None).block_len();
            let share = 256 * cost / data.len();
            let kept_len = match !fits || self.is_contested(data.len(), share) {
                true => Some(write_chunk(options, data, kept, output, arena)?),
                false => None,
            };
            match kept_len {
                Some(len) if !fits || len < cost => {
                    self.rest_bytes = 0;
                    len
                }
                _ => {
                    if kept_len.is_some() {
                        (self.rest_bytes, self.winning_share) =
                            (options.preset().link_patience * data.len(), share);
                    }
                    self.sender.sent(&draft);
                    return Some(linked.write_block(
                        draft.body,
                        data,
                        position,
                        output.get_mut(..linked.block_len())?,
                    ));
                }
            }
        };
        if starts_chain && options.usable_dictionary().is_some() {
            self.sender.forget_dictionary(options.kernels);
        }
        Some(len)
    }

    /// Whether the level's passes get a turn at a block. One that shrinks far less than the last that
    /// beat them may be other data, such as numbers.
    fn is_contested(&mut self, len: usize, share: usize) -> bool {
        self.rest_bytes = self.rest_bytes.saturating_sub(len);
        len >= FEWEST_UNLINKED_BYTES && (self.rest_bytes == 0 || share > 2 * self.winning_share)
    }
}
