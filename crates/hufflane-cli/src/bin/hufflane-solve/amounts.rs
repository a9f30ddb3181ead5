//! The values of `--at-least`, `--budget`, `--within` and `--times`.

use hufflane_logic::set_cover::Question;

/// A share is kept as a fraction, since 7% of 100 in floats rounds up to 8.
pub fn quota(text: &str) -> Result<Question, &'static str> {
    const EXPECTED: &str =
        "expected a number of elements such as 40, or a share up to 100% such as 99.5%";
    let Some(percent) = text.strip_suffix('%') else {
        return amount(text).map(Question::AtLeast).map_err(|_| EXPECTED);
    };
    let (units, decimals) = percent.split_once('.').unwrap_or((percent, ""));
    let whole = 10_u64.checked_pow(decimals.len() as u32 + 2).ok_or(EXPECTED)?;
    let parts = [units, decimals].concat().parse().ok().filter(|&parts| parts <= whole);
    Ok(Question::Share(parts.ok_or(EXPECTED)?, whole))
}

pub fn amount(text: &str) -> Result<f64, &'static str> {
    let amount = text.parse().ok().filter(|amount: &f64| amount.is_finite() && *amount >= 0.0);
    amount.ok_or("expected a number that is not negative, such as 100 or 2.5")
}

pub fn times(text: &str) -> Result<u32, &'static str> {
    text.parse()
        .ok()
        .filter(|&times| times > 0)
        .ok_or("expected a whole number of sets from 1, such as 2")
}
