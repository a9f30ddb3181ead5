//! The input that every reader takes.
//!
//! A Hufflane stream is decompressed, and UTF-16 converted. Byte-order marks, tabs, any of LF,
//! CR LF and CR as line ends, and a missing last line end all give what a clean file gives.

mod amount;
mod decimals;
mod decoding;
mod error;
mod line;
pub(crate) mod message;
mod names;
mod options;
mod scanner;
pub(crate) mod table;
mod text;
mod unit;
pub(crate) mod weights;

pub(crate) use decimals::{Decimals, Number, is_number};
pub use decoding::Signature;
pub use error::{ReadError, ReadErrorKind, Warning};
pub(crate) use line::{Line, Separator, counted, integer, leading_digits, quoted};
pub use message::Setting;
pub(crate) use names::{Names, Namesakes};
pub use options::{Column, Role, TableOptions};
pub(crate) use scanner::Scanner;
pub(crate) use table::{Sample, Table, is_remark};
pub(crate) use unit::{MAX_TOTAL, compensated_sum, sum_of};
pub use unit::{Unit, decimal_sum};

pub use text::Input;
