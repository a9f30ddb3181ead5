//! Looking at any place of the input: a header, or a whole block.

use alloc::vec;
use alloc::vec::Vec;
use std::io::{self, Read, Seek, SeekFrom};

use crate::error::OutOfMemory;
use crate::frame::{
    Digest, Header, Next, Position, SIGNATURE_BYTES, StreamDecoder, Upcoming, crc, decode_checked,
    signature,
};
use crate::kind::Kind;
use crate::scratch::{Scratch, lengthen};
use crate::source::read_most;
use crate::{Error, ErrorKind};

/// How much padding is read at a time.
const PADDING_BYTES: usize = 16 << 10;

pub(super) struct Probe<'a, R> {
    inner: &'a mut R,
    /// Where the input starts in the inner reader.
    origin: u64,
    /// The input's length when this probe was made.
    pub len: u64,
    pub decoder: &'a StreamDecoder,
    scratch: &'a mut Scratch,
    input: Vec<u8>,
    output: Scratch,
}

/// What a header says comes next.
pub(super) enum Ahead {
    Block(Upcoming),
    /// The input ends cleanly, here or after padding.
    End(Position),
    /// The input ends too soon.
    Cut(Error),
}

/// A block that failed its check.
pub(super) struct Fault {
    pub error: Error,
    /// Whether a stream may start inside what its header claims for it.
    pub holds_signature: bool,
}

impl<'a, R: Read + Seek> Probe<'a, R> {
    pub fn new(
        inner: &'a mut R,
        origin: u64,
        decoder: &'a StreamDecoder,
        scratch: &'a mut Scratch,
    ) -> io::Result<Self> {
        let len = inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        Ok(Self { inner, origin, len, decoder, scratch, input: Vec::new(), output: Scratch::new() })
    }

    pub fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.seek(SeekFrom::Start(self.origin + offset))?;
        read_most(self.inner, buffer)
    }

    pub fn ahead(&mut self, mut at: Position) -> io::Result<Ahead> {
        if self.decoder.stops_at(at) {
            return Ok(Ahead::End(at));
        }
        let (mut header, mut padding) = ([0; SIGNATURE_BYTES + Header::MAX_BYTES], Vec::new());
        loop {
            let front = if padding.is_empty() { &mut header[..] } else { &mut padding[..] };
            let len = self.read_at(at.encoded, front)?;
            match at.peek(&front[..len], self.decoder.options())? {
                Next::Block(block) => return Ok(Ahead::Block(block)),
                Next::Needs(_) => {
                    return Ok(at
                        .check_end(&front[..len])
                        .map_or_else(Ahead::Cut, |()| Ahead::End(at)));
                }
                Next::Padding(zeros) => at = at.after_padding(zeros),
            }
            lengthen(&mut padding, PADDING_BYTES)?;
        }
    }

    /// The position after `block`, unless that is past the limit or the end of the input.
    pub fn pass(&self, at: Position, block: Upcoming) -> Result<Position, Error> {
        self.decoder.check_limit(at, block)?;
        let after = at.after(block);
        self.check_reaches(after).map(|()| after)
    }

    /// Fails if the input ends before `at`. It may have been cut since that place was found.
    pub fn check_reaches(&self, at: Position) -> Result<(), Error> {
        if at.encoded > self.len { Err(Error::at(self.len, ErrorKind::Truncated)) } else { Ok(()) }
    }

    /// Decodes a block that has been passed, and tests its checksum.
    pub fn check(&mut self, at: Position, block: Upcoming) -> io::Result<Result<(), Fault>> {
        let (header, offset) = (block.header, at.encoded + block.start as u64);
        self.input.clear();
        lengthen(&mut self.input, header.block_len())?;
        self.inner.seek(SeekFrom::Start(self.origin + offset))?;
        let len = read_most(self.inner, &mut self.input)?;
        if len < self.input.len() {
            return Err(Error::at(offset + len as u64, ErrorKind::Truncated).into());
        }
        // Nine bytes can stand for a long run, whose checksum can be had without it.
        if let (Kind::Run, Some(&byte)) = (header.kind, self.input.last()) {
            let digest = Digest::with_crc(crc::of_run(byte, header.decoded_len));
            if header.checksum_of(digest, at.in_stream.unwrap_or(0)) == header.checksum {
                return Ok(Ok(()));
            }
        }
        let checked = decode_checked(
            self.decoder.options(),
            block,
            at.in_stream.unwrap_or(0),
            &self.input[header.len()..],
            self.output.get(header.decoded_len)?,
            self.scratch,
        );
        if checked == Err(ErrorKind::OutOfMemory) {
            return Err(OutOfMemory.into());
        }
        Ok(checked.map_err(|kind| Fault {
            error: Error::at(offset, kind),
            holds_signature: self.input.windows(SIGNATURE_BYTES).any(signature::starts),
        }))
    }

    /// The input's length without any padding that the options allow.
    pub fn unpadded_len(&mut self) -> io::Result<u64> {
        let (mut end, mut buffer) = (self.len, vec![0; 1]);
        while self.decoder.options().zero_padding && end > 0 {
            buffer.truncate(end.min(PADDING_BYTES as u64) as usize);
            end -= buffer.len() as u64;
            self.read_at(end, &mut buffer)?;
            if let Some(last) = buffer.iter().rposition(|&byte| byte != 0) {
                return Ok(end + last as u64 + 1);
            }
            lengthen(&mut buffer, PADDING_BYTES)?;
        }
        Ok(end)
    }
}
