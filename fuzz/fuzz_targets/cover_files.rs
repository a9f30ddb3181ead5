//! Any text into every reader of sets and graphs. What they accept is solved and checked.
#![no_main]

use hufflane_logic::graph::{self, Content, ReadOptions, Weighted};
use hufflane_logic::input::{Input, ReadError};
use hufflane_logic::{set_cover, spanning_tree, vertex_cover};

fn sets(text: &[u8], format: Option<set_cover::Format>) -> Result<(), ReadError> {
    let problem = set_cover::read(&mut Input::new(text)?, format)?;
    let cover = set_cover::greedy(problem.instance()).unwrap();
    set_cover::check(problem.instance(), &cover).unwrap();
    assert!(problem.in_file_units(cover.lower_bound) <= problem.cost(&cover));
    assert!(cover.chosen.iter().all(|&set| !problem.label(set).to_string().is_empty()));
    Ok(())
}

fn graphs(text: &[u8], format: Option<graph::Format>) -> Result<(), ReadError> {
    let options = ReadOptions::new(format).needs_weights(!text.len().is_multiple_of(3));
    let file = match graph::read_with(&mut Input::new(text)?, options)? {
        Content::Points(file) => {
            spanning_tree::check_points(file.points(), &file.points().minimum_tree(|_| {}))
                .unwrap();
            return Ok(());
        }
        content => content.into_graph()?,
    };
    let graph = file.unweighted();
    assert!(graph.edges().iter().all(|&[a, b]| file.label(a) != file.label(b)));
    vertex_cover::check(&graph, &vertex_cover::greedy(&graph).0).unwrap();
    match file.graph() {
        Weighted::Integers(graph) => {
            spanning_tree::check(graph, &spanning_tree::minimum(graph).unwrap()).unwrap()
        }
        Weighted::Floats(graph) => {
            spanning_tree::check(graph, &spanning_tree::minimum(graph).unwrap()).unwrap()
        }
        _ => {}
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    // A Hufflane stream can unpack to gigabytes, and has a target of its own.
    if !text.starts_with(b"\xB7\x4C") {
        let of_sets = set_cover::Format::ALL
            .iter()
            .map(|named| Some(named.1))
            .chain([None])
            .map(|format| sets(text, format));
        let of_graphs = graph::Format::ALL
            .iter()
            .map(|named| Some(named.1))
            .chain([None])
            .map(|format| graphs(text, format));
        of_sets
            .chain(of_graphs)
            .filter_map(Result::err)
            .for_each(|error| assert!(!error.to_string().is_empty()));
    }
});
