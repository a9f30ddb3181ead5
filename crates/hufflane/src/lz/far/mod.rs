//! Far matches: long copies from anywhere in a window or a reference.
//!
//! The method is winnowing. Each cell of 32 bytes has one [anchor](anchors), at a place that its bytes decide,
//! so two copies of a long string have most of their anchors in common. A table holds the last place of each. The
//! matches that this finds are given to a parser, which searches the stretches between them as it would any block.
//!
//! These are our shortcuts:
//!
//! - After a match, its offset is tried a little further on, since a changed field seldom moves what follows.
//! - Inside a match, few anchors are looked at. The others are in the table already, at its source.
//! - Anchors go in batches, so that the cache misses of their slots overlap.
//!
//! The time is linear on any input. A cell has at most two candidates, and a comparison that is not
//! short makes a match, whose bytes are not compared again.

mod anchors;
mod indexing;
mod list;
mod search;

pub(crate) use anchors::{WindowTable, index};
pub(crate) use list::FarMatches;
pub(crate) use search::{Seed, Sources, find};
