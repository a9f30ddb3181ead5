//! Optimal prefix codes over any symbols: bytes, characters, words, integers.
//!
//! ```
//! use hufflane::prefix::Code;
//!
//! let words: Vec<&str> = "a rose is a rose is a rose".split(' ').collect();
//! let code = Code::from_symbols(words.iter().copied());
//! let bits = code.encode(&words)?;
//! assert_eq!(bits.len(), 13);
//! assert_eq!(code.decode(&bits)?, words);
//!
//! // The lengths alone rebuild the same codewords on the other side.
//! let copy = Code::from_lengths(code.lengths().map(|(&word, length)| (word, length)))?;
//! assert_eq!(copy.decode(&bits)?, words);
//! # Ok::<(), hufflane::prefix::CodeError>(())
//! ```
//!
//! # Corner cases
//!
//! | Input | Result |
//! | --- | --- |
//! | no symbols | an empty code, for the empty message |
//! | one symbol | the codeword `0`, so that the bits tell how often it occurs |
//! | a weight of 0 | the symbol gets a codeword all the same |
//! | a symbol listed twice | weights are added; lengths and codewords are refused |
//! | equal weights | the lesser symbol never gets the longer codeword, whatever the input's order |
//! | counts that sum past `u64::MAX` | exact: sums have 128 bits |
//! | NaN, negative or infinite weights | [`CodeError::InvalidWeight`] |
//! | a Huffman tree deeper than 64 | the optimal code with no codeword over 64 bits |
//! | a symbol outside the code | [`CodeError::UnknownSymbol`] |

mod bits;
mod builder;
mod decode;
mod error;
mod tree;

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::hash::{BuildHasher, Hash};
use std::collections::HashMap;
use std::hash::RandomState;

pub use bits::{Bits, Codeword};
use bits::{Handle, Packer};
pub use builder::Builder;
use decode::Runs;
pub use error::CodeError;
pub use tree::Node;

/// The most bits in a codeword.
pub const MAX_LENGTH: u8 = 64;

/// A prefix code. [`Builder`] makes one with a limit on length, or with another hasher.
#[derive(Clone)]
pub struct Code<S, H = RandomState> {
    /// These three are in the order of the codewords, which is the tree's from left to right.
    symbols: Vec<S>,
    codewords: Vec<Codeword>,
    weights: Option<Vec<f64>>,
    by_symbol: HashMap<S, Handle, H>,
    runs: Runs,
}

/// What the weights that a code was built from cost, in bits. Whole numbers are exact below 2^53.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// The sum of the weights: for counts, the length of the message.
    pub total_weight: f64,
    /// In this code.
    pub code_bits: f64,
    /// Shannon's lower bound for any code.
    pub entropy_bits: f64,
    /// With the fewest bits for each symbol that tell them all apart, and at least one.
    pub fixed_bits: f64,
}

impl<S: Ord + Hash + Clone> Code<S> {
    /// The Huffman code for the symbols of a message.
    pub fn from_symbols(message: impl IntoIterator<Item = S>) -> Self {
        Builder::new().symbols(message).expect("64 bits tell any symbols apart")
    }

    /// The Huffman code for these counts, in O(n log n).
    pub fn from_counts(counts: impl IntoIterator<Item = (S, u64)>) -> Self {
        Builder::new().counts(counts).expect("64 bits tell any symbols apart")
    }

    /// The Huffman code for these weights or probabilities.
    ///
    /// # Errors
    /// See [`Builder::weights`].
    pub fn from_weights(weights: impl IntoIterator<Item = (S, f64)>) -> Result<Self, CodeError> {
        Builder::new().weights(weights)
    }

    /// The canonical code with these lengths.
    ///
    /// # Errors
    /// See [`Builder::lengths`].
    pub fn from_lengths(lengths: impl IntoIterator<Item = (S, u8)>) -> Result<Self, CodeError> {
        Builder::new().lengths(lengths)
    }

    /// The code with exactly these codewords.
    ///
    /// # Errors
    /// See [`Builder::codewords`].
    pub fn from_codewords(
        codewords: impl IntoIterator<Item = (S, Codeword)>,
    ) -> Result<Self, CodeError>
    where
        S: fmt::Debug,
    {
        Builder::new().codewords(codewords)
    }
}

impl<S, H> Code<S, H> {
    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// Each symbol with its codeword, in the order of the codewords.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&S, Codeword)> {
        self.symbols.iter().zip(self.codewords.iter().copied())
    }

    /// Each symbol with its length. Unless the code came from explicit codewords, it is canonical,
    /// and [`Code::from_lengths`] rebuilds it from these in any order.
    pub fn lengths(&self) -> impl ExactSizeIterator<Item = (&S, u8)> {
        self.iter().map(|(symbol, codeword)| (symbol, codeword.len()))
    }

    /// `None` if the code came from lengths or codewords.
    pub fn costs(&self) -> Option<Costs> {
        let weights = self.weights.as_ref()?;
        let sum = |term: &dyn Fn(f64, Codeword) -> f64| -> f64 {
            weights
                .iter()
                .zip(&self.codewords)
                .fold(0.0, |sum, (&weight, &word)| sum + term(weight, word))
        };
        let total_weight = sum(&|weight, _| weight);
        Some(Costs {
            total_weight,
            code_bits: sum(&|weight, codeword| weight * f64::from(codeword.len())),
            entropy_bits: sum(&|weight, _| {
                if weight > 0.0 { weight * (total_weight.log2() - weight.log2()) } else { 0.0 }
            }),
            fixed_bits: total_weight * f64::from(self.len().next_power_of_two().ilog2().max(1)),
        })
    }

    /// The root of the code's tree, which prints as the whole tree. `None` for an empty code.
    pub fn root(&self) -> Option<Node<'_, S>> {
        Node::root(&self.symbols, &self.codewords, self.weights.as_deref())
    }

    /// The symbols that `bits` stands for, with one table look-up for most of them.
    ///
    /// # Errors
    /// [`CodeError::InvalidBits`] where no codeword fits, [`CodeError::Truncated`] if the bits end
    /// inside one.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<S>, CodeError>
    where
        S: Clone,
    {
        let mut message = Vec::new();
        self.runs.decode(bits, |index| message.push(self.symbols[index].clone()))?;
        Ok(message)
    }
}

impl<S: Eq + Hash, H: BuildHasher> Code<S, H> {
    /// The codeword of `symbol`, if it has one.
    #[inline]
    pub fn codeword<Q: Eq + Hash + ?Sized>(&self, symbol: &Q) -> Option<Codeword>
    where
        S: Borrow<Q>,
    {
        self.by_symbol.get(symbol).map(|handle| handle.codeword(&self.codewords))
    }

    /// The codewords of a message, one after another.
    ///
    /// # Errors
    /// [`CodeError::UnknownSymbol`] for the first symbol that has none.
    pub fn encode(
        &self,
        message: impl IntoIterator<Item = impl Borrow<S>>,
    ) -> Result<Bits, CodeError> {
        let mut packer = Packer::default();
        for (index, symbol) in message.into_iter().enumerate() {
            let Some(codeword) = self.codeword(symbol.borrow()) else {
                return Err(CodeError::UnknownSymbol { index });
            };
            packer.push(codeword);
        }
        Ok(packer.finish())
    }
}

impl<S: fmt::Debug, H> fmt::Debug for Code<S, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
