//! Coded bodies with a tree of any shape, written a bit at a time as the format's document says.

use fastrand::Rng;

/// A node and all that is under it.
#[derive(Clone, Debug)]
pub enum Tree {
    /// Its left child and its right one.
    Fork(Box<[Tree; 2]>),
    /// Its symbols. With none, it is raw.
    Leaf(Vec<u8>),
}

impl Tree {
    /// A fork over these children.
    pub fn fork(left: Self, right: Self) -> Self {
        Self::Fork(Box::new([left, right]))
    }

    /// A leaf of `len` symbols that follow each other.
    pub fn leaf(first: u8, len: usize) -> Self {
        Self::Leaf((first..=255).take(len).collect())
    }

    /// A valid one with so many leaves, at most 17.
    pub fn drawn(leaves: usize, rng: &mut Rng) -> Self {
        Self::drawn_within(leaves, &mut 256, rng)
    }

    fn drawn_within(leaves: usize, symbols_left: &mut usize, rng: &mut Rng) -> Self {
        if leaves == 1 {
            let len = (rng.usize(..=128) >> rng.u32(..8)).min(*symbols_left);
            *symbols_left -= len;
            return Self::Leaf((0..len).map(|_| rng.u8(..)).collect());
        }
        let on_the_left = [1, leaves - 1, rng.usize(1..leaves)][rng.usize(..3)];
        let left = Self::drawn_within(on_the_left, symbols_left, rng);
        Self::fork(left, Self::drawn_within(leaves - on_the_left, symbols_left, rng))
    }

    /// The start of a body: the mark, the nodes and the symbols.
    pub fn table(&self) -> Vec<u8> {
        let (mut nodes, mut symbols, mut stack) = (vec![0xF0], Vec::new(), vec![self]);
        while let Some(node) = stack.pop() {
            match node {
                Self::Fork(children) => {
                    nodes.push(255);
                    stack.extend(children.iter().rev());
                }
                Self::Leaf(listed) => {
                    nodes.push(listed.len() as u8);
                    symbols.extend(listed);
                }
            }
        }
        [nodes, symbols].concat()
    }

    /// A body for `len` bytes, and those bytes. In each tile, `right_share` says how many bytes of a fork go right.
    pub fn body(
        &self,
        len: usize,
        rng: &mut Rng,
        right_share: fn(&mut Rng) -> f32,
    ) -> (Vec<u8>, Vec<u8>) {
        const TILE: usize = 1 << 16;
        let (mut body, mut data) = (self.table(), Vec::new());
        for start in (0..len).step_by(TILE) {
            data.extend(self.tile(TILE.min(len - start), rng, right_share, &mut body));
        }
        (body, data)
    }

    fn tile(
        &self,
        len: usize,
        rng: &mut Rng,
        right_share: fn(&mut Rng) -> f32,
        body: &mut Vec<u8>,
    ) -> Vec<u8> {
        match self {
            _ if len == 0 => Vec::new(),
            Self::Leaf(symbols) if symbols.is_empty() => {
                let bytes = Vec::from_iter((0..len).map(|_| rng.u8(..)));
                body.extend(&bytes);
                bytes
            }
            Self::Leaf(symbols) => {
                let ranks = Vec::from_iter(
                    (0..len.next_multiple_of(8)).map(|_| rng.usize(..symbols.len()) as u8),
                );
                body.extend(packed(&ranks, symbols.len().next_power_of_two().ilog2() as usize));
                ranks[..len].iter().map(|&rank| symbols[usize::from(rank)]).collect()
            }
            Self::Fork(children) => {
                let share = right_share(rng);
                let bits = Vec::from_iter(
                    (0..len.next_multiple_of(8)).map(|_| u8::from(rng.f32() < share)),
                );
                let ones = bits[..len].iter().filter(|&&bit| bit == 1).count();
                body.extend(&ones.to_le_bytes()[..len.ilog2() as usize / 8 + 1]);
                body.extend(
                    bits.chunks(8)
                        .map(|bits| bits.iter().rev().fold(0, |byte, bit| 2 * byte + bit)),
                );
                let mut runs = [(0, len - ones), (1, ones)].map(|(side, len)| {
                    children[side].tile(len, rng, right_share, body).into_iter()
                });
                bits[..len].iter().map(|&bit| runs[usize::from(bit)].next().unwrap()).collect()
            }
        }
    }
}

/// The groups of a leaf, for a multiple of 8 ranks.
pub fn packed(ranks: &[u8], bits: usize) -> Vec<u8> {
    let groups = ranks.chunks(512).flat_map(|group| {
        let row_len = group.len() / 8;
        let mut rows = vec![0; bits * row_len];
        for (place, rank) in group.iter().enumerate() {
            let (eighth, column, mut done) = (place / row_len, place % row_len, 0);
            for width in [4, 2, 1].into_iter().filter(|width| bits & width != 0) {
                let piece = (rank >> done) % (1 << width);
                rows[(done + eighth % width) * row_len + column] |=
                    piece << (eighth / width * width);
                done += width;
            }
        }
        rows
    });
    groups.collect()
}
