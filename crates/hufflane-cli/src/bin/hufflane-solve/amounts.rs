//! The values of `--at-least` and `--budget`.

use std::str::FromStr;

/// How many elements to cover.
#[derive(Clone, Copy)]
pub enum Quota {
    Count(u32),
    /// Kept as a fraction, since 7% of 100 in floats rounds up to 8.
    Share {
        parts: u64,
        whole: u64,
    },
}

impl Quota {
    /// A share is rounded up.
    pub fn of(self, elements: u32) -> u32 {
        match self {
            Self::Count(count) => count,
            Self::Share { parts, whole } => {
                (u128::from(elements) * u128::from(parts)).div_ceil(whole.into()) as u32
            }
        }
    }
}

impl FromStr for Quota {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str =
            "expected a number of elements such as 40, or a share up to 100% such as 99.5%";
        let Some(percent) = text.strip_suffix('%') else {
            return text.parse().map(Self::Count).map_err(|_| EXPECTED);
        };
        let (units, decimals) = percent.split_once('.').unwrap_or((percent, ""));
        let whole = 10_u64.checked_pow(decimals.len() as u32 + 2).ok_or(EXPECTED)?;
        let parts = [units, decimals].concat().parse().ok().filter(|&parts| parts <= whole);
        Ok(Self::Share { parts: parts.ok_or(EXPECTED)?, whole })
    }
}

pub fn budget(text: &str) -> Result<f64, &'static str> {
    let amount = text.parse().ok().filter(|amount: &f64| amount.is_finite() && *amount >= 0.0);
    amount.ok_or("expected a cost that is not negative, such as 100 or 2.5")
}
