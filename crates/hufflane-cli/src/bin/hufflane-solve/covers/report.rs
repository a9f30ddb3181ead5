//! Printing a cover.

use std::io::Write;

use anyhow::{Result, ensure};
use hufflane_logic::Label;
use hufflane_logic::input::Unit;
use serde_json::{Value, json};

use crate::Out;
use crate::files::{label_json, label_text};

#[derive(Default)]
pub struct Report<'a> {
    pub cost: f64,
    pub lower_bound: f64,
    pub is_optimal: bool,
    pub chosen: Vec<Label<'a>>,
    /// The edges that prove the bound.
    pub matching: Option<Vec<[Label<'a>; 2]>>,
    pub coverage: Option<Coverage>,
    /// What each set added, if `chosen` is in the order taken.
    pub added: Option<Vec<u32>>,
    pub reading: Option<String>,
}

/// For a cover that may leave elements out.
#[derive(Clone, Copy)]
pub struct Coverage {
    pub covered: u32,
    pub elements: u32,
    /// With a budget.
    pub upper_bound: Option<u32>,
}

/// A whole number is written as one.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value < u64::MAX as f64 {
        (value as u64).into()
    } else {
        value.into()
    }
}

impl<'a> Report<'a> {
    /// From the solver's cost and bound.
    pub fn new(
        chosen: &[u32],
        (cost, lower_bound): (u64, u64),
        unit: &Unit,
        label: impl Fn(u32) -> Label<'a>,
    ) -> Self {
        Self {
            cost: unit.total(chosen, cost),
            lower_bound: unit.in_file_units(lower_bound),
            is_optimal: cost == lower_bound && unit.is_exact(),
            chosen: chosen.iter().copied().map(label).collect(),
            ..Self::default()
        }
    }

    pub fn print(self, as_json: bool, out: &mut Out) -> Result<()> {
        ensure!(
            self.cost.is_finite(),
            "the total cost is over the limit of a 64-bit float; give the costs in a larger unit"
        );
        if as_json {
            return Ok(writeln!(out, "{}", self.into_json())?);
        }
        let order = if self.added.is_some() { ", in the order taken" } else { "" };
        writeln!(out, "{}\n{} chosen{order}:", self.headline(), self.chosen.len())?;
        for (place, &label) in self.chosen.iter().enumerate() {
            let added = self.added.as_ref().map(|added| format!(" adds {}", added[place]));
            writeln!(out, "{}{}", label_text(label), added.unwrap_or_default())?;
        }
        Ok(())
    }

    fn headline(&self) -> String {
        let Self { cost, lower_bound, .. } = *self;
        let verdict = |gap: f64, bound: f64, side: &str| match 100.0 * gap / bound {
            _ if self.is_optimal => "optimal".to_owned(),
            percent if percent.is_finite() => {
                format!("at most {:.2}% {side} the optimum", (percent * 100.0).ceil() / 100.0)
            }
            _ => "not proved optimal".to_owned(),
        };
        let by_cost = format!(
            "cost {cost}, lower bound {lower_bound}: {}",
            verdict(cost - lower_bound, lower_bound, "above")
        );
        match self.coverage {
            None => by_cost,
            Some(Coverage { covered, elements, upper_bound: None }) => {
                format!("{by_cost}\ncovered {covered} of {elements}")
            }
            Some(Coverage { covered, elements, upper_bound: Some(most) }) => {
                let verdict = verdict((most - covered).into(), most.into(), "below");
                format!(
                    "covered {covered} of {elements}, upper bound {most}: {verdict}\ncost {cost}"
                )
            }
        }
    }

    fn into_json(self) -> Value {
        let mut report = json!({
            "cost": number(self.cost),
            "lower_bound": number(self.lower_bound),
            "optimal": self.is_optimal,
            "chosen": Value::from_iter(self.chosen.into_iter().map(label_json)),
        });
        let ends = |edge: [Label; 2]| Value::from_iter(edge.map(label_json));
        let optional: [(&str, Option<Value>); 6] = [
            ("matching", self.matching.map(|edges| edges.into_iter().map(ends).collect())),
            ("covered", self.coverage.map(|coverage| coverage.covered.into())),
            ("elements", self.coverage.map(|coverage| coverage.elements.into())),
            (
                "upper_bound",
                self.coverage.and_then(|coverage| coverage.upper_bound).map(Value::from),
            ),
            ("added", self.added.map(Value::from)),
            ("read", self.reading.map(Value::from)),
        ];
        for (key, value) in optional {
            if let Some(value) = value {
                report[key] = value;
            }
        }
        report
    }
}
