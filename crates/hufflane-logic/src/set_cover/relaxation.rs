//! The Lagrangian relaxation in floats: what some prices are worth, and which columns they choose.

use crate::lists::Lists;
use crate::search::{Demands, Matrix, Weights};

/// The columns that the rows are priced against.
#[derive(Clone, Copy)]
pub(super) struct Relaxation<'a> {
    pub costs: &'a [u64],
    pub rows_of: &'a Lists,
    pub weights: &'a Weights,
    pub demands: &'a Demands,
    /// The weight that may stay uncovered. It is below that of all rows.
    pub spare: u64,
}

/// A column that the relaxation takes, and how much of it.
pub(super) type Share = (u32, f64);

impl<'a> Relaxation<'a> {
    pub fn of(matrix: &'a Matrix, spare: u64) -> Self {
        let Matrix { costs, rows_of, weights, demands, .. } = matrix;
        Self { costs, rows_of, weights, demands, spare }
    }

    /// For each column, its cost and what its rows pay.
    #[inline]
    fn payments(self, prices: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        let paid = |rows: &[u32]| rows.iter().map(|&row| prices[row as usize]).sum::<f64>();
        self.rows_of
            .iter()
            .zip(self.costs)
            .map(move |(rows, &cost)| (cost as i64 as f64, paid(rows)))
    }

    #[inline]
    pub fn reduced_costs(self, prices: &[f64]) -> impl Iterator<Item = f64> {
        self.payments(prices).map(|(cost, paid)| cost - paid)
    }

    /// The sum of the prices that count.
    pub fn revenue(self, prices: &[f64]) -> f64 {
        if self.spare == 0 {
            return self.takings(prices);
        }
        let rate = self.weights.rate_at(&self.demands.totals(prices), self.spare);
        let counted =
            Vec::from_iter((0..).zip(prices).map(|(row, price)| price.min(self.cap(row, rate))));
        self.takings(&counted) - rate * self.spare as f64
    }

    fn takings(self, prices: &[f64]) -> f64 {
        let totals = self.demands.totals(prices);
        sum_over(&totals, &totals, |total, _| total)
    }

    /// The most that a row's price counts for, at this rate for each unit of weight.
    fn cap(self, row: u32, rate: f64) -> f64 {
        match self.weights.of(row) {
            weight if weight > self.spare => f64::MAX,
            weight => rate * weight as i64 as f64 / f64::from(self.demands.of(row)),
        }
    }

    /// The bound where all rows are needed. The columns that pay for themselves go to the start of `taken`, and it also returns their number.
    #[inline]
    pub fn solve(self, prices: &[f64], taken: &mut [Share]) -> (f64, usize) {
        let (mut value, mut count) = (self.takings(prices), 0);
        for (column, reduced) in (0..).zip(self.reduced_costs(prices)) {
            taken[count] = (column, 1.0);
            count += usize::from(reduced < 0.0);
            value += reduced.min(0.0);
        }
        (value, count)
    }
}

/// The relaxation where rows may stay uncovered.
///
/// Its bound is the least cost of columns that earn what the rows pay, less the spare weight at some rate. No row pays more than
/// its own weight at that rate. That is a fractional knapsack, and only the ratios of the prices and the rate matter to it. So the
/// rate is never searched for: all of them are scaled until the last column taken just pays for itself.
pub(super) struct Knapsack<'a> {
    relaxation: Relaxation<'a>,
    rate: f64,
    /// The most that each row pays.
    pub caps: Vec<f64>,
    /// How far each row's price moves in a step.
    pub strides: Vec<f64>,
    /// For each column, what it earns for each unit of its cost, what it earns in all, and its number.
    offers: Vec<(f64, f64, u32)>,
}

impl<'a> Knapsack<'a> {
    /// Lowers the prices to what they count for.
    pub fn new(relaxation: Relaxation<'a>, prices: &mut [f64]) -> Self {
        /// Stands in where all prices are 0. Any would do, since the first solution scales them.
        const SOME_PRICE: f64 = 1e-9;
        let Relaxation { weights, demands, spare, .. } = relaxation;
        let highest = |prices: &[f64]| prices.iter().copied().fold(SOME_PRICE, f64::max);
        let light = (0..prices.len() as u32).filter(|&row| weights.of(row) <= spare);
        // A rate of 0 could never be scaled up again, and is right only if all rows that may be left can be.
        let rate = match weights.rate_at(&demands.totals(prices), spare) {
            0.0 if weights.sum(light) > spare => highest(prices) / spare as f64,
            rate => rate,
        };
        let caps = Vec::from_iter((0..prices.len() as u32).map(|row| relaxation.cap(row, rate)));
        prices.iter_mut().zip(&caps).for_each(|(price, cap)| *price = price.min(*cap));
        // Steps that suit a city would throw a village's price from end to end. The root did better than the plain ratio.
        let highest = highest(prices);
        let strides = caps.iter().map(|cap| (cap / highest).min(1.0).sqrt()).collect();
        Self { relaxation, rate, caps, strides, offers: Vec::new() }
    }

    /// As [`Relaxation::solve`]. It also scales the prices.
    pub fn solve(&mut self, prices: &mut [f64], taken: &mut [Share]) -> (f64, usize) {
        /// Scaling by the inverse of less could overflow.
        const LEAST_YIELD: f64 = 1e-30;
        let Self { relaxation, offers, .. } = self;
        let mut wanted = relaxation.takings(prices) - self.rate * relaxation.spare as f64;
        offers.clear();
        offers.extend(
            relaxation
                .payments(prices)
                .zip(0..)
                .map(|((cost, paid), column)| (paid / cost, paid, column))
                .filter(|offer| offer.0 > LEAST_YIELD),
        );
        if wanted <= 0.0 || offers.is_empty() {
            return (wanted.min(0.0), 0);
        }
        // The offers before `last` are taken, and that one is the best of those up to `end`.
        let (mut last, mut end) = (0, offers.len());
        while end - last > 1 {
            let half = (end - last) / 2;
            let (better, ..) =
                offers[last..end].select_nth_unstable_by(half, |a, b| b.0.total_cmp(&a.0));
            match better.iter().map(|offer| offer.1).sum::<f64>() {
                earned if earned >= wanted => end = last + half,
                earned => (last, wanted) = (last + half, wanted - earned),
            }
        }
        taken.iter_mut().zip(&offers[..=last]).for_each(|(taken, offer)| *taken = (offer.2, 1.0));
        taken[last].1 = (wanted / offers[last].1).min(1.0);
        let factor = offers[last].0.recip();
        prices
            .iter_mut()
            .chain(&mut self.caps)
            .chain([&mut self.rate])
            .for_each(|amount| *amount *= factor);
        let costs = taken[..=last]
            .iter()
            .map(|&(column, share)| share * relaxation.costs[column as usize] as f64);
        (costs.sum(), last + 1)
    }
}

/// Sums a term over two slices of one length. With several running sums, no addition waits for the last.
#[inline]
pub(super) fn sum_over(first: &[f64], second: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (first, second) in first.iter().zip(second) {
        sums = std::array::from_fn(|at| sums[at] + term(first[at], second[at]));
    }
    first_rest.iter().zip(second_rest).map(|(&a, &b)| term(a, b)).chain(sums).sum()
}
