//! An instance, with what its file says beside that.

use super::Instance;
use crate::input::table::headings;
use crate::input::weights::{Kind, Weighed, read_table};
use crate::input::{Input, ReadError, ReadErrorKind, Unit, counted, quoted};
use crate::labels::{Label, Labels};
use crate::search::Cover;
use crate::set_cover::Error;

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
        }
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
        };
        let (unit, weights) = Unit::fit(read_table(input, weighed)?, |_| f64::INFINITY);
        unit.warn_if_rounded("weights", input);
        self.instance.set_weights(weights).map_err(super::too_large)?;
        self.weight_unit = Some(unit);
        Ok(())
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.weight_unit.is_some()
    }

    /// How the instance's weights stand to those that were read.
    pub fn weight_unit(&self) -> &Unit {
        self.weight_unit.as_ref().unwrap_or(Unit::ONE)
    }

    /// Checks that each element is in some set that may be chosen.
    ///
    /// # Errors
    /// It names the first that is not.
    pub fn check_coverable(&self) -> Result<(), ReadError> {
        if let Some((line, name)) = &self.uncovered {
            return Err(ReadError::new(
                ReadErrorKind::Syntax,
                *line,
                format!("no set covers element {name}"),
            ));
        }
        let Err(Error::Uncoverable(element)) = self.instance.check_coverable() else {
            return Ok(());
        };
        let name = quoted(self.element_label(element).to_string().as_bytes());
        Err(ReadError::of_file(format!("only forbidden sets cover element {name}")))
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
