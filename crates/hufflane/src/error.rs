//! The codec's error type.

use alloc::collections::TryReserveError;
use core::fmt;

use crate::Backend;
use crate::limits::{MAX_BLOCK_BYTES, MIN_BLOCK_SIZE};

/// What went wrong and, for bad input, where.
///
/// The `Read` and `Write` adapters wrap it in an `io::Error`, whose `get_ref` gives it back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    offset: Option<u64>,
    is_unfinished: bool,
    /// Whether the faulty block has a signature among its bytes.
    holds_a_stream: bool,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends inside a stream, or is empty.
    Truncated,
    /// The input does not start as a stream does.
    #[non_exhaustive]
    NotHufflane {
        /// The format that it starts like instead, such as `"gzip"`.
        looks_like: Option<&'static str>,
    },
    /// What follows the end of a stream is not another stream.
    TrailingData,
    /// The stream or table has a format version that this release does not know.
    #[non_exhaustive]
    UnsupportedVersion {
        /// The version that it states.
        version: u8,
    },
    /// A block or table breaks a rule of the format.
    Corrupt(Corruption),
    /// A block or table is damaged, or a block is not in its place.
    #[non_exhaustive]
    ChecksumMismatch {
        /// The checksum in the input.
        stored: u32,
        /// The checksum of what was decoded.
        computed: u32,
    },
    /// A block needs a shared table that the decoder was not given.
    #[non_exhaustive]
    TableNeeded {
        /// The id of the table that the block names.
        needed: u32,
        /// The id of the table that the decoder has.
        given: Option<u32>,
    },
    /// The bytes are not a saved [`SharedTable`](crate::SharedTable).
    NotATable,
    /// A block needs a dictionary that the decoder was not given.
    #[non_exhaustive]
    DictionaryNeeded {
        /// The id of the dictionary that the block names.
        needed: u32,
    },
    /// The bytes are not a saved [`Dictionary`](crate::Dictionary).
    NotADictionary,
    /// Messages were to be sent in a format before 3, which cannot mark their ends.
    NoMessages,
    /// The output would pass [`DecodeOptions::max_output`](crate::DecodeOptions::max_output), or a message its limit.
    #[non_exhaustive]
    OutputLimit {
        /// The limit in bytes.
        limit: u64,
    },
    /// The caller's buffer is too small.
    OutputTooSmall,
    /// The output or the working memory could not be allocated. The data is not at fault.
    OutOfMemory,
    /// The block size asked for is out of range.
    #[non_exhaustive]
    InvalidBlockSize {
        /// The size in bytes.
        size: usize,
    },
    /// The element width asked for is not 1, 2, 4 or 8.
    #[non_exhaustive]
    InvalidElementWidth {
        /// The width in bytes.
        width: usize,
    },
    /// A record, or one of its fields, was said to have no bytes.
    EmptyRecord,
    /// This CPU cannot run the back end asked for.
    UnavailableBackend(Backend),
    /// Something was written to a stream after its end.
    Finished,
    /// Some text is not the name of a [`Level`](crate::Level).
    UnknownLevel,
    /// The window asked for is not from 1 KiB to 1 GiB.
    #[non_exhaustive]
    InvalidWindow {
        /// The size in bytes.
        size: usize,
    },
    /// The stream declares a window over [`DecodeOptions::max_window`](crate::DecodeOptions::max_window).
    #[non_exhaustive]
    WindowLimit {
        /// The window in bytes.
        window: usize,
        /// The limit in bytes.
        limit: usize,
    },
    /// The stream is a patch, and the decoder was not given its [`Reference`](crate::Reference).
    #[non_exhaustive]
    ReferenceNeeded {
        /// The [hash](crate::Reference::hash) of the reference that the stream names.
        hash: u64,
        /// Its length in bytes.
        len: u32,
        /// Whether the decoder has another one.
        has_another: bool,
    },
    /// A [`Reference`](crate::Reference) has more than 1 GiB.
    #[non_exhaustive]
    ReferenceTooLarge {
        /// Its length in bytes.
        len: usize,
    },
    /// Some settings cannot be used together.
    #[non_exhaustive]
    ConflictingOptions {
        /// Which they are, in words.
        reason: &'static str,
    },
}

/// The rule of the format that was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Corruption {
    /// A reserved bit is set, or a field has a reserved value.
    Reserved,
    /// A block declares more than 1 MiB.
    BlockTooLarge,
    /// A block's body is longer than the bytes it stands for.
    BodyTooLarge,
    /// A body or section is too short or too long for its fields.
    BodyLength,
    /// A section has a kind that is not allowed in its place.
    SectionKind,
    /// A code length is not between 1 and 12.
    CodeLength,
    /// The code lengths are for no symbol, or need more than 64 slots.
    CodeSpace,
    /// There are more lanes than the bytes can fill, or a lane starts without its sentinel.
    LaneStart,
    /// The lanes and their words do not end together.
    LaneEnd,
    /// The pairs call for more or fewer escaped bytes than there are.
    EscapeCount,
    /// A sparse body's bitmap has a bit set past its end.
    Bitmap,
    /// A match reaches back past the bytes that it may copy from.
    Offset,
    /// A match runs past the end of its block or section.
    MatchLength,
    /// The literals, the matches and their lengths do not add up.
    Literals,
    /// A stream's index, or a signpost of a log, does not agree with the blocks.
    Index,
    /// Sections stand more than 8 deep.
    Depth,
    /// A block's sections together decode to more than 16 times its length.
    Budget,
    /// A block goes on with a chain that has not been started, or is too long.
    Chain,
    /// An empty message is lost, repeated or out of place.
    Order,
    /// A stream starts inside one that was never finished.
    NewStream,
    /// A palette has more values than there are elements, or an element's rank is not in it.
    Palette,
    /// A route through the columns is empty or names none of them, or a column is on no route.
    Route,
    /// A column's list of words and the indexes into it do not match.
    Words,
    /// A column of numbers has too many spellings, or an impossible one.
    Spelling,
    /// The cells of the columns do not add up to the block's length.
    Cells,
    /// In recovery: a block is intact, but copies from bytes that are lost.
    LostSource,
    /// A tree is more than 16 deep, has more than 64 leaves, or lists more than 256 symbols.
    TreeSize,
    /// The count of a fork in a tree is not that of the ones in its bitmap.
    ForkCount,
    /// A leaf of a tree has no symbol for one of its ranks.
    LeafRank,
}

impl Error {
    pub(crate) fn at(offset: u64, kind: ErrorKind) -> Self {
        Self { kind, offset: Some(offset), is_unfinished: false, holds_a_stream: false }
    }

    pub(crate) fn unfinished(offset: u64) -> Self {
        Self { is_unfinished: true, ..Self::at(offset, ErrorKind::Truncated) }
    }

    /// Whether a block's own bytes are at fault.
    pub(crate) fn is_damage(&self) -> bool {
        matches!(self.kind, ErrorKind::Corrupt(_) | ErrorKind::ChecksumMismatch { .. })
    }

    pub(crate) fn holding_a_stream(self, holds_a_stream: bool) -> Self {
        Self { holds_a_stream, ..self }
    }

    /// Whether a [`Truncated`](ErrorKind::Truncated) stream stops between two blocks, as one does
    /// that was flushed and never finished. All of its blocks were then whole.
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// Where in the compressed input the faulty block starts, or where the input was cut.
    ///
    /// `None` when the fault is not in the input.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, offset: None, is_unfinished: false, holds_a_stream: false }
    }
}

impl From<Corruption> for ErrorKind {
    fn from(corruption: Corruption) -> Self {
        Self::Corrupt(corruption)
    }
}

/// An allocation failed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        Self
    }
}

impl From<OutOfMemory> for ErrorKind {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        ErrorKind::OutOfMemory.into()
    }
}

#[cfg(feature = "std")]
impl From<OutOfMemory> for std::io::Error {
    fn from(_: OutOfMemory) -> Self {
        Error::from(OutOfMemory).into()
    }
}

const AFTER_A_CRASH: &str = "as when a writer died and another appended to its file; \
                             recovery (`hufflane -d --recover`) restores both";

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offset {
            Some(offset) if self.is_unfinished => write!(
                f,
                "at byte {offset}: the stream was never finished: it stops after a whole block, \
                 as when its writer was flushed and then stopped"
            ),
            Some(offset) if self.holds_a_stream => write!(
                f,
                "at byte {offset}: {}; a new stream seems to start inside this block, {AFTER_A_CRASH}",
                self.kind
            ),
            Some(offset) => write!(f, "at byte {offset}: {}", self.kind),
            None => self.kind.fmt(f),
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => f.write_str("the input ends before the stream does"),
            Self::NotHufflane { looks_like: None } => f.write_str("not a Hufflane stream"),
            Self::NotHufflane { looks_like: Some(format) } => {
                write!(f, "not a Hufflane stream: this looks like {format} data")
            }
            Self::TrailingData => f.write_str("trailing data after the end of the stream"),
            Self::UnsupportedVersion { version } => {
                write!(f, "format version {version} is unknown; a newer Hufflane may read it")
            }
            Self::Corrupt(corruption @ Corruption::NewStream) => {
                write!(f, "{corruption}, {AFTER_A_CRASH}")
            }
            Self::Corrupt(corruption) => write!(f, "corrupt data: {corruption}"),
            Self::ChecksumMismatch { stored, computed } => write!(
                f,
                "checksum mismatch (stored {stored:08x}, computed {computed:08x}): \
                 the data is damaged or out of place"
            ),
            Self::TableNeeded { needed, given: None } => {
                write!(f, "the block needs shared table {needed:04x}, and none was given")
            }
            Self::TableNeeded { needed, given: Some(given) } => {
                write!(f, "the block needs shared table {needed:04x}, not table {given:04x}")
            }
            Self::NotATable => f.write_str("not a saved Hufflane table"),
            Self::DictionaryNeeded { needed } => {
                write!(f, "the block needs dictionary {needed:08x}, which was not given")
            }
            Self::NotADictionary => f.write_str("not a saved Hufflane dictionary"),
            Self::NoMessages => f.write_str("messages with history need format 3"),
            Self::OutputLimit { limit } => {
                write!(f, "the output would pass the limit of {limit} bytes")
            }
            Self::OutputTooSmall => f.write_str("the output buffer is too small"),
            Self::OutOfMemory => f.write_str("there is not enough memory"),
            Self::InvalidBlockSize { size } => write!(
                f,
                "a block size of {size} bytes is not between {} and {}",
                MIN_BLOCK_SIZE, MAX_BLOCK_BYTES
            ),
            Self::InvalidElementWidth { width } => {
                write!(f, "an element has 1, 2, 4 or 8 bytes, not {width}")
            }
            Self::EmptyRecord => {
                f.write_str("a record and each of its fields have at least 1 byte")
            }
            Self::UnavailableBackend(backend) => {
                write!(f, "this CPU cannot run the {backend} back end")
            }
            Self::UnknownLevel => f.write_str("a level must be fast, balanced, best or max"),
            Self::Finished => f.write_str("the stream has already ended"),
            Self::InvalidWindow { size } => {
                write!(f, "a window of {size} bytes is not between 1 KiB and 1 GiB")
            }
            Self::WindowLimit { window, limit } => write!(
                f,
                "the stream needs a window of {window} bytes, and `max_window` allows {limit}"
            ),
            Self::ReferenceNeeded { hash, len, has_another } => write!(
                f,
                "the stream is a patch, and needs the reference of {len} bytes whose XXH64 is {hash:016x}; {}",
                if *has_another { "the one given is another" } else { "none was given" }
            ),
            Self::ReferenceTooLarge { len } => {
                write!(f, "a reference of {len} bytes is over the limit of 1 GiB")
            }
            Self::ConflictingOptions { reason } => f.write_str(reason),
        }
    }
}

impl fmt::Display for Corruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Reserved => "a field has a reserved value",
            Self::BlockTooLarge => "the block declares more than 1 MiB",
            Self::BodyTooLarge => "the block's body is longer than its decoded size",
            Self::BodyLength => "the body's length does not fit its fields",
            Self::SectionKind => "a section has a kind that is not allowed there",
            Self::CodeLength => "a code length is not between 1 and 12",
            Self::CodeSpace => "the code lengths do not form a code",
            Self::LaneStart => "the lanes' starting states are invalid",
            Self::LaneEnd => "the lanes and their words do not end together",
            Self::EscapeCount => "the pairs and their escaped bytes do not match",
            Self::Bitmap => "a bitmap has a bit set past its end",
            Self::Offset => "a match reaches back past the bytes that it may copy",
            Self::MatchLength => "a match runs past the end of its block",
            Self::Literals => "the literals, matches and lengths do not add up",
            Self::Index => "the stream's index does not agree with its blocks",
            Self::Depth => "the sections stand more than 8 deep",
            Self::Budget => "the sections hold more than 16 times the block's length",
            Self::Chain => "the block goes on with a chain whose earlier blocks are missing",
            Self::Order => "an empty message is lost, repeated or out of place",
            Self::Palette => "the palette and the ranks do not match",
            Self::Route => "the routes and the columns do not match",
            Self::Words => "a column's words and its indexes do not match",
            Self::Spelling => "a column's numbers have an invalid spelling",
            Self::Cells => "the cells do not add up to the block's length",
            Self::LostSource => "the block is intact, but copies from bytes that are lost",
            Self::TreeSize => "a tree is too deep, or has too many leaves or symbols",
            Self::ForkCount => "the count of a fork does not agree with its bitmap",
            Self::LeafRank => "a leaf has no symbol for one of its ranks",
            Self::NewStream => "a new stream starts inside one that was never finished",
        })
    }
}

impl core::error::Error for Error {}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind as Io;
        let kind = match error.kind {
            ErrorKind::Truncated => Io::UnexpectedEof,
            ErrorKind::OutOfMemory if !has_room_for_details() => return Io::OutOfMemory.into(),
            ErrorKind::OutOfMemory => Io::OutOfMemory,
            ErrorKind::UnavailableBackend(_) => Io::Unsupported,
            ErrorKind::OutputTooSmall
            | ErrorKind::InvalidBlockSize { .. }
            | ErrorKind::InvalidElementWidth { .. }
            | ErrorKind::UnknownLevel
            | ErrorKind::InvalidWindow { .. }
            | ErrorKind::ReferenceTooLarge { .. }
            | ErrorKind::ConflictingOptions { .. }
            | ErrorKind::EmptyRecord
            | ErrorKind::NoMessages
            | ErrorKind::Finished => Io::InvalidInput,
            _ => Io::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// An `io::Error` boxes its details twice, and aborts if it cannot.
#[cfg(feature = "std")]
fn has_room_for_details() -> bool {
    let mut probe = alloc::vec::Vec::<u8>::new();
    let is_free = probe.try_reserve_exact(size_of::<Error>() + 64).is_ok();
    core::hint::black_box(&probe);
    is_free
}
