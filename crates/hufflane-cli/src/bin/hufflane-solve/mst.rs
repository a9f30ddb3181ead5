//! `mst`.

use std::fmt::Display;
use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use hufflane_cli::messages::{name_of, say};
use hufflane_logic::Label;
use hufflane_logic::graph::{self, Content, Graph, GraphFile, PointFile, Weighted};
use hufflane_logic::input::decimal_sum;
use hufflane_logic::spanning_tree::{self, Weight};
use indicatif::ProgressBar;
use serde_json::Value;

use crate::answer::{OUR_FAULT, Out};
use crate::args::Mst;
use crate::files::{self, label_json, label_text};

struct Printer<'a> {
    as_json: bool,
    reading: Option<String>,
    out: &'a mut Out,
}

pub fn run(args: &Mst, out: &mut Out) -> Result<()> {
    let &Mst { maximum, graph: ref args } = args;
    let path = &args.common.file;
    let (content, reading) = files::read_table(path, args.table.options(), |input| {
        graph::read_with(input, args.options())
    })?;
    let printer = Printer { as_json: args.common.json, reading, out };
    let file = match &content {
        Content::Graph(file) => file,
        Content::Points(file) => return join_points(file, maximum, printer),
        _ => bail!("this kind of input has no spanning tree"),
    };
    match file.graph() {
        Weighted::Integers(graph) => solve(file, graph, maximum, printer, |_| None),
        Weighted::Floats(graph) => solve(file, graph, maximum, printer, |edges| {
            decimal_sum(edges.iter().map(|&edge| graph.weights()[edge]))
        }),
        _ => {
            say(format_args!(
                "hufflane-solve: {}: warning: the edges have no weights, so each counts 1",
                name_of(path)
            ));
            solve(file, &file.unweighted(), maximum, printer, |_| None)
        }
    }
}

fn solve<W: Weight<Sum: Display>>(
    file: &GraphFile,
    graph: &Graph<W>,
    is_maximum: bool,
    printer: Printer,
    exact_sum: impl FnOnce(&[usize]) -> Option<f64>,
) -> Result<()> {
    let forest =
        if is_maximum { spanning_tree::maximum(graph) } else { spanning_tree::minimum(graph) }?;
    let check = if is_maximum { spanning_tree::check_maximum } else { spanning_tree::check };
    check(graph, &forest).context(OUR_FAULT)?;
    let weight = exact_sum(&forest.edges).map_or(forest.weight.to_string(), |sum| sum.to_string());
    let edges = forest.edges.iter().map(|&edge| {
        (
            graph.edges()[edge].map(|end| file.label(end)),
            W::sum([graph.weights()[edge]].into_iter()),
        )
    });
    printer.print(&weight, forest.components + file.omitted_vertices(), edges)
}

fn join_points(file: &PointFile, is_maximum: bool, printer: Printer) -> Result<()> {
    const STEPS: u64 = 1000;
    /// Fewer are joined before a bar could be read.
    const FEWEST_WITH_A_BAR: usize = 200_000;
    let points = file.points();
    // It draws only on a terminal.
    let bar = if points.len() < FEWEST_WITH_A_BAR {
        ProgressBar::hidden()
    } else {
        ProgressBar::new(STEPS)
    };
    let style = indicatif::ProgressStyle::with_template("{wide_bar} {percent}% {msg}");
    bar.set_style(style.expect("the template is valid"));
    let show = |share: f64| bar.set_position((share * STEPS as f64) as u64);
    let tree = if is_maximum { points.maximum_tree(show) } else { points.minimum_tree(show) };
    bar.set_message("checking");
    let check =
        if is_maximum { spanning_tree::check_maximum_points } else { spanning_tree::check_points };
    let verdict = check(points, &tree);
    bar.finish_and_clear();
    verdict.context(OUR_FAULT)?;
    let edges =
        tree.edges.iter().map(|&[a, b]| ([file.label(a), file.label(b)], points.distance(a, b)));
    printer.print(&tree.weight.to_string(), (!points.is_empty()).into(), edges)
}

impl Printer<'_> {
    /// The JSON is written by hand, since an exact total may need more than 64 bits.
    fn print<'a>(
        self,
        weight: &str,
        components: u32,
        edges: impl ExactSizeIterator<Item = ([Label<'a>; 2], impl Display)>,
    ) -> Result<()> {
        let Self { as_json, reading, out } = self;
        ensure!(
            weight.parse().is_ok_and(f64::is_finite),
            "the total weight is over the limit of a 64-bit float"
        );
        if !as_json {
            let noun = if edges.len() == 1 { "edge" } else { "edges" };
            writeln!(out, "weight {weight}, components {components}\n{} {noun}:", edges.len())?;
            for ([a, b], weight) in edges {
                writeln!(out, "{} {} {weight}", label_text(a), label_text(b))?;
            }
            return Ok(());
        }
        write!(out, r#"{{"weight":{weight},"components":{components},"edges":["#)?;
        for (place, ([a, b], weight)) in edges.enumerate() {
            let comma = if place == 0 { "" } else { "," };
            write!(out, "{comma}[{},{},{weight}]", label_json(a), label_json(b))?;
        }
        let reading =
            reading.map_or(String::new(), |text| format!(r#","read":{}"#, Value::from(text)));
        Ok(writeln!(out, "]{reading}}}")?)
    }
}
