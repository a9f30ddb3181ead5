//! `set-cover` and `vertex-cover`.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hufflane_logic::graph::{self, MAX_COMPLEMENT_VERTICES};
use hufflane_logic::input::TableOptions;
use hufflane_logic::search::Options;
use hufflane_logic::{Label, set_cover, vertex_cover};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

use crate::args::{Algorithm, Search, SetCover, VertexCover};
use crate::files::{self, label_json, label_text};
use crate::{OUR_FAULT, Out};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(2);

/// Runs a search with what is left of the time since `start`, with Ctrl-C and a progress line.
fn supervised<T>(
    args: &Search,
    start: Instant,
    in_file_units: f64,
    search: impl FnOnce(&Options) -> T,
) -> T {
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
            let [cost, bound] = [progress.cost, progress.lower_bound]
                .map(|cost| (cost as f64 * in_file_units) as f32);
            line.set_message(format!(
                "cost {cost}, lower bound {bound}; Ctrl-C prints the best so far"
            ));
            line.tick();
        });
    search(&options)
}

struct Report<'a> {
    cost: f64,
    lower_bound: f64,
    is_optimal: bool,
    chosen: Vec<Label<'a>>,
    /// The edges that prove the bound.
    matching: Option<Vec<[Label<'a>; 2]>>,
    reading: Option<String>,
}

/// A whole number is written as one.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value < u64::MAX as f64 {
        (value as u64).into()
    } else {
        value.into()
    }
}

impl Report<'_> {
    fn print(self, as_json: bool, out: &mut Out) -> Result<()> {
        let Self { cost, lower_bound, is_optimal, chosen, matching, reading } = self;
        ensure!(
            cost.is_finite(),
            "the total cost is over the limit of a 64-bit float; give the costs in a larger unit"
        );
        if as_json {
            let chosen: Value = chosen.into_iter().map(label_json).collect();
            let mut report = json!({ "cost": number(cost), "lower_bound": number(lower_bound), "optimal": is_optimal });
            report["chosen"] = chosen;
            if let Some(matching) = matching {
                report["matching"] = matching
                    .into_iter()
                    .map(|edge| Value::from_iter(edge.map(label_json)))
                    .collect();
            }
            if let Some(reading) = reading {
                report["read"] = reading.into();
            }
            return Ok(writeln!(out, "{report}")?);
        }
        let verdict = match 100.0 * (cost - lower_bound) / lower_bound {
            _ if is_optimal => "optimal".to_owned(),
            excess if excess.is_finite() => {
                format!("at most {:.2}% above the optimum", (excess * 100.0).ceil() / 100.0)
            }
            _ => "not proved optimal".to_owned(),
        };
        writeln!(
            out,
            "cost {cost}, lower bound {lower_bound}: {verdict}\n{} chosen:",
            chosen.len()
        )?;
        Ok(chosen.into_iter().try_for_each(|label| writeln!(out, "{}", label_text(label)))?)
    }
}

pub fn sets(args: &SetCover, out: &mut Out) -> Result<()> {
    let start = Instant::now();
    let options =
        args.list_separator.into_iter().fold(args.table.options(), TableOptions::list_separator);
    let options = args.universe.iter().fold(options, TableOptions::universe);
    let (problem, reading) =
        files::read_table(&args.common.file, options, |input| set_cover::read(input, args.format))?;
    let instance = problem.instance();
    let cover = match args.search.algorithm {
        Algorithm::Greedy => set_cover::greedy(instance),
        Algorithm::Search => supervised(&args.search, start, problem.in_file_units(1), |options| {
            set_cover::search(instance, options)
        }),
    }?;
    set_cover::check(instance, &cover).context(OUR_FAULT)?;
    let report = Report {
        cost: problem.cost(&cover),
        lower_bound: problem.in_file_units(cover.lower_bound),
        is_optimal: problem.is_optimal(&cover),
        chosen: cover.chosen.iter().map(|&set| problem.label(set)).collect(),
        matching: None,
        reading,
    };
    report.print(args.common.json, out)
}

pub fn vertices(args: &VertexCover, out: &mut Out) -> Result<()> {
    let start = Instant::now();
    // A complement has no loops either way.
    let options = args.graph.options().needs_weights(false).keep_loops(!args.ignore_loops);
    let (file, reading) =
        files::read_table(&args.graph.common.file, args.graph.table.options(), |input| {
            graph::read_with(input, options)?.into_graph()
        })?;
    let mut graph = file.unweighted();
    if args.complement {
        let complement = graph.complement().filter(|_| file.omitted_vertices() == 0);
        graph = complement.with_context(|| {
            format!("--complement has a limit of {MAX_COMPLEMENT_VERTICES} vertices")
        })?;
    }
    let (cover, matching) = match args.search.algorithm {
        Algorithm::Greedy => {
            let (cover, matching) = vertex_cover::greedy(&graph);
            vertex_cover::check_matching(&graph, &matching).context(OUR_FAULT)?;
            (cover, Some(matching))
        }
        Algorithm::Search => (
            supervised(&args.search, start, 1.0, |options| vertex_cover::search(&graph, options)),
            None,
        ),
    };
    vertex_cover::check(&graph, &cover).context(OUR_FAULT)?;
    let ends = |edge: usize| -> [Label; 2] { graph.edges()[edge].map(|end| file.label(end)) };
    let report = Report {
        cost: cover.cost as f64,
        lower_bound: cover.lower_bound as f64,
        is_optimal: cover.is_optimal(),
        chosen: cover.chosen.iter().map(|&vertex| file.label(vertex)).collect(),
        matching: matching.map(|edges| edges.into_iter().map(ends).collect()),
        reading,
    };
    report.print(args.graph.common.json, out)
}
