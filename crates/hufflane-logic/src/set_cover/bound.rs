//! The Lagrangian lower bound, in exact arithmetic.
//!
//! Give each row a price u >= 0. A column's *reduced cost* is its cost less its rows' prices. Every
//! cover costs at least the sum of all prices plus the sum of the negative reduced costs, whatever
//! the prices are. If some rows may stay uncovered, as many of the highest prices are left out.

use crate::lists::Lists;

/// Prices are cut to multiples of 2^-32. They stay below 2^85 units, so sums of 2^31 of them fit.
const UNIT: i128 = 1 << 32;

pub(super) fn in_units(cost: u64) -> i128 {
    i128::from(cost) * UNIT
}

/// What some prices prove. Floats only suggest the prices; every conclusion is drawn from this.
pub(super) struct Certificate {
    prices: Vec<i128>,
    pub reduced_costs: Vec<i128>,
    /// The sum of the negative ones.
    rebate: i128,
}

impl Certificate {
    pub fn new(costs: &[u64], rows_of: &Lists, prices: &[f64]) -> Self {
        let cut = |price: &f64| -> i128 {
            let price = price.clamp(0.0, (1_u64 << 53) as f64);
            let whole = price as i64;
            i128::from(whole) * UNIT + i128::from(((price - whole as f64) * UNIT as f64) as i64)
        };
        let prices: Vec<i128> = prices.iter().map(cut).collect();
        let reduced = |(rows, &cost): (&[u32], &u64)| -> i128 {
            in_units(cost) - rows.iter().map(|&row| prices[row as usize]).sum::<i128>()
        };
        let reduced_costs: Vec<i128> = rows_of.iter().zip(costs).map(reduced).collect();
        let rebate = reduced_costs.iter().map(|&reduced| reduced.min(0)).sum();
        Self { prices, reduced_costs, rebate }
    }

    /// The least cost, in units, of columns that leave at most `spare` rows.
    pub fn value(&mut self, spare: u32) -> i128 {
        let needed = self.prices.len().saturating_sub(spare as usize);
        if needed < self.prices.len() {
            self.prices.select_nth_unstable(needed);
        }
        self.prices[..needed].iter().sum::<i128>() + self.rebate
    }

    /// The same as a cost. Costs are whole numbers, so it rounds up.
    pub fn least_cost(&mut self, spare: u32) -> u64 {
        (self.value(spare).max(0) as u128).div_ceil(UNIT as u128) as u64
    }

    /// The fewest rows that columns of at most this cost leave.
    pub fn fewest_left(&mut self, limit: u64) -> u32 {
        self.prices.sort_unstable();
        let mut value = self.rebate;
        let affordable = self.prices.iter().take_while(|&&price| {
            value += price;
            value <= in_units(limit)
        });
        (self.prices.len() - affordable.count()) as u32
    }
}
