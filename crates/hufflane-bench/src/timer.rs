//! Times one turn.

use std::time::{Duration, Instant};

/// Long enough to warm the caches and the branch predictor after another contender's turn.
const TURN: Duration = Duration::from_millis(2);

/// The seconds that the quickest call of one turn took.
pub fn quickest(mut work: impl FnMut()) -> f64 {
    let turn = Instant::now();
    let mut best = Duration::MAX;
    while best == Duration::MAX || turn.elapsed() < TURN {
        let call = Instant::now();
        work();
        best = best.min(call.elapsed());
    }
    best.as_secs_f64()
}
