//! A node of the branch and bound: what is left to cover after some decisions.

use super::bound::{Certificate, in_units};
use super::relaxation::Relaxation;
use super::subgradient::{Climber, Schedule};
use crate::lists::Lists;
use crate::search::{Budget, Demands, Matrix, Weights};

/// A node starts from its parent's prices, so a few short steps do. The root gets ten times as many.
const STEPS: usize = 30;
const FIRST_STEP: f64 = 0.3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Open,
    Taken,
    Dropped,
}

/// It has a matrix of its own, which shrinks with depth, so that the steps near the leaves are cheap.
pub(super) struct Node {
    costs: Vec<u64>,
    rows_of: Lists,
    originals: Vec<u32>,
    prices: Vec<f64>,
    weights: Weights,
    /// What each row still needs.
    demands: Demands,
    spare: u64,
    /// By their original numbers.
    pub taken: Vec<u32>,
    pub paid: u64,
}

impl Node {
    /// The columns that these prices leave for a cost of at most `cutoff`, if they leave a chance.
    pub fn root(matrix: &Matrix, prices: &[f64], spare: u64, cutoff: u64) -> Option<Self> {
        let whole = Self {
            costs: matrix.costs.clone(),
            rows_of: matrix.rows_of.clone(),
            originals: (0..matrix.columns()).collect(),
            prices: prices.to_vec(),
            weights: matrix.weights.clone(),
            demands: matrix.demands.clone(),
            spare,
            taken: Vec::new(),
            paid: 0,
        };
        whole.child(whole.fates(cutoff)?)
    }

    pub fn is_cover(&self) -> bool {
        self.weights.total(self.prices.len() as u32) <= self.spare
    }

    /// About the words that it holds.
    pub fn size(&self) -> usize {
        self.rows_of.items().len() + 4 * self.costs.len() + 2 * self.prices.len() + self.taken.len()
    }

    /// Nodes that hold all its covers of at most `cutoff`, the most promising last.
    pub fn expand(mut self, cutoff: u64, is_root: bool, budget: &mut Budget) -> [Option<Self>; 2] {
        let room = cutoff - self.paid;
        let shares = self.improve_prices(room, is_root, budget);
        budget.spend(8 * self.size());
        let Some(mut fates) = self.fates(room) else { return [None, None] };
        let Some(column) = self.branch(&fates, &shares).filter(|_| !fates.contains(&Fate::Taken))
        else {
            return [None, self.child(fates)];
        };
        [Fate::Dropped, Fate::Taken].map(|fate| {
            fates[column] = fate;
            self.child(fates.clone())?.narrowed(cutoff, budget)
        })
    }

    /// Follows up what the prices in hand already decide, which costs far less than new ones.
    fn narrowed(mut self, cutoff: u64, budget: &mut Budget) -> Option<Self> {
        loop {
            let fates = self.fates(cutoff.checked_sub(self.paid)?)?;
            let dropped = fates.iter().filter(|&&fate| fate == Fate::Dropped).count();
            let is_worth_it = fates.contains(&Fate::Taken) || 100 * dropped > fates.len();
            if !budget.spend(3 * self.size()) || !is_worth_it {
                return Some(self);
            }
            self = self.child(fates)?;
        }
    }

    /// The open column whose fate moves the bound most both ways: a dear one that the relaxation takes
    /// by half, and that has rows with few other columns.
    fn branch(&self, fates: &[Fate], shares: &[f32]) -> Option<usize> {
        let open = (0..fates.len()).filter(|&column| fates[column] == Fate::Open);
        let rows_of = |column: usize| self.rows_of[column as u32].iter().map(|&row| row as usize);
        let mut holders = vec![0.0_f32; self.prices.len()];
        open.clone().flat_map(rows_of).for_each(|row| holders[row] += 1.0);
        let merit = |column: usize| -> f32 {
            let need: f32 =
                rows_of(column).map(|row| self.demands.of(row as u32) as f32 / holders[row]).sum();
            (shares[column] + 0.001) * (1.05 - shares[column]) * self.costs[column] as f32 * need
        };
        let merits = open.map(|column| (merit(column), column));
        merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, column)| column)
    }

    /// Returns an estimate of how much of each column the linear relaxation takes.
    fn improve_prices(&mut self, room: u64, is_root: bool, budget: &mut Budget) -> Vec<f32> {
        let steps = if is_root { 10 * STEPS } else { STEPS };
        let (hope, enough) = (room as f64 * 1.01 + 0.3, room as f64 + 1e-6);
        let schedule = Schedule { steps, patience: 5, momentum: 0.7, hope, enough };
        let mut climber = Climber::new(std::mem::take(&mut self.prices), FIRST_STEP);

        // Later steps count for more.
        let (mut shares, unit) = (vec![0.0; self.costs.len()], 2.0 / (steps * steps) as f32);
        climber.climb(self.relaxation(), schedule, budget, |step, column| {
            shares[column] += unit * step as f32;
        });
        self.prices = climber.prices;
        shares
    }

    fn relaxation(&self) -> Relaxation<'_> {
        let Self { costs, rows_of, weights, demands, spare, .. } = self;
        Relaxation { costs, rows_of, weights, demands, spare: *spare }
    }

    /// Fixes each column whose other choice would lift the bound over `room`. `None` if it is over.
    fn fates(&self, room: u64) -> Option<Vec<Fate>> {
        let certificate = Certificate::new(self.relaxation(), &self.prices);
        let slack =
            Some(in_units(room) - certificate.value(self.spare)).filter(|&left| left >= 0)?;
        let fate = |(&reduced, &cost): (&i128, &u64)| -> Fate {
            if reduced > slack || cost > room {
                Fate::Dropped
            } else if -reduced > slack {
                Fate::Taken
            } else {
                Fate::Open
            }
        };
        Some(certificate.reduced_costs.iter().zip(&self.costs).map(fate).collect())
    }

    /// What each row needs beyond the taken columns, and the weight that may still be left. It takes the columns that
    /// a row cannot do without, and gives up the rows that have too few. `None` if those weigh too much.
    fn settle(&self, fates: &mut [Fate]) -> Option<(Vec<u32>, u64)> {
        let mut needs =
            Vec::from_iter((0..self.prices.len() as u32).map(|row| self.demands.of(row)));
        let serve = |needs: &mut [u32], rows: &[u32]| {
            rows.iter()
                .for_each(|&row| needs[row as usize] = needs[row as usize].saturating_sub(1));
        };
        let mut open = vec![0; needs.len()];
        for (rows, fate) in self.rows_of.iter().zip(&*fates) {
            match fate {
                Fate::Open => rows.iter().for_each(|&row| open[row as usize] += 1),
                Fate::Taken => serve(&mut needs, rows),
                Fate::Dropped => {}
            }
        }
        let mut spare = self.spare;
        for ((row, need), _) in
            (0..).zip(&mut needs).zip(&open).filter(|((_, need), open)| **need > **open)
        {
            (spare, *need) = (spare.checked_sub(self.weights.of(row))?, 0);
        }
        let is_tight = |(row, (&need, &open)): (u32, (&u32, &u32))| {
            need > 0 && need == open && self.weights.of(row) > spare
        };
        let is_tight = Vec::from_iter((0..).zip(needs.iter().zip(&open)).map(is_tight));
        if is_tight.contains(&true) {
            for (rows, fate) in self.rows_of.iter().zip(fates) {
                if *fate == Fate::Open && rows.iter().any(|&row| is_tight[row as usize]) {
                    *fate = Fate::Taken;
                    serve(&mut needs, rows);
                }
            }
        }
        Some((needs, spare))
    }

    /// `None` if too many rows lose columns that they need.
    fn child(&self, mut fates: Vec<Fate>) -> Option<Self> {
        const GONE: u32 = u32::MAX;
        let (needs, spare) = self.settle(&mut fates)?;
        let mut renumbered =
            Vec::from_iter(needs.iter().map(|&need| if need == 0 { GONE } else { 0 }));
        let mut child = Self {
            costs: Vec::with_capacity(fates.len()),
            rows_of: Lists::with_capacity(fates.len(), self.rows_of.items().len()),
            originals: Vec::with_capacity(fates.len()),
            prices: Vec::with_capacity(self.prices.len()),
            weights: self
                .weights
                .among((0..).zip(&renumbered).filter(|row| *row.1 != GONE).map(|row| row.0)),
            demands: needs.into_iter().filter(|&need| need > 0).collect(),
            spare,
            taken: self.taken.clone(),
            paid: self.paid,
        };
        for (number, &price) in renumbered.iter_mut().zip(&self.prices) {
            if *number != GONE {
                *number = child.prices.len() as u32;
                child.prices.push(price);
            }
        }
        let mut kept = vec![0; self.prices.len()];
        for (column, rows) in self.rows_of.iter().enumerate() {
            if fates[column] == Fate::Taken {
                child.taken.push(self.originals[column]);
                child.paid += self.costs[column];
            } else if fates[column] == Fate::Open {
                let len = rows.iter().fold(0, |len, &row| {
                    kept[len] = renumbered[row as usize];
                    len + usize::from(kept[len] != GONE)
                });
                if len > 0 {
                    child.rows_of.push(kept[..len].iter().copied());
                    child.costs.push(self.costs[column]);
                    child.originals.push(self.originals[column]);
                }
            }
        }
        Some(child)
    }
}
