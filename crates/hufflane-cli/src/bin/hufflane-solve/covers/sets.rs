//! `set-cover`.

use std::time::Instant;

use anyhow::{Context, Result};
use hufflane_logic::input::TableOptions;
use hufflane_logic::search::{Options, Progress};
use hufflane_logic::set_cover::partial::{self, Goal};
use hufflane_logic::set_cover::{self, Instance, Problem};

use super::report::{Coverage, Report};
use super::{cost_and_bound, supervised};
use crate::args::{Algorithm, SetCover};
use crate::{OUR_FAULT, Out, files};

pub fn run(args: &SetCover, out: &mut Out) -> Result<()> {
    let start = Instant::now();
    let options =
        args.list_separator.into_iter().fold(args.table.options(), TableOptions::list_separator);
    let options = args.universe.iter().fold(options, TableOptions::universe);
    let is_partial = args.at_least.is_some() || args.budget.is_some();
    let read = if is_partial { set_cover::read_partial } else { set_cover::read };
    let (problem, reading) =
        files::read_table(&args.common.file, options, |input| read(input, args.format))?;
    let report = match (args.at_least, args.budget) {
        (Some(quota), _) => cover_some(
            args,
            &problem,
            Goal::AtLeast(quota.of(problem.instance().elements())),
            start,
        ),
        (_, Some(budget)) => {
            cover_some(args, &problem, Goal::Budget(problem.unit().in_solver_units(budget)), start)
        }
        (None, None) => cover_all(args, &problem, start),
    }?;
    Report { reading, ..report }.print(args.common.json, out)
}

fn cover_all<'a>(args: &SetCover, problem: &'a Problem, start: Instant) -> Result<Report<'a>> {
    let (instance, unit) = (problem.instance(), problem.unit());
    let cover = match args.search.algorithm {
        Algorithm::Greedy => set_cover::greedy(instance),
        Algorithm::Search => supervised(&args.search, start, cost_and_bound(unit), |options| {
            set_cover::search(instance, options)
        }),
    }?;
    set_cover::check(instance, &cover).context(OUR_FAULT)?;
    Ok(Report::new(&cover.chosen, (cover.cost, cover.lower_bound), unit, |set| problem.label(set)))
}

fn cover_some<'a>(
    args: &SetCover,
    problem: &'a Problem,
    goal: Goal,
    start: Instant,
) -> Result<Report<'a>> {
    let (instance, unit, has_budget) = (problem.instance(), problem.unit(), args.budget.is_some());
    let elements = instance.elements();
    let covered_and_bound = move |progress: Progress| -> String {
        let [covered, most] =
            [progress.cost, progress.lower_bound].map(|left| u64::from(elements) - left);
        format!("covered {covered}, upper bound {most}")
    };
    let search = |instance: &Instance, options: &Options| {
        partial::search(instance, goal, options).map(|found| (found, None))
    };
    let solve = |instance: &Instance| match args.search.algorithm {
        Algorithm::Greedy => {
            partial::greedy(instance, goal).map(|(found, picks)| (found, Some(picks)))
        }
        Algorithm::Search if has_budget => {
            supervised(&args.search, start, covered_and_bound, |options| search(instance, options))
        }
        Algorithm::Search => supervised(&args.search, start, cost_and_bound(unit), |options| {
            search(instance, options)
        }),
    };
    let (mut selection, mut picks) = solve(instance)?;
    if args.budget.is_some_and(|budget| !unit.is_within(&selection.chosen, selection.cost, budget))
    {
        // Costs that are rounded up keep an answer within the budget, but prove no bound.
        let upper_bound = selection.upper_bound;
        (selection, picks) = solve(&rounded_up(problem)?)?;
        selection.cost -=
            selection.chosen.iter().filter(|&&set| unit.is_rounded(set)).count() as u64;
        (selection.lower_bound, selection.upper_bound) = (0, upper_bound);
    }
    partial::check(instance, &selection).context(OUR_FAULT)?;

    let (chosen, added) = match picks {
        Some(picks) => (
            picks.iter().map(|pick| pick.set).collect(),
            Some(picks.iter().map(|pick| pick.added).collect()),
        ),
        None => (selection.chosen.clone(), None),
    };
    let upper_bound = has_budget.then_some(selection.upper_bound);
    Ok(Report {
        // Costs that were rounded down only raise the upper bound, so it holds all the same.
        is_optimal: selection.is_optimal() && (has_budget || unit.is_exact()),
        coverage: Some(Coverage { covered: selection.covered, elements, upper_bound }),
        added,
        ..Report::new(&chosen, (selection.cost, selection.lower_bound), unit, |set| {
            problem.label(set)
        })
    })
}

fn rounded_up(problem: &Problem) -> Result<Instance, set_cover::Error> {
    let mut dearer = Instance::new(problem.instance().elements());
    while let Some((cost, elements)) = problem.instance().set(dearer.sets()) {
        let added = u64::from(problem.unit().is_rounded(dearer.sets()));
        dearer.add_set(cost + added, elements.iter().copied())?;
    }
    Ok(dearer)
}
