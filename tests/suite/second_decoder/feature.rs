//! What the decoder notes of the bodies that it reads, so that a test can tell what it has covered.

use std::collections::BTreeSet;

/// These may stand at any depth, so a block's tag does not show them.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    ShorterMatches,
    MoveToFront,
    Differences,
    X86,
    Arm64,
    Parts,
}

pub type Features = BTreeSet<Feature>;
