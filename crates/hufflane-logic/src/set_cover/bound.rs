//! The Lagrangian lower bound, in exact arithmetic.
//!
//! Give each row a price u >= 0. A column's *reduced cost* is its cost less its rows' prices. Every
//! cover costs at least the sum of all prices plus the sum of the negative reduced costs, whatever
//! the prices are. If rows of some weight may stay uncovered, choose any rate: no row then
//! counts for more than its weight at that rate, and the spare weight at that rate comes off the sum. A row that
//! needs several columns has its price in the sum so many times.

use std::borrow::Cow;

use super::relaxation::Relaxation;
use crate::search::Weights;

/// Prices are cut to multiples of 2^-32. They stay below 2^85 units, so sums of 2^31 of them fit.
const UNIT: i128 = 1 << 32;

pub(super) fn in_units(cost: u64) -> i128 {
    i128::from(cost) * UNIT
}

/// In units, rounded down or up. The rate is one of a price for a weight.
fn at_rate(rate: f64, weight: u64, rounds_up: bool) -> i128 {
    /// More than all prices together, and small enough to be summed with them.
    const CEILING: f64 = (1_u128 << 120) as f64;
    let product = rate * UNIT as f64 * weight as f64;
    let safe = match (weight, rounds_up) {
        (0 | 1, _) => product,
        (_, true) => product.next_up(),
        (_, false) => product.next_down(),
    };
    (if rounds_up { safe.ceil() } else { safe }).min(CEILING) as i128
}

/// What some prices prove. Floats only suggest the prices; every conclusion is drawn from this.
pub(super) struct Certificate<'a> {
    /// These two are for all the columns that a row needs.
    suggested: Cow<'a, [f64]>,
    weights: &'a Weights,
    prices: Vec<i128>,
    pub reduced_costs: Vec<i128>,
    /// The sum of the negative ones.
    rebate: i128,
}

impl<'a> Certificate<'a> {
    pub fn new(relaxation: Relaxation<'a>, suggested: &'a [f64]) -> Self {
        let Relaxation { costs, rows_of, weights, demands, .. } = relaxation;
        let cut = |price: &f64| -> i128 {
            let price = price.clamp(0.0, (1_u64 << 53) as f64);
            let whole = price as i64;
            i128::from(whole) * UNIT + i128::from(((price - whole as f64) * UNIT as f64) as i64)
        };
        let mut prices: Vec<i128> = suggested.iter().map(cut).collect();
        let reduced = |(rows, &cost): (&[u32], &u64)| -> i128 {
            in_units(cost) - rows.iter().map(|&row| prices[row as usize]).sum::<i128>()
        };
        let reduced_costs: Vec<i128> = rows_of.iter().zip(costs).map(reduced).collect();
        let rebate = reduced_costs.iter().map(|&reduced| reduced.min(0)).sum();
        if !demands.are_single() {
            (0..).zip(&mut prices).for_each(|(row, price)| *price *= i128::from(demands.of(row)));
        }
        Self { suggested: demands.totals(suggested), weights, prices, reduced_costs, rebate }
    }

    /// The least cost, in units, of columns that leave at most the weight `spare`.
    pub fn value(&self, spare: u64) -> i128 {
        let all = self.prices.iter().sum::<i128>() + self.rebate;
        if spare == 0 {
            return all;
        }
        let rate = self.weights.rate_at(&self.suggested, spare);
        let for_one = at_rate(rate, 1, false);
        let excess = |(row, &price): (u32, &i128)| match self.weights.of(row) {
            1 => (price - for_one).max(0),
            weight if weight > spare => 0,
            weight => (price - at_rate(rate, weight, false)).max(0),
        };
        all - (0..).zip(&self.prices).map(excess).sum::<i128>() - at_rate(rate, spare, true)
    }

    /// The same as a cost. Costs are whole numbers, so it rounds up.
    pub fn least_cost(&self, spare: u64) -> u64 {
        (self.value(spare).max(0) as u128).div_ceil(UNIT as u128) as u64
    }

    /// The least weight that columns of at most this cost leave.
    pub fn least_left(&self, limit: u64) -> u64 {
        let (mut low, mut high) = (0, self.weights.total(self.prices.len() as u32));
        while low < high {
            let middle = low.midpoint(high);
            if self.value(middle) > in_units(limit) { low = middle + 1 } else { high = middle }
        }
        low
    }
}
