//! The problem.

use std::fmt;

use crate::lists::Lists;

/// Elements numbered from 0, and sets of them with costs, also numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    elements: u32,
    pub(super) costs: Vec<u64>,
    /// Each in rising order, without repeats.
    pub(super) sets: Lists,
    total_cost: u64,
}

/// Why an instance cannot be built or covered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No set has this element.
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
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uncoverable(element) => write!(f, "no set covers element {element}"),
            Self::NoSuchElement(element) => write!(f, "there is no element {element}"),
            Self::OutOfReach { wanted, held } => {
                write!(f, "{wanted} elements are asked for, and all sets together cover {held}")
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
    pub const MAX_TOTAL_COST: u64 = 1 << 53;

    /// With this many elements to cover, and no sets yet.
    pub fn new(elements: u32) -> Self {
        Self { elements, costs: Vec::new(), sets: Lists::default(), total_cost: 0 }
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

    /// Takes memory in proportion to the sets, however many elements were declared.
    pub(super) fn check_coverable(&self) -> Result<(), Error> {
        let mut is_held = vec![false; (self.elements as usize).min(self.sets.items().len() + 1)];
        for &element in self.sets.items() {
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
