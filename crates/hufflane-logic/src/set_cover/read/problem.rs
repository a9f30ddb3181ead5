//! An instance, with what its file says beside that.

use super::nearness::Nearness;
use crate::input::table::headings;
use crate::input::weights::{Kind, Source, Weighed, read_table};
use crate::input::{Input, ReadError, ReadErrorKind, Unit, counted, quoted};
use crate::labels::{Label, Labels};
use crate::lists::Lists;
use crate::points::Points;
use crate::search::Cover;
use crate::set_cover::instance::{Error, Instance};

const ELEMENTS: Kind = Kind {
    thing: "element",
    weight: "an element's weight",
    whole: "the problem",
    names: headings::ELEMENT_NAME,
    weights: headings::ELEMENT_WEIGHT,
};

/// An instance, with what its file says beside that.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) instance: Instance,
    pub(super) labels: Labels,
    pub(super) elements: Labels,
    pub(super) unit: Unit,
    /// With weights.
    pub(super) weight_unit: Option<Unit>,
    /// The line and the name of the first element that no set covers.
    pub(super) uncovered: Option<(Option<u64>, String)>,
    /// The file that named the elements.
    pub(super) source: Option<Source>,
    /// If the sets are sites.
    pub(super) nearness: Option<Nearness>,
}

impl Problem {
    pub(super) fn new(instance: Instance, labels: Labels) -> Self {
        Self {
            instance,
            labels,
            elements: Labels::FromOne,
            unit: Unit::default(),
            weight_unit: None,
            uncovered: None,
            source: None,
            nearness: None,
        }
    }

    /// From each set's cost and elements, which are numbered from 0. Their labels count from 1.
    ///
    /// ```
    /// use hufflane_logic::set_cover::{Problem, Question};
    ///
    /// let problem = Problem::from_sets(2, [(0.1, vec![0]), (0.2, vec![1]), (0.35, vec![0, 1])])?;
    /// let (answer, _) = problem.answer(Question::All, Some(&Default::default()))?;
    /// assert_eq!((&answer.chosen[..], answer.cost), (&[0, 1][..], 0.3));
    /// # Ok::<(), hufflane_logic::set_cover::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidCost`], [`Error::NoSuchElement`] or [`Error::TooLarge`].
    pub fn from_sets<S: IntoIterator<Item = u32>>(
        elements: u32,
        sets: impl IntoIterator<Item = (f64, S)>,
    ) -> Result<Self, Error> {
        let (mut instance, mut costs) = (Instance::new(elements), Vec::new());
        for (cost, members) in sets {
            instance.add_set(0, members)?;
            costs.push(cost);
        }
        Self::priced(elements, costs, instance.sets)
    }

    /// Makes each site, at its cost, a set of the places that are at most `reach` from it.
    ///
    /// # Errors
    /// [`Error::MixedMetrics`], [`Error::TooLarge`], and [`Error::InvalidCost`] also if a site has none.
    pub fn from_points(
        sites: Points,
        costs: Vec<f64>,
        places: Points,
        reach: f64,
    ) -> Result<Self, Error> {
        if sites.metric != places.metric {
            return Err(Error::MixedMetrics);
        }
        if costs.len() != sites.len() {
            return Err(Error::InvalidCost(costs.len().min(sites.len()) as u32));
        }
        let sets = sites.reaching(&places, reach, Instance::MAX_SIZE).ok_or(Error::TooLarge)?;
        let problem = Self::priced(places.len() as u32, costs, sets)?;
        Ok(Self { nearness: Some(Nearness::Between { sites, places }), ..problem })
    }

    /// As [`from_points`](Self::from_points), from a site, a place and their distance for each pair that has one. There is a
    /// site for each of the `costs`.
    ///
    /// # Errors
    /// Those of [`from_sets`](Self::from_sets), and [`Error::NoSuchSet`].
    pub fn from_distances(
        places: u32,
        costs: Vec<f64>,
        distances: impl IntoIterator<Item = (u32, u32, f64)>,
        reach: f64,
    ) -> Result<Self, Error> {
        let (mut sets, mut links) = (vec![Vec::new(); costs.len()], Vec::new());
        for (site, place, distance) in distances.into_iter().filter(|link| link.2 <= reach) {
            sets.get_mut(site as usize).ok_or(Error::NoSuchSet(site))?.push(place);
            links.push(([site, place], distance));
        }
        let problem = Self::from_sets(places, costs.into_iter().zip(sets))?;
        Ok(Self { nearness: Some(Nearness::Listed(links)), ..problem })
    }

    fn priced(elements: u32, costs: Vec<f64>, sets: Lists) -> Result<Self, Error> {
        if let Some(set) = costs.iter().position(|cost| !(0.0..f64::INFINITY).contains(cost)) {
            return Err(Error::InvalidCost(set as u32));
        }
        let (unit, costs) = Unit::fit(costs, |costs| {
            let mut cheapest = vec![f64::INFINITY; elements as usize];
            for (members, &cost) in sets.iter().zip(costs) {
                members
                    .iter()
                    .for_each(|&at| cheapest[at as usize] = cheapest[at as usize].min(cost));
            }
            cheapest.into_iter().filter(|cost| cost.is_finite()).sum()
        });
        Ok(Self { unit, ..Self::new(Instance::of_lists(elements, costs, sets), Labels::FromOne) })
    }

    /// As [`Instance::set_times`].
    pub fn set_times(&mut self, times: u32) {
        self.instance.set_times(times);
    }

    /// As [`Instance::set_times_of_each`].
    ///
    /// # Errors
    /// [`Error::InvalidTimes`].
    pub fn set_times_of_each(&mut self, times: impl IntoIterator<Item = u32>) -> Result<(), Error> {
        self.instance.set_times_of_each(times)
    }

    /// Gives each element in turn its weight.
    ///
    /// # Errors
    /// [`Error::InvalidWeights`], also if one is negative or not finite.
    pub fn set_weights(&mut self, weights: Vec<f64>) -> Result<(), Error> {
        if !weights.iter().all(|weight| (0.0..f64::INFINITY).contains(weight)) {
            return Err(Error::InvalidWeights);
        }
        let (unit, weights) = Unit::fit(weights, |_| f64::INFINITY);
        self.instance.set_weights(weights).map(|()| self.weight_unit = Some(unit))
    }

    /// As [`Instance::require`].
    ///
    /// # Errors
    /// [`Error::NoSuchSet`] or [`Error::Contradiction`].
    pub fn require_set(&mut self, set: u32) -> Result<(), Error> {
        self.instance.require(set)
    }

    /// As [`Instance::forbid`].
    ///
    /// # Errors
    /// [`Error::NoSuchSet`] or [`Error::Contradiction`].
    pub fn forbid_set(&mut self, set: u32) -> Result<(), Error> {
        self.instance.forbid(set)
    }

    /// If the sets are sites, each place that the `chosen` ones cover, with the nearest of them. Of equally near ones
    /// that is the first.
    ///
    /// # Panics
    /// If the instance has no such set.
    pub fn served_by(&self, chosen: &[u32]) -> Option<Vec<(u32, u32)>> {
        let nearest = self.nearness.as_ref()?.nearest(&self.instance, chosen);
        let covered = self.instance.covered_by(chosen.iter().copied()).into_iter();
        Some(covered.filter_map(|place| Some((place, nearest[place as usize]?))).collect())
    }

    pub(super) fn counts(&self) -> String {
        let sets = counted(self.instance.sets() as usize, "set", "sets");
        format!("{sets}, {}", counted(self.instance.elements() as usize, "element", "elements"))
    }

    /// What to solve. Its costs are whole numbers, in a smaller unit if the file has fractions.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What the file calls a set.
    ///
    /// # Panics
    /// If the instance has no such set.
    pub fn label(&self, set: u32) -> Label<'_> {
        self.labels.get(set)
    }

    /// What the file calls an element.
    ///
    /// # Panics
    /// If the instance has no such element.
    pub fn element_label(&self, element: u32) -> Label<'_> {
        self.elements.get(element)
    }

    /// Puts the set that the file calls `name` into every answer.
    ///
    /// # Errors
    /// If there is no such set, or it is forbidden.
    pub fn require(&mut self, name: &str) -> Result<(), ReadError> {
        self.rule(name, Instance::require)
    }

    /// Keeps the set that the file calls `name` out of every answer.
    ///
    /// # Errors
    /// If there is no such set, or it is required.
    pub fn forbid(&mut self, name: &str) -> Result<(), ReadError> {
        self.rule(name, Instance::forbid)
    }

    fn rule(
        &mut self,
        name: &str,
        rule: fn(&mut Instance, u32) -> Result<(), Error>,
    ) -> Result<(), ReadError> {
        let (sets, shown) = (self.instance.sets(), quoted(name.as_bytes()));
        let set = self.labels.find(name, sets).ok_or_else(|| {
            let mut names = (0..sets).map(|set| self.label(set).to_string());
            let alike = names.find(|other| other.to_lowercase() == name.trim().to_lowercase());
            let hint = alike.map_or(String::new(), |other| {
                format!(", but one is named {}", quoted(other.as_bytes()))
            });
            ReadError::of_file(format!("no set is named {shown}{hint}"))
        })?;
        rule(&mut self.instance, set).map_err(|_| {
            ReadError::of_file(format!("the set {shown} is both required and forbidden"))
        })
    }

    /// Reads a table with a row for each element: its name or number, and its weight.
    ///
    /// A header is optional. With more than two columns it must call one `weight`, `population` or
    /// `demand`, and the names are under `element`, `name`, `id` or `place`, or else come first.
    /// [`TableOptions::weight_column`](crate::input::TableOptions::weight_column) names any others.
    ///
    /// # Errors
    /// If the input cannot be read, the columns cannot be told, a weight is no number or is negative, or
    /// an element has no weight or two.
    pub fn read_weights(&mut self, input: &mut Input) -> Result<(), ReadError> {
        let weighed = Weighed {
            kind: &ELEMENTS,
            labels: &self.elements,
            count: self.instance.elements(),
            are_all: true,
            source: self.source,
        };
        self.set_weights(read_table(input, weighed)?).map_err(too_large)?;
        self.weight_unit().warn_if_rounded("weights", input);
        Ok(())
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.weight_unit.is_some()
    }

    /// How the instance's weights stand to those that were read.
    pub fn weight_unit(&self) -> &Unit {
        self.weight_unit.as_ref().unwrap_or(Unit::ONE)
    }

    /// Checks that each element is in as many sets that may be chosen as it needs.
    ///
    /// # Errors
    /// It names the first that is not.
    pub fn check_coverable(&self) -> Result<(), ReadError> {
        let Err(error) = self.instance.check_coverable() else { return Ok(()) };
        let name = |element: u32| quoted(self.element_label(element).to_string().as_bytes());
        let is_held = |element: u32| self.instance.sets.items().contains(&element);
        Err(match (error, &self.uncovered) {
            (_, Some((line, name)))
                if self.instance.demands.needless(self.instance.elements()).next().is_none() =>
            {
                ReadError::new(
                    ReadErrorKind::Syntax,
                    *line,
                    format!("no set covers element {name}"),
                )
            }
            (Error::Uncoverable(element), _) if is_held(element) => {
                ReadError::of_file(format!("only forbidden sets cover element {}", name(element)))
            }
            (Error::Uncoverable(element), _) => {
                ReadError::of_file(format!("no set covers element {}", name(element)))
            }
            (Error::TooFewSets { element, needed, held }, _) => {
                let held = counted(held as usize, "set", "sets");
                ReadError::of_file(format!(
                    "element {} needs {needed} sets, and is in only {held} that may be chosen",
                    name(element)
                ))
            }
            (error, _) => ReadError::of_file(error.to_string()),
        })
    }

    /// A cost or bound of the instance in the file's unit.
    pub fn in_file_units(&self, cost: u64) -> f64 {
        self.unit.in_file_units(cost)
    }

    /// How the instance's costs stand to the file's.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// What `cover` costs by the file.
    pub fn cost(&self, cover: &Cover) -> f64 {
        self.unit.total(&cover.chosen, cover.cost)
    }

    /// Whether `cover` is proved optimal by the file's costs. It cannot be if its own had too many
    /// digits to be kept whole; they were then rounded down, so the bound still holds.
    pub fn is_optimal(&self, cover: &Cover) -> bool {
        cover.is_optimal() && !cover.chosen.iter().any(|&set| self.unit.is_rounded(set))
    }
}

pub(super) fn too_large(error: Error) -> ReadError {
    ReadError::new(ReadErrorKind::Limit, None, error.to_string())
}

/// A problem from each row's columns, by their numbers, when all cost 1. Columns that no row names
/// are left out, so a header's count of them costs no memory.
pub(super) fn from_rows(mut columns_of: Lists) -> Result<Problem, ReadError> {
    let (labels, columns) = Labels::compact(columns_of.items_mut());
    let mut instance = Instance::new(columns_of.len() as u32);
    for rows in columns_of.transposed(columns as usize).iter() {
        instance.add_set(1, rows.iter().copied()).map_err(too_large)?;
    }
    Ok(Problem::new(instance, labels))
}
