//! Finding repeats (LZ77), for blocks and chains alike.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`hash`] | Hashing strings, and comparing them |
//! | [`price`] | What a match saves over literals |
//! | [`finder`] | The best match at a position, from hash buckets |
//! | [`greedy`], [`lazy`] | The parsers, which choose among matches and hand them to a [`Sink`] |
//! | [`far`], [`lead`] | Long matches from a window or a reference, which are given to a parser |
//! | [`copies`] | A probe for blocks that are mostly long copies |

mod copies;
pub(crate) mod far;
pub(crate) mod finder;
mod greedy;
pub(crate) mod hash;
mod lazy;
mod lead;
mod parser;
mod price;
mod sink;
mod text;

pub(crate) use copies::is_mostly_long_copies;
pub(crate) use lazy::Lazy;
pub(crate) use lead::{Lead, StoredLead};
pub(crate) use parser::Parser;
pub(crate) use sink::Sink;
pub(crate) use text::Prefixed;
