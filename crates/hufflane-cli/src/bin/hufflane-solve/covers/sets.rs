//! `set-cover`.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use clap::error::ErrorKind;
use hufflane_cli::ending::exit_with;
use hufflane_cli::messages::{is_dash, name_of};
use hufflane_logic::graph;
use hufflane_logic::input::TableOptions;
use hufflane_logic::search::{Options, Progress};
use hufflane_logic::set_cover::{self, Error, Places, Problem, Question};

use super::report::{Coverage, Report};
use super::{cost_and_bound, supervised};
use crate::answer::Out;
use crate::args::{SetCover, by_name};
use crate::files;

/// A header alone can declare billions of elements.
const MOST_LISTED: usize = 1_000_000;

fn wrong_usage(message: &str) -> ! {
    exit_with(clap::Error::raw(ErrorKind::InvalidValue, format!("{message}\n")))
}

/// The format that the user named, which must be one of `all`.
fn format<T: Copy>(args: &SetCover, all: &[(&str, T)]) -> Option<T> {
    let name = args.format.as_ref()?;
    let side = if args.within.is_some() { "holds no distances for" } else { "needs" };
    Some(
        by_name(all, name)
            .unwrap_or_else(|| wrong_usage(&format!("the format {name} {side} --within"))),
    )
}

fn read_places(path: &Path, args: &SetCover) -> Result<Places> {
    let columns = args.place_columns.iter().cloned();
    let options =
        columns.fold(TableOptions::new(), |options, (role, column)| options.column(role, column));
    Ok(files::read_worded(
        path,
        files::as_flag_for_places,
        |input| input.with_table_options(options),
        Places::read,
    )?
    .0)
}

fn read(args: &SetCover, question: Question) -> Result<(Problem, Option<String>)> {
    let path = &args.common.file;
    let paths = [Some(path), args.places.as_ref(), args.weights.as_ref()];
    ensure!(
        paths.into_iter().flatten().filter(|path| is_dash(path)).count() < 2,
        "two tables cannot both come from standard input"
    );
    let options =
        args.list_separator.into_iter().fold(args.table.options(), TableOptions::list_separator);
    let options =
        args.universe.iter().fold(options, TableOptions::universe).transpose(args.transpose);
    let (mut problem, reading) = if let Some(reach) = args.within {
        let distances = graph::ReadOptions::new(format(args, graph::Format::ALL));
        let distances = args.no_edge.into_iter().fold(distances, graph::ReadOptions::no_edge);
        let places = args.places.as_ref().map(|table| read_places(table, args)).transpose()?;
        files::read_table(path, options, |input| match &places {
            Some(places) => set_cover::read_sites(input, places, reach, distances),
            None => set_cover::read_within(input, reach, distances),
        })?
    } else {
        let format = format(args, set_cover::Format::ALL);
        files::read_table(path, options, |input| set_cover::read_partial(input, format))?
    };
    if let Some(table) = &args.weights {
        let options = args.weight_table.options((table == path).then_some(&args.table));
        files::read_table(table, options, |input| problem.read_weights(input))?;
    }
    problem.set_times(args.times);
    let mut constrain = || {
        args.require.iter().try_for_each(|name| problem.require(name))?;
        args.forbid.iter().try_for_each(|name| problem.forbid(name))?;
        if question == Question::All { problem.check_coverable() } else { Ok(()) }
    };
    constrain().map_err(files::advise).with_context(|| name_of(path))?;
    Ok((problem, reading))
}

pub fn run(args: &SetCover, out: &mut Out) -> Result<()> {
    let start = Instant::now();
    let question = args.at_least.or(args.budget.map(Question::Budget)).unwrap_or(Question::All);
    if args.weights.is_none()
        && matches!(question, Question::AtLeast(count) if count.fract() != 0.0)
    {
        wrong_usage("--at-least takes a whole number of elements, unless they have --weights");
    }
    let (problem, reading) = read(args, question)?;
    let solve = |options: Option<&Options>| problem.answer(question, options);
    let found = if let Question::Budget(_) = question {
        let one = problem.weight_unit().in_file_units(1);
        let describe = move |progress: Progress| {
            let [left, least] =
                [progress.cost, progress.lower_bound].map(|left| (left as f64 * one) as f32);
            format!("uncovered {left}, lower bound {least}")
        };
        supervised(&args.search, start, describe, solve)
    } else {
        supervised(&args.search, start, cost_and_bound(problem.unit()), solve)
    };
    let (answer, coverage) = found.map_err(|error| match error {
        Error::WeightOutOfReach { wanted, held } if args.weights.is_some() => {
            let [wanted, held] =
                [wanted, held].map(|weight| problem.weight_unit().in_file_units(weight));
            anyhow!("a weight of {wanted} is asked for, and all sets together cover {held}")
        }
        error => error.into(),
    })?;

    let mut report = Report { reading, ..Report::new(&answer, |set| problem.label(set)) };
    let labelled = |(place, site): (u32, u32)| [problem.element_label(place), problem.label(site)];
    report.served_by =
        problem.served_by(&answer.chosen).map(|pairs| pairs.into_iter().map(labelled).collect());
    if let Some(coverage) = coverage {
        if let Some(picks) = &coverage.picks {
            report.chosen = picks.iter().map(|pick| problem.label(pick.set)).collect();
            report.added = Some(picks.iter().map(|pick| pick.added).collect());
        }
        let elements = problem.instance().elements();
        let left =
            (0..elements).filter(|element| coverage.elements.binary_search(element).is_err());
        report.coverage = Some(Coverage {
            covered: coverage.elements.len() as u32,
            elements,
            weights: args.weights.is_some().then_some((coverage.weight, coverage.total_weight)),
            upper_bound: coverage.upper_bound,
            uncovered: left
                .take(MOST_LISTED)
                .map(|element| problem.element_label(element))
                .collect(),
        });
    }
    report.print(args.common.json, out)
}
