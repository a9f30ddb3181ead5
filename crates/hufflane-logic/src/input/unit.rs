//! Decimal numbers as whole numbers of a smaller unit, so that they sum exactly.

use super::Input;
use crate::set_cover::Instance;

/// Digits and a power of ten. The shortest digits that give a number back are the ones written.
fn as_written(value: f64) -> Option<(i64, i32)> {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok()? - fraction.len() as i32;
    Some(([whole, fraction].concat().parse().ok()?, exponent))
}

/// Rounds down, and stops at the limits of the type.
fn scaled((digits, exponent): (i64, i32), decimals: i32) -> u64 {
    let factor = 10_u64.saturating_pow((exponent + decimals).unsigned_abs());
    let digits = digits.max(0) as u64;
    if exponent + decimals >= 0 { digits.saturating_mul(factor) } else { digits / factor }
}

fn loses_digits((digits, exponent): (i64, i32), decimals: i32) -> bool {
    digits > 0 && exponent + decimals < 0
}

/// The sum of numbers as they were written, so that 0.1 and 0.2 give 0.3. `None` if its digits do
/// not fit 128 bits, or a number is not finite.
pub fn decimal_sum(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let add = |(sum, unit): (i128, i32), value: f64| -> Option<(i128, i32)> {
        let (digits, exponent) = as_written(value)?;
        let finest = unit.min(exponent);
        let widened = |digits: i128, exponent: i32| {
            digits.checked_mul(10_i128.checked_pow(exponent.abs_diff(finest))?)
        };
        Some((widened(sum, unit)?.checked_add(widened(digits.into(), exponent)?)?, finest))
    };
    let (sum, unit) = values.into_iter().try_fold((0, 0), add)?;
    format!("{sum}e{unit}").parse().ok()
}

/// How the whole numbers that a solver gets stand to the costs or weights of a file.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// The solver's are the file's times 10 to this power, cut to whole numbers.
    decimals: i32,
    /// The file's, if that cut anything off.
    uncut: Option<Vec<f64>>,
}

impl Unit {
    /// The largest unit that keeps the values whole and their sum within the limit, and the values in
    /// it. They are finite and not negative; `what` names them in a warning.
    pub(crate) fn of(values: Vec<f64>, what: &str, input: &mut Input) -> (Self, Vec<u64>) {
        let written: Vec<(i64, i32)> =
            values.iter().map(|&value| as_written(value).expect("it is finite")).collect();
        let all = |decimals: i32| written.iter().map(move |&value| scaled(value, decimals));
        let needed = written.iter().map(|&(_, exponent)| -exponent).fold(0, i32::max);
        let highest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut decimals = needed.min(17 - highest.log10() as i32);
        while all(decimals).fold(0, u64::saturating_add) > Instance::MAX_TOTAL_COST {
            decimals -= 1;
        }
        let is_cut = written.iter().any(|&value| loses_digits(value, decimals));
        if is_cut {
            input.warn(None, format!("{what} have too many digits to sum exactly; they are rounded down to multiples of 1e{} for the search, so no cost is proved optimal", -decimals));
        }
        (Self { decimals, uncut: is_cut.then_some(values) }, all(decimals).collect())
    }

    /// Whether no digit was lost. Otherwise the values were rounded down, so lower bounds still hold.
    pub fn is_exact(&self) -> bool {
        self.uncut.is_none()
    }

    /// A solver's cost or bound in the file's unit.
    pub fn in_file_units(&self, cost: u64) -> f64 {
        // By way of text, which rounds once.
        format!("{cost}e{}", -self.decimals).parse().expect("that is a number")
    }

    /// An amount of the file's unit, such as a budget, in the solver's. It is rounded down.
    pub fn in_solver_units(&self, amount: f64) -> u64 {
        as_written(amount).map_or(amount as u64, |written| scaled(written, self.decimals))
    }

    /// Whether this set or vertex lost digits, and so costs the solver up to 1 too little.
    pub fn is_rounded(&self, index: u32) -> bool {
        let value = self.uncut.as_ref().and_then(|values| as_written(*values.get(index as usize)?));
        value.is_some_and(|value| loses_digits(value, self.decimals))
    }

    /// Whether the sets or vertices that cost the solver `cost` are sure to cost at most `budget` as
    /// the file has them.
    ///
    /// # Panics
    /// It may if the file has no such set or vertex.
    pub fn is_within(&self, chosen: &[u32], cost: u64, budget: f64) -> bool {
        let rounded = chosen.iter().filter(|&&index| self.is_rounded(index)).count() as u64;
        let excess = |values: &Vec<f64>| {
            decimal_sum(chosen.iter().map(|&index| values[index as usize]).chain([-budget]))
        };
        cost.saturating_add(rounded) <= self.in_solver_units(budget)
            || self.uncut.as_ref().and_then(excess).is_some_and(|excess| excess <= 0.0)
    }

    /// What the file charges for the sets or vertices that cost the solver `cost`.
    ///
    /// # Panics
    /// It may if the file has no such set or vertex.
    pub fn total(&self, chosen: &[u32], cost: u64) -> f64 {
        let sum = |values: &Vec<f64>| chosen.iter().map(|&index| values[index as usize]).sum();
        self.uncut.as_ref().map_or(0.0, sum).max(self.in_file_units(cost))
    }
}
