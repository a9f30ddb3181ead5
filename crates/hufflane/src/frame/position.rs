//! Places between blocks, and stepping from one to the next by headers alone.

use super::index::Entry;
use crate::header::Header;
use crate::header::Parsed;
use crate::kind::Kind;
use crate::limits::CHAIN_BYTES;
use crate::signature::{self, SIGNATURE_BYTES};
use crate::{DecodeOptions, Error, ErrorKind};

/// A point between two blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    /// The bytes of input and of output before it, over all streams.
    pub encoded: u64,
    pub decoded: u64,
    /// The output of the open stream alone; `None` between streams.
    pub in_stream: Option<u64>,
    /// The format of the open stream, and 0 between streams.
    pub version: u8,
    /// Whether padding has begun, after which only zeros may come.
    pub is_padded: bool,
    /// The start of the chain that a block here could go on with.
    pub chain: Option<ChainStart>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ChainStart {
    at: Entry,
    /// Whether it is an opening, whose chain may be of any length.
    has_window: bool,
}

impl ChainStart {
    fn reaches(self, decoded: u64) -> bool {
        self.has_window || decoded - self.at.decoded <= CHAIN_BYTES as u64
    }
}

/// What follows a position.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    Block(Upcoming),
    /// This many zeros after a stream.
    Padding(usize),
    /// It takes this many bytes to tell.
    Needs(usize),
}

/// The next block, as far as its header tells.
#[derive(Clone, Copy)]
pub(crate) struct Upcoming {
    /// Where the header starts: after the signature, if there is one.
    pub start: usize,
    pub version: u8,
    pub header: Header,
}

impl Upcoming {
    pub fn len(&self) -> usize {
        self.start + self.header.block_len()
    }
}

impl Position {
    /// Reads the header that `input` starts with.
    pub fn peek(self, input: &[u8], options: &DecodeOptions) -> Result<Next, Error> {
        let (mut start, mut version) = (0, self.version);
        if self.in_stream.is_none() {
            if options.zero_padding && self.encoded > 0 {
                match input.iter().take_while(|&&byte| byte == 0).count() {
                    0 if !self.is_padded || input.is_empty() => {}
                    0 => return Err(Error::at(self.encoded, ErrorKind::TrailingData)),
                    zeros => return Ok(Next::Padding(zeros)),
                }
            }
            signature::check(input, self.encoded == 0, false)
                .map_err(|kind| Error::at(self.encoded, kind))?;
            let Some(stated) = signature::version(input) else {
                return Ok(Next::Needs(SIGNATURE_BYTES + Header::MIN_BYTES));
            };
            (start, version) = (SIGNATURE_BYTES, stated);
        }
        match Header::parse(&input[start..], version) {
            Ok(Parsed::Header(header)) => Ok(Next::Block(Upcoming { start, version, header })),
            Ok(Parsed::Needs(len)) => Ok(Next::Needs(start + len)),
            Err(corruption) => Err(Error::at(self.encoded + start as u64, corruption.into())),
        }
    }

    #[must_use]
    pub fn after(self, block: Upcoming) -> Self {
        let decoded = block.header.decoded_len as u64;
        let at = Entry { decoded: self.decoded, encoded: self.encoded + block.start as u64 };
        let own = ChainStart { at, has_window: block.header.kind == Kind::Opening };
        let chain = if block.header.role().starts_chain { Some(own) } else { self.chain };
        Self {
            chain: chain
                .filter(|start| !block.header.last && start.reaches(self.decoded + decoded + 1)),
            encoded: self.encoded + block.len() as u64,
            decoded: self.decoded + decoded,
            in_stream: (!block.header.last).then(|| self.in_stream.unwrap_or(0) + decoded),
            version: if block.header.last { 0 } else { block.version },
            ..self
        }
    }

    /// Whether it stands in a chain that has a window.
    pub fn is_in_window(self) -> bool {
        self.chain.is_some_and(|start| start.has_window)
    }

    /// Whether the blocks from here on may need earlier ones, as far as their first bytes tell.
    #[cfg(feature = "threads")]
    pub fn needs_history_for(self, input: &[u8], options: &DecodeOptions) -> bool {
        self.chain.is_some()
            && !matches!(self.peek(input, options), Ok(Next::Block(block)) if block.header.role().starts_chain)
    }

    /// Whether there is a chain here that this block may go on with.
    pub fn has_chain_for(self, header: Header) -> bool {
        self.chain.is_some_and(|start| {
            start.reaches(self.decoded + header.decoded_len as u64)
                && (start.has_window || header.kind != Kind::Windowed)
        })
    }

    /// Where a decoder with no history must begin, to read on from here.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn rewound(self) -> Self {
        let Some(Entry { decoded, encoded }) = self.chain.map(|start| start.at) else {
            return self;
        };
        let in_stream = self.in_stream.map(|position| position - (self.decoded - decoded));
        Self { encoded, decoded, in_stream, chain: None, ..self }
    }

    #[must_use]
    pub fn after_padding(self, zeros: usize) -> Self {
        Self { encoded: self.encoded + zeros as u64, is_padded: true, ..self }
    }

    pub fn is_after_a_stream(self) -> bool {
        self.in_stream.is_none() && self.encoded > 0
    }

    /// Whether the input may end here, with `unread` left over.
    pub fn check_end(self, unread: &[u8]) -> Result<(), Error> {
        if self.in_stream.is_none() {
            signature::check(unread, self.encoded == 0, true)
                .map_err(|kind| Error::at(self.encoded, kind))?;
        }
        match unread {
            [] if self.is_after_a_stream() => Ok(()),
            [] if self.in_stream.is_some() => Err(Error::unfinished(self.encoded)),
            _ => Err(Error::at(self.encoded + unread.len() as u64, ErrorKind::Truncated)),
        }
    }
}
