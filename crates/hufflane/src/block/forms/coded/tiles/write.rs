//! Splitting each tile down the tree.

use super::buffers::{WRITING_SLACK, groups_and_rest};
use crate::arena::Arena;
use crate::block::encode::writer::SectionWriter;
use crate::code::{Node, Tree, rank_bits};
use crate::fields::{Body, width_of};
use crate::kernel::{GROUP, Kernels, LEAF_SLACK, Leaf, Permutation, Prefetch, STEP, STRIDE, Split};
use crate::limits::TILE_BYTES;

pub fn write(writer: &SectionWriter, tree: &Tree, body: &mut Body, mut arena: Arena) -> Option<()> {
    let mut take = || arena.take(writer.data.len().min(TILE_BYTES) + WRITING_SLACK).ok();
    let [ranks, spare] = [take()?, take()?];
    let ([to_ranks, to_bytes], kernels) = (permutations(tree), writer.kernels());
    let mut splitter =
        Splitter { kernels, tree, to_bytes: &to_bytes, body, ahead: writer.ahead.get() };
    for tile in writer.data.chunks(TILE_BYTES) {
        kernels.permute(&to_ranks, tile, &mut ranks[..tile.len()]);
        splitter.node(0, tile.len(), ranks, spare)?;
    }
    writer.ahead.set(splitter.ahead);
    Some(())
}

/// From each byte to its place in the tree's list, so that a fork is one comparison, and back. The bytes of
/// the raw leaf come last, and keep their order.
fn permutations(tree: &Tree) -> [Permutation; 2] {
    let end = tree.listed().iter().max().map_or(0, |&highest| usize::from(highest) + 1);
    let (mut is_listed, mut bytes) = ([false; 256], [0; 256 + 1]);
    tree.listed().iter().for_each(|&byte| is_listed[usize::from(byte)] = true);
    let mut len = tree.listed().len();
    bytes[..len].copy_from_slice(tree.listed());
    for (byte, &is_listed) in is_listed[..end].iter().enumerate() {
        bytes[len] = byte as u8;
        len += usize::from(!is_listed);
    }
    let [mut to_ranks, mut to_bytes] =
        [(); 2].map(|()| Permutation { images: core::array::from_fn(|byte| byte as u8), end });
    for (rank, &byte) in bytes[..end].iter().enumerate() {
        to_ranks.images[usize::from(byte)] = rank as u8;
        to_bytes.images[rank] = byte;
    }
    [to_ranks, to_bytes]
}

struct Splitter<'a, 'b> {
    kernels: Kernels,
    tree: &'a Tree,
    to_bytes: &'a Permutation,
    body: &'a mut Body<'b>,
    ahead: Prefetch,
}

impl Splitter<'_, '_> {
    /// Writes the subtree for the first `len` of the `ranks`, and spoils both buffers.
    fn node(&mut self, index: usize, len: usize, ranks: &mut [u8], spare: &mut [u8]) -> Option<()> {
        match self.tree.node(index) {
            _ if len == 0 => {}
            Node::Leaf { len: 1, .. } => {}
            Node::Leaf { first, len: symbols } => {
                self.leaf(Leaf { bits: rank_bits(symbols.into()), len }, first, ranks)?;
            }
            Node::Raw => self.kernels.permute(self.to_bytes, &ranks[..len], self.body.claim(len)?),
            Node::Fork { right, pivot } => {
                let is_left_single = self.tree.is_single(index + 1);
                let (ones, left_start) = self.fork(pivot, is_left_single, len, ranks, spare)?;
                self.node(index + 1, len - ones, &mut spare[left_start..], ranks)?;
                self.node(right.into(), ones, spare, ranks)?;
            }
        }
        Some(())
    }

    /// Writes its fields, and puts the right run at the start of `runs`. Returns that one's length, and where the left one starts.
    fn fork(
        &mut self,
        pivot: u8,
        is_left_single: bool,
        len: usize,
        ranks: &mut [u8],
        runs: &mut [u8],
    ) -> Option<(usize, usize)> {
        let fields = self.body.claim(width_of(len) + len.div_ceil(8))?;
        let ((count, bitmap), ranks) =
            (fields.split_at_mut(width_of(len)), &mut ranks[..len.next_multiple_of(STRIDE)]);
        // These are below any pivot, and so add no ones.
        ranks[len..].fill(0);
        let ones = self.kernels.mark_run(pivot, ranks, bitmap);
        count.iter_mut().zip(ones.to_le_bytes()).for_each(|(to, byte)| *to = byte);
        let left_start = ones.next_multiple_of(STEP) + STRIDE;
        let (right, left) = runs.split_at_mut(left_start);
        self.kernels
            .split_run(Split { ranks, bitmap, is_left_single, left, right }, &mut self.ahead);
        Some((ones, left_start))
    }

    fn leaf(&mut self, leaf: Leaf, first: u8, ranks: &mut [u8]) -> Option<()> {
        ranks[leaf.len..][..8].fill(first);
        if self.body.spare().len() >= leaf.packed_len() + LEAF_SLACK {
            self.kernels.pack_leaf(leaf, first, ranks, self.body.spare());
            return self.body.claim(leaf.packed_len()).map(drop);
        }
        let ([whole, last], mut padded) = (groups_and_rest(leaf), [0; GROUP + LEAF_SLACK]);
        self.kernels.pack_leaf(whole, first, ranks, self.body.claim(whole.packed_len())?);
        self.kernels.pack_leaf(last, first, &ranks[whole.len..], &mut padded);
        self.body.bytes(&padded[..last.packed_len()])
    }
}
