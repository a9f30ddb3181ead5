//! When a search stops, and who hears of its progress.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

/// The state of a search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Of the best cover so far.
    pub cost: u64,
    /// The best bound so far.
    pub lower_bound: u64,
    /// Since the search began.
    pub elapsed: Duration,
}

/// When a search stops, if it has not proved its cover optimal by then.
///
/// Only stopping depends on the clock. So with a seed and a step limit that is reached first, a
/// search repeats exactly.
#[derive(Clone)]
pub struct Options {
    pub(super) time_limit: Option<Duration>,
    pub(super) step_limit: u64,
    pub(super) seed: u64,
    pub(super) stop: Option<Arc<AtomicBool>>,
    pub(super) observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Options {
    /// Two seconds, and the seed 0.
    pub fn new() -> Self {
        Self {
            time_limit: Some(Duration::from_secs(2)),
            step_limit: u64::MAX,
            seed: 0,
            stop: None,
            observer: None,
        }
    }

    /// Counts from the call, reductions included. Only the near-linear work for a first cover
    /// cannot be cut short. `None` is no limit.
    #[must_use]
    pub fn time_limit(self, limit: impl Into<Option<Duration>>) -> Self {
        Self { time_limit: limit.into(), ..self }
    }

    /// Limits the steps of the local search. The time limit still holds.
    #[must_use]
    pub fn step_limit(self, step_limit: u64) -> Self {
        Self { step_limit, ..self }
    }

    /// Seeds the random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Once `flag` is set, the search returns its best so far.
    #[must_use]
    pub fn stop_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// Calls `observer` about ten times a second, once there is a cover.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }
}

impl Options {
    /// For a search that gets so many tenths of the time.
    pub(crate) fn tenths(&self, tenths: u32) -> Self {
        Self { time_limit: self.time_limit.map(|limit| limit / 10 * tenths), ..self.clone() }
    }

    /// For a later search, in what is left of the time since `start`. Its figures are of another
    /// problem, so nobody hears of them.
    pub(crate) fn following(&self, start: Instant) -> Self {
        let time_limit = self.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        Self { time_limit, observer: None, ..self.clone() }
    }

    /// Passes the observer each cost and bound through `convert`.
    pub(crate) fn converting(&self, convert: impl Fn(u64) -> u64 + Send + Sync + 'static) -> Self {
        let Some(observer) = self.observer.clone() else { return self.clone() };
        self.clone().on_progress(move |progress| {
            let [cost, lower_bound] = [progress.cost, progress.lower_bound].map(&convert);
            observer(Progress { cost, lower_bound, ..progress });
        })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("step_limit", &self.step_limit)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
