//! How many of the chosen columns each row needs.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Demands {
    /// What every row needs, unless each has its `own`.
    usual: u32,
    own: Vec<u32>,
}

impl Demands {
    pub const fn of_all(usual: u32) -> Self {
        Self { usual, own: Vec::new() }
    }

    /// Whether each row needs one column.
    #[inline]
    pub fn are_single(&self) -> bool {
        self.usual == 1 && self.own.is_empty()
    }

    #[inline]
    pub fn of(&self, row: u32) -> u32 {
        self.own.get(row as usize).copied().unwrap_or(self.usual)
    }

    /// Those of the first `rows` rows that need no column.
    pub fn needless(&self, rows: u32) -> impl Iterator<Item = u32> {
        let rows = if self.own.is_empty() && self.usual > 0 { 0 } else { rows };
        (0..rows).filter(|&row| self.of(row) == 0)
    }

    /// What each row pays in all, at these prices for each column that it needs.
    pub fn totals<'a>(&self, prices: &'a [f64]) -> std::borrow::Cow<'a, [f64]> {
        if self.are_single() {
            return prices.into();
        }
        (0..).zip(prices).map(|(row, price)| price * f64::from(self.of(row))).collect()
    }
}

impl Default for Demands {
    fn default() -> Self {
        Self::of_all(1)
    }
}

impl FromIterator<u32> for Demands {
    fn from_iter<I: IntoIterator<Item = u32>>(demands: I) -> Self {
        let own = Vec::from_iter(demands);
        let usual = own.first().copied().unwrap_or(1);
        if own.iter().all(|&demand| demand == usual) {
            Self::of_all(usual)
        } else {
            Self { usual, own }
        }
    }
}
