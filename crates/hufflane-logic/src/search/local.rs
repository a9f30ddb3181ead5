//! Local search with row weights, after RWLS (Gao et al., 2015) and NuMVC (Cai et al., 2013).
//!
//! The search holds a set of columns that is cheaper than the best cover, and so leaves some rows
//! uncovered. Each step drops the column that covers the least weight alone, adds the best column
//! of a random uncovered row, and makes the uncovered rows heavier. Rows that are hard to cover so
//! come to steer it. Ties go to the column that has rested longest. It is a heuristic.
//!
//! A row that needs several columns counts as uncovered until it has them all, and each is a step towards that.
//!
//! Where rows may stay uncovered, some are never worth covering. Weights then stay nearly in
//! proportion to what the rows count for, and the entering column is the best of several rows.

use std::cmp::Ordering;
use std::rc::Rc;

use fastrand::Rng;

use super::aim::Aim;
use super::budget::Budget;
use super::matrix::Matrix;
use super::weights::Weights;
use crate::heap::Heap;

/// With more columns than this in a cover, making every uncovered row heavier outruns the search,
/// which can mend only one a step. Then just one gets heavier, and by less for its weight.
const LARGE_COVER: usize = 2500;
const GENTLE_WEIGHT: u32 = 20;
/// Weights are shrunk before any can overflow.
const HEAVIEST: u32 = 1 << 30;
/// The same where rows may stay uncovered, and the most rows that an entering column is sought in.
const HEAVIEST_OPTIONAL: u32 = 2 * GENTLE_WEIGHT;
const MOST_SAMPLED_ROWS: u32 = 8;
/// The step of the row that counts most. Forty of them fit in a weight.
const LARGEST_STEP: u64 = 1 << 24;

/// Which half of a step comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// Better where rows have many columns, or costs differ.
    RemoveFirst,
    /// Better on graphs, where adding one end of an edge makes the best removal plain.
    AddFirst,
}

#[derive(Clone, Copy)]
struct Column {
    /// In the set, the weight of the rows that cannot spare it; outside, that of its uncovered rows.
    score: i64,
    per_cost: f32,
    last_move: u32,
    is_in: bool,
    /// False from its removal until one of its rows changes, which stops the shortest cycles.
    may_enter: bool,
    /// Whether it has moved since the best cover was saved.
    is_noted: bool,
}

#[derive(Clone, Copy)]
struct Row {
    weight: u32,
    covers: u32,
    /// The XOR of the columns that cover it: with one, that column.
    coverers: u32,
    /// Its place in the list of uncovered rows.
    place: u32,
}

impl Row {
    /// The columns that it has, for a row that has no more than it needs.
    #[inline]
    fn holders<'a>(&'a self, all: &'a [u32], start: impl Fn() -> usize) -> &'a [u32] {
        let own =
            if all.is_empty() { std::slice::from_ref(&self.coverers) } else { &all[start()..] };
        &own[..self.covers as usize]
    }
}

pub(crate) struct LocalSearch {
    matrix: Rc<Matrix>,
    aim: Aim,
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// If any row needs several columns, those that each row has. They start where its list does in `columns_of`.
    holders: Vec<u32>,
    /// By how much each row gets heavier.
    steps: Weights,
    uncovered: Vec<u32>,
    /// What those count for together.
    left: u64,
    /// The columns that may leave. A key can be too low; it is corrected when it gets to the top.
    leavers: Heap,
    /// The column that has just entered, and may not leave at once.
    newcomer: Option<u32>,
    cost: u64,
    clock: u32,
    work: usize,
    order: Order,
    is_gentle: bool,

    /// A better cover costs less than `ceiling`, and leaves at most `spare`.
    ceiling: u64,
    spare: u64,
    best_score: u64,
    work_since_best: u64,
    best: Vec<bool>,
    moved_since_best: Vec<u32>,
}

impl LocalSearch {
    /// Starts from a cover. No column is free.
    pub fn new(matrix: Rc<Matrix>, aim: Aim, start: &[u32], order: Order) -> Self {
        let is_gentle = start.len() > LARGE_COVER || aim != Aim::WHOLE_COVER;
        let counts = (0..matrix.rows()).map(|row| matrix.weights.of(row));
        let unit = counts.clone().max().unwrap_or(1).div_ceil(LARGEST_STEP);
        let steps: Weights = counts.map(|count| count.div_ceil(unit)).collect();
        let row = |row: u32| -> Row {
            Row {
                weight: steps.of(row) as u32 * if is_gentle { GENTLE_WEIGHT } else { 1 },
                covers: 0,
                coverers: 0,
                place: row,
            }
        };
        let rows: Vec<Row> = (0..matrix.rows()).map(row).collect();
        let column = |(own_rows, &cost): (&[u32], &u64)| -> Column {
            let score = own_rows.iter().map(|&row| i64::from(rows[row as usize].weight)).sum();
            Column {
                score,
                per_cost: 1.0 / cost as f32,
                last_move: 0,
                is_in: false,
                may_enter: true,
                is_noted: false,
            }
        };
        let mut search = Self {
            aim,
            columns: matrix.rows_of.iter().zip(&matrix.costs).map(column).collect(),
            rows,
            holders: vec![0; if matrix.demands.are_single() { 0 } else { matrix.entries() }],
            steps,
            uncovered: (0..matrix.rows()).collect(),
            left: matrix.weight(),
            leavers: Heap::new(matrix.columns() as usize),
            newcomer: None,
            cost: 0,
            clock: 0,
            work: 0,
            order,
            is_gentle,
            ceiling: 0,
            spare: 0,
            best_score: 0,
            work_since_best: 0,
            best: vec![false; matrix.columns() as usize],
            moved_since_best: Vec::new(),
            matrix,
        };
        start.iter().for_each(|&column| search.add(column));
        search.save();
        search
    }

    pub fn best(&self) -> Vec<u32> {
        (0..).zip(&self.best).filter(|&(_, &is_in)| is_in).map(|(column, _)| column).collect()
    }

    pub fn best_score(&self) -> u64 {
        self.best_score
    }

    /// Searches for about `work`, and says whether to go on. That is not so once a cover meets
    /// `lower_bound`, `patience` work has brought no better one, or the budget ends.
    pub fn run_for(
        &mut self,
        work: u64,
        lower_bound: u64,
        patience: u64,
        budget: &mut Budget,
    ) -> bool {
        let until = budget.work().saturating_add(work);
        while budget.work() < until {
            while self.left <= self.spare {
                if self.cost < self.ceiling {
                    self.save();
                }
                self.release_newcomer();
                if !self.remove_cheapest() {
                    return false;
                }
            }
            let work = std::mem::take(&mut self.work) + 10;
            if self.best_score <= lower_bound
                || self.work_since_best > patience
                || !budget.step(work)
            {
                return false;
            }
            self.work_since_best += work as u64;
            self.clock = self.clock.wrapping_add(1);
            match self.order {
                Order::RemoveFirst => self.remove_then_add(&mut budget.rng),
                Order::AddFirst => self.add_then_remove(&mut budget.rng),
            }
        }
        true
    }

    fn remove_then_add(&mut self, rng: &mut Rng) {
        self.remove_cheapest();
        let mut column = self.entrant(rng);
        while !self.can_afford(column) && self.remove_cheapest() {}
        loop {
            self.add(column);
            self.weigh_uncovered(rng);
            if self.left <= self.spare {
                return;
            }
            column = self.entrant(rng);
            if !self.can_afford(column) {
                return;
            }
        }
    }

    fn add_then_remove(&mut self, rng: &mut Rng) {
        let column = self.entrant(rng);
        self.add(column);
        while self.cost >= self.ceiling && self.remove_cheapest() {}
        self.weigh_uncovered(rng);
    }

    fn can_afford(&self, column: u32) -> bool {
        self.cost + self.matrix.costs[column as usize] < self.ceiling
    }

    fn save(&mut self) {
        let left = self.left;
        (self.best_score, self.ceiling, self.spare) = match self.aim {
            Aim::Cheapest { spare } => (self.cost, self.cost, spare),
            // With no row left, nothing can be better.
            Aim::Widest { .. } if left == 0 => (0, 0, 0),
            Aim::Widest { limit } => (left, limit + 1, left - 1),
        };
        self.work_since_best = 0;
        for column in self.moved_since_best.drain(..) {
            let state = &mut self.columns[column as usize];
            (self.best[column as usize], state.is_noted) = (state.is_in, false);
        }
    }

    /// The least loss for its cost first, then the longest at rest.
    #[inline]
    fn leaving_key(column: &Column) -> u64 {
        u64::from((column.score as f32 * column.per_cost).to_bits()) << 32
            | u64::from(column.last_move)
    }

    /// Of the columns of a random uncovered row, the one that gains most for its cost.
    fn entrant(&mut self, rng: &mut Rng) -> u32 {
        let samples = if self.spare == 0 { 1 } else { rng.u32(1..=MOST_SAMPLED_ROWS) };
        let merit = |&column: &u32| -> u64 {
            let state = &self.columns[column as usize];
            (Self::leaving_key(state) ^ u64::from(u32::MAX)) | u64::from(state.may_enter) << 63
        };
        let mut work = 0;
        let of_random_row = |sample: u32| -> Option<u32> {
            let row = self.uncovered[rng.u32(..self.uncovered.len() as u32) as usize];
            work += if sample > 0 { self.matrix.columns_of[row].len() } else { 0 };
            let columns = self.matrix.columns_of[row].iter().copied();
            columns.filter(|&column| !self.columns[column as usize].is_in).max_by_key(merit)
        };
        let best = (0..samples).filter_map(of_random_row).max_by_key(merit);
        self.work += work;
        best.expect("every row has as many columns as it needs")
    }

    fn note_move(&mut self, column: u32, is_in: bool) {
        let state = &mut self.columns[column as usize];
        (state.is_in, state.last_move) = (is_in, self.clock);
        if !std::mem::replace(&mut state.is_noted, true) {
            self.moved_since_best.push(column);
        }
        self.work += self.matrix.rows_of[column].len();
    }

    fn release_newcomer(&mut self) {
        if let Some(column) = self.newcomer.take() {
            self.leavers.offer(column, Self::leaving_key(&self.columns[column as usize]));
        }
    }

    fn add(&mut self, column: u32) {
        self.release_newcomer();
        self.note_move(column, true);
        self.cost += self.matrix.costs[column as usize];
        let score = self.columns[column as usize].score;
        for &index in &self.matrix.rows_of[column] {
            let (row, demand) = (self.rows[index as usize], self.matrix.demands.of(index));
            let (weight, start) =
                (i64::from(row.weight), || self.matrix.columns_of.range(index).start);
            self.rows[index as usize] =
                Row { covers: row.covers + 1, coverers: row.coverers ^ column, ..row };
            if !self.holders.is_empty() {
                self.holders[start() + row.covers as usize] = column;
            }
            if row.covers == demand {
                for &other in row.holders(&self.holders, start) {
                    let state = &mut self.columns[other as usize];
                    state.score -= weight;
                    self.leavers.offer(other, Self::leaving_key(state));
                }
            } else if row.covers + 1 == demand {
                let columns = [&self.matrix.columns_of[index], row.holders(&self.holders, start)];
                self.work += rescore(&mut self.columns, columns, -weight);
                self.left -= self.matrix.weights.of(index);
                self.uncovered.swap_remove(row.place as usize);
                if let Some(&moved) = self.uncovered.get(row.place as usize) {
                    self.rows[moved as usize].place = row.place;
                }
            }
        }
        // The rows that were uncovered cannot spare it now.
        self.columns[column as usize].score = score;
        self.newcomer = Some(column);
    }

    /// Says whether there was a column to remove.
    fn remove_cheapest(&mut self) -> bool {
        while let Some((key, column)) = self.leavers.top() {
            let true_key = Self::leaving_key(&self.columns[column as usize]);
            if true_key <= key {
                break;
            }
            self.leavers.raise_top(true_key);
            self.work += 10;
        }
        let Some(column) = self.leavers.pop().or_else(|| self.newcomer.take()) else {
            return false;
        };
        self.note_move(column, false);
        self.cost -= self.matrix.costs[column as usize];
        let score = self.columns[column as usize].score;
        for &index in &self.matrix.rows_of[column] {
            let row = &mut self.rows[index as usize];
            (row.covers, row.coverers) = (row.covers - 1, row.coverers ^ column);
            let (weight, demand) = (i64::from(row.weight), self.matrix.demands.of(index));
            let start = || self.matrix.columns_of.range(index).start;
            if !self.holders.is_empty() {
                let holders = &mut self.holders[start()..][..=row.covers as usize];
                let place = holders.iter().position(|&holder| holder == column);
                holders[place.expect("the column was in")] = holders[row.covers as usize];
            }
            if row.covers == demand {
                row.holders(&self.holders, start)
                    .iter()
                    .for_each(|&other| self.columns[other as usize].score += weight);
            } else if row.covers + 1 == demand {
                row.place = self.uncovered.len() as u32;
                self.uncovered.push(index);
                self.left += self.matrix.weights.of(index);
                let columns = [&self.matrix.columns_of[index], row.holders(&self.holders, start)];
                self.work += rescore(&mut self.columns, columns, weight);
            }
        }
        let state = &mut self.columns[column as usize];
        (state.score, state.may_enter) = (score, false);
        true
    }

    fn weigh_uncovered(&mut self, rng: &mut Rng) {
        let mut rows = &self.uncovered[..];
        if self.is_gentle && !rows.is_empty() {
            rows = &rows[rng.u32(..rows.len() as u32) as usize..][..1];
        }
        let most = if self.aim == Aim::WHOLE_COVER { HEAVIEST } else { HEAVIEST_OPTIONAL };
        let mut is_too_heavy = false;
        for &row in rows {
            let (step, weight) = (self.steps.of(row), &mut self.rows[row as usize].weight);
            *weight += step as u32;
            is_too_heavy |= u64::from(*weight) >= step * u64::from(most);
            self.matrix.columns_of[row]
                .iter()
                .for_each(|&column| self.columns[column as usize].score += step as i64);
            self.work += self.matrix.columns_of[row].len();
        }
        if is_too_heavy {
            self.shrink_weights();
        }
    }

    #[cold]
    fn shrink_weights(&mut self) {
        let lightest = if self.is_gentle { GENTLE_WEIGHT } else { 1 };
        self.columns.iter_mut().for_each(|column| column.score = 0);
        for ((index, row), columns) in (0..).zip(&mut self.rows).zip(self.matrix.columns_of.iter())
        {
            let lightest = lightest * self.steps.of(index) as u32;
            row.weight = lightest + (row.weight - lightest) / 3;
            let scoring = match row.covers.cmp(&self.matrix.demands.of(index)) {
                Ordering::Less => columns,
                Ordering::Equal => {
                    row.holders(&self.holders, || self.matrix.columns_of.range(index).start)
                }
                Ordering::Greater => &[],
            };
            scoring
                .iter()
                .for_each(|&column| self.columns[column as usize].score += i64::from(row.weight));
        }
        for (column, state) in (0..)
            .zip(&self.columns)
            .filter(|(column, state)| state.is_in && Some(*column) != self.newcomer)
        {
            self.leavers.offer(column, Self::leaving_key(state));
        }

        self.work += self.rows.len() + self.columns.len();
    }
}

/// Tells the columns of a row that it was covered or uncovered, and returns the work. To its holders that is all one.
#[inline]
fn rescore(states: &mut [Column], [columns, holders]: [&[u32]; 2], change: i64) -> usize {
    holders.iter().for_each(|&holder| states[holder as usize].score -= change);
    for &column in columns {
        let state = &mut states[column as usize];
        (state.score, state.may_enter) = (state.score + change, true);
    }
    columns.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lists::Lists;
    use crate::search::Options;

    #[test]
    fn scores_stay_true_through_steps_and_shrinking() {
        let mut rows_of = Lists::default();
        (0..30).for_each(|column| rows_of.push([0, 1, 5].map(|step| (column + step) % 30)));
        let single = Matrix::new(30, (0..30).map(|column| 1 + column % 3).collect(), rows_of);
        let several =
            Matrix { demands: (0..30).map(|row| 1 + row % 2).collect(), ..single.clone() };
        let orders =
            |matrix: Rc<Matrix>| [(matrix.clone(), Order::RemoveFirst), (matrix, Order::AddFirst)];
        for (matrix, order) in [single, several].map(Rc::new).into_iter().flat_map(orders) {
            let mut search =
                LocalSearch::new(matrix.clone(), Aim::WHOLE_COVER, &Vec::from_iter(0..30), order);
            search.rows.iter_mut().for_each(|row| row.weight = 3 * (HEAVIEST - 3));
            search.shrink_weights();
            search.run_for(
                u64::MAX,
                0,
                u64::MAX,
                &mut Budget::new(&Options::new().time_limit(None).step_limit(500)),
            );
            assert!(search.rows.iter().all(|row| row.weight < HEAVIEST / 2));
            for (column, rows) in search.columns.iter().zip(matrix.rows_of.iter()) {
                let is_scoring = |&&row: &&u32| {
                    search.rows[row as usize].covers
                        < matrix.demands.of(row) + u32::from(column.is_in)
                };
                let scoring = rows.iter().filter(is_scoring).map(|&row| search.rows[row as usize]);
                assert_eq!(column.score, scoring.map(|row| i64::from(row.weight)).sum::<i64>());
            }
        }
    }
}
