//! What each row counts for, where rows may stay uncovered.

/// Without any values, each row weighs 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Weights(Vec<u64>);

impl Weights {
    /// Each row weighs 1.
    pub const EQUAL: &'static Self = &Self(Vec::new());

    pub fn are_equal(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn of(&self, row: u32) -> u64 {
        self.0.get(row as usize).copied().unwrap_or(1)
    }

    /// Of all rows, of which there are so many.
    pub fn total(&self, rows: u32) -> u64 {
        if self.are_equal() { rows.into() } else { self.0.iter().sum() }
    }

    #[inline]
    pub fn sum(&self, rows: impl Iterator<Item = u32>) -> u64 {
        if self.are_equal() { rows.count() as u64 } else { rows.map(|row| self.of(row)).sum() }
    }

    /// Of these rows, numbered anew.
    pub fn among(&self, rows: impl Iterator<Item = u32>) -> Self {
        if self.are_equal() { Self::default() } else { rows.map(|row| self.of(row)).collect() }
    }

    /// The rows weigh `spare` in all, if they are taken by falling price for their weight, down to
    /// this rate. One that is heavier than `spare` by itself is never taken.
    pub fn rate_at(&self, prices: &[f64], mut spare: u64) -> f64 {
        let light = (0..).zip(prices).map(|(row, price)| (price, self.of(row)));
        let light = light.filter(|&(_, weight)| weight <= spare);
        let mut rows = Vec::from_iter(light.map(|(price, weight)| (price / weight as f64, weight)));
        let mut open = &mut rows[..];
        while !open.is_empty() {
            let middle = if self.are_equal() { spare as usize } else { open.len() / 2 };
            let (dearer, &mut (rate, weight), cheaper) =
                open.select_nth_unstable_by(middle.min(open.len() - 1), |a, b| b.0.total_cmp(&a.0));
            match spare.checked_sub(dearer.iter().map(|row| row.1).sum()) {
                None => open = dearer,
                Some(left) if left < weight => return rate,
                Some(left) => (open, spare) = (cheaper, left - weight),
            }
        }
        0.0
    }
}

impl FromIterator<u64> for Weights {
    fn from_iter<I: IntoIterator<Item = u64>>(weights: I) -> Self {
        let weights = Vec::from_iter(weights);
        Self(if weights.iter().all(|&weight| weight == 1) { Vec::new() } else { weights })
    }
}
