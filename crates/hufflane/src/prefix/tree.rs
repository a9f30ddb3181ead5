//! A code as a binary tree. Nothing is stored for it: a node is a range of the sorted codewords.

use alloc::format;
use core::fmt;

use super::Codeword;

/// A node of a code's tree. It prints as its subtree, one node a line.
#[derive(Debug)]
pub struct Node<'a, S> {
    symbols: &'a [S],
    codewords: &'a [Codeword],
    weights: Option<&'a [f64]>,
    depth: u8,
}

impl<'a, S> Node<'a, S> {
    pub(super) fn root(
        symbols: &'a [S],
        codewords: &'a [Codeword],
        weights: Option<&'a [f64]>,
    ) -> Option<Self> {
        (!symbols.is_empty()).then_some(Self { symbols, codewords, weights, depth: 0 })
    }

    /// The symbol, if this is a leaf.
    pub fn symbol(&self) -> Option<&'a S> {
        (self.codewords[0].len == self.depth).then(|| &self.symbols[0])
    }

    /// The nodes that the bits 0 and 1 lead to. A code with unused codewords lacks some.
    pub fn children(&self) -> [Option<Self>; 2] {
        if self.symbol().is_some() {
            return [None, None];
        }
        let zeros =
            self.codewords.partition_point(|codeword| codeword.aligned << self.depth >> 63 == 0);
        [0..zeros, zeros..self.codewords.len()].map(|range| {
            (!range.is_empty()).then(|| Self {
                symbols: &self.symbols[range.clone()],
                codewords: &self.codewords[range.clone()],
                weights: self.weights.map(|weights| &weights[range]),
                depth: self.depth + 1,
            })
        })
    }

    /// The bits that lead here, or `None` for the root.
    pub fn path(&self) -> Option<Codeword> {
        Codeword::new(
            self.codewords[0].aligned.unbounded_shr(64 - u32::from(self.depth)),
            self.depth,
        )
    }

    /// The number of symbols at or below this node.
    pub fn leaves(&self) -> usize {
        self.symbols.len()
    }

    /// Their total weight, or `None` if the code came from lengths or codewords.
    pub fn weight(&self) -> Option<f64> {
        self.weights.map(|weights| weights.iter().sum())
    }

    fn print(&self, indent: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result
    where
        S: fmt::Debug,
    {
        match self.path() {
            Some(path) => write!(f, "{path}")?,
            None => f.write_str("root")?,
        }
        self.symbol().map_or(Ok(()), |symbol| write!(f, " {symbol:?}"))?;
        self.weight().map_or(Ok(()), |weight| write!(f, " ({weight})"))?;
        writeln!(f)?;
        let mut children = self.children().into_iter().flatten().peekable();
        while let Some(child) = children.next() {
            let (branch, below) =
                if children.peek().is_some() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            write!(f, "{indent}{branch}")?;
            child.print(&format!("{indent}{below}"), f)?;
        }
        Ok(())
    }
}

impl<S> Clone for Node<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Node<'_, S> {}

impl<S: fmt::Debug> fmt::Display for Node<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print("", f)
    }
}
