//! The statuses, and the other numbers that C passes. None ever changes its meaning.
#![allow(missing_docs, reason = "the header documents them")]

use std::ffi::{CStr, c_int};
use std::io::Write;

use hufflane::{Error, ErrorKind};

pub type Status = c_int;

pub const HUFFLANE_OK: Status = 0;
pub const HUFFLANE_AGAIN: Status = 1;
pub const HUFFLANE_ERROR_ARGUMENT: Status = -1;
pub const HUFFLANE_ERROR_MEMORY: Status = -2;
pub const HUFFLANE_ERROR_OUTPUT_TOO_SMALL: Status = -3;
pub const HUFFLANE_ERROR_OUTPUT_LIMIT: Status = -4;
pub const HUFFLANE_ERROR_NOT_HUFFLANE: Status = -5;
pub const HUFFLANE_ERROR_VERSION: Status = -6;
pub const HUFFLANE_ERROR_TRUNCATED: Status = -7;
pub const HUFFLANE_ERROR_CHECKSUM: Status = -8;
pub const HUFFLANE_ERROR_CORRUPT: Status = -9;
pub const HUFFLANE_ERROR_TRAILING_DATA: Status = -10;
pub const HUFFLANE_ERROR_DICTIONARY_NEEDED: Status = -11;
pub const HUFFLANE_ERROR_TABLE_NEEDED: Status = -12;
pub const HUFFLANE_ERROR_STATE: Status = -13;
pub const HUFFLANE_ERROR_INTERNAL: Status = -14;
pub const HUFFLANE_ERROR_WINDOW_LIMIT: Status = -15;
pub const HUFFLANE_ERROR_REFERENCE_NEEDED: Status = -16;

pub const HUFFLANE_FAST: c_int = 0;
pub const HUFFLANE_BALANCED: c_int = 1;
pub const HUFFLANE_BEST: c_int = 2;
pub const HUFFLANE_MAX: c_int = 3;

pub const HUFFLANE_CONTINUE: c_int = 0;
pub const HUFFLANE_FLUSH: c_int = 1;
pub const HUFFLANE_END: c_int = 2;

pub const HUFFLANE_OPTION_LEVEL: c_int = 1;
pub const HUFFLANE_OPTION_BLOCK_SIZE: c_int = 2;
pub const HUFFLANE_OPTION_FORMAT_VERSION: c_int = 3;
pub const HUFFLANE_OPTION_HISTORY: c_int = 4;
pub const HUFFLANE_OPTION_ELEMENT_WIDTH: c_int = 5;
pub const HUFFLANE_OPTION_ROW_LENGTH: c_int = 6;
pub const HUFFLANE_OPTION_RECORD_WIDTH: c_int = 7;
pub const HUFFLANE_OPTION_BIG_ENDIAN: c_int = 8;
pub const HUFFLANE_OPTION_WINDOW: c_int = 9;
pub const HUFFLANE_OPTION_MAX_OUTPUT: c_int = 100;
pub const HUFFLANE_OPTION_MAX_WINDOW: c_int = 101;

pub(crate) fn message(status: Status) -> &'static CStr {
    match status {
        HUFFLANE_OK => c"success",
        HUFFLANE_AGAIN => c"the output is full, and the call must be repeated with more room",
        HUFFLANE_ERROR_ARGUMENT => {
            c"an argument is a null pointer or out of range, or two buffers overlap"
        }
        HUFFLANE_ERROR_MEMORY => c"there is not enough memory",
        HUFFLANE_ERROR_OUTPUT_TOO_SMALL => c"the output buffer is too small",
        HUFFLANE_ERROR_OUTPUT_LIMIT => c"the data decodes to more than the limit that was set",
        HUFFLANE_ERROR_NOT_HUFFLANE => c"the input is not Hufflane's",
        HUFFLANE_ERROR_VERSION => c"the input has a format version that this release does not know",
        HUFFLANE_ERROR_TRUNCATED => c"the input is empty or cut short",
        HUFFLANE_ERROR_CHECKSUM => c"the input is damaged: a checksum does not match",
        HUFFLANE_ERROR_CORRUPT => c"the input is damaged: it breaks a rule of the format",
        HUFFLANE_ERROR_TRAILING_DATA => c"something else follows the compressed data",
        HUFFLANE_ERROR_DICTIONARY_NEEDED => {
            c"the input needs a dictionary that the decoder was not given"
        }
        HUFFLANE_ERROR_TABLE_NEEDED => {
            c"the input needs a shared table, which the C library does not take"
        }
        HUFFLANE_ERROR_STATE => c"the call is not allowed in the middle of this stream",
        HUFFLANE_ERROR_INTERNAL => c"the library has a fault, and the object must be freed",
        HUFFLANE_ERROR_WINDOW_LIMIT => {
            c"the input has a larger window than HUFFLANE_OPTION_MAX_WINDOW allows"
        }
        HUFFLANE_ERROR_REFERENCE_NEEDED => {
            c"the input is a patch, and the C library takes no old version"
        }
        _ => c"this is no status of Hufflane's",
    }
}

/// Why a call did not return [`HUFFLANE_OK`].
pub(crate) enum Fault {
    Plain(Status),
    Codec(Error),
}

pub(crate) type Outcome<T = ()> = Result<T, Fault>;
pub(crate) const ARGUMENT: Fault = Fault::Plain(HUFFLANE_ERROR_ARGUMENT);
pub(crate) const MEMORY: Fault = Fault::Plain(HUFFLANE_ERROR_MEMORY);
pub(crate) const STATE: Fault = Fault::Plain(HUFFLANE_ERROR_STATE);

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Codec(error)
    }
}

impl Fault {
    pub(crate) fn status(&self) -> Status {
        let error = match self {
            Self::Plain(status) => return *status,
            Self::Codec(error) => error,
        };
        match error.kind() {
            ErrorKind::OutOfMemory => HUFFLANE_ERROR_MEMORY,
            ErrorKind::OutputTooSmall => HUFFLANE_ERROR_OUTPUT_TOO_SMALL,
            ErrorKind::OutputLimit { .. } => HUFFLANE_ERROR_OUTPUT_LIMIT,
            ErrorKind::NotHufflane { .. } | ErrorKind::NotADictionary => {
                HUFFLANE_ERROR_NOT_HUFFLANE
            }
            ErrorKind::UnsupportedVersion { .. } => HUFFLANE_ERROR_VERSION,
            ErrorKind::Truncated => HUFFLANE_ERROR_TRUNCATED,
            ErrorKind::ChecksumMismatch { .. } => HUFFLANE_ERROR_CHECKSUM,
            ErrorKind::Corrupt(_) => HUFFLANE_ERROR_CORRUPT,
            ErrorKind::TrailingData => HUFFLANE_ERROR_TRAILING_DATA,
            ErrorKind::DictionaryNeeded { .. } => HUFFLANE_ERROR_DICTIONARY_NEEDED,
            ErrorKind::TableNeeded { .. } => HUFFLANE_ERROR_TABLE_NEEDED,
            ErrorKind::WindowLimit { .. } => HUFFLANE_ERROR_WINDOW_LIMIT,
            ErrorKind::ReferenceNeeded { .. } => HUFFLANE_ERROR_REFERENCE_NEEDED,
            ErrorKind::Finished => HUFFLANE_ERROR_STATE,
            _ => HUFFLANE_ERROR_ARGUMENT,
        }
    }
}

/// The words for a fault, with its place, kept without allocating.
pub(crate) struct Detail([u8; 512]);

impl Detail {
    pub const NONE: Self = Self([0; _]);

    pub fn of(fault: &Fault) -> Self {
        let mut this = Self::NONE;
        let [room @ .., _end] = &mut this.0;
        // Only what does not fit can fail, and the start of it is enough.
        let _ = match fault {
            Fault::Plain(status) => (&mut room[..]).write_all(message(*status).to_bytes()),
            Fault::Codec(error) => write!(&mut room[..], "{error}"),
        };
        this
    }

    pub fn text(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).unwrap_or_default()
    }
}
