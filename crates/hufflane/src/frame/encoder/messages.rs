//! Writing messages: many in one stream, or each as a stream of its own.

use super::{Joining, StreamEncoder};
use crate::block::FEWEST_CUT_BYTES;
use crate::fields::COUNT_BITS;
use crate::frame::linking::Linker;
use crate::header::Header;
use crate::limits::{MAX_LINKED_BYTES, NEAR_BYTES, PLAIN_MESSAGE_VERSION};
use crate::scratch::Scratch;
use crate::{EncodeOptions, Error, ErrorKind};

/// What a peer with Hufflane 0.3 can read, for messages with a history or a dictionary.
const CHAINS_VERSION: u8 = 3;

impl EncodeOptions {
    /// These options as they are used for messages, which share a history or else each stand alone.
    ///
    /// Unless a format is set, it is the oldest from 2 up that can have them. A level's own window is cut to the 176 KiB
    /// that any peer accepts.
    ///
    /// # Errors
    /// If a format is set that is too old for the history or the dictionary.
    pub fn for_messages(&self, has_history: bool) -> Result<Self, Error> {
        let options = self.clone().history(has_history);
        let needs_newest =
            options.chosen_window().is_some() || options.chosen_reference().is_some();
        let needs_chains = has_history || options.chosen_dictionary().is_some();
        match options.chosen_format_version() {
            Some(..CHAINS_VERSION) if has_history => Err(ErrorKind::NoMessages.into()),
            Some(..CHAINS_VERSION) if needs_chains => {
                Err(ErrorKind::ConflictingOptions { reason: "a dictionary needs format 3" }.into())
            }
            None if !needs_newest => options.format_version(if needs_chains {
                CHAINS_VERSION
            } else {
                PLAIN_MESSAGE_VERSION
            }),
            _ if options.window_of_level().is_some() => options.window(NEAR_BYTES),
            _ => Ok(options),
        }
    }
}

impl StreamEncoder {
    /// As [`flush`](Self::flush), and marks where `message` ends, so that
    /// [`Block::ends_message`](crate::raw::Block::ends_message) finds its bounds again. If it is not
    /// `in_history`, it neither copies from other messages nor lets them copy from it.
    ///
    /// # Errors
    /// As for `encode`, and [`ErrorKind::NoMessages`] in a format before 3.
    pub fn encode_message(
        &mut self,
        message: &[u8],
        in_history: bool,
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        if self.options.version() < 3 {
            return Err(ErrorKind::NoMessages.into());
        }
        self.index = None;
        let joining = Joining::flushed_if(self.options.keeps_history() && in_history);
        let arena = self.reserve(message.len(), output.len(), joining, scratch)?;
        self.linker.iter_mut().for_each(Linker::make_endless);
        self.trail.is_live = true;
        self.call(output, |this, output| {
            let is_due =
                this.trail.is_due(this.next, message.len()) && this.may_put_signpost(message.len());
            // An empty message moves no position, so only a count can show that it was lost.
            let vouches = core::mem::replace(&mut this.follows_empty_message, message.is_empty());
            let mut written = if vouches && (is_due || !message.is_empty()) {
                this.put_mark(false, output)?
            } else {
                0
            };
            written += this.begin_message(message.len(), joining, &mut output[written..])?;
            let (len, has_ended) =
                this.put(message, (joining, true), &mut output[written..], arena)?;
            (written, this.is_in_message) = (written + len, false);
            Ok(written + if has_ended { 0 } else { this.put_mark(true, &mut output[written..])? })
        })
    }

    /// As [`finish`](Self::finish), for a stream that is one message. One that may take several blocks is announced
    /// first, so that [`Tail`](crate::Tail) drops it whole if it is torn.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn finish_message(
        &mut self,
        message: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<usize, Error> {
        // The memory is taken first, so that a call which lacks it has changed nothing.
        let joining = if self.has_window() { Joining::Final } else { Joining::Apart };
        self.reserve(message.len(), 0, joining, scratch)?;
        self.trail.is_live = true;
        let written =
            self.call(output, |this, output| this.begin_message(message.len(), joining, output))?;
        Ok(written + self.finish(message, &mut output[written..], scratch)?)
    }

    /// Writes a stream that has no bytes, and is no message.
    #[cfg(feature = "std")]
    pub(crate) fn finish_unused(
        &mut self,
        _: &[u8],
        output: &mut [u8],
        _: &mut Scratch,
    ) -> Result<usize, Error> {
        let result =
            self.call(output, |this, output| this.put_empty(Header::empty_skippable(true), output));
        self.ended = true;
        result
    }

    /// Writes what goes before a message of `len` bytes: any signpost, and any announcement.
    fn begin_message(
        &mut self,
        len: usize,
        joining: Joining,
        output: &mut [u8],
    ) -> Result<usize, ErrorKind> {
        let written = if self.may_put_signpost(len) { self.put_signpost(len, output)? } else { 0 };
        let may_be_linked = joining != Joining::Apart || self.options.has_seed();
        // A full block is never the last of its stream.
        self.is_in_message = len >= self.options.piece_bytes()
            || may_be_linked && len > MAX_LINKED_BYTES
            || self.options.cuts_pieces() && len >= FEWEST_CUT_BYTES;
        if !self.is_in_message {
            return Ok(written);
        }
        Ok(written + self.put_empty(Header::empty_skippable(false), &mut output[written..])?)
    }

    fn put_mark(&mut self, ends_message: bool, output: &mut [u8]) -> Result<usize, ErrorKind> {
        let marks = self.marks;
        let written = self.put_empty(Header::mark(marks, ends_message), output)?;
        self.marks = (marks + 1) % (1 << COUNT_BITS);
        Ok(written)
    }
}
