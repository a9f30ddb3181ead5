//! The result of a search.

/// Sets or vertices that cover everything, and how far from the best that can be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cover {
    /// In rising order.
    pub chosen: Vec<u32>,
    /// Their total cost; for vertices without weights, their number.
    pub cost: u64,
    /// No cover costs less.
    pub lower_bound: u64,
}

impl Cover {
    /// Whether the bound proves that no cover is cheaper.
    pub fn is_optimal(&self) -> bool {
        self.cost == self.lower_bound
    }
}
