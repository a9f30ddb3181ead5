//! The problem.

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use crate::CheckError;
use crate::labels::Labels;
use crate::lists::Lists;
use crate::search::{Cover, Weights};

/// Elements numbered from 0, and sets of them with costs, also numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    elements: u32,
    pub(super) costs: Vec<u64>,
    /// Each in rising order, without repeats.
    pub(super) sets: Lists,
    total_cost: u64,
    pub(super) weights: Weights,
    pub(super) required: BTreeSet<u32>,
    pub(super) forbidden: BTreeSet<u32>,
}

/// Why an instance cannot be built or covered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No set that may be chosen has this element.
    Uncoverable(u32),
    /// A set has this element, which is not below the number of elements.
    NoSuchElement(u32),
    /// The instance would be over [`Instance::MAX_SIZE`] or [`Instance::MAX_TOTAL_COST`].
    TooLarge,
    /// More elements are asked for than all sets together hold.
    OutOfReach {
        /// The number asked for.
        wanted: u32,
        /// The number that some set holds.
        held: u32,
    },
    /// More weight is asked for than all sets together hold.
    WeightOutOfReach {
        /// The weight asked for.
        wanted: u64,
        /// That of the elements that some set holds.
        held: u64,
    },
    /// There is no set of this number.
    NoSuchSet(u32),
    /// This set would be both required and forbidden.
    Contradiction(u32),
    /// The required sets alone cost more than the budget.
    OverBudget,
    /// There is not one weight for each element, or together they are over [`Instance::MAX_TOTAL_COST`].
    InvalidWeights,
    /// An answer failed its check, which is a bug.
    Check(CheckError),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uncoverable(element) => write!(f, "no set covers element {element}"),
            Self::NoSuchElement(element) => write!(f, "there is no element {element}"),
            Self::OutOfReach { wanted, held } => {
                write!(f, "{wanted} elements are asked for, and all sets together cover {held}")
            }
            Self::WeightOutOfReach { wanted, held } => {
                write!(f, "a weight of {wanted} is asked for, and all sets together cover {held}")
            }
            Self::NoSuchSet(set) => write!(f, "there is no set {set}"),
            Self::Contradiction(set) => write!(f, "set {set} is both required and forbidden"),
            Self::OverBudget => f.write_str("the required sets alone cost more than the budget"),
            Self::InvalidWeights => {
                f.write_str("expected a weight for each element, and at most 2^53 in all")
            }
            Self::Check(error) => {
                write!(f, "the answer failed its check, which is a bug in Hufflane: {error}")
            }
            Self::TooLarge => {
                f.write_str("the sets are over the limit of 2^31 members, or of 2^53 in total cost")
            }
        }
    }
}

impl std::error::Error for Error {}

impl Instance {
    /// The most sets, and the most members of all sets together.
    pub const MAX_SIZE: usize = 1 << 31;
    /// The most that all sets may cost together. Every sum of costs is then exact as an `f64` too.
    pub const MAX_TOTAL_COST: u64 = crate::input::MAX_TOTAL;

    /// With this many elements to cover, and no sets yet.
    pub fn new(elements: u32) -> Self {
        Self {
            elements,
            costs: Vec::new(),
            sets: Lists::default(),
            total_cost: 0,
            weights: Weights::default(),
            required: BTreeSet::new(),
            forbidden: BTreeSet::new(),
        }
    }

    /// Adds a set and returns its number. For fractional costs, use a smaller unit.
    ///
    /// # Errors
    /// [`Error::NoSuchElement`] or [`Error::TooLarge`]. Nothing is added then.
    pub fn add_set(
        &mut self,
        cost: u64,
        elements: impl IntoIterator<Item = u32>,
    ) -> Result<u32, Error> {
        let mut elements = Vec::from_iter(elements);
        elements.sort_unstable();
        elements.dedup();
        if let Some(&element) = elements.last().filter(|&&last| last >= self.elements) {
            return Err(Error::NoSuchElement(element));
        }
        let size = (self.sets.items().len() + elements.len()).max(self.costs.len() + 1);
        if size > Self::MAX_SIZE || cost > Self::MAX_TOTAL_COST - self.total_cost {
            return Err(Error::TooLarge);
        }
        self.total_cost += cost;
        self.costs.push(cost);
        self.sets.push(elements);
        Ok(self.sets() - 1)
    }

    /// Gives each element a weight, such as the people of a town. Only [partial covers](super::partial)
    /// heed them.
    ///
    /// # Errors
    /// [`Error::InvalidWeights`].
    pub fn set_weights(&mut self, weights: impl IntoIterator<Item = u64>) -> Result<(), Error> {
        let weights = Vec::from_iter(weights);
        let total = weights.iter().copied().fold(0, u64::saturating_add);
        if weights.len() != self.elements as usize || total > Self::MAX_TOTAL_COST {
            return Err(Error::InvalidWeights);
        }
        self.weights = weights.into_iter().collect();
        Ok(())
    }

    /// Puts a set into every answer. Its cost counts as any other's does.
    ///
    /// # Errors
    /// [`Error::NoSuchSet`] or [`Error::Contradiction`].
    pub fn require(&mut self, set: u32) -> Result<(), Error> {
        self.check_rule(set, &self.forbidden).map(|()| _ = self.required.insert(set))
    }

    /// Keeps a set out of every answer.
    ///
    /// # Errors
    /// [`Error::NoSuchSet`] or [`Error::Contradiction`].
    pub fn forbid(&mut self, set: u32) -> Result<(), Error> {
        self.check_rule(set, &self.required).map(|()| _ = self.forbidden.insert(set))
    }

    fn check_rule(&self, set: u32, opposed: &BTreeSet<u32>) -> Result<(), Error> {
        self.set(set).ok_or(Error::NoSuchSet(set))?;
        if opposed.contains(&set) { Err(Error::Contradiction(set)) } else { Ok(()) }
    }

    /// The weight of an element, which is 1 unless [it was set](Self::set_weights).
    pub fn weight(&self, element: u32) -> Option<u64> {
        (element < self.elements).then(|| self.weights.of(element))
    }

    /// The number of elements.
    pub fn elements(&self) -> u32 {
        self.elements
    }

    /// The number of sets.
    pub fn sets(&self) -> u32 {
        self.costs.len() as u32
    }

    /// The cost and elements of a set.
    pub fn set(&self, index: u32) -> Option<(u64, &[u32])> {
        Some((*self.costs.get(index as usize)?, &self.sets[index]))
    }

    /// With other costs, which are within the limit.
    pub(super) fn with_costs(&self, costs: &[u64]) -> Self {
        Self { costs: costs.to_vec(), total_cost: costs.iter().sum(), ..self.clone() }
    }

    pub(super) fn required_cost(&self) -> u64 {
        self.required.iter().map(|&set| self.costs[set as usize]).sum()
    }

    /// What each set would add to the required ones, of the elements that `counts`. One that is
    /// forbidden, or costs over `limit`, adds nothing.
    pub(super) fn open_sets(&self, limit: u64, counts: impl Fn(u32) -> bool) -> Lists {
        let covered: HashSet<&u32> =
            self.required.iter().flat_map(|&set| &self.sets[set]).collect();
        let mut open = Lists::default();
        for ((set, members), &cost) in (0..).zip(self.sets.iter()).zip(&self.costs) {
            let members = if cost > limit || self.forbidden.contains(&set) { &[] } else { members };
            open.push(members.iter().copied().filter(|at| !covered.contains(at) && counts(*at)));
        }
        open
    }

    /// A whole cover, from `solve`'s for what the required sets leave. That has no rules of its own,
    /// and `solve` is also told their cost.
    pub(super) fn cover_the_rest(
        &self,
        solve: impl FnOnce(&Self, u64) -> Cover,
    ) -> Result<Cover, Error> {
        self.check_coverable()?;
        if self.required.is_empty() && self.forbidden.is_empty() {
            return Ok(solve(self, 0));
        }
        let (mut sets, paid) = (self.open_sets(u64::MAX, |_| true), self.required_cost());
        let (_, elements) = Labels::compact(sets.items_mut());
        let rest = Self {
            costs: self.costs.clone(),
            sets,
            total_cost: self.total_cost,
            ..Self::new(elements)
        };
        let Cover { mut chosen, cost, lower_bound } = solve(&rest, paid);
        chosen.extend(&self.required);
        chosen.sort_unstable();
        Ok(Cover { chosen, cost: cost + paid, lower_bound: lower_bound + paid })
    }

    /// Takes memory in proportion to the sets, however many elements were declared.
    pub(super) fn check_coverable(&self) -> Result<(), Error> {
        let mut is_held = vec![false; (self.elements as usize).min(self.sets.items().len() + 1)];
        let allowed = (0..).zip(self.sets.iter()).filter(|(set, _)| !self.forbidden.contains(set));
        for &element in allowed.flat_map(|(_, members)| members) {
            if let Some(is_held) = is_held.get_mut(element as usize) {
                *is_held = true;
            }
        }
        is_held
            .iter()
            .position(|&is_held| !is_held)
            .map_or(Ok(()), |element| Err(Error::Uncoverable(element as u32)))
    }
}
