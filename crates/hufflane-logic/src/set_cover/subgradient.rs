//! Steps towards prices with a higher Lagrangian bound.

use super::relaxation::{Knapsack, Relaxation, sum_over};
use crate::search::Budget;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub steps: usize,
    /// The step size shrinks after this many steps without a better bound.
    pub patience: u32,
    /// How much of the last direction stays in the next, which damps the zigzag of plain subgradients.
    pub momentum: f64,
    /// Steps are as long as if the bound could reach this.
    pub hope: f64,
    /// A bound above this ends the climb.
    pub enough: f64,
}

pub(super) struct Climber {
    /// The best that the last climb met.
    pub prices: Vec<f64>,
    pub step: f64,
    direction: Vec<f64>,
}

impl Climber {
    pub fn new(prices: Vec<f64>, step: f64) -> Self {
        Self { direction: vec![0.0; prices.len()], prices, step }
    }

    /// `on_taken` hears of each step and column that pays for itself in it.
    pub fn climb(
        &mut self,
        relaxation: Relaxation,
        schedule: Schedule,
        budget: &mut Budget,
        mut on_taken: impl FnMut(usize, usize),
    ) {
        let Schedule { steps, patience, momentum, hope, enough } = schedule;
        let (mut prices, mut best_value, mut idle) = (self.prices.clone(), f64::MIN, 0);
        let mut taken = vec![(0, 0.0); relaxation.costs.len()];
        let mut knapsack = (relaxation.spare > 0).then(|| Knapsack::new(relaxation, &mut prices));
        let row_work = if knapsack.is_some() { 12 } else { 4 };
        for step in 0..steps {
            let (value, count) = match &mut knapsack {
                Some(knapsack) => knapsack.solve(&mut prices, &mut taken),
                None => relaxation.solve(&prices, &mut taken),
            };
            // The subgradient of a row is its demand, less the number of its columns that pay for themselves.
            if relaxation.demands.are_single() {
                self.direction.iter_mut().for_each(|way| *way = momentum * *way + (1.0 - momentum));
            } else {
                (0..).zip(&mut self.direction).for_each(|(row, way)| {
                    *way =
                        momentum * *way + (1.0 - momentum) * f64::from(relaxation.demands.of(row))
                });
            }
            for &(column, share) in &taken[..count] {
                on_taken(step, column as usize);
                for &row in &relaxation.rows_of[column] {
                    self.direction[row as usize] -= (1.0 - momentum) * share;
                }
            }
            idle += 1;
            if value > best_value {
                (best_value, idle) = (value, 0);
                self.prices.clone_from(&prices);
            } else if idle == patience {
                (self.step, idle) = (self.step * 0.7, 0);
            }

            let square = |price: f64, way: f64, cap: f64| -> f64 {
                let is_free = ((price > 0.0) | (way > 0.0)) & ((price < cap) | (way < 0.0));
                f64::from(u8::from(is_free)) * way * way
            };
            let norm = match &knapsack {
                Some(Knapsack { caps, strides, .. }) => (0..prices.len())
                    .map(|row| strides[row] * square(prices[row], self.direction[row], caps[row]))
                    .sum(),
                None => {
                    sum_over(&prices, &self.direction, |price, way| square(price, way, f64::MAX))
                }
            };
            let work = relaxation.rows_of.items().len() + row_work * prices.len();
            if !budget.spend(work) || value > enough || norm < 1e-12 {
                return;
            }
            let length = self.step * (hope - value).max(hope * 1e-3) / norm.max(1.0);
            let moving = prices.iter_mut().zip(&self.direction);
            match &knapsack {
                Some(Knapsack { caps, strides, .. }) => moving
                    .zip(caps.iter().zip(strides))
                    .for_each(|((price, way), (&cap, stride))| {
                        *price = (*price + length * stride * way).max(0.0).min(cap);
                    }),
                None => moving.for_each(|(price, way)| *price = (*price + length * way).max(0.0)),
            }
        }
    }
}
