//! Reductions that keep an optimal cover.
//!
//! - A column that is free, or is in a row that needs all of its columns, is taken.
//! - A column goes if another that costs no more covers all its rows, and each of those needs only one.
//! - A row goes if covering some other row always covers it.
//!
//! Where rows may stay uncovered, only free columns are taken and only dominated ones go.

use crate::lists::Lists;
use crate::search::{Aim, Budget, Matrix};

/// Finding subsets can take quadratic time. It gets this much work, and this much for each entry.
const BASE_WORK: u64 = 10_000_000;
const WORK_PER_ENTRY: u64 = 20;

/// What is left of a problem.
pub(super) struct Kernel {
    pub matrix: Matrix,
    /// The original number of each of its columns.
    pub originals: Vec<u32>,
    /// By their original numbers.
    pub taken: Vec<u32>,
}

/// Rows, or columns: what each holds, and which are still there.
struct Side<'a> {
    lists: &'a Lists,
    is_live: Vec<bool>,
}

impl Side<'_> {
    /// Calls `visit(small, large)` on each two live lists of which the second holds all that the first
    /// does. It returns the one to remove, if any. `holders` is the transpose.
    fn remove_by_subsets(
        &mut self,
        holders: &Lists,
        until: u64,
        budget: &mut Budget,
        visit: impl Fn(u32, u32) -> Option<u32>,
    ) {
        // One bit for each member, folded to 64: most pairs are told apart by these alone.
        let sketches: Vec<u64> = self
            .lists
            .iter()
            .map(|list| list.iter().fold(0, |bits, member| bits | 1 << (member % 64)))
            .collect();
        for (small, members) in (0..).zip(self.lists.iter()) {
            let Some(rarest) =
                members.iter().map(|&member| &holders[member]).min_by_key(|holders| holders.len())
            else {
                continue;
            };
            let mut work = members.len();
            for &large in rarest {
                if !self.is_live[small as usize] {
                    break;
                }
                work += 1;
                if sketches[small as usize] & !sketches[large as usize] != 0
                    || large == small
                    || !self.is_live[large as usize]
                {
                    continue;
                }
                let Some(loser) = visit(small, large) else { continue };
                let mut rest = self.lists[large].iter().inspect(|_| work += 1);
                if members.iter().all(|member| rest.find(|&other| other >= member) == Some(member))
                {
                    self.is_live[loser as usize] = false;
                }
            }
            if !budget.spend(work) || budget.work() > until {
                return;
            }
        }
    }
}

impl Kernel {
    /// In the result no column is free.
    ///
    /// The columns in `kept`, which is in rising order, do not give way to others.
    pub fn new(matrix: Matrix, aim: Aim, kept: &[u32], budget: &mut Budget) -> Self {
        let until = budget.work() + BASE_WORK + WORK_PER_ENTRY * matrix.entries() as u64;
        let mut kernel =
            Self { originals: (0..matrix.columns()).collect(), matrix, taken: Vec::new() };
        // A round costs several passes, so one that removes under 1% is the last.
        loop {
            let before = kernel.matrix.entries();
            kernel.round(aim == Aim::WHOLE_COVER, kept, until, budget);
            if kernel.matrix.entries() * 100 >= before * 99
                || budget.work() > until
                || !budget.spend(2 * before)
            {
                return kernel;
            }
        }
    }

    fn round(&mut self, needs_all_rows: bool, kept: &[u32], until: u64, budget: &mut Budget) {
        let Matrix { costs, rows_of, columns_of, weights, demands } = &self.matrix;
        let mut rows = Side { lists: columns_of, is_live: vec![true; columns_of.len()] };
        let mut columns = Side { lists: rows_of, is_live: vec![true; rows_of.len()] };
        if needs_all_rows {
            let until = until.min(budget.work() + BASE_WORK);
            rows.remove_by_subsets(rows_of, until, budget, |small, large| {
                (demands.of(small) >= demands.of(large)).then_some(large)
            });
        }
        let is_single =
            |rows: &[u32]| demands.are_single() || rows.iter().all(|&row| demands.of(row) == 1);
        let is_single = Vec::from_iter(rows_of.iter().map(is_single));
        columns.remove_by_subsets(columns_of, until, budget, |small, large| {
            let may_go = || kept.binary_search(&self.originals[small as usize]).is_err();
            (costs[large as usize] <= costs[small as usize]
                && is_single[small as usize]
                && may_go())
            .then_some(small)
        });

        let indispensable = |row: u32| {
            let live =
                columns_of[row].iter().copied().filter(|&column| columns.is_live[column as usize]);
            let has_none_spare =
                needs_all_rows && live.clone().nth(demands.of(row) as usize).is_none();
            live.take_while(move |_| has_none_spare)
        };
        let free = (0..)
            .zip(costs)
            .filter(|&(column, &cost)| cost == 0 && columns.is_live[column as usize])
            .map(|(column, _)| column);
        let forced: Vec<u32> =
            (0..self.matrix.rows()).flat_map(indispensable).chain(free).collect();
        let mut needs = Vec::from_iter((0..self.matrix.rows()).map(|row| demands.of(row)));
        for column in forced {
            if std::mem::take(&mut columns.is_live[column as usize]) {
                self.taken.push(self.originals[column as usize]);
                for &row in &rows_of[column] {
                    needs[row as usize] = needs[row as usize].saturating_sub(1);
                    rows.is_live[row as usize] &= needs[row as usize] > 0;
                }
            }
        }

        let mut live_rows = 0;
        let renumbered: Vec<Option<u32>> = rows
            .is_live
            .iter()
            .map(|&is_live| is_live.then(|| (live_rows, live_rows += 1).0))
            .collect();
        let (mut kept_rows_of, mut kept_costs, mut originals) =
            (Lists::default(), Vec::new(), Vec::new());
        for (column, own_rows) in
            rows_of.iter().enumerate().filter(|&(column, _)| columns.is_live[column])
        {
            let mut live = own_rows.iter().filter_map(|&row| renumbered[row as usize]).peekable();
            if live.peek().is_some() {
                kept_rows_of.push(live);
                kept_costs.push(costs[column]);
                originals.push(self.originals[column]);
            }
        }
        let weights =
            weights.among((0..self.matrix.rows()).filter(|&row| rows.is_live[row as usize]));
        let demands = needs
            .into_iter()
            .zip(&rows.is_live)
            .filter_map(|(need, is_live)| is_live.then_some(need))
            .collect();
        self.matrix = Matrix {
            weights,
            demands,
            ..Matrix::new(live_rows as usize, kept_costs, kept_rows_of)
        };
        self.originals = originals;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Options;

    fn optimum(matrix: &Matrix) -> u64 {
        let chosen = |mask: u32| {
            Vec::from_iter((0..matrix.columns()).filter(|column| mask >> column & 1 == 1))
        };
        let is_cover = |mask: &u32| {
            matrix
                .columns_of
                .iter()
                .all(|columns| columns.iter().any(|column| mask >> column & 1 == 1))
        };
        (0..1 << matrix.columns())
            .filter(is_cover)
            .map(|mask| matrix.cost_of(&chosen(mask)))
            .min()
            .unwrap()
    }

    fn reduced(costs: &[u64], columns_of: &[Vec<u32>]) -> (Matrix, Kernel) {
        let mut rows = Lists::default();
        columns_of.iter().for_each(|columns| rows.push(columns.iter().copied()));
        let matrix = Matrix::new(rows.len(), costs.to_vec(), rows.transposed(costs.len()));
        (
            matrix.clone(),
            Kernel::new(
                matrix,
                Aim::WHOLE_COVER,
                &[],
                &mut Budget::new(&Options::new().time_limit(None)),
            ),
        )
    }

    #[test]
    fn each_rule_removes_what_it_should_and_leaves_a_triangle() {
        let triangle = [vec![0, 1], vec![1, 2], vec![0, 2]];
        let cases = [
            (&[1, 1, 1, 5][..], [&triangle[..], &[vec![3]]].concat(), &[3][..]),
            (&[1, 1, 1, 0], [&triangle[..], &[vec![0, 3]]].concat(), &[3]),
            (&[1, 1, 1], [&triangle[..], &[vec![0, 1, 2]]].concat(), &[]),
            (&[1, 1, 1, 1], vec![vec![0, 1, 3], vec![1, 2], vec![0, 2]], &[]),
        ];
        for (costs, rows, taken) in cases {
            let (_, kernel) = reduced(costs, &rows);
            assert_eq!(
                (kernel.matrix.rows(), &kernel.originals[..], &kernel.taken[..]),
                (3, &[0, 1, 2][..], taken)
            );
        }
    }

    #[test]
    fn together_they_keep_the_optimum() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1500 {
            let costs: Vec<u64> = (0..8).map(|_| rng.u64(0..20).div_ceil(7)).collect();
            let row = |rng: &mut fastrand::Rng| {
                std::collections::BTreeSet::from_iter((0..rng.u32(1..5)).map(|_| rng.u32(..8)))
            };
            let rows: Vec<Vec<u32>> =
                (0..rng.u32(1..10)).map(|_| Vec::from_iter(row(&mut rng))).collect();
            let (matrix, kernel) = reduced(&costs, &rows);
            assert_eq!(matrix.cost_of(&kernel.taken) + optimum(&kernel.matrix), optimum(&matrix));
            assert!(kernel.matrix.costs.iter().all(|&cost| cost > 0));
        }
    }
}
