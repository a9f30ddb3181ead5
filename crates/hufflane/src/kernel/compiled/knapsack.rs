//! The search for the leaves of a tree.
//!
//! A symbol costs its depth and the bits of its rank. With the symbols in order of their counts, a best tree
//! therefore gives each leaf a stretch of them. A leaf at depth d takes 2^-d of the code space, so the choice
//! is a knapsack. We solve it from the rarest symbol up: for each place in that order and each amount of space,
//! the least cost of the symbols from there on. A cost counts the time to decode as well as bits.
//!
//! The space is counted in 32nds, so that a row of costs is a vector or two. The last 32nd can hold a *chain*:
//! a leaf beside a shorter chain. Below that depth the search is therefore approximate. The quick search also
//! rounds the later places, leaves out slivers, and tries only two depths for a leaf.

use core::array::from_fn;

use crate::code::{MAX_LEAVES, rank_bits};
use crate::limits::TILE_BYTES;

const SPACE_BITS: usize = 5;
const SPACE: usize = 1 << SPACE_BITS;
/// The cost of one bit for every symbol. No tree is of use above 8 bits, and `i16` then has room to spare.
const BIT: u32 = 3000;
/// A share of the symbols is out of 2^16.
pub const SHARE_BITS: u32 = 16;
/// The bits of a byte in the raw leaf.
pub const RAW: usize = 8;
/// How long a leaf of each number of bits takes for a symbol with AVX2, in sixteenths of what a fork takes.
const LEAF_TIMES: [u32; RAW + 1] = [0, 6, 6, 7, 6, 9, 12, 21, 4];

/// What things cost, where [`BIT`] is one bit for each of the section's bytes.
#[derive(Clone, Copy)]
pub struct Prices {
    /// For the symbols that pass a fork, or are in a leaf of so many bits, if that were all of them.
    fork: u32,
    ranks: [u32; RAW + 1],
    /// In 256ths, for a leaf with its fork, and for a symbol in the tree's list.
    leaf: u32,
    listing: u32,
}

impl Prices {
    /// For a section of `len` bytes. Passing a fork is worth `fork_bits` besides its own bit.
    pub fn new(len: usize, fork_bits: f32) -> Self {
        /// A count and the padding of a bitmap and of a leaf.
        const TILE_BITS: f32 = 32.0;
        /// Starting and ending the loops of a fork and a leaf takes as long as merging so many bytes.
        const START_BYTES: f32 = 1000.0;
        let (time, bit) = ((fork_bits * BIT as f32) as u32, 256.0 * BIT as f32 / len as f32);
        let in_tiles = len.div_ceil(TILE_BYTES) as f32 * (TILE_BITS + START_BYTES * fork_bits);
        Self {
            fork: BIT + time,
            ranks: from_fn(|bits| bits as u32 * BIT + time * LEAF_TIMES[bits] / 16),
            leaf: ((16.0 + in_tiles) * bit) as u32,
            listing: (8.0 * bit) as u32,
        }
    }
}

/// A leaf for the symbols from some place to `end`.
#[derive(Clone, Copy)]
struct Offer {
    end: usize,
    is_raw: bool,
    share: u32,
    /// Without any forks above it.
    cost: u32,
}

/// The least costs from one place on. Entry `NO_SPACE + s` is for s units of space, which may be less than none.
type Row = [i16; NO_SPACE + 1 + SPACE];
const NO_SPACE: usize = SPACE / 2 - 1;

/// The symbols for which leaves are wanted.
#[derive(Clone, Copy)]
pub struct Knapsack<'a> {
    /// The share of the symbols before each place, up to the end of the order.
    pub sums: &'a [u32],
    /// The symbols from here on were not counted, and need no more than one leaf.
    pub seen: usize,
    pub prices: Prices,
}

/// The leaves that a search chose.
pub struct Cuts {
    /// The place at which each starts, as far as there is room.
    pub starts: [u8; MAX_LEAVES],
    pub len: usize,
    pub is_last_raw: bool,
}

/// Searches 48 places.
#[inline(always)]
pub fn search_quickly(knapsack: Knapsack) -> Cuts {
    Search::<4, 49>(knapsack).run()
}

/// Searches every place, size and depth.
#[inline(always)]
pub fn search_slowly(knapsack: Knapsack) -> Cuts {
    Search::<8, 257>(knapsack).run()
}

/// A search whose places have at most `DIGITS` significant bits. There are `ROWS` of them, with the end.
struct Search<'a, const DIGITS: u32, const ROWS: usize>(Knapsack<'a>);

impl<const DIGITS: u32, const ROWS: usize> Search<'_, DIGITS, ROWS> {
    const IS_QUICK: bool = DIGITS < 8;

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.sums.len() - 1
    }

    /// The zeros that a place of this size ends in.
    #[inline(always)]
    fn zeros(place: usize) -> u32 {
        (usize::BITS - place.leading_zeros()).saturating_sub(DIGITS)
    }

    #[inline(always)]
    fn rounded(place: usize) -> usize {
        place >> Self::zeros(place) << Self::zeros(place)
    }

    /// The end of the order has the last row, wherever it is.
    #[inline(always)]
    fn row(&self, place: usize) -> usize {
        let zeros = Self::zeros(place);
        if place == self.len() {
            ROWS - 1
        } else {
            (place >> zeros) + ((zeros as usize) << (DIGITS - 1))
        }
    }

    #[inline(always)]
    fn share(&self, start: usize, end: usize) -> u32 {
        self.0.sums[end] - self.0.sums[start]
    }

    #[inline(always)]
    fn forks_cost(&self, share: u32, depth: usize) -> u32 {
        (share * self.0.prices.fork * depth as u32) >> SHARE_BITS
    }

    #[inline(always)]
    fn for_each_offer(&self, start: usize, mut visit: impl FnMut(Offer)) {
        let (len, prices) = (self.len(), &self.0.prices);
        let offer = |end: usize, bits: usize| -> Offer {
            let (share, listed) =
                (self.share(start, end), if bits == RAW { 0 } else { end - start });
            let fixed = (prices.leaf + prices.listing * listed as u32) >> 8;
            Offer {
                end,
                is_raw: bits == RAW,
                share,
                cost: fixed + ((share * prices.ranks[bits]) >> SHARE_BITS),
            }
        };
        let rest = offer(len, RAW);
        visit(rest);
        let last_bits = rank_bits(len - start);
        if last_bits < RAW {
            visit(offer(len, last_bits));
        }
        if start >= self.0.seen {
            return;
        }
        // The leaves only get lighter from the largest down, and a sliver of the rest seldom earns its fork.
        let least_share = if Self::IS_QUICK { rest.share / 16 } else { 0 };
        for bits in (Self::zeros(start) as usize..last_bits).rev() {
            let offer = offer(Self::rounded(start + (1 << bits)), bits);
            if offer.share < least_share {
                return;
            }
            visit(offer);
        }
    }

    /// The space and the cost of the leaf at each depth that is worth a try.
    #[inline(always)]
    fn depths(&self, offer: Offer) -> impl Iterator<Item = (usize, i16)> {
        // A leaf's ideal depth, the logarithm of its share, lies between the quick search's two.
        let above = (SHARE_BITS - 1).saturating_sub((offer.share | 1).ilog2()) as usize;
        let (first, count) =
            if Self::IS_QUICK { (above.clamp(1, SPACE_BITS - 1), 2) } else { (1, SPACE_BITS) };
        (first..first + count).map(move |depth| {
            (SPACE >> depth, narrowed(offer.cost + self.forks_cost(offer.share, depth)))
        })
    }

    /// The cost of the chain that starts with this leaf, without any forks above it.
    #[inline(always)]
    fn chain_cost(&self, start: usize, offer: Offer, chains: &[u32; ROWS]) -> u32 {
        let fork = self.forks_cost(self.share(start, self.len()), 1);
        offer.cost + if offer.end == self.len() { 0 } else { fork + chains[self.row(offer.end)] }
    }

    /// The cost of such a chain in one unit of space.
    #[inline(always)]
    fn hung(&self, start: usize, chain: u32) -> i16 {
        narrowed(chain + self.forks_cost(self.share(start, self.len()), SPACE_BITS))
    }

    #[inline(always)]
    fn run(&self) -> Cuts {
        let (mut rows, mut chains) = ([[i16::MAX; _] as Row; ROWS], [0; ROWS]);
        rows[ROWS - 1][NO_SPACE..].fill(0);
        let mut start = self.len();
        while start > 0 {
            start = Self::rounded(start - 1);
            let (mut least, mut chain) = ([i16::MAX; SPACE], u32::MAX);
            self.for_each_offer(
                start,
                #[inline(always)]
                |offer| {
                    chain = chain.min(self.chain_cost(start, offer, &chains));
                    let later = &rows[self.row(offer.end)];
                    for (space, cost) in self.depths(offer) {
                        for (least, later) in
                            least.iter_mut().zip(&later[NO_SPACE + 1 - space..][..SPACE])
                        {
                            *least = later.saturating_add(cost).min(*least);
                        }
                    }
                },
            );
            let (row, hung) = (self.row(start), self.hung(start, chain));
            chains[row] = chain;
            rows[row][NO_SPACE + 1..].copy_from_slice(&least.map(|cost| cost.min(hung)));
        }
        self.trace(&rows, &chains)
    }

    /// Follows the offers that gave the least cost.
    #[inline(always)]
    fn trace(&self, rows: &[Row; ROWS], chains: &[u32; ROWS]) -> Cuts {
        let mut cuts = Cuts { starts: [0; _], len: 0, is_last_raw: false };
        let (mut start, mut left) = (0, NO_SPACE + SPACE);
        // A chain at the root is the only way to a tree of one leaf.
        let mut is_in_chain = narrowed(chains[0]) <= rows[0][left];
        while start < self.len() {
            let (least, chain, mut found) =
                (rows[self.row(start)][left], chains[self.row(start)], None);
            is_in_chain |= self.hung(start, chain) == least;
            self.for_each_offer(
                start,
                #[inline(always)]
                |offer| {
                    let later = &rows[self.row(offer.end)];
                    let space = match is_in_chain {
                        true => (self.chain_cost(start, offer, chains) == chain).then_some(0),
                        false => self
                            .depths(offer)
                            .find(|&(space, cost)| {
                                later[left - space].saturating_add(cost) == least
                            })
                            .map(|(space, _)| space),
                    };
                    found = space.map(|space| (offer, space)).or(found);
                },
            );
            let (offer, space) = found.expect("each cost came from an offer");
            if let Some(to) = cuts.starts.get_mut(cuts.len) {
                *to = start as u8;
            }
            (cuts.len, cuts.is_last_raw) = (cuts.len + 1, offer.is_raw);
            (start, left) = (offer.end, left - space);
        }
        cuts
    }
}

#[inline(always)]
fn narrowed(cost: u32) -> i16 {
    cost.min(i16::MAX as u32) as i16
}
