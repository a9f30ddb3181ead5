//! The Lagrangian lower bound, and the core of promising columns (Caprara, Fischetti, Toth, 1999).
//!
//! Give each row a price u >= 0. A column's *reduced cost* is its cost less its rows' prices. Every
//! cover costs at least the sum of all prices plus the sum of the negative reduced costs, whatever
//! the prices are. Subgradient steps look for good ones.

use crate::lists::Lists;
use crate::search::{Budget, Matrix};

/// The bound for these prices, in exact arithmetic: they are cut to multiples of 2^-32 first.
pub(super) fn certify(costs: &[u64], rows_of: &Lists, prices: &[f64]) -> u64 {
    const UNIT: i128 = 1 << 32;
    // Below 2^85 each, so that sums over 2^31 entries fit.
    let exact = |price: f64| -> i128 {
        let price = price.clamp(0.0, (1_u64 << 53) as f64);
        i128::from(price as i64) * UNIT + i128::from((price.fract() * UNIT as f64) as i64)
    };
    let reduced = |(rows, &cost): (&[u32], &u64)| -> i128 {
        i128::from(cost) * UNIT - rows.iter().map(|&row| exact(prices[row as usize])).sum::<i128>()
    };
    // Few sets are overcharged, and a sum in floats clears the rest: it errs by 2^-22 at most.
    let may_be_overcharged = |&(rows, &cost): &(&[u32], &u64)| -> bool {
        let charged: f64 = rows.iter().map(|&row| prices[row as usize].max(0.0)).sum();
        charged * (1.0 + 1e-6) > cost as f64
    };
    let bound = prices.iter().map(|&price| exact(price)).sum::<i128>()
        + rows_of
            .iter()
            .zip(costs)
            .filter(may_be_overcharged)
            .map(|column| reduced(column).min(0))
            .sum::<i128>();
    // Costs are whole numbers, so the bound rounds up.
    (bound.max(0) as u128).div_ceil(UNIT as u128) as u64
}

#[inline]
fn reduced_cost(matrix: &Matrix, prices: &[f64], column: u32) -> f64 {
    matrix.costs[column as usize] as f64
        - matrix.rows_of[column].iter().map(|&row| prices[row as usize]).sum::<f64>()
}

/// The `depth` columns of least reduced cost of each row, and as many again of least overall.
pub(super) fn core(matrix: &Matrix, prices: &[f64], depth: usize) -> Vec<u32> {
    let reduced: Vec<f64> =
        (0..matrix.columns()).map(|column| reduced_cost(matrix, prices, column)).collect();
    let mut is_in = vec![false; reduced.len()];
    let mut candidates: Vec<(f64, u32)> = Vec::new();
    let mut take_best = |columns: &mut dyn Iterator<Item = u32>, count: usize| {
        candidates.clear();
        candidates.extend(columns.map(|column| (reduced[column as usize], column)));
        if count < candidates.len() {
            candidates
                .select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        candidates.iter().take(count).for_each(|&(_, column)| is_in[column as usize] = true);
    };
    take_best(&mut (0..matrix.columns()), depth.saturating_mul(matrix.rows() as usize));
    matrix.columns_of.iter().for_each(|columns| take_best(&mut columns.iter().copied(), depth));
    (0..matrix.columns()).filter(|&column| is_in[column as usize]).collect()
}

const CORE_DEPTH: usize = 5;
/// Steps between two pricings of all columns: few at first, while the core still changes.
const STEPS_ON_A_CORE: std::ops::RangeInclusive<usize> = 10..=100;
/// The step size shrinks after this many steps without a better bound, and ends the ascent here.
const PATIENCE: u32 = 15;
const FIRST_STEP: f64 = 0.1;
const SMALLEST_STEP: f64 = 1e-4;
/// How much of the last direction stays in the next, which damps the zigzag of plain subgradients.
const MOMENTUM: f64 = 0.9;

/// The search for prices, which can be taken up again.
pub(super) struct Ascent<'a> {
    matrix: &'a Matrix,
    /// The prices with the best bound so far.
    pub prices: Vec<f64>,
    value: f64,
    pub lower_bound: u64,
    trial: Vec<f64>,
    direction: Vec<f64>,
    step: f64,
    steps_on_a_core: usize,
}

impl<'a> Ascent<'a> {
    /// Starts with each row at the lowest price for a row of any of its columns.
    pub fn new(matrix: &'a Matrix) -> Self {
        let share = |&column: &u32| -> f64 {
            matrix.costs[column as usize] as f64 / matrix.rows_of[column].len() as f64
        };
        let prices: Vec<f64> = matrix
            .columns_of
            .iter()
            .map(|columns| columns.iter().map(share).fold(f64::MAX, f64::min))
            .collect();
        Self {
            matrix,
            value: prices.iter().sum(),
            lower_bound: certify(&matrix.costs, &matrix.rows_of, &prices),
            trial: prices.clone(),
            direction: vec![0.0; prices.len()],
            prices,
            step: FIRST_STEP,
            steps_on_a_core: *STEPS_ON_A_CORE.start(),
        }
    }

    /// Climbs for about `work`, or until it levels off or meets `cost`, that of the best cover.
    pub fn climb(&mut self, cost: u64, work: u64, budget: &mut Budget) {
        let (matrix, until) = (self.matrix, budget.work() + work);
        let is_wide = matrix.columns() as usize > 2 * CORE_DEPTH * matrix.rows() as usize;
        while self.step > SMALLEST_STEP
            && self.lower_bound < cost
            && budget.work() < until
            && budget.spend(0)
        {
            let core =
                is_wide.then(|| matrix.restricted_to(&core(matrix, &self.trial, CORE_DEPTH)));
            self.climb_on(core.as_ref().unwrap_or(matrix), cost as f64, budget);
            self.steps_on_a_core = (self.steps_on_a_core + 10).min(*STEPS_ON_A_CORE.end());

            // On a core the bound is too high, since columns are missing. Only this one counts.
            let negative = (0..matrix.columns())
                .map(|column| reduced_cost(matrix, &self.trial, column).min(0.0));
            let value = self.trial.iter().sum::<f64>() + negative.sum::<f64>();
            budget.spend(matrix.entries() * if is_wide { 8 } else { 1 });
            if value > self.value {
                self.value = value;
                self.prices.clone_from(&self.trial);
                if value > self.lower_bound as f64 {
                    self.lower_bound =
                        self.lower_bound.max(certify(&matrix.costs, &matrix.rows_of, &self.prices));
                    budget.report(cost, self.lower_bound);
                }
            } else {
                self.step *= 0.7;
            }
        }
    }

    /// Leaves the best prices that it meets in `trial`.
    fn climb_on(&mut self, core: &Matrix, cost: f64, budget: &mut Budget) {
        let (mut prices, mut best_value, mut idle) = (self.trial.clone(), f64::MIN, 0);

        for _ in 0..self.steps_on_a_core {
            // The subgradient of a row is 1 less the number of its columns that pay for themselves.
            self.direction
                .iter_mut()
                .for_each(|direction| *direction = MOMENTUM * *direction + (1.0 - MOMENTUM));
            let mut value: f64 = prices.iter().sum();
            for column in 0..core.columns() {
                let reduced = reduced_cost(core, &prices, column);
                if reduced < 0.0 {
                    value += reduced;
                    core.rows_of[column]
                        .iter()
                        .for_each(|&row| self.direction[row as usize] -= 1.0 - MOMENTUM);
                }
            }
            idle += 1;
            if value > best_value {
                (best_value, idle) = (value, 0);
                self.trial.clone_from(&prices);
            } else if idle == PATIENCE {
                (self.step, idle) = (self.step * 0.7, 0);
            }

            let moving = prices
                .iter()
                .zip(&self.direction)
                .filter(|&(&price, &direction)| price > 0.0 || direction > 0.0);
            let norm: f64 = moving.map(|(_, direction)| direction * direction).sum();
            if !budget.spend(core.entries() + 4 * prices.len()) || norm < 1e-12 {
                return;
            }
            let length = self.step * (cost - value).max(cost * 1e-3) / norm.max(1.0);
            prices
                .iter_mut()
                .zip(&self.direction)
                .for_each(|(price, direction)| *price = (*price + length * direction).max(0.0));
        }
    }
}
