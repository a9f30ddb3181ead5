//! Merging each tile up the tree.

use super::buffers::{READING_SLACK, groups_and_rest};
use crate::arena::Arena;
use crate::block::decode::reader::SectionReader;
use crate::code::{Node, Tree, rank_bits};
use crate::fields::{Fields, width_of};
use crate::kernel::{GROUP, Kernels, LEAF_SLACK, Leaf, Prefetch, Runs, STEP};
use crate::limits::TILE_BYTES;
use crate::{Corruption, ErrorKind};

pub fn read(
    reader: SectionReader,
    tree: &Tree,
    out: &mut [u8],
    mut arena: Arena,
) -> Result<(), ErrorKind> {
    let runs = arena.take(out.len().min(TILE_BYTES) + READING_SLACK)?;
    let (kernels, fields, work) = (reader.kernels(), reader.fields, &reader.context.work);
    let (packed_len, mut begun) = (fields.0.len() / out.len().div_ceil(TILE_BYTES).max(1), 0);
    let mut merger = Merger { kernels, tree, fields, ahead: Prefetch::default() };
    let result = out.chunks_mut(TILE_BYTES).try_for_each(|tile| {
        // The leaves read a tile's bytes in bursts, and only the last merge writes its output.
        let packed = merger.fields.0.get(..packed_len).unwrap_or(merger.fields.0);
        merger.ahead = Prefetch::after_input(packed, tile);
        begun += tile.len();
        merger.tile(tile, runs, arena.lend())
    });
    // Any fault can come late here, so the caller cannot tell the work from its kind.
    result.and_then(|()| Ok(merger.fields.end()?)).inspect_err(|_| work.set(work.get() + begun))
}

struct Merger<'a> {
    kernels: Kernels,
    tree: &'a Tree,
    fields: Fields<'a>,
    ahead: Prefetch,
}

/// A fork's fields in one tile.
#[derive(Clone, Copy)]
struct Fork<'a> {
    children: [usize; 2],
    bitmap: &'a [u8],
    zeros: usize,
    ones: usize,
}

impl<'a> Merger<'a> {
    fn tile(
        &mut self,
        tile: &mut [u8],
        runs: &mut [u8],
        mut arena: Arena,
    ) -> Result<(), ErrorKind> {
        let Node::Fork { right, .. } = self.tree.node(0) else {
            return Ok(self.node(0, tile.len(), tile, runs)?);
        };
        let fork = self.fork([1, right.into()], tile.len())?;
        // A tile has no slack, so it can be its children's spare buffer only if both are shorter.
        let (needed, start) =
            (fork.zeros.max(fork.ones) + READING_SLACK, tile.as_ptr().addr().wrapping_neg() % STEP);
        let spare =
            if tile.len() >= needed + STEP { &mut tile[start..] } else { arena.take(needed)? };
        let runs = self.children(fork, runs, spare)?;
        Ok(self.merge(fork, runs, tile)?)
    }

    /// Fills the first `len` bytes of `out` from the subtree, and spoils the rest of both buffers.
    fn node(
        &mut self,
        index: usize,
        len: usize,
        out: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), Corruption> {
        match self.tree.node(index) {
            _ if len == 0 => {}
            Node::Leaf { first, len: 1 } => out[..len].fill(self.tree.table(first)[0]),
            Node::Leaf { first, len: symbols } => {
                if self.leaf(Leaf { bits: rank_bits(symbols.into()), len }, first, out)? >= symbols
                {
                    return Err(Corruption::LeafRank);
                }
            }
            Node::Raw => out[..len].copy_from_slice(self.fields.bytes(len)?),
            Node::Fork { right, .. } => {
                let fork = self.fork([index + 1, right.into()], len)?;
                let runs = self.children(fork, spare, out)?;
                self.merge(fork, runs, &mut out[..len])?;
            }
        }
        Ok(())
    }

    fn fork(&mut self, children: [usize; 2], len: usize) -> Result<Fork<'a>, Corruption> {
        let (ones, bitmap) =
            (self.fields.number(width_of(len))?, self.fields.bytes(len.div_ceil(8))?);
        Ok(Fork {
            children,
            bitmap,
            zeros: len.checked_sub(ones).ok_or(Corruption::ForkCount)?,
            ones,
        })
    }

    /// Puts their runs side by side in `runs`.
    fn children<'b>(
        &mut self,
        fork: Fork,
        runs: &'b mut [u8],
        spare: &mut [u8],
    ) -> Result<Runs<'b>, Corruption> {
        let ([left, right], is_left_single) =
            (fork.children, self.tree.is_single(fork.children[0]));
        let left_len = if is_left_single { STEP } else { fork.zeros };
        self.node(left, left_len, runs, spare)?;
        let right_start = left_len.next_multiple_of(STEP);
        self.node(right, fork.ones, &mut runs[right_start..], spare)?;
        Ok(Runs { left: runs, is_left_single, right: &runs[right_start..] })
    }

    fn merge(&mut self, fork: Fork, runs: Runs, out: &mut [u8]) -> Result<(), Corruption> {
        let ones = self.kernels.merge_runs(fork.bitmap, runs, out, &mut self.ahead);
        if ones == Some(fork.ones) { Ok(()) } else { Err(Corruption::ForkCount) }
    }

    /// Returns the highest rank.
    fn leaf(&mut self, leaf: Leaf, first: u8, out: &mut [u8]) -> Result<u8, Corruption> {
        let (kernels, symbols, packed) = (self.kernels, self.tree.table(first), self.fields.0);
        self.fields.bytes(leaf.packed_len())?;
        if self.fields.0.len() >= LEAF_SLACK && out.len() >= leaf.len + LEAF_SLACK {
            return Ok(kernels.unpack_leaf(leaf, symbols, packed, out));
        }
        let ([whole, last], [mut rows, mut bytes]) =
            (groups_and_rest(leaf), [[0; GROUP + LEAF_SLACK]; 2]);
        rows[..last.packed_len()].copy_from_slice(&packed[whole.packed_len()..leaf.packed_len()]);
        let highest = kernels.unpack_leaf(whole, symbols, packed, out);
        let highest = highest.max(kernels.unpack_leaf(last, symbols, &rows, &mut bytes));
        out[whole.len..leaf.len].copy_from_slice(&bytes[..last.len]);
        Ok(highest)
    }
}
