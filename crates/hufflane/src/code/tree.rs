//! A tree: a code whose leaves each hold several symbols of one length.

use crate::Corruption;
use crate::fields::{Body, Fields};

/// It bounds the forks that a byte passes, and so the time.
pub(crate) const MAX_TREE_DEPTH: usize = 16;
pub(crate) const MAX_LEAVES: usize = 64;
/// A rank in a leaf has at most 7 bits. With 8, the byte itself is as short.
const MAX_LEAF_SYMBOLS: usize = 128;

const FORK: u8 = 255;
const RAW_LEAF: u8 = 0;

#[derive(Clone, Copy)]
pub(crate) enum Node {
    /// Its left child is the next node. The leaves before its right child list `pivot` symbols.
    Fork { right: u8, pivot: u8 },
    /// It has `len` of the tree's symbols, from `first` on.
    Leaf { first: u8, len: u8 },
    /// A leaf for any byte, which it holds as it is.
    Raw,
}

/// The bits of a rank in a leaf of so many symbols.
#[inline]
pub(crate) fn rank_bits(symbols: usize) -> usize {
    (2 * symbols - 1).ilog2() as usize
}

pub(crate) struct Tree {
    /// In pre-order.
    nodes: [Node; 2 * MAX_LEAVES - 1],
    len: usize,
    /// Those of each leaf in turn, and room for a table of 256 from any of them.
    symbols: [u8; 2 * 256],
    listed: usize,
}

impl Tree {
    const EMPTY: Self = Self { nodes: [Node::Raw; _], len: 0, symbols: [0; _], listed: 0 };

    /// From the depth and the symbols of each leaf, from left to right. They make a full tree within the
    /// limits, list no symbol twice, and only the last may be raw, with no symbols.
    pub fn of_leaves<'a>(leaves: impl Iterator<Item = (usize, &'a [u8])>) -> Self {
        let (mut tree, mut leaves) = (Self::EMPTY, leaves.peekable());
        let mut next_byte = |depth: usize, symbols: &mut [u8]| -> Result<u8, Corruption> {
            Ok(leaves.next_if(|leaf| leaf.0 == depth).map_or(FORK, |(_, listed)| {
                symbols[..listed.len()].copy_from_slice(listed);
                listed.len() as u8
            }))
        };
        tree.grow(0, &mut next_byte).expect("the leaves make a tree");
        tree
    }

    #[inline]
    pub fn read(fields: &mut Fields) -> Result<Self, Corruption> {
        let mut tree = Self::EMPTY;
        tree.grow(0, &mut |_, _| Ok(fields.number(1)? as u8))?;
        tree.symbols[..tree.listed].copy_from_slice(fields.bytes(tree.listed)?);
        Ok(tree)
    }

    /// Adds a subtree. `next_byte` gives each node's byte, and is told its depth and where its symbols go.
    fn grow(
        &mut self,
        depth: usize,
        next_byte: &mut impl FnMut(usize, &mut [u8]) -> Result<u8, Corruption>,
    ) -> Result<(), Corruption> {
        let index = self.len;
        if depth > MAX_TREE_DEPTH || index == self.nodes.len() {
            return Err(Corruption::TreeSize);
        }
        self.len += 1;
        self.nodes[index] = match next_byte(depth, &mut self.symbols[self.listed..])? {
            FORK => {
                self.grow(depth + 1, next_byte)?;
                let fork = Node::Fork { right: self.len as u8, pivot: self.listed as u8 };
                self.grow(depth + 1, next_byte)?;
                fork
            }
            RAW_LEAF => Node::Raw,
            len if usize::from(len) > MAX_LEAF_SYMBOLS => return Err(Corruption::Reserved),
            len if self.listed + usize::from(len) > 256 => return Err(Corruption::TreeSize),
            len => {
                let first = self.listed as u8;
                self.listed += usize::from(len);
                Node::Leaf { first, len }
            }
        };
        Ok(())
    }

    pub fn write(&self, body: &mut Body) -> Option<()> {
        for (byte, node) in body.claim(self.len)?.iter_mut().zip(&self.nodes) {
            *byte = match *node {
                Node::Fork { .. } => FORK,
                Node::Leaf { len, .. } => len,
                Node::Raw => RAW_LEAF,
            };
        }
        body.bytes(self.listed())
    }

    #[inline]
    pub fn node(&self, index: usize) -> Node {
        self.nodes[index]
    }

    /// Whether the node is a leaf of one symbol, which takes no bytes.
    #[inline]
    pub fn is_single(&self, index: usize) -> bool {
        matches!(self.nodes[index], Node::Leaf { len: 1, .. })
    }

    pub fn listed(&self) -> &[u8] {
        &self.symbols[..self.listed]
    }

    /// The symbols of a leaf, and bytes after them that mean nothing.
    #[inline]
    pub fn table(&self, first: u8) -> &[u8; 256] {
        self.symbols[first.into()..].first_chunk().expect("there is room for a table")
    }
}
