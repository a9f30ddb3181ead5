//! Why a code could not be built or used.

use alloc::string::String;
use core::fmt;

use super::Codeword;

/// Why a code could not be built or used. An `index` counts the input's items from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's text explains its fields")]
pub enum CodeError {
    /// A weight is NaN or negative, or is so large that the total cost is infinite.
    #[non_exhaustive]
    InvalidWeight { index: usize, weight: f64 },
    /// Codewords of at most `limit` bits cannot tell this many symbols apart.
    #[non_exhaustive]
    TooManySymbols { symbols: usize, limit: u8 },
    /// A length is 0 or above `limit`.
    #[non_exhaustive]
    InvalidLength { index: usize, length: u64, limit: u8 },
    /// The lengths break Kraft's inequality: no codeword of `length` bits is left.
    #[non_exhaustive]
    Oversubscribed { length: u8 },
    /// Two items give a length or codeword to the same symbol.
    #[non_exhaustive]
    DuplicateSymbol { first: usize, second: usize },
    /// The codeword of one symbol starts that of another. The symbols are in their `Debug` form.
    #[non_exhaustive]
    NotPrefixFree { prefix: (String, Codeword), longer: (String, Codeword) },
    /// A symbol of the message has no codeword.
    #[non_exhaustive]
    UnknownSymbol { index: usize },
    /// No codeword starts at this bit.
    #[non_exhaustive]
    InvalidBits { position: u64 },
    /// The bits end inside the codeword that starts at this bit.
    #[non_exhaustive]
    Truncated { position: u64 },
    /// Text that should be bits has another character.
    #[non_exhaustive]
    InvalidDigit { index: usize, digit: char },
}

impl fmt::Display for CodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidWeight { index, weight } => {
                write!(
                    f,
                    "item {index} has the weight {weight:?}, which is negative, too large or not a number"
                )
            }
            Self::TooManySymbols { symbols, limit } => {
                write!(f, "{symbols} symbols do not fit in codewords of at most {limit} bits")
            }
            Self::InvalidLength { index, length, limit } => {
                write!(
                    f,
                    "item {index} has the length {length}, which is not between 1 and {limit}"
                )
            }
            Self::Oversubscribed { length } => {
                write!(f, "no prefix code has these lengths: too many are {length} bits or shorter")
            }
            Self::DuplicateSymbol { first, second } => {
                write!(f, "items {first} and {second} are for the same symbol")
            }
            Self::NotPrefixFree { prefix, longer } => {
                write!(
                    f,
                    "not a prefix code: {} = {} is the start of {} = {}",
                    prefix.0, prefix.1, longer.0, longer.1
                )
            }
            Self::UnknownSymbol { index } => {
                write!(f, "symbol {index} of the message has no codeword")
            }
            Self::InvalidBits { position } => write!(f, "no codeword starts at bit {position}"),
            Self::Truncated { position } => {
                write!(f, "the bits end inside the codeword at bit {position}")
            }
            Self::InvalidDigit { index, digit } => {
                write!(f, "character {index} is {digit:?}, not 0 or 1")
            }
        }
    }
}

impl core::error::Error for CodeError {}
