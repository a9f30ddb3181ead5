//! Making codes.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::cmp::Reverse;
use core::fmt::Debug;
use core::hash::{BuildHasher, Hash};
use std::collections::HashMap;
use std::hash::RandomState;

use super::{Code, CodeError, Codeword, Handle, MAX_LENGTH, Runs};
use crate::kernel::with_default_floats;
use crate::optimal::{Weight, huffman_depths, limited_lengths};

/// Makes a [`Code`] with a limit on the length of its codewords, or with another hasher.
///
/// ```
/// use hufflane::prefix::Builder;
///
/// let code = Builder::new().max_length(3).counts([('a', 1), ('b', 1), ('c', 2), ('d', 4), ('e', 8)])?;
/// assert_eq!(code.lengths().map(|(_, length)| length).collect::<Vec<_>>(), [1, 3, 3, 3, 3]);
/// # Ok::<(), hufflane::prefix::CodeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder<H = RandomState> {
    limit: u8,
    hasher: H,
}

impl Builder {
    /// Codewords of up to 64 bits, and the standard hasher.
    pub fn new() -> Self {
        Self { limit: MAX_LENGTH, hasher: RandomState::new() }
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

/// A count, widened so that no sum overflows, or a weight that is not negative.
trait Given: Weight {
    /// A number that sorts as the weight does.
    fn rank(self) -> u128;
    fn float(self) -> f64;
}

impl Given for u128 {
    fn rank(self) -> u128 {
        self
    }

    fn float(self) -> f64 {
        u64::try_from(self).map_or_else(|_| self as f64, |small| small as f64)
    }
}

impl Given for f64 {
    fn rank(self) -> u128 {
        self.abs().to_bits().into()
    }

    fn float(self) -> f64 {
        self
    }
}

impl<H: BuildHasher> Builder<H> {
    /// Allows no codeword longer than `bits`, or than 64. The code is the optimal one of those,
    /// found by package-merge in O(n * bits) when Huffman's is too deep.
    #[must_use]
    pub fn max_length(self, bits: u8) -> Self {
        Self { limit: bits.min(MAX_LENGTH), ..self }
    }

    /// Sets the hasher that finds a symbol's codeword, which is most of the time in encoding.
    pub fn hasher<G: BuildHasher>(self, hasher: G) -> Builder<G> {
        Builder { limit: self.limit, hasher }
    }

    /// The optimal code for the symbols of a message.
    ///
    /// # Errors
    /// [`CodeError::TooManySymbols`] for the limit.
    pub fn symbols<S: Ord + Hash + Clone>(
        self,
        message: impl IntoIterator<Item = S>,
    ) -> Result<Code<S, H>, CodeError>
    where
        H: Clone,
    {
        let mut counts = HashMap::with_hasher(self.hasher.clone());
        message.into_iter().for_each(|symbol| *counts.entry(symbol).or_insert(0) += 1);
        self.counts(counts)
    }

    /// The optimal code for these counts. It is quickest when they come in order of symbol.
    ///
    /// # Errors
    /// [`CodeError::TooManySymbols`] for the limit.
    pub fn counts<S: Ord + Hash + Clone>(
        self,
        counts: impl IntoIterator<Item = (S, u64)>,
    ) -> Result<Code<S, H>, CodeError> {
        self.optimal(
            counts.into_iter().map(|(symbol, count)| (symbol, u128::from(count))).collect(),
        )
    }

    /// The optimal code for these weights, as far as sums of `f64` tell.
    ///
    /// # Errors
    /// [`CodeError::InvalidWeight`], or [`CodeError::TooManySymbols`] for the limit.
    pub fn weights<S: Ord + Hash + Clone>(
        self,
        weights: impl IntoIterator<Item = (S, f64)>,
    ) -> Result<Code<S, H>, CodeError> {
        // Collected first, so that the caller's own arithmetic keeps the caller's environment.
        let (weights, mut total): (Vec<(S, f64)>, _) = (weights.into_iter().collect(), 0.0);
        let checked = weights.into_iter().enumerate().map(|(index, (symbol, weight))| {
            total += weight;
            let is_valid = weight >= 0.0 && (total * f64::from(MAX_LENGTH)).is_finite();
            if is_valid {
                Ok((symbol, weight))
            } else {
                Err(CodeError::InvalidWeight { index, weight })
            }
        });
        with_default_floats(|| self.optimal(checked.collect::<Result<_, _>>()?))
    }

    /// The canonical code with these lengths: shorter codewords first, then by symbol.
    /// It may leave codewords unused.
    ///
    /// # Errors
    /// [`CodeError::InvalidLength`], [`CodeError::DuplicateSymbol`] or [`CodeError::Oversubscribed`].
    pub fn lengths<S: Ord + Hash + Clone>(
        self,
        lengths: impl IntoIterator<Item = (S, u8)>,
    ) -> Result<Code<S, H>, CodeError> {
        let items = self.distinct(lengths, |length| length)?;
        let lengths: Vec<u8> = items.iter().map(|item| item.1).collect();
        let (order, codewords) = canonical(&lengths)?;
        Ok(self.assemble(
            order.iter().map(|&at| items[at as usize].0.clone()).collect(),
            codewords,
            None,
        ))
    }

    /// The code with exactly these codewords.
    ///
    /// # Errors
    /// [`CodeError::NotPrefixFree`], which names the pair; [`CodeError::DuplicateSymbol`]; or
    /// [`CodeError::InvalidLength`] for the limit.
    pub fn codewords<S: Ord + Hash + Clone + Debug>(
        self,
        codewords: impl IntoIterator<Item = (S, Codeword)>,
    ) -> Result<Code<S, H>, CodeError> {
        let mut items = self.distinct(codewords, Codeword::len)?;
        items.sort_by_key(|item| item.1);
        // In this order, a codeword that starts any other starts the next.
        if let Some(pair) = items.windows(2).find(|pair| pair[1].1.aligned <= pair[0].1.limit()) {
            let [prefix, longer] =
                [&pair[0], &pair[1]].map(|item| (format!("{:?}", item.0), item.1));
            return Err(CodeError::NotPrefixFree { prefix, longer });
        }
        let (symbols, codewords) = items.into_iter().map(|item| (item.0, item.1)).unzip();
        Ok(self.assemble(symbols, codewords, None))
    }

    /// The items in order of symbol, each with its index, if no symbol repeats and all lengths fit.
    fn distinct<S: Ord, T: Copy>(
        &self,
        items: impl IntoIterator<Item = (S, T)>,
        length_of: impl Fn(T) -> u8,
    ) -> Result<Vec<(S, T, usize)>, CodeError> {
        let mut items: Vec<_> = items
            .into_iter()
            .zip(0..)
            .map(|((symbol, value), index)| (symbol, value, index))
            .collect();
        if let Some(&(_, value, index)) =
            items.iter().find(|item| !(1..=self.limit).contains(&length_of(item.1)))
        {
            return Err(CodeError::InvalidLength {
                index,
                length: length_of(value).into(),
                limit: self.limit,
            });
        }
        items.sort_by(|a, b| a.0.cmp(&b.0));
        match items.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(CodeError::DuplicateSymbol { first: pair[0].2, second: pair[1].2 }),
            None => Ok(items),
        }
    }

    fn optimal<S: Ord + Hash + Clone, G: Given>(
        self,
        mut items: Vec<(S, G)>,
    ) -> Result<Code<S, H>, CodeError> {
        if !items.is_sorted_by(|a, b| a.0 < b.0) {
            items.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            items.dedup_by(|later, first| {
                let repeats = later.0 == first.0;
                if repeats {
                    first.1 = first.1 + later.1;
                }
                repeats
            });
        }

        // Most words are rare, so small counts go by buckets. Equal weights stay in order of symbol.
        let ranks = || items.iter().map(|item| item.1.rank());
        let mut heaviest_first =
            order_by(&ranks().map(|rank| 255 - rank.min(255) as u8).collect::<Vec<u8>>());
        heaviest_first[..ranks().filter(|&rank| rank >= 255).count()]
            .sort_by_key(|&at| Reverse(items[at as usize].1.rank()));
        let falling: Vec<G> = heaviest_first.iter().map(|&at| items[at as usize].1).collect();
        let mut lengths = vec![0; items.len()];
        for (&at, length) in heaviest_first.iter().zip(optimal_lengths(&falling, self.limit)?) {
            lengths[at as usize] = length;
        }

        drop((falling, heaviest_first));
        let (order, codewords) = canonical(&lengths)?;
        let weights = order.iter().map(|&at| items[at as usize].1.float()).collect();
        Ok(self.assemble(
            order.iter().map(|&at| items[at as usize].0.clone()).collect(),
            codewords,
            Some(weights),
        ))
    }

    fn assemble<S: Eq + Hash + Clone>(
        self,
        symbols: Vec<S>,
        codewords: Vec<Codeword>,
        weights: Option<Vec<f64>>,
    ) -> Code<S, H> {
        let mut by_symbol = HashMap::with_capacity_and_hasher(symbols.len(), self.hasher);
        // Common symbols go in first, and so are found at their first probe.
        by_symbol.extend(
            symbols.iter().cloned().zip(
                codewords.iter().zip(0..).map(|(&codeword, index)| Handle::new(codeword, index)),
            ),
        );
        Code { runs: Runs::new(&codewords), symbols, codewords, weights, by_symbol }
    }
}

fn optimal_lengths<W: Weight>(falling: &[W], limit: u8) -> Result<Vec<u8>, CodeError> {
    let symbols = falling.len();
    // Nodes are numbered in 32 bits.
    if symbols as u64 > 1 << limit.min(31) || (symbols == 1 && limit == 0) {
        return Err(CodeError::TooManySymbols { symbols, limit: limit.min(31) });
    }
    let mut lengths = vec![1; symbols];
    if symbols <= 2 {
        return Ok(lengths);
    }
    let depths = huffman_depths(falling);
    if depths.iter().all(|&depth| depth <= limit.into()) {
        return Ok(depths.into_iter().map(|depth| depth as u8).collect());
    }
    let limit = usize::from(limit);
    limited_lengths(
        falling,
        limit,
        &mut vec![W::default(); 3 * symbols],
        &mut vec![false; 2 * symbols * limit],
        &mut lengths,
    );
    Ok(lengths)
}

/// The indices of `keys` in order of (key, index), by counting.
fn order_by(keys: &[u8]) -> Vec<u32> {
    let mut next_place = [0; 257];
    keys.iter().for_each(|&key| next_place[usize::from(key) + 1] += 1);
    (1..next_place.len()).for_each(|key| next_place[key] += next_place[key - 1]);
    let mut order = vec![0; keys.len()];
    for (&key, index) in keys.iter().zip(0..) {
        order[next_place[usize::from(key)]] = index;
        next_place[usize::from(key)] += 1;
    }
    order
}

/// The indices in order of (length, index), and their codewords. Every length is from 1 to 64.
fn canonical(lengths: &[u8]) -> Result<(Vec<u32>, Vec<Codeword>), CodeError> {
    let order = order_by(lengths);
    let mut codewords = Vec::with_capacity(order.len());
    let mut free_from = Some(0);
    for len in order.iter().map(|&index| lengths[index as usize]) {
        let Some(aligned) = free_from else {
            return Err(CodeError::Oversubscribed { length: len });
        };
        let codeword = Codeword { aligned, len };
        free_from = codeword.limit().checked_add(1);
        codewords.push(codeword);
    }
    Ok((order, codewords))
}
