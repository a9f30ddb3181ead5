//! Where messages begin and end.

use crate::header::Header;
use crate::kind::Kind;

/// Where a decoder stands among the messages of its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InMessage {
    /// Directly after the block that ended one, in a stream that goes on.
    JustEnded,
    /// At the start of a stream, or after blocks with no bytes that followed an end.
    NoBytes,
    /// After some bytes, which count as a message if the stream is ended here.
    Begun,
    /// In one that was announced at this decoded position, and counts only once it is whole.
    Announced(u64),
    /// After a seek, until a block shows more.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only readers seek"))]
    Unknown,
}

impl InMessage {
    /// After the block that starts at the decoded `position`.
    #[inline]
    pub fn after(self, header: Header, position: u64) -> Self {
        match self {
            _ if header.last => Self::NoBytes,
            _ if header.role().ends_message => Self::JustEnded,
            Self::Announced(_) => self,
            _ if header.announces_message() => Self::Announced(position),
            _ if header.decoded_len > 0 => Self::Begun,
            Self::JustEnded => Self::NoBytes,
            _ => self,
        }
    }

    /// Whether this block ends a message, and not just a stream that has no more of them.
    #[inline]
    pub fn is_completed_by(self, header: Header) -> bool {
        let is_only_an_ending = header.decoded_len == 0
            && (self == Self::JustEnded || self == Self::NoBytes && header.kind == Kind::Skippable);
        if header.last { !is_only_an_ending } else { header.role().ends_message }
    }

    #[cfg(feature = "std")]
    pub fn is_between(self) -> bool {
        matches!(self, Self::JustEnded | Self::NoBytes)
    }
}
