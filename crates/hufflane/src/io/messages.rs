//! Reading whole messages.

use alloc::vec::Vec;
use core::ops::ControlFlow;
use std::io::{self, Read};

use super::HuffmanReader;
use super::seek::Landmarks;
use crate::error::OutOfMemory;
use crate::frame::{Halt, InMessage};
use crate::{Error, ErrorKind};

impl<R: Read> HuffmanReader<R> {
    /// Replaces the contents of `message` with the next one. Returns `false` at the end of the input.
    ///
    /// A message is what one call of [`write_message`](crate::HuffmanWriter::write_message) wrote, or a `HuffmanCodec`
    /// sent, or else a whole stream. The input may end between any two, even if their stream was never finished. A later
    /// call then finds whatever has been added, so a program can follow a log.
    ///
    /// After a seek or a [`read`](Read::read), it gives what is left of the message at that position, and may pass over
    /// empty ones there. A `read` with threads can take several messages at once, whose rests then come as one.
    ///
    /// ```
    /// let mut writer = hufflane::HuffmanWriter::new(Vec::new());
    /// writer.write_message(b"first")?;
    /// writer.write_message(b"second")?;
    /// let packed = writer.finish()?;
    ///
    /// let (mut reader, mut message) = (hufflane::HuffmanReader::new(&packed[..]), Vec::new());
    /// assert!(reader.read_message(&mut message)? && message == b"first");
    /// assert!(reader.read_message(&mut message)? && message == b"second");
    /// assert!(!reader.read_message(&mut message)?);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for a read, and if the message is over [`max_message_len`](crate::DecodeOptions::max_message_len). Input that
    /// ends inside a message is `UnexpectedEof`. No part of a message is given out, and after `WouldBlock` the call can be repeated.
    pub fn read_message(&mut self, message: &mut Vec<u8>) -> io::Result<bool> {
        self.landmarks.as_ref().map_or(Ok(()), Landmarks::check_not_lost)?;
        let is_whole = self.gather_message()?;
        message.clear();
        if is_whole {
            core::mem::swap(message, &mut self.gathered);
            self.position += message.len() as u64;
        }
        Ok(is_whole)
    }

    fn gather_message(&mut self) -> io::Result<bool> {
        while self.position > self.decoder.total_out() {
            let (halt, _) = self.decode_unread(&mut [])?;
            if !self.goes_on(halt)? {
                return Ok(false);
            }
        }
        if !self.held.is_empty() {
            self.check_len(self.held.len())?;
            self.gathered.try_reserve(self.held.len()).map_err(OutOfMemory::from)?;
            self.gathered
                .extend_from_slice(&self.output.contents()[core::mem::take(&mut self.held)]);
            if self.decoder.in_message().is_between() {
                return Ok(true);
            }
        }
        loop {
            let halt = self.gather_unread()?;
            let is_between = self.gathered.is_empty()
                && self.unread.is_empty()
                && !matches!(self.decoder.in_message(), InMessage::Begun | InMessage::Announced(_));
            match halt {
                Halt::Paused => return Ok(true),
                Halt::NeedInput(len) if is_between => {
                    if self.pull(len)? == 0 {
                        return Ok(false);
                    }
                }
                _ if self.goes_on(halt)? => {}
                _ => return Ok(false),
            }
        }
    }

    /// Gathers from the input at hand, and pauses when the message is whole.
    fn gather_unread(&mut self) -> Result<Halt, Error> {
        let (mut input, gathered) = (&self.input[self.unread.clone()], &mut self.gathered);
        let limit = self.decoder.options().max_message_len;
        let halt = self.decoder.drive(&mut input, &mut self.scratch, |block| {
            let len = gathered.len() + block.decoded_len();
            check_len(len, limit, block.decoder().total_in())?;
            // An end with nothing before it may be that of bytes which were read or passed.
            let is_whole =
                block.completes_message() && (len > 0 || block.decoder().in_message().is_between());
            block.append_to(gathered)?;
            Ok(if is_whole { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        self.unread.start = self.unread.end - input.len();
        halt
    }

    fn check_len(&self, len: usize) -> Result<(), Error> {
        check_len(len, self.decoder.options().max_message_len, self.total_in())
    }
}

fn check_len(len: usize, limit: usize, offset: u64) -> Result<(), Error> {
    if len > limit {
        Err(Error::at(offset, ErrorKind::OutputLimit { limit: limit as u64 }))
    } else {
        Ok(())
    }
}

impl<R> HuffmanReader<R> {
    /// The position at which a message starts, if the reader has decoded its first blocks and not its last.
    ///
    /// If its writer has died, [`append`](crate::HuffmanWriter::append) will drop that message. So a program
    /// that follows a log with [`read`](Read::read) should hold back the bytes from here on.
    pub fn unfinished_message(&self) -> Option<u64> {
        match self.decoder.in_message() {
            InMessage::Announced(position) => Some(position),
            _ => None,
        }
    }
}
