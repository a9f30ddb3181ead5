//! `mst`.

use std::fmt::Display;
use std::io::Write;

use anyhow::{Context, Result, ensure};
use hufflane_cli::messages::{name_of, say};
use hufflane_logic::graph::{self, Graph, GraphFile, Weighted};
use hufflane_logic::spanning_tree::{self, Weight};

use crate::args::GraphInput;
use crate::files::{self, label_json, label_text};
use crate::{OUR_FAULT, Out};

pub fn run(args: &GraphInput, out: &mut Out) -> Result<()> {
    let (path, as_json) = (&args.common.file, args.common.json);
    let file = files::read(path, |input| graph::read(input, args.format))?;
    match file.graph() {
        Weighted::Integers(graph) => solve(&file, graph, as_json, out),
        Weighted::Floats(graph) => solve(&file, graph, as_json, out),
        _ => {
            say(format_args!(
                "hufflane-solve: {}: warning: the edges have no weights, so each counts 1",
                name_of(path)
            ));
            solve(&file, &file.unweighted(), as_json, out)
        }
    }
}

/// The JSON is written by hand, since an exact total may need more than 64 bits.
fn solve<W: Weight<Sum: Display>>(
    file: &GraphFile,
    graph: &Graph<W>,
    as_json: bool,
    out: &mut Out,
) -> Result<()> {
    let forest = spanning_tree::minimum(graph)?;
    spanning_tree::check(graph, &forest).context(OUR_FAULT)?;
    let (weight, components) =
        (forest.weight.to_string(), forest.components + file.omitted_vertices());
    ensure!(
        weight.parse().is_ok_and(f64::is_finite),
        "the total weight is over the limit of a 64-bit float"
    );
    if as_json {
        write!(out, r#"{{"weight":{weight},"components":{components},"edges":["#)?;
    } else {
        writeln!(out, "weight {weight}, components {components}\n{} edges:", forest.edges.len())?;
    }
    for (place, &edge) in forest.edges.iter().enumerate() {
        let ([a, b], weight) = (
            graph.edges()[edge].map(|end| file.label(end)),
            W::sum([graph.weights()[edge]].into_iter()),
        );
        if as_json {
            write!(
                out,
                "{}[{},{},{weight}]",
                if place == 0 { "" } else { "," },
                label_json(a),
                label_json(b)
            )?;
        } else {
            writeln!(out, "{} {} {weight}", label_text(a), label_text(b))?;
        }
    }
    Ok(if as_json { writeln!(out, "]}}") } else { Ok(()) }?)
}
