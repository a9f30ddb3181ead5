//! Whole blocks that one thread decodes.

use super::handover::{Handover, Promise};
use super::pages::PagedWindow;
use crate::Error;
use crate::arena::Arena;
use crate::frame::{Prepared, StreamDecoder};
use crate::past::Pages;
use crate::scratch::Scratch;

/// A decoder, with its earlier output if it may borrow its window from that.
pub(super) struct Decoder {
    pub stream: StreamDecoder,
    pub pages: Option<PagedWindow>,
}

pub(super) struct Share {
    /// It stands at the first block, and has no history.
    pub scout: Decoder,
    /// Whether the share needs the decoder of the one before it.
    pub takes_over: bool,
    /// Where it ends in the input, if the next needs its decoder.
    pub hands_on_at: Option<u64>,
}

impl Share {
    /// To be made before anything can fail.
    pub fn promise<'a>(&self, handover: &'a Handover<Decoder>) -> Option<Promise<'a, Decoder>> {
        self.hands_on_at.map(|offset| handover.promise(offset))
    }

    /// Decodes `blocks` into `output`, which has their length. The sections of a chain with a window wait in `held`.
    /// Returns the decoder as far as it has come, or `None` if an earlier share failed.
    pub fn decode(
        self,
        (blocks, output): (&[u8], &mut [u8]),
        handover: &Handover<Decoder>,
        [held, scratch]: [&mut Scratch; 2],
    ) -> Option<(Decoder, Result<(), Error>)> {
        let start = self.scout.stream.position();
        let works_ahead = self.takes_over && start.is_in_window();
        // Without this memory the blocks are only decoded later.
        let held = works_ahead.then(|| held.get(Prepared::arena_bytes(output.len())).ok());
        let mut outcome = None;
        let _ = Arena::run(held.flatten().unwrap_or_default(), |mut arena| {
            let prepared = match works_ahead {
                true => Prepared::new(
                    self.scout.stream.without_history(),
                    blocks,
                    output,
                    &mut arena,
                    scratch,
                ),
                false => Prepared::default(),
            };
            let decoder =
                if self.takes_over { handover.take(start.encoded) } else { Some(self.scout) };
            outcome = decoder.map(|mut decoder| {
                let pages = decoder.pages.as_ref().map(|pages| pages as &dyn Pages);
                let result = prepared.finish(&mut decoder.stream, blocks, (pages, output), scratch);
                (decoder, result.map(drop))
            });
        });
        outcome
    }
}
