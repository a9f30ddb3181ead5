//! Finding repeats (LZ77), for blocks and chains alike.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`hash`] | Hashing strings, and comparing them |
//! | [`price`] | What a match saves over literals |
//! | [`finder`], [`rows`] | The best match at a position, in a link or in a block |
//! | [`greedy`], [`lazy`], [`priced`] | The parsers, which choose among matches and hand them to a [`Sink`] |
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
pub(crate) mod priced;
mod rows;
mod sink;
mod text;

pub(crate) use copies::is_mostly_long_copies;
pub(crate) use lazy::Lazy;
pub(crate) use lead::{Lead, StoredLead};
pub(crate) use parser::{LinkParser, Parser, parse_greedily, parse_lazily};
pub(crate) use sink::Sink;
pub(crate) use text::Prefixed;
