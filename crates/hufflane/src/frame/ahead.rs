//! Decoding blocks before their turn, as far as that needs no history. Only the copying is then left to do in order.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::check::{Done, Help};
use super::{Halt, StreamDecoder, Upcoming};
use crate::arena::Arena;
use crate::block::{self, Dialect, decode_arena_bytes};
use crate::header::{Digest, Header};
use crate::kernel::with_default_floats;
use crate::kind::Kind;
use crate::limits::MAX_BLOCK_BYTES;
use crate::past::{Earlier, Older, Pages};
use crate::scratch::Scratch;
use crate::{DecodeOptions, Error};

/// Keeping track of a shorter block would cost about as much as is gained.
const FEWEST_BYTES: usize = 4 << 10;

/// The blocks that have been worked on, each by its offset in the input.
#[derive(Default)]
pub(crate) struct Prepared<'a>(Vec<(u64, Done<'a>)>);

impl<'a> Prepared<'a> {
    /// Enough for blocks of `len` bytes in all. Their sections have at most 7 bytes for 4, and some slack.
    pub fn arena_bytes(len: usize) -> usize {
        2 * len + decode_arena_bytes(len.min(MAX_BLOCK_BYTES))
    }

    /// Works on the blocks of `input`, at whose start `scout` stands. Any that fails is left for its turn.
    pub fn new(
        mut scout: StreamDecoder,
        mut input: &[u8],
        output: &mut [u8],
        arena: &mut Arena<'a>,
        scratch: &mut Scratch,
    ) -> Self {
        let (mut this, start) = (Self::default(), scout.total_out());
        let _ = scout.drive(&mut input, &mut Scratch::new(), |block| {
            let (options, at) = (block.decoder().options(), block.decoder().position());
            let room = output.get_mut((at.decoded - start) as usize..);
            if let Some(upcoming) = block.upcoming().filter(|_| block.decoded_len() >= FEWEST_BYTES)
                && let Some(room) = room.and_then(|room| room.get_mut(..block.decoded_len()))
                && this.0.try_reserve(1).is_ok()
            {
                let place = (upcoming, block.encoded(), at.in_stream.unwrap_or(0));
                let done = with_default_floats(|| prepare(options, place, room, arena, scratch));
                this.0.extend(done.map(|done| (at.encoded, done)));
            }
            block.skip();
            Ok(ControlFlow::Continue(()))
        });
        this
    }

    /// Decodes the blocks of the `input` that it was made from into the same `output`. If the decoder's earlier
    /// output is given as `pages`, a window stays in those and in `output`.
    pub fn finish(
        &self,
        decoder: &mut StreamDecoder,
        mut input: &[u8],
        (pages, output): (Option<&dyn Pages>, &mut [u8]),
        scratch: &mut Scratch,
    ) -> Result<Halt, Error> {
        let (mut prepared, start) = (self.0.iter().peekable(), decoder.total_out());
        decoder.drive(&mut input, scratch, |block| {
            let at = block.decoder().position();
            let (latest, rest) = output.split_at_mut((at.decoded - start) as usize);
            let help = Help {
                earlier: pages.map(|pages| Earlier::new(Older::Pages(pages), latest)),
                done: prepared.next_if(|(offset, _)| *offset == at.encoded).map(|(_, done)| done),
            };
            block.decode_with(help, rest).map(ControlFlow::Continue)
        })
    }
}

/// Unpacks a windowed block, or decodes and checks any other but a linked one.
fn prepare<'a>(
    options: &DecodeOptions,
    (Upcoming { start, version, header }, bytes, position): (Upcoming, &[u8], u64),
    output: &mut [u8],
    arena: &mut Arena<'a>,
    scratch: &mut Scratch,
) -> Option<Done<'a>> {
    let body = &bytes[start + header.len()..];
    match header.kind {
        Kind::Linked => None,
        Kind::Windowed => {
            header.check_seal(body, position).ok()?;
            block::unpack(options, (version, Header::split_windowed(body).1), output.len(), arena)
                .ok()
                .map(Done::Unpacked)
        }
        _ => {
            let form = (Dialect { version, rounding: None }, header.body_kind());
            block::decode(options, form, body, output, scratch).0.ok()?;
            (header.checksum_of(Digest::of(output), position) == header.checksum)
                .then_some(Done::Decoded)
        }
    }
}
