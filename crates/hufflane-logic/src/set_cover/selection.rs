//! The goal and the result of a partial cover.

/// What to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The cheapest sets that cover at least this many elements.
    AtLeast(u32),
    /// The most elements, or with [weights](super::Instance::set_weights) the most weight, for at most
    /// this cost.
    Budget(u64),
    /// The cheapest sets that cover elements of at least this weight.
    AtLeastWeight(u64),
}

/// Sets that meet a goal, and how far from the best they can be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// What they were chosen for.
    pub goal: Goal,
    /// In rising order.
    pub chosen: Vec<u32>,
    /// Their total cost.
    pub cost: u64,
    /// The number of elements that they cover.
    pub covered: u32,
    /// It costs at least this to cover what was asked for or, with a budget, as much as these do.
    pub lower_bound: u64,
    /// No sets cover more elements; with a budget, no sets within it.
    pub upper_bound: u32,
    /// The weight of the elements that they cover.
    pub covered_weight: u64,
    /// No sets cover more weight; with a budget, no sets within it.
    pub weight_bound: u64,
}

impl Selection {
    /// Whether the bounds prove that no sets meet the goal better.
    pub fn is_optimal(&self) -> bool {
        match self.goal {
            Goal::AtLeast(_) | Goal::AtLeastWeight(_) => self.cost == self.lower_bound,
            Goal::Budget(_) => self.covered_weight == self.weight_bound,
        }
    }
}
