//! The problem.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use crate::CheckError;
use crate::labels::Labels;
use crate::lists::Lists;
use crate::search::{Cover, Demands, Weights};

/// Elements numbered from 0, and sets of them with costs, also numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    elements: u32,
    pub(super) costs: Vec<u64>,
    /// Each in rising order, without repeats.
    pub(super) sets: Lists,
    total_cost: u64,
    pub(super) weights: Weights,
    pub(super) demands: Demands,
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
    /// An element needs several sets, and is in fewer of those that may be chosen.
    #[non_exhaustive]
    TooFewSets {
        /// The element.
        element: u32,
        /// The number of sets that it needs.
        needed: u32,
        /// The number that it is in.
        held: u32,
    },
    /// There is not one number of times for each element.
    InvalidTimes,
    /// The cost of this set is negative or not finite.
    InvalidCost(u32),
    /// The sites and the places have their coordinates in different metrics.
    MixedMetrics,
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
            Self::TooFewSets { element, needed, held } => {
                write!(f, "element {element} needs {needed} sets, and is in {held}")
            }
            Self::InvalidTimes => f.write_str("expected a number of times for each element"),
            Self::InvalidCost(set) => write!(f, "the cost of set {set} is negative or not finite"),
            Self::MixedMetrics => {
                f.write_str("the sites and the places do not have the same kind of coordinates")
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
            demands: Demands::default(),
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

    /// Makes an element count as covered only once it is in so many of the chosen sets, as in a roster.
    ///
    /// ```
    /// use hufflane_logic::set_cover::{self, Instance};
    ///
    /// let mut shifts = Instance::new(2);
    /// for (wage, free) in [(3, &[0, 1][..]), (1, &[0]), (1, &[1]), (9, &[0, 1])] {
    ///     shifts.add_set(wage, free.iter().copied())?;
    /// }
    /// shifts.set_times(2);
    /// assert_eq!(set_cover::search(&shifts, &Default::default())?.chosen, [0, 1, 2]);
    /// shifts.set_times_of_each([3, 0])?;
    /// assert_eq!(set_cover::greedy(&shifts)?.chosen, [0, 1, 3]);
    /// # Ok::<(), set_cover::Error>(())
    /// ```
    pub fn set_times(&mut self, times: u32) {
        self.demands = Demands::of_all(times);
    }

    /// The same, with a number for each element. One that needs no set is always covered.
    ///
    /// # Errors
    /// [`Error::InvalidTimes`].
    pub fn set_times_of_each(&mut self, times: impl IntoIterator<Item = u32>) -> Result<(), Error> {
        let times = Vec::from_iter(times);
        if times.len() != self.elements as usize {
            return Err(Error::InvalidTimes);
        }
        self.demands = times.into_iter().collect();
        Ok(())
    }

    /// How many sets an element needs, which is 1 unless [it was set](Self::set_times).
    pub fn times(&self, element: u32) -> Option<u32> {
        (element < self.elements).then(|| self.demands.of(element))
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

    /// Of sets that each have their elements in rising order, and costs that are within the limit.
    pub(super) fn of_lists(elements: u32, costs: Vec<u64>, sets: Lists) -> Self {
        Self { total_cost: costs.iter().sum(), costs, sets, ..Self::new(elements) }
    }

    /// The elements that these sets cover, in rising order.
    pub(super) fn covered_by(&self, sets: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut mentions = Vec::from_iter(sets.flat_map(|set| &self.sets[set]).copied());
        mentions.extend(self.demands.needless(self.elements));
        mentions.sort_unstable();
        let covered = mentions
            .chunk_by(|a, b| a == b)
            .filter(|run| run.len() >= self.demands.of(run[0]) as usize);
        covered.map(|run| run[0]).collect()
    }

    /// With other costs, which are within the limit.
    pub(super) fn with_costs(&self, costs: &[u64]) -> Self {
        Self { costs: costs.to_vec(), total_cost: costs.iter().sum(), ..self.clone() }
    }

    pub(super) fn with_weights(&self, weights: Weights) -> Self {
        Self { weights, ..self.clone() }
    }

    pub(super) fn required_cost(&self) -> u64 {
        self.required.iter().map(|&set| self.costs[set as usize]).sum()
    }

    /// What the required sets leave to do, among the elements that `counts`. A set that is forbidden, or costs over
    /// `limit`, adds nothing, and an element is left out if the others cannot cover it.
    pub(super) fn remainder(&self, limit: u64, counts: &dyn Fn(u32) -> bool) -> Remainder {
        let mut given = HashMap::<u32, u32>::new();
        self.required
            .iter()
            .flat_map(|&set| &self.sets[set])
            .for_each(|&element| *given.entry(element).or_default() += 1);
        let need = |element: u32| {
            self.demands.of(element).saturating_sub(given.get(&element).copied().unwrap_or(0))
        };
        let mut sets = Lists::with_capacity(self.costs.len(), self.sets.items().len());
        for ((set, members), &cost) in (0..).zip(self.sets.iter()).zip(&self.costs) {
            let is_open =
                cost <= limit && !self.forbidden.contains(&set) && !self.required.contains(&set);
            let members = if is_open { members } else { &[] };
            sets.push(
                members.iter().copied().filter(|&element| need(element) > 0 && counts(element)),
            );
        }
        let elements = Vec::from_iter(
            Labels::compact(sets.items_mut()).0.numbers().map(|element| element as u32),
        );
        if !self.demands.are_single() {
            let mut lacks = Vec::from_iter(elements.iter().map(|&element| need(element)));
            sets.items()
                .iter()
                .for_each(|&row| lacks[row as usize] = lacks[row as usize].saturating_sub(1));
            if lacks.iter().any(|&lack| lack > 0) {
                return self.remainder(limit, &|element| {
                    elements.binary_search(&element).is_ok_and(|row| lacks[row] == 0)
                });
            }
        }
        Remainder {
            sets,
            demands: elements.iter().map(|&element| need(element)).collect(),
            elements,
        }
    }

    /// A whole cover, from `solve`'s for what the required sets leave. That has no rules of its own,
    /// and `solve` is also told their cost.
    pub(super) fn cover_the_rest(
        &self,
        solve: impl FnOnce(&Self, u64) -> Cover,
    ) -> Result<Cover, Error> {
        self.check_coverable()?;
        if self.required.is_empty()
            && self.forbidden.is_empty()
            && self.demands.needless(self.elements).next().is_none()
        {
            return Ok(solve(self, 0));
        }
        let (Remainder { sets, elements, demands }, paid) =
            (self.remainder(u64::MAX, &|_| true), self.required_cost());
        let rest =
            Self { demands, ..Self::of_lists(elements.len() as u32, self.costs.clone(), sets) };
        let Cover { mut chosen, cost, lower_bound } = solve(&rest, paid);
        chosen.extend(&self.required);
        chosen.sort_unstable();
        Ok(Cover { chosen, cost: cost + paid, lower_bound: lower_bound + paid })
    }

    /// Takes memory in proportion to the sets, however many elements were declared.
    pub(super) fn check_coverable(&self) -> Result<(), Error> {
        // Among so many, some element is in no set although it needs one, if any is.
        let telling = self.sets.items().len() + 1 + self.demands.needless(self.elements).count();
        let mut holders = vec![0; (self.elements as usize).min(telling)];
        let allowed = (0..).zip(self.sets.iter()).filter(|(set, _)| !self.forbidden.contains(set));
        for &element in allowed.flat_map(|(_, members)| members) {
            if let Some(count) = holders.get_mut(element as usize) {
                *count += 1;
            }
        }
        (0..).zip(holders).try_for_each(|(element, held)| match self.demands.of(element) {
            needed if held >= needed => Ok(()),
            1 => Err(Error::Uncoverable(element)),
            needed => Err(Error::TooFewSets { element, needed, held }),
        })
    }
}

/// The open part of an instance, with its elements numbered anew.
pub(super) struct Remainder {
    pub sets: Lists,
    /// Their numbers in the instance, in rising order.
    pub elements: Vec<u32>,
    pub demands: Demands,
}
