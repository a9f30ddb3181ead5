//! Trying every choice of up to 30 columns, 64 choices to a word.
//!
//! Branch and bound can take long on few columns with very many rows. This takes at most 2^24 words,
//! whatever the rows are. The columns are dealt to three groups: six pick a bit of a word, twelve a
//! word of a table that stays in the cache, and the rest are decided one by one.

use crate::search::{Budget, Matrix};

const MOST_COLUMNS: u32 = 30;
const BIT_COLUMNS: u32 = 6;
const WORD_COLUMNS: u32 = 12;

/// Whether other methods have had a fair share of the work that this one takes.
pub(super) fn is_due(matrix: &Matrix, spent: u64) -> bool {
    matrix.columns() <= MOST_COLUMNS && spent >= 1 << matrix.columns().saturating_sub(10)
}

#[derive(Clone, Copy)]
struct Row {
    /// The choices of the first group that miss it.
    missed_by: u64,
    /// The largest choice of the second group that misses it.
    word: u32,
    /// Its columns.
    mask: u32,
}

struct Sweep<'a> {
    costs: &'a [u64],
    /// The cost and mask of each choice of the first group, the cheapest first; then a sentinel.
    bit_choices: Vec<(u64, u32)>,
    word_costs: Vec<u64>,
    failures: Vec<u64>,
    best: (u64, u32),
}

/// `None` if the budget ends first.
pub(super) fn cheapest_cover(matrix: &Matrix, budget: &mut Budget) -> Option<Vec<u32>> {
    let members = |mask: u32| (0..matrix.columns()).filter(move |column| mask >> column & 1 == 1);
    let cost_of = |mask: u32| members(mask).map(|column| matrix.costs[column as usize]).sum();
    let mut bit_choices: Vec<(u64, u32)> =
        (0..1 << BIT_COLUMNS).map(|mask| (cost_of(mask), mask)).collect();
    bit_choices.sort_unstable();
    let missing = |mask: u32| -> u64 {
        (0..).zip(&bit_choices).map(|(bit, choice)| u64::from(choice.1 & mask == 0) << bit).sum()
    };
    let missed_by: Vec<u64> = (0..1 << BIT_COLUMNS).map(missing).collect();
    bit_choices.push((u64::MAX / 2, 0));

    let words = 1 << matrix.columns().saturating_sub(BIT_COLUMNS).min(WORD_COLUMNS);
    let row = |columns: &[u32]| -> Row {
        let mask: u32 = columns.iter().map(|column| 1 << column).sum();
        let word = (!mask >> BIT_COLUMNS) % words;
        Row { missed_by: missed_by[mask as usize % missed_by.len()], word, mask }
    };
    let rows: Vec<Row> = matrix.columns_of.iter().map(row).collect();
    let mut sweep = Sweep {
        costs: &matrix.costs,
        bit_choices,
        word_costs: (0..words).map(|word| cost_of(word << BIT_COLUMNS)).collect(),
        failures: vec![0; words as usize],
        best: (u64::MAX / 2, 0),
    };
    sweep.decide(BIT_COLUMNS + WORD_COLUMNS, (0, 0), &rows, budget)?;
    Some(members(sweep.best.1).collect())
}

impl Sweep<'_> {
    /// `rows` are those that the columns in `taken`, a cost and a mask, leave.
    fn decide(
        &mut self,
        column: u32,
        taken: (u64, u32),
        rows: &[Row],
        budget: &mut Budget,
    ) -> Option<()> {
        budget.spend(rows.len() + self.failures.len()).then_some(())?;
        if taken.0 >= self.best.0 {
            return Some(());
        }
        let Some(&cost) = self.costs.get(column as usize) else {
            self.finish(taken, rows);
            return Some(());
        };
        let rest: Vec<Row> =
            rows.iter().copied().filter(|row| row.mask >> column & 1 == 0).collect();
        self.decide(column + 1, (taken.0 + cost, taken.1 | 1 << column), &rest, budget)?;
        self.decide(column + 1, taken, rows, budget)
    }

    fn finish(&mut self, taken: (u64, u32), rows: &[Row]) {
        self.failures.fill(0);
        rows.iter().for_each(|row| self.failures[row.word as usize] |= row.missed_by);
        // What a choice misses, its subsets miss too. Short strides are quicker when unrolled.
        let mut half = 1;
        for eight in self.failures.as_chunks_mut::<8>().0 {
            [1, 2, 4].into_iter().for_each(|half| spread(eight, half));
            half = 8;
        }
        while half < self.failures.len() {
            spread(&mut self.failures, half);
            half *= 2;
        }
        for (word, (&failed, cost)) in (0..).zip(self.failures.iter().zip(&self.word_costs)) {
            let (least, mask) = self.bit_choices[failed.trailing_ones() as usize];
            if taken.0 + cost + least < self.best.0 {
                self.best = (taken.0 + cost + least, taken.1 | word << BIT_COLUMNS | mask);
            }
        }
    }
}

#[inline(always)]
fn spread(words: &mut [u64], half: usize) {
    for block in words.chunks_exact_mut(2 * half) {
        let (without, with) = block.split_at_mut(half);
        without.iter_mut().zip(with).for_each(|(without, with)| *without |= *with);
    }
}
