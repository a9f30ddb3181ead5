//! `vertex-cover`.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use hufflane_cli::messages::{is_dash, name_of};
use hufflane_logic::graph::{self, Graph, GraphFile, MAX_COMPLEMENT_VERTICES, VertexWeights};
use hufflane_logic::input::Unit;
use hufflane_logic::search::Options;
use hufflane_logic::vertex_cover::{self, weighted};

use super::report::Report;
use super::{cost_and_bound, supervised};
use crate::answer::{OUR_FAULT, Out};
use crate::args::{Search, VertexCover};
use crate::files;

pub fn run(args: &VertexCover, out: &mut Out) -> Result<()> {
    let (start, path) = (Instant::now(), &args.graph.common.file);
    ensure!(
        !(is_dash(path) && args.weights.as_deref().is_some_and(is_dash)),
        "the graph and its weights cannot both come from standard input"
    );
    let options = args.graph.options().needs_weights(false).keep_loops(!args.ignore_loops);
    let options = options.vertex_weights(args.weighted && args.weights.is_none());
    let (file, reading) = files::read_table(path, args.graph.table.options(), |input| {
        graph::read_with(input, options)?.into_graph()
    })?;
    let mut graph = file.unweighted();
    if args.complement {
        let complement = graph.complement().filter(|_| file.omitted_vertices() == 0);
        graph = complement.with_context(|| {
            format!("--complement has a limit of {MAX_COMPLEMENT_VERTICES} vertices")
        })?;
    }
    let report = if let Some(table) = &args.weights {
        let (weights, _) = files::read_table(
            table,
            args.weight_table.options((table == path).then_some(&args.graph.table)),
            |input| graph::read_vertex_weights(input, &file),
        )?;
        lightest(&args.search, &file, &graph, &weights, start)
    } else if args.weighted {
        let weights = file.vertex_weights().with_context(|| {
            format!("{}: the vertices have no weights; give a table of names and weights with --weights", name_of(path))
        })?;
        lightest(&args.search, &file, &graph, weights, start)
    } else {
        fewest(&args.search, &file, &graph, start)
    }?;
    Report { reading, ..report }.print(args.graph.common.json, out)
}

fn fewest<'a>(
    args: &Search,
    file: &'a GraphFile,
    graph: &Graph,
    start: Instant,
) -> Result<Report<'a>> {
    let unit = Unit::default();
    let (cover, matching) =
        supervised(args, start, cost_and_bound(&unit), |options| match options {
            Some(options) => (vertex_cover::search(graph, options), None),
            None => {
                let (cover, matching) = vertex_cover::greedy(graph);
                (cover, Some(matching))
            }
        });
    if let Some(matching) = &matching {
        vertex_cover::check_matching(graph, matching).context(OUR_FAULT)?;
    }
    vertex_cover::check(graph, &cover).context(OUR_FAULT)?;
    let label = |vertex: u32| file.label(vertex);
    let ends = |edge: usize| graph.edges()[edge].map(label);
    Ok(Report {
        matching: matching.map(|edges| edges.into_iter().map(ends).collect()),
        ..Report::new(&cover.into(), label)
    })
}

fn lightest<'a>(
    args: &Search,
    file: &'a GraphFile,
    graph: &Graph,
    weights: &VertexWeights,
    start: Instant,
) -> Result<Report<'a>> {
    let solve = |options: Option<&Options>| weighted::answer(graph, weights, options);
    let answer =
        supervised(args, start, cost_and_bound(weights.unit()), solve).context(OUR_FAULT)?;
    Ok(Report::new(&answer, |vertex| file.label(vertex)))
}
