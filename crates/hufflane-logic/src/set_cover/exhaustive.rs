//! Trying every choice of up to 30 columns, 64 choices to a word.
//!
//! Branch and bound can take long on few columns with very many rows. This takes at most 2^24 words,
//! whatever the rows are. The columns are dealt to three groups: six pick a bit of a word, twelve a
//! word of a table that stays in the cache, and the rest are decided one by one.

use crate::search::{Budget, Matrix};

const MOST_COLUMNS: u32 = 30;
const BIT_COLUMNS: u32 = 6;
const WORD_COLUMNS: u32 = 12;

/// The work that other methods get first, if this one applies: a share of what it takes.
pub(super) fn head_start(matrix: &Matrix) -> Option<u64> {
    /// A share that pays for fewer passes over the matrix is too small to find a bound with.
    const FEWEST_PASSES: u64 = 100;
    let share =
        (matrix.columns() <= MOST_COLUMNS).then(|| 1 << matrix.columns().saturating_sub(10))?;
    Some(if share < FEWEST_PASSES * matrix.entries() as u64 { 0 } else { share })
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
    best: (u64, u32),
}

/// What is known of the first two groups, from the rows that only they can still cover.
struct Table {
    /// A bit for each choice that misses such a row.
    failures: Vec<u64>,
    /// The cost and mask of the cheapest that does not.
    cheapest: (u64, u32),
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
        best: (u64::MAX / 2, 0),
    };
    let column = BIT_COLUMNS + WORD_COLUMNS;
    let (table, rows) = sweep.settle(vec![0; words as usize], &rows, column);
    sweep.decide(column, (0, 0), &table, &rows, budget)?;
    Some(members(sweep.best.1).collect())
}

impl Sweep<'_> {
    /// `rows` are those that the columns in `taken`, a cost and a mask, leave, and that are not in
    /// the table yet.
    fn decide(
        &mut self,
        column: u32,
        taken: (u64, u32),
        table: &Table,
        rows: &[Row],
        budget: &mut Budget,
    ) -> Option<()> {
        budget.spend(rows.len() + table.failures.len()).then_some(())?;
        let least = (taken.0 + table.cheapest.0, taken.1 | table.cheapest.1);
        if least.0 >= self.best.0 {
            return Some(());
        }
        if rows.is_empty() {
            self.best = least;
            return Some(());
        }
        let rest: Vec<Row> =
            rows.iter().copied().filter(|row| row.mask >> column & 1 == 0).collect();
        let with = (taken.0 + self.costs[column as usize], taken.1 | 1 << column);
        self.decide(column + 1, with, table, &rest, budget)?;
        let (table, rest) = self.settle(table.failures.clone(), rows, column + 1);
        self.decide(column + 1, taken, &table, &rest, budget)
    }

    /// Enters the rows that have no column from `undecided` on, and returns the others.
    fn settle(&self, mut failures: Vec<u64>, rows: &[Row], undecided: u32) -> (Table, Vec<Row>) {
        let (mut rest, mut count) = (rows.to_vec(), 0);
        for &row in rows {
            let is_open = row.mask >> undecided != 0;
            failures[row.word as usize] |= if is_open { 0 } else { row.missed_by };
            rest[count] = row;
            count += usize::from(is_open);
        }
        rest.truncate(count);

        // What a choice misses, its subsets miss too. Short strides are quicker when unrolled.
        let mut half = 1;
        for eight in failures.as_chunks_mut::<8>().0 {
            [1, 2, 4].into_iter().for_each(|half| spread(eight, half));
            half = 8;
        }
        while half < failures.len() {
            spread(&mut failures, half);
            half *= 2;
        }
        let mut cheapest = (u64::MAX / 2, 0);
        for (word, (&failed, cost)) in (0..).zip(failures.iter().zip(&self.word_costs)) {
            let (least, mask) = self.bit_choices[failed.trailing_ones() as usize];
            if cost + least < cheapest.0 {
                cheapest = (cost + least, word << BIT_COLUMNS | mask);
            }
        }
        (Table { failures, cheapest }, rest)
    }
}

#[inline(always)]
fn spread(words: &mut [u64], half: usize) {
    for block in words.chunks_exact_mut(2 * half) {
        let (without, with) = block.split_at_mut(half);
        without.iter_mut().zip(with).for_each(|(without, with)| *without |= *with);
    }
}
