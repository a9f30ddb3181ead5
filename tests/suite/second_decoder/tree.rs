//! Trees and their tiles.

use super::feature::{Feature, Features};
use super::input::{Input, Ruled, require};

/// The first byte of a coded body that has a tree.
pub const TREE_MARK: u8 = 0xF0;

const TILE: usize = 65_536;
const GROUP: usize = 512;

enum Node {
    Fork(Box<Node>, Box<Node>),
    Raw,
    /// Its symbols are `s` of all those listed, from `first` on.
    Leaf {
        first: usize,
        s: usize,
    },
}

/// How much of a tree has been read.
#[derive(Default)]
struct Size {
    nodes: usize,
    symbols: usize,
}

/// Reads what follows the mark.
pub fn tree(input: &mut Input, n: usize, features: &mut Features) -> Ruled<Vec<u8>> {
    let mut size = Size::default();
    let root = Node::read(input, 0, &mut size)?;
    let symbols = input.take(size.symbols)?;
    features.extend((n == 0).then_some(Feature::EmptyTree));
    features.extend((n > TILE).then_some(Feature::SeveralTiles));

    let mut out = Vec::new();
    while out.len() < n {
        out.extend(root.ask(input, TILE.min(n - out.len()), symbols, features)?);
    }
    Ok(out)
}

impl Node {
    fn read(input: &mut Input, depth: usize, size: &mut Size) -> Ruled<Node> {
        size.nodes += 1;
        require(depth <= 16 && size.nodes <= 127, "tree-size")?;
        match input.number(1)? {
            255 => {
                let left = Node::read(input, depth + 1, size)?;
                let right = Node::read(input, depth + 1, size)?;
                Ok(Node::Fork(Box::new(left), Box::new(right)))
            }
            0 => Ok(Node::Raw),
            s @ 1..=128 => {
                let first = size.symbols;
                size.symbols += s;
                require(size.symbols <= 256, "tree-size")?;
                Ok(Node::Leaf { first, s })
            }
            _ => Err("reserved"),
        }
    }

    fn ask(
        &self,
        input: &mut Input,
        c: usize,
        symbols: &[u8],
        features: &mut Features,
    ) -> Ruled<Vec<u8>> {
        if c == 0 {
            features.insert(Feature::IdleNode);
            return Ok(Vec::new());
        }
        match self {
            Node::Fork(left, right) => {
                let count_bytes = match c {
                    0..256 => 1,
                    256..65_536 => 2,
                    _ => 3,
                };
                features.insert(Feature::Fork { count_bytes });
                let r = input.number(count_bytes)?;
                let bitmap = input.take(c.div_ceil(8))?;
                let is_set = |i: usize| (bitmap[i / 8] >> (i % 8)) & 1 == 1;
                require((0..c).filter(|&i| is_set(i)).count() == r, "fork-count")?;
                features.extend((c..8 * bitmap.len()).any(is_set).then_some(Feature::IgnoredBit));

                let mut left = left.ask(input, c - r, symbols, features)?.into_iter();
                let mut right = right.ask(input, r, symbols, features)?.into_iter();
                let next = |i| if is_set(i) { right.next() } else { left.next() };
                Ok((0..c).map(next).map(Option::unwrap).collect())
            }
            Node::Raw => {
                features.insert(Feature::RawLeaf);
                Ok(input.take(c)?.to_vec())
            }
            &Node::Leaf { first, s } => leaf(input, c, &symbols[first..first + s], features),
        }
    }
}

fn leaf(input: &mut Input, c: usize, symbols: &[u8], features: &mut Features) -> Ruled<Vec<u8>> {
    let k = symbols.len().next_power_of_two().ilog2() as usize;
    features.insert(Feature::Leaf { rank_bits: k });
    features.extend((symbols.len() < 1 << k).then_some(Feature::UnusedRanks));
    features.extend((k > 0 && c > GROUP).then_some(Feature::SeveralGroups));

    let mut out = Vec::new();
    while out.len() < c {
        let g = GROUP.min(c - out.len());
        let m = g.div_ceil(8);
        let rows = input.take(k * m)?;
        for number in 0..8 * m {
            let rank = rank(rows, k, m, number);
            require(rank < symbols.len(), "leaf-rank")?;
            if number < g {
                out.push(symbols[rank]);
            } else if rank != 0 {
                features.insert(Feature::IgnoredRank);
            }
        }
    }
    Ok(out)
}

/// The rank of that number in a group of `k` rows of `m` bytes.
fn rank(rows: &[u8], k: usize, m: usize, number: usize) -> usize {
    let (i, j) = (number % m, number / m);
    let (mut rank, mut done) = (0, 0);
    for width in [4, 2, 1] {
        if k & width != 0 {
            let byte = usize::from(rows[(done + j % width) * m + i]);
            let piece = (byte >> (j / width * width)) % (1 << width);
            rank += piece << done;
            done += width;
        }
    }
    rank
}
