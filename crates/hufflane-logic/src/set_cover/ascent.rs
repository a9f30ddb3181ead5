//! Prices for a whole matrix, found on cores of promising columns (Caprara, Fischetti, Toth, 1999).

use super::relaxation::Relaxation;
use super::subgradient::{Climber, Schedule};
use crate::search::{Budget, Matrix};

const CORE_DEPTH: usize = 5;
/// Steps between two pricings of all columns: few at first, while the core still changes.
const STEPS_ON_A_CORE: std::ops::RangeInclusive<usize> = 10..=100;
const FIRST_STEP: f64 = 0.1;
const SMALLEST_STEP: f64 = 1e-4;
/// A climb that closes less than this share of the gap has failed. Prices that creep on would keep the branching from its start.
const LEAST_GAIN: f64 = 1e-4;

/// The `depth` columns of least reduced cost for each one that a row needs, and as many again of least overall.
pub(super) fn core(matrix: &Matrix, prices: &[f64], depth: usize) -> Vec<u32> {
    let reduced: Vec<f64> = Relaxation::of(matrix, 0).reduced_costs(prices).collect();
    let mut is_in = vec![false; reduced.len()];
    let mut candidates: Vec<(f64, u32)> = Vec::new();
    let mut take_best = |columns: &mut dyn Iterator<Item = u32>, count: usize| {
        candidates.clear();
        candidates.extend(columns.map(|column| (reduced[column as usize], column)));
        if count < candidates.len() {
            candidates
                .select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        candidates.iter().take(count).for_each(|&(_, column)| is_in[column as usize] = true);
    };
    take_best(&mut (0..matrix.columns()), depth.saturating_mul(matrix.rows() as usize));
    for (row, columns) in (0..).zip(matrix.columns_of.iter()) {
        take_best(
            &mut columns.iter().copied(),
            depth.saturating_mul(matrix.demands.of(row) as usize),
        );
    }
    (0..matrix.columns()).filter(|&column| is_in[column as usize]).collect()
}

/// The search for prices, which can be taken up again.
pub(super) struct Ascent {
    /// The prices with the best bound so far.
    pub prices: Vec<f64>,
    value: f64,
    spare: u64,
    climber: Climber,
    steps_on_a_core: usize,
}

impl Ascent {
    /// Starts with each row at the lowest price for a row of any of its columns.
    pub fn new(matrix: &Matrix, spare: u64) -> Self {
        let share = |&column: &u32| -> f64 {
            matrix.costs[column as usize] as f64 / matrix.rows_of[column].len() as f64
        };
        let prices: Vec<f64> = matrix
            .columns_of
            .iter()
            .map(|columns| columns.iter().map(share).fold(f64::MAX, f64::min))
            .collect();
        Self {
            value: Relaxation::of(matrix, spare).revenue(&prices),
            spare,
            climber: Climber::new(prices.clone(), FIRST_STEP),
            prices,
            steps_on_a_core: *STEPS_ON_A_CORE.start(),
        }
    }

    pub fn has_levelled_off(&self) -> bool {
        self.climber.step <= SMALLEST_STEP
    }

    /// Climbs for about `work`, or until it levels off or the bound passes `cutoff`.
    pub fn climb(&mut self, matrix: &Matrix, cutoff: u64, work: u64, budget: &mut Budget) {
        let (whole, until) = (Relaxation::of(matrix, self.spare), budget.work() + work);
        let is_wide = matrix.columns() as usize > 2 * CORE_DEPTH * matrix.rows() as usize;
        while !self.has_levelled_off() && budget.work() < until && budget.spend(0) {
            let core = is_wide
                .then(|| matrix.restricted_to(&core(matrix, &self.climber.prices, CORE_DEPTH)));
            let schedule = Schedule {
                steps: self.steps_on_a_core,
                patience: 15,
                momentum: 0.9,
                hope: cutoff as f64 + 1.0,
                enough: f64::MAX,
            };
            let on_core = core.as_ref().map_or(whole, |core| Relaxation::of(core, self.spare));
            self.climber.climb(on_core, schedule, budget, |_, _| {});
            self.steps_on_a_core = (self.steps_on_a_core + 10).min(*STEPS_ON_A_CORE.end());

            // On a core the bound is too high, since columns are missing. Only this one counts.
            let trial = &self.climber.prices;
            let rebate: f64 = whole.reduced_costs(trial).map(|reduced| reduced.min(0.0)).sum();
            let value = whole.revenue(trial) + rebate;
            budget.spend(matrix.entries() * if is_wide { 8 } else { 1 });
            if value - self.value <= LEAST_GAIN * (cutoff as f64 + 1.0 - self.value) {
                self.climber.step *= 0.7;
            }
            if value > self.value {
                self.value = value;
                self.prices.clone_from(trial);
            }
            if self.value > cutoff as f64 + 1e-3 {
                self.climber.step = 0.0;
            }
        }
    }
}
