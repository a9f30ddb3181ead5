//! Steps towards prices with a higher Lagrangian bound.

use crate::lists::Lists;
use crate::search::{Budget, Weights};

/// The columns that the rows are priced against.
#[derive(Clone, Copy)]
pub(super) struct Relaxation<'a> {
    pub costs: &'a [u64],
    pub rows_of: &'a Lists,
    pub weights: &'a Weights,
    /// The weight that may stay uncovered. It is below that of all rows.
    pub spare: u64,
}

impl Relaxation<'_> {
    pub fn reduced_costs(self, prices: &[f64]) -> impl Iterator<Item = f64> {
        self.rows_of.iter().zip(self.costs).map(|(rows, &cost)| {
            cost as i64 as f64 - rows.iter().map(|&row| prices[row as usize]).sum::<f64>()
        })
    }

    /// The sum of the prices that count.
    pub fn revenue(self, prices: &[f64]) -> f64 {
        if self.spare == 0 {
            return sum_over(prices, prices, |price, _| price);
        }
        let rate = self.weights.rate_at(prices, self.spare);
        let counted = (0..).zip(prices).map(|(row, price)| price.min(self.cap(row, rate)));
        counted.sum::<f64>() - rate * self.spare as f64
    }

    /// The weight of a row that may stay uncovered.
    #[inline]
    fn spare_weight(self, row: u32) -> Option<f64> {
        Some(self.weights.of(row))
            .filter(|&weight| weight <= self.spare)
            .map(|weight| weight as i64 as f64)
    }

    /// The most that a row's price counts for, at this rate for each unit of weight.
    #[inline]
    fn cap(self, row: u32, rate: f64) -> f64 {
        self.spare_weight(row).map_or(f64::MAX, |weight| rate * weight)
    }

    /// Lowers the highest prices to one rate, by `amount` in all, and returns that rate. What is above
    /// it does not count, and many prices tie there at the optimum, where plain steps would only zigzag.
    fn shave(self, prices: &mut [f64], amount: f64) -> f64 {
        const MOST_ROUNDS: usize = 30;
        let rows =
            (0..).zip(&*prices).filter_map(|(row, &price)| Some((price, self.spare_weight(row)?)));
        let alone =
            rows.clone().map(|(price, weight)| (price * weight - amount) / (weight * weight));
        let mut rate = alone.fold(0.0, f64::max);
        for _ in 0..MOST_ROUNDS {
            let (squares, sum) =
                rows.clone().fold((0.0, 0.0), |(squares, sum), (price, weight)| {
                    let above = f64::from(u8::from(price > rate * weight)) * weight;
                    (squares + above * weight, sum + above * price)
                });
            let next = (sum - amount) / f64::max(squares, 1.0);
            if next <= rate {
                break;
            }
            rate = next;
        }
        (0..).zip(prices).for_each(|(row, price)| *price = price.min(self.cap(row, rate)));
        rate
    }
}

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
        let (mut taken, mut rate) = (vec![0; relaxation.costs.len()], f64::MAX);
        let row_work = if relaxation.spare > 0 { 12 } else { 4 };
        for step in 0..steps {
            let (mut value, mut count) = (relaxation.revenue(&prices), 0);
            for (column, reduced) in (0..).zip(relaxation.reduced_costs(&prices)) {
                taken[count] = column;
                count += usize::from(reduced < 0.0);
                value += reduced.min(0.0);
            }
            // The subgradient of a row is 1 less the number of its columns that pay for themselves.
            self.direction.iter_mut().for_each(|way| *way = momentum * *way + (1.0 - momentum));
            for &column in &taken[..count] {
                on_taken(step, column as usize);
                for &row in &relaxation.rows_of[column] {
                    self.direction[row as usize] -= 1.0 - momentum;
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
            let norm = if relaxation.weights.are_equal() {
                sum_over(&prices, &self.direction, |price, way| square(price, way, rate))
            } else {
                let rows = (0..).zip(prices.iter().zip(&self.direction));
                rows.map(|(row, (&price, &way))| square(price, way, relaxation.cap(row, rate)))
                    .sum()
            };
            let work = relaxation.rows_of.items().len() + row_work * prices.len();
            if !budget.spend(work) || value > enough || (norm < 1e-12 && relaxation.spare == 0) {
                return;
            }
            let length = self.step * (hope - value).max(hope * 1e-3) / norm.max(1.0);
            for (price, way) in prices.iter_mut().zip(&self.direction) {
                *price = (*price + length * way).max(0.0);
            }
            if relaxation.spare > 0 {
                rate = relaxation.shave(&mut prices, length * relaxation.spare as f64);
            }
        }
    }
}

/// Sums a term over two slices of one length. With several running sums, no addition waits for the last.
fn sum_over(first: &[f64], second: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (first, second) in first.iter().zip(second) {
        sums = std::array::from_fn(|at| sums[at] + term(first[at], second[at]));
    }
    first_rest.iter().zip(second_rest).map(|(&a, &b)| term(a, b)).chain(sums).sum()
}
