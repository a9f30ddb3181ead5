//! Keeping to the limits.
//!
//! Phases are measured in *work*, about one array entry visited, and never in time. That is what
//! makes a search repeat exactly.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::options::{Options, Progress};

/// Well under a millisecond.
const WORK_BETWEEN_LOOKS: u64 = 20_000;
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(100);

pub(crate) struct Budget<'a> {
    options: &'a Options,
    pub rng: Rng,
    start: Instant,
    work: u64,
    next_look: u64,
    next_report: Duration,
    steps: u64,
    is_over: bool,
    /// What reductions have already settled, to be added to the figures reported.
    pub settled_cost: u64,
    /// The cost and the bound.
    standing: Option<(u64, u64)>,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self::since(Instant::now(), options)
    }

    pub fn since(start: Instant, options: &'a Options) -> Self {
        Self {
            options,
            rng: Rng::with_seed(options.seed),
            start,
            work: 0,
            next_look: 0,
            next_report: Duration::ZERO,
            steps: 0,
            is_over: false,
            settled_cost: 0,
            standing: None,
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Accounts for work, and says whether the search may go on.
    #[inline]
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work as u64;
        if self.work >= self.next_look {
            self.look();
        }
        !self.is_over
    }

    /// Likewise for one step of the local search.
    #[inline]
    pub fn step(&mut self, work: usize) -> bool {
        self.is_over |= self.steps == self.options.step_limit;
        self.steps += 1;
        self.spend(work)
    }

    /// Notes a cost and a bound for what the reductions left.
    pub fn report(&mut self, cost: u64, lower_bound: u64) {
        let (cost, lower_bound) = (self.settled_cost + cost, self.settled_cost + lower_bound);
        self.standing = Some(
            self.standing
                .map_or((cost, lower_bound), |old| (cost.min(old.0), lower_bound.max(old.1))),
        );
    }

    #[cold]
    fn look(&mut self) {
        self.next_look = self.work + WORK_BETWEEN_LOOKS;
        let elapsed = self.start.elapsed();
        self.is_over |= self.options.time_limit.is_some_and(|limit| elapsed >= limit)
            || self.options.stop.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if let (Some(observer), Some((cost, lower_bound))) = (&self.options.observer, self.standing)
            && elapsed >= self.next_report
        {
            self.next_report = elapsed + TIME_BETWEEN_REPORTS;
            observer(Progress { cost, lower_bound, elapsed });
        }
    }
}
