//! Printing a cover.

use std::io::Write;

use anyhow::{Result, ensure};
use hufflane_cli::messages::say;
use hufflane_logic::Label;
use hufflane_logic::search::Answer;
use serde_json::{Value, json};

use crate::answer::Out;
use crate::files::{label_json, label_text};

/// A screenful of names.
const MOST_SHOWN: usize = 200;

#[derive(Default)]
pub struct Report<'a> {
    pub cost: f64,
    pub lower_bound: f64,
    pub is_optimal: bool,
    pub chosen: Vec<Label<'a>>,
    /// The edges that prove the bound.
    pub matching: Option<Vec<[Label<'a>; 2]>>,
    pub coverage: Option<Coverage<'a>>,
    /// What each set added, if `chosen` is in the order taken.
    pub added: Option<Vec<u32>>,
    /// Each covered place, with its nearest chosen site.
    pub served_by: Option<Vec<[Label<'a>; 2]>>,
    pub reading: Option<String>,
}

/// For a cover that may leave elements out.
pub struct Coverage<'a> {
    pub covered: u32,
    pub elements: u32,
    /// With weights, that of the covered elements and that of all.
    pub weights: Option<(f64, f64)>,
    /// With a budget.
    pub upper_bound: Option<f64>,
    /// The first of those that are left.
    pub uncovered: Vec<Label<'a>>,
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
    pub fn new(answer: &Answer, label: impl Fn(u32) -> Label<'a>) -> Self {
        let &Answer { cost, lower_bound, is_optimal, .. } = answer;
        let chosen = answer.chosen.iter().copied().map(label).collect();
        Self { cost, lower_bound, is_optimal, chosen, ..Self::default() }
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
        // Scripts take all that follows "chosen" on standard output for sets.
        if let Some(Coverage { covered, elements, uncovered, .. }) = &self.coverage
            && covered < elements
        {
            out.flush()?;
            let names = Vec::from_iter(uncovered.iter().take(MOST_SHOWN).copied().map(label_text));
            let left = (elements - covered) as usize;
            let rest = if names.len() < left { " and more, which --json lists" } else { "" };
            say(format_args!("{left} left uncovered: {}{rest}", names.join(" ")));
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
        let Some(Coverage { covered, elements, weights, upper_bound, .. }) = self.coverage else {
            return by_cost;
        };
        let weighed =
            weights.map_or(String::new(), |(weight, all)| format!(", weight {weight} of {all}"));
        let reached = format!("covered {covered} of {elements}{weighed}");
        let Some(most) = upper_bound else { return format!("{by_cost}\n{reached}") };
        let verdict =
            verdict(most - weights.map_or(covered.into(), |weights| weights.0), most, "below");
        format!("{reached}, upper bound {most}: {verdict}\ncost {cost}")
    }

    fn into_json(self) -> Value {
        let mut report = json!({
            "cost": number(self.cost),
            "lower_bound": number(self.lower_bound),
            "optimal": self.is_optimal,
            "chosen": Value::from_iter(self.chosen.into_iter().map(label_json)),
        });
        let ends = |edge: [Label; 2]| Value::from_iter(edge.map(label_json));
        let (coverage, weights) =
            (self.coverage.as_ref(), self.coverage.as_ref().and_then(|coverage| coverage.weights));
        let optional: [(&str, Option<Value>); _] = [
            ("matching", self.matching.map(|edges| edges.into_iter().map(ends).collect())),
            ("covered", coverage.map(|coverage| coverage.covered.into())),
            ("elements", coverage.map(|coverage| coverage.elements.into())),
            ("covered_weight", weights.map(|weights| number(weights.0))),
            ("total_weight", weights.map(|weights| number(weights.1))),
            ("upper_bound", coverage.and_then(|coverage| coverage.upper_bound).map(number)),
            (
                "uncovered",
                coverage
                    .map(|coverage| coverage.uncovered.iter().copied().map(label_json).collect()),
            ),
            ("added", self.added.map(Value::from)),
            (
                "served_by",
                self.served_by.map(|pairs| {
                    pairs
                        .into_iter()
                        .map(|[place, site]| (place.to_string(), label_json(site)))
                        .collect()
                }),
            ),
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
