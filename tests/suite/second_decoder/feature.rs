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
    /// In a section that is not empty.
    TreeInSection,
    EmptyTree,
    SeveralTiles,
    /// A node of a tree that is asked for no bytes. Forks and leaves count only if asked for some.
    IdleNode,
    Fork {
        count_bytes: usize,
    },
    /// A bit that is set after the last that counts in a fork's bitmap.
    IgnoredBit,
    RawLeaf,
    Leaf {
        rank_bits: usize,
    },
    /// A leaf whose number of symbols is no power of two.
    UnusedRanks,
    SeveralGroups,
    /// A rank of padding that is not 0.
    IgnoredRank,
}

pub type Features = BTreeSet<Feature>;
