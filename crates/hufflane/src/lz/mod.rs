//! Finding repeats (LZ77), for blocks and chains alike.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`hash`] | Hashing strings, and comparing them |
//! | [`price`] | What a match saves over literals |
//! | [`finder`] | The best match at a position, from hash buckets |
//! | [`greedy`], [`lazy`] | The parsers, which choose among matches and hand them to a [`Sink`] |
//! | [`copies`] | A probe for blocks that are mostly long copies |

mod copies;
pub(crate) mod finder;
mod greedy;
pub(crate) mod hash;
mod lazy;
mod parser;
mod price;
mod sink;

pub(crate) use copies::is_mostly_long_copies;
pub(crate) use lazy::Lazy;
pub(crate) use parser::Parser;
pub(crate) use sink::Sink;
