//! Decimal numbers as whole numbers of a smaller unit, so that they sum exactly.

use super::text::Input;

/// The most that a solver's costs may be together. Every sum of them is then exact as an `f64` too.
pub(crate) const MAX_TOTAL: u64 = 1 << 53;
/// The same for costs that are rounded anyway. Their sums have 15 digits, and so come back from an
/// `f64` as they were, and there is room to round some up.
const MAX_ROUNDED_TOTAL: u64 = 1 << 49;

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

/// The power of ten that keeps most digits within `limit`, the values times it, and whether any lost some.
fn in_whole_numbers(
    values: impl Iterator<Item = f64> + Clone,
    limit: u64,
) -> (i32, Vec<u64>, bool) {
    let written =
        Vec::from_iter(values.clone().map(|value| as_written(value).expect("it is finite")));
    let all = |decimals: i32| written.iter().map(move |&value| scaled(value, decimals));
    let needed = written.iter().map(|&(_, exponent)| -exponent).fold(0, i32::max);
    let highest = values.fold(f64::MIN_POSITIVE, f64::max);
    let mut decimals = needed.min(17 - highest.log10() as i32);
    while all(decimals).fold(0, u64::saturating_add) > limit {
        decimals -= 1;
    }
    (decimals, all(decimals).collect(), written.iter().any(|&value| loses_digits(value, decimals)))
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

/// The nearest float to the sum of some of the values, or close to it.
pub(crate) fn sum_of(values: &[f64], chosen: &[u32]) -> f64 {
    let own = chosen.iter().map(|&index| values[index as usize]);
    decimal_sum(own.clone()).unwrap_or_else(|| own.sum())
}

/// How the whole numbers that a solver gets stand to the costs or weights of a file.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// The solver's are the file's times 10 to this power, cut to whole numbers.
    decimals: i32,
    /// With `uncut`, the solver has this in place of any higher value.
    ceiling: f64,
    /// The file's, if that cut anything off.
    uncut: Option<Vec<f64>>,
}

impl Unit {
    pub(crate) const ONE: &'static Self = &Self { decimals: 0, ceiling: 0.0, uncut: None };

    /// The largest unit that keeps the values whole and their sum within the limit, and the values in
    /// it. They are finite and not negative.
    ///
    /// If no unit does, those far above `useful` are cut down first, so that a cost that stands for
    /// "never" does not round the others away.
    pub(crate) fn fit(values: Vec<f64>, useful: impl FnOnce(&[f64]) -> f64) -> (Self, Vec<u64>) {
        let (decimals, whole, is_cut) = in_whole_numbers(values.iter().copied(), MAX_TOTAL);
        if !is_cut {
            return (Self { decimals, ..Self::default() }, whole);
        }
        // A power of ten brings no digits of its own.
        let power = (2.0 * useful(&values)).max(f64::MIN_POSITIVE).log10().ceil().min(400.0);
        let ceiling: f64 = format!("1e{power}").parse().expect("that is a number");
        let cut_down = values.iter().map(|value| value.min(ceiling));
        let (decimals, whole, _) = in_whole_numbers(cut_down, MAX_ROUNDED_TOTAL);
        (Self { decimals, ceiling, uncut: Some(values) }, whole)
    }

    /// Warns if values that can matter lost digits; `what` names them.
    pub(crate) fn warn_if_rounded(&self, what: &str, input: &mut Input) {
        let mut values = (0..).zip(self.uncut.iter().flatten());
        if values.any(|(index, &value)| value <= self.ceiling && self.is_rounded(index)) {
            let unit = -self.decimals;
            input.warn(None, format!("{what} have too many digits to sum exactly; they are rounded down to multiples of 1e{unit} for the search"));
        }
    }

    /// What the file has, where the solver has `whole`.
    pub(crate) fn values(&self, whole: &[u64]) -> Vec<f64> {
        let converted = || whole.iter().map(|&value| self.in_file_units(value)).collect();
        self.uncut.clone().unwrap_or_else(converted)
    }

    pub(crate) fn is_finer_than(&self, other: &Self) -> bool {
        self.decimals > other.decimals
    }

    /// The same scale, without the values.
    pub(crate) fn scale(&self) -> Self {
        Self { decimals: self.decimals, ..Self::default() }
    }

    /// As [`in_solver_units`](Self::in_solver_units), but rounded up.
    pub(crate) fn enough_for(&self, amount: f64) -> u64 {
        let is_cut = as_written(amount).is_some_and(|written| loses_digits(written, self.decimals));
        self.in_solver_units(amount).saturating_add(is_cut.into())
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

    /// Whether this set or vertex lost digits, and so costs the solver up to 1 too little. One that is
    /// far too dear for any whole cover may cost it much too little.
    pub fn is_rounded(&self, index: u32) -> bool {
        let is_cut = |&value: &f64| {
            value > self.ceiling
                || as_written(value).is_some_and(|value| loses_digits(value, self.decimals))
        };
        self.uncut.as_ref().and_then(|values| values.get(index as usize)).is_some_and(is_cut)
    }

    /// Whether the sets or vertices that cost the solver `cost` are sure to cost at most `budget` as
    /// the file has them.
    ///
    /// # Panics
    /// It may if the file has no such set or vertex.
    pub fn is_within(&self, chosen: &[u32], cost: u64, budget: f64) -> bool {
        let Some(values) = &self.uncut else { return cost <= self.in_solver_units(budget) };
        let own = chosen.iter().map(|&index| values[index as usize]);
        let rounded = chosen.iter().filter(|&&index| self.is_rounded(index)).count() as u64;
        let is_plainly_within = own.clone().all(|value| value <= self.ceiling)
            && cost.saturating_add(rounded) <= self.in_solver_units(budget);
        is_plainly_within || decimal_sum(own.chain([-budget])).is_some_and(|excess| excess <= 0.0)
    }

    /// What the file charges for the sets or vertices that cost the solver `cost`.
    ///
    /// # Panics
    /// It may if the file has no such set or vertex.
    pub fn total(&self, chosen: &[u32], cost: u64) -> f64 {
        let sum = |values: &Vec<f64>| sum_of(values, chosen);
        self.uncut.as_ref().map_or(0.0, sum).max(self.in_file_units(cost))
    }
}

/// Neumaier's: what each addition rounds off is summed apart.
pub(crate) fn compensated_sum(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = values.fold((0.0_f64, 0.0), |(sum, lost), value| {
        let (large, small) = if sum.abs() >= value.abs() { (sum, value) } else { (value, sum) };
        (sum + value, lost + (large - (sum + value) + small))
    });
    if sum.is_finite() { sum + lost } else { sum }
}
