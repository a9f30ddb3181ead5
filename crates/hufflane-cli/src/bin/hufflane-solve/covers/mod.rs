//! `set-cover` and `vertex-cover`.

mod report;
pub mod sets;
pub mod vertices;

use std::time::{Duration, Instant};

use hufflane_logic::input::Unit;
use hufflane_logic::search::{Options, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::args::{Algorithm, Search};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(2);

/// Runs a search with what is left of the time since `start`, with Ctrl-C and a progress line.
/// For the greedy algorithm there are no options.
fn supervised<T>(
    args: &Search,
    start: Instant,
    describe: impl Fn(Progress) -> String + Send + Sync + 'static,
    search: impl FnOnce(Option<&Options>) -> T,
) -> T {
    if args.algorithm == Algorithm::Greedy {
        return search(None);
    }
    let stop = hufflane_cli::system::stop_flag();

    // It draws only on a terminal.
    let style =
        ProgressStyle::with_template("{spinner} {elapsed}: {msg}").expect("the template is valid");
    let line = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
    let limit = args.time_limit.or(args.steps.is_none().then_some(DEFAULT_TIME_LIMIT));
    let options = Options::new()
        .time_limit(limit.map(|limit| limit.saturating_sub(start.elapsed())))
        .step_limit(args.steps.unwrap_or(u64::MAX))
        .seed(args.seed)
        .stop_flag(stop)
        .on_progress(move |progress| {
            line.set_message(format!("{}; Ctrl-C prints the best so far", describe(progress)));
            line.tick();
        });
    search(Some(&options))
}

fn cost_and_bound(unit: &Unit) -> impl Fn(Progress) -> String + use<> {
    let one = unit.in_file_units(1);
    move |progress| {
        let [cost, bound] =
            [progress.cost, progress.lower_bound].map(|cost| (cost as f64 * one) as f32);
        format!("cost {cost}, lower bound {bound}")
    }
}
