//! Looking at any place of the input: a header, or a whole block.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};
use std::io::{self, Read, Seek, SeekFrom};

use crate::chain::History;
use crate::frame::{Decoding, Next, Position, StreamDecoder, Upcoming, crc};
use crate::header::{Digest, Header};
use crate::kind::Kind;
use crate::scratch::{Scratch, lengthen};
use crate::signature::{self, SIGNATURE_BYTES};
use crate::source::read_most;
use crate::{Error, ErrorKind};

/// How much padding is read at a time.
const PADDING_BYTES: usize = 16 << 10;
/// The blocks of a chain are short, and should not cost a system call each.
const CHAIN_READ_BYTES: usize = 16 << 10;
/// A read takes at least as long as one of so many more bytes.
const COST_OF_A_READ: u64 = 512;

pub(super) struct Probe<'a, R> {
    inner: &'a mut R,
    /// Where the input starts in the inner reader.
    origin: u64,
    /// The input's length when this probe was made.
    pub len: u64,
    /// The bytes that it has read for blocks and headers, and some more for each read.
    pub cost: u64,
    pub decoder: &'a StreamDecoder,
    scratch: &'a mut Scratch,
    input: Vec<u8>,
    /// The part of the input that `input` starts with.
    held: Range<u64>,
    output: Scratch,
    /// It has decoded a chain as far as the last block of one that was checked.
    follower: StreamDecoder,
}

/// What a header says comes next.
pub(super) enum ReadAhead {
    Block(Upcoming),
    /// The input ends cleanly, here or after padding.
    End(Position),
    /// The input ends too soon.
    Cut(Error),
}

impl<'a, R: Read + Seek> Probe<'a, R> {
    pub fn new(
        inner: &'a mut R,
        origin: u64,
        decoder: &'a StreamDecoder,
        scratch: &'a mut Scratch,
    ) -> io::Result<Self> {
        let len = inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        let (input, output, follower) = (Vec::new(), Scratch::new(), decoder.without_history());
        Ok(Self {
            inner,
            origin,
            len,
            cost: 0,
            decoder,
            scratch,
            input,
            held: 0..0,
            output,
            follower,
        })
    }

    pub fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.seek(SeekFrom::Start(self.origin + offset))?;
        read_most(self.inner, buffer)
    }

    /// The input from `offset` on, which is not past its end.
    pub fn reader_at(&mut self, offset: u64) -> io::Result<impl Read> {
        self.inner.seek(SeekFrom::Start(self.origin + offset))?;
        Ok(self.inner.by_ref().take(self.len - offset))
    }

    /// Brings `len` bytes from `at` into `input`, or as many as there are, and says where they are.
    fn load(&mut self, at: Position, len: usize) -> io::Result<Range<usize>> {
        if at.encoded < self.held.start || at.encoded + len as u64 > self.held.end {
            let wanted = if at.chain.is_some() { len.max(CHAIN_READ_BYTES) } else { len };
            (self.held, self.cost) =
                (at.encoded..at.encoded, self.cost + wanted as u64 + COST_OF_A_READ);
            lengthen(&mut self.input, wanted)?;
            self.inner.seek(SeekFrom::Start(self.origin + at.encoded))?;
            self.held.end += read_most(self.inner, &mut self.input[..wanted])? as u64;
        }
        let start = (at.encoded - self.held.start) as usize;
        Ok(start..start + len.min((self.held.end - at.encoded) as usize))
    }

    /// Loads all of `block`, with any signature before it.
    fn load_block(&mut self, at: Position, block: Upcoming) -> io::Result<Range<usize>> {
        let bytes = self.load(at, block.len())?;
        if bytes.len() < block.len() {
            return Err(Error::at(at.encoded + bytes.len() as u64, ErrorKind::Truncated).into());
        }
        Ok(bytes)
    }

    pub fn ahead(&mut self, mut at: Position) -> io::Result<ReadAhead> {
        if self.decoder.stops_at(at) {
            return Ok(ReadAhead::End(at));
        }
        let mut wanted = SIGNATURE_BYTES + Header::MAX_BYTES;
        loop {
            let front = self.load(at, wanted)?;
            let front = &self.input[front];
            match at.peek(front, self.decoder.options())? {
                Next::Block(block) => return Ok(ReadAhead::Block(block)),
                Next::Needs(_) => {
                    return Ok(at
                        .check_end(front)
                        .map_or_else(ReadAhead::Cut, |()| ReadAhead::End(at)));
                }
                Next::Padding(zeros) => (at, wanted) = (at.after_padding(zeros), PADDING_BYTES),
            }
        }
    }

    /// Where a decoder with no history must begin, to read on from `at`.
    pub fn entrance(&mut self, at: Position) -> io::Result<Position> {
        let starts_chain = at.chain.is_some()
            && matches!(self.ahead(at)?, ReadAhead::Block(block) if block.header.role().starts_chain);
        Ok(if starts_chain { Position { chain: None, ..at } } else { at.rewound() })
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

    /// Whether a stream may start inside what the header of a block that has been passed claims for it.
    pub fn holds_signature(&mut self, at: Position, block: Upcoming) -> io::Result<bool> {
        let bytes = self.load_block(at, block)?;
        Ok(signature::is_among(&self.input[bytes][block.start..]))
    }

    /// Decodes a block that has been passed, and tests its checksum.
    pub fn check(&mut self, at: Position, block: Upcoming) -> io::Result<Result<(), Error>> {
        let checked = if block.header.needs_history() {
            self.follow_chain(at)?
        } else {
            self.check_alone(at, block)?
        };
        match checked {
            Err(error) if *error.kind() == ErrorKind::OutOfMemory => Err(error.into()),
            checked => Ok(checked),
        }
    }

    fn check_alone(&mut self, at: Position, block: Upcoming) -> io::Result<Result<(), Error>> {
        let (header, position) = (block.header, at.in_stream.unwrap_or(0));
        let bytes = self.load_block(at, block)?;
        let body = &self.input[bytes][block.start + header.len()..];
        let at_block = |kind: ErrorKind| Error::at(at.encoded + block.start as u64, kind);
        // Neither needs a window or a seed for this.
        match header.kind {
            Kind::Windowed => return Ok(header.check_seal(body, position).map_err(at_block)),
            Kind::Opening if header.checksum_of(Digest::of(body), position) == header.checksum => {
                return Ok(Ok(()));
            }
            _ => {}
        }
        // Nine bytes can stand for a long run, whose checksum can be had without it.
        if let (Kind::Run, &[byte]) = (header.kind, body) {
            let digest = Digest::with_crc(crc::of_run(byte, header.decoded_len));
            if header.checksum_of(digest, position) == header.checksum {
                return Ok(Ok(()));
            }
        }
        let (options, output) = (self.decoder.options(), self.output.get(header.decoded_len)?);
        let decoding = Decoding {
            options,
            block,
            body,
            output,
            history: &mut History::default(),
            help: Default::default(),
            scratch: self.scratch,
        };
        Ok(decoding.checked(position).map_err(at_block))
    }

    /// Decodes the chain of the block at `end`, up to and with that block.
    fn follow_chain(&mut self, end: Position) -> io::Result<Result<(), Error>> {
        let here = self.follower.position();
        self.follower.jump(if self.follower.leads_to(end) { here } else { end.rewound() });
        while self.follower.total_in() <= end.encoded {
            let at = self.follower.position();
            let ReadAhead::Block(block) = self.ahead(at)? else {
                return Ok(Err(Error::at(at.encoded, ErrorKind::Truncated)));
            };
            let bytes = self.load_block(at, block)?;
            let passed = self.follower.drive(&mut &self.input[bytes], self.scratch, |block| {
                block.check(&mut self.output, |_| false).map(|_| ControlFlow::Break(()))
            });
            if let Err(error) = passed {
                return Ok(Err(error));
            }
        }
        Ok(Ok(()))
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
