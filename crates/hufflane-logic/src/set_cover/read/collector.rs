//! Gathering sets that have names and decimal costs.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::problem::{Problem, too_large};
use crate::input::message::{Setting, message};
use crate::input::weights::Source;
use crate::input::{Decimals, Input, Line, Names, ReadError, Role, Separator, quoted};
use crate::labels::plain_number;

#[derive(Default)]
pub(super) struct Collector {
    sets: Names,
    elements: Names,
    costs: Vec<Option<f64>>,
    members: Vec<Vec<u32>>,
    /// The elements to cover, if the file lists them, and the line that does.
    universe: Option<(Vec<u32>, u64)>,
    universe_name: Option<String>,
    /// Elements that a matrix has a column for, or that are places, each with the line that names it.
    required: IndexMap<u32, u64>,
    pub decimals: Decimals,
    /// For a table with no header.
    pub may_lack_names: bool,
    /// Whether what is [added](Self::add) is an element, with the sets that have it.
    pub is_transposed: bool,
}

impl Collector {
    pub fn new(input: &Input) -> Self {
        let options = input.table_options();
        Self {
            universe_name: options.universe.clone(),
            is_transposed: options.is_transposed,
            ..Self::default()
        }
    }

    /// Says that these are to be covered, even if no set has them.
    pub fn require<'a>(&mut self, line: Line, elements: impl Iterator<Item = &'a str>) {
        for element in elements {
            self.required.entry(self.elements.index_of(element)).or_insert(line.number);
        }
    }

    /// Takes the headings of a matrix, each of which counts even if its column has no mark.
    pub fn add_columns<'a>(&mut self, line: Line, headings: impl Iterator<Item = &'a str>) {
        if self.is_transposed {
            headings.for_each(|set| _ = self.set_named(set))
        } else {
            self.require(line, headings)
        }
    }

    /// Makes the set if it is new.
    fn set_named(&mut self, name: &str) -> usize {
        let set = self.sets.index_of(name) as usize;
        if set == self.members.len() {
            self.costs.push(None);
            self.members.push(Vec::new());
        }
        set
    }

    pub fn set_cost(&mut self, line: Line, name: &str, cost: &str) -> Result<(), ReadError> {
        let (value, set) = (parse_cost(&mut self.decimals, line, cost)?, self.set_named(name));
        match *self.costs[set].get_or_insert(value) {
            earlier if earlier == value => Ok(()),
            earlier => Err(line
                .error(format!("set {} had the cost {earlier} before", quoted(name.as_bytes())))),
        }
    }

    /// The numbers of a set and an element that have been added.
    pub fn numbers_of(&mut self, [set, element]: [&str; 2]) -> [u32; 2] {
        [self.sets.index_of(set), self.elements.index_of(element)]
    }

    fn add_element<'a>(
        &mut self,
        line: Line,
        name: &str,
        cost: Option<&str>,
        sets: impl Iterator<Item = &'a str>,
    ) -> Result<(), ReadError> {
        if cost.is_some() {
            let way_out = Setting::columns_for([Role::Set, Role::Cost, Role::Elements]);
            return Err(line.error(message!("this row has a cost, but ", Setting::Transpose, " makes it an element; put the costs of a matrix in a row named cost, or for pairs use only ", way_out)));
        }
        if name.is_empty() {
            return Err(line.error("the element has no name"));
        }
        self.require(line, [name].into_iter());
        let element = self.elements.index_of(name);
        for set in sets {
            let set = self.set_named(set);
            self.members[set].push(element);
        }
        Ok(())
    }

    /// Warns of sets that suggest a problem other than the one that was read.
    fn warn_of_doubts(&self, input: &mut Input) {
        let is_universe = |&set: &u32| -> bool {
            let name = self.sets.name(set).to_lowercase();
            ["u", "x", "e", "ω", "all", "elements", "items", "required"].contains(&name.as_str())
                && HashSet::<&u32>::from_iter(&self.members[set as usize]).len()
                    == self.elements.len() as usize
        };
        if let Some(set) = (0..self.sets.len())
            .find(is_universe)
            .filter(|_| self.sets.len() > 1 && self.universe.is_none())
        {
            let name = self.sets.name(set);
            input.warn(
                None,
                message!(
                    "{name} has every element, and is taken for a set; ",
                    Setting::Universe(name.to_owned()),
                    " says that it is none"
                ),
            );
        }
        let is_element = |set: &u32| self.elements.find(self.sets.name(*set)).is_some();
        let holds_itself = |set: u32| {
            self.elements
                .find(self.sets.name(set))
                .is_some_and(|own| self.members[set as usize].contains(&own))
        };
        let has_words = (0..self.sets.len()).any(|set| plain_number(self.sets.name(set)).is_none());
        if self.may_lack_names
            && has_words
            && 2 * (0..self.sets.len()).filter(is_element).count() > self.sets.len() as usize
            && !(0..self.sets.len()).any(holds_itself)
        {
            input.warn(None, message!("the first cell of a row is taken for a set's name, though it is an element elsewhere; ", Setting::Format("rows"), " says that the sets have no names"));
        }
        let is_joined = |element: u32| self.elements.name(element).contains(['/', '+', '&', ':']);
        if self.sets.len() > 1
            && self.members.iter().all(|members| members.len() < 2)
            && (0..self.elements.len()).any(is_joined)
            && input.table_options().list_separator.is_none()
        {
            input.warn(
                None,
                message!(
                    "no set has two elements; if cells hold lists, use ",
                    Setting::ListSeparator(None)
                ),
            );
        }
    }

    /// A name that comes again adds to its set, so a row for each member works too.
    pub fn add<'a>(
        &mut self,
        line: Line,
        name: &str,
        cost: Option<&str>,
        elements: impl Iterator<Item = &'a str>,
    ) -> Result<(), ReadError> {
        let elements = elements.map(str::trim).filter(|element| !element.is_empty());
        if self.is_transposed {
            return self.add_element(line, name, cost, elements);
        }
        if name == "*"
            || name.eq_ignore_ascii_case("universe")
            || self.universe_name.as_deref() == Some(name)
        {
            let elements = elements.map(|element| self.elements.index_of(element));
            self.universe.get_or_insert((Vec::new(), line.number)).0.extend(elements);
            return Ok(());
        }
        self.add_set(line, name, cost, elements)
    }

    /// Likewise, whatever the name is.
    pub fn add_set<'a>(
        &mut self,
        line: Line,
        name: &str,
        cost: Option<&str>,
        elements: impl Iterator<Item = &'a str>,
    ) -> Result<(), ReadError> {
        if name.is_empty() {
            return Err(line.error("the set has no name"));
        }
        let set = self.set_named(name);
        match cost {
            Some(cost) => self.set_cost(line, name, cost)?,
            None => _ = self.costs[set].get_or_insert(1.0),
        }
        self.members[set].extend(elements.map(|element| self.elements.index_of(element)));
        Ok(())
    }

    pub fn finish(self, input: &mut Input, separator: Separator) -> Result<Problem, ReadError> {
        if !self.is_transposed {
            self.warn_of_doubts(input);
        }
        self.into_problem(input, separator)
    }

    /// For sets that were worked out, and not written down.
    pub fn into_problem(
        mut self,
        input: &mut Input,
        separator: Separator,
    ) -> Result<Problem, ReadError> {
        self.decimals.check(separator)?;
        self.sets.warn_of_look_alikes(input);
        self.elements.warn_of_look_alikes(input);
        match (&self.universe, &self.universe_name, self.required.first()) {
            (None, Some(name), _) => {
                return Err(input.error(format!(
                    "no set is named {}, as the universe should be",
                    quoted(name.as_bytes())
                )));
            }
            (None, None, Some((_, &line))) => {
                self.universe = Some((self.required.keys().copied().collect(), line));
            }
            _ => {}
        }
        let mut elements = self.elements.len();
        if elements == 0 {
            return Err(input.error("there is no element to cover"));
        }
        let mut uncovered = None;
        if let Some((universe, line)) = &self.universe {
            let mut number_of = vec![None; elements as usize];
            self.members
                .iter()
                .flatten()
                .for_each(|&element| number_of[element as usize] = Some(u32::MAX));
            let (mut wanted, mut names) = (0, Names::default());
            for &element in universe {
                let number = number_of[element as usize].get_or_insert_with(|| {
                    let name = quoted(self.elements.name(element).as_bytes());
                    uncovered
                        .get_or_insert((Some(*self.required.get(&element).unwrap_or(line)), name));
                    u32::MAX
                });
                if *number == u32::MAX {
                    (*number, wanted) = (wanted, wanted + 1);
                    names.index_of(self.elements.name(element));
                }
            }
            if wanted < elements {
                input.warn(
                    Some(*line),
                    format!(
                        "{} elements of the sets are not in the universe, and need no cover",
                        elements - wanted
                    ),
                );
            }
            for members in &mut self.members {
                *members = members
                    .iter()
                    .filter_map(|&element| {
                        number_of[element as usize].filter(|&number| number < wanted)
                    })
                    .collect();
            }
            (elements, self.elements) = (wanted, names);
        }

        let costs = Vec::from_iter(self.costs.iter().map(|cost| cost.unwrap_or(1.0)));
        let problem =
            Problem::from_sets(elements, costs.into_iter().zip(self.members)).map_err(too_large)?;
        problem.unit.warn_if_rounded("costs", input);
        Ok(Problem {
            uncovered,
            elements: self.elements.into_labels(),
            labels: self.sets.into_labels(),
            source: Some(Source { fingerprint: input.fingerprint(), has_bare_rows: false }),
            ..problem
        })
    }
}

pub(super) fn parse_cost(
    decimals: &mut Decimals,
    line: Line,
    cell: &str,
) -> Result<f64, ReadError> {
    let cost = decimals.parse(line, "a cost", Some(cell.as_bytes()))?.to_f64();
    if cost < 0.0 {
        Err(line.error(format!("the cost {cost} is negative")))
    } else {
        Ok(cost.abs())
    }
}
