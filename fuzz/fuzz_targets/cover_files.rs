//! Any text into the readers of sets and graphs. What they accept is solved and checked.
#![no_main]

use fastrand::Rng;
use hufflane_fuzz::{MAGIC, choices_for};
use hufflane_logic::graph::{self, Content, GraphFile, ReadOptions, VertexWeights, Weighted};
use hufflane_logic::input::{Column, Input, ReadError, Role, TableOptions};
use hufflane_logic::vertex_cover::weighted;
use hufflane_logic::{set_cover, spanning_tree, vertex_cover};

const EXTENSIONS: &str = "csv tsv json hgr graph graphml tsp mtx clq gr gml net edgelist";

fn sets(mut input: Input, format: Option<set_cover::Format>) -> Result<(), ReadError> {
    let problem = set_cover::read(&mut input, format)?;
    let cover = set_cover::greedy(problem.instance()).unwrap();
    set_cover::check(problem.instance(), &cover).unwrap();
    assert!(problem.in_file_units(cover.lower_bound) <= problem.cost(&cover));
    assert!(cover.chosen.iter().all(|&set| !problem.label(set).to_string().is_empty()));
    Ok(())
}

fn graphs(mut input: Input, format: Option<graph::Format>, rng: &mut Rng) -> Result<(), ReadError> {
    let keeps_loops = rng.u8(..4) == 0;
    let options = ReadOptions::new(format)
        .needs_weights(rng.u8(..3) > 0)
        .keep_loops(keeps_loops)
        .vertex_weights(rng.bool())
        .zero_edges(rng.bool());
    let file = match graph::read_with(&mut input, options)? {
        Content::Points(file) => {
            spanning_tree::check_points(file.points(), &file.points().minimum_tree(|_| {}))
                .unwrap();
            return Ok(());
        }
        content => content.into_graph()?,
    };
    let graph = file.unweighted();
    for &[a, b] in graph.edges() {
        assert!(if a == b { keeps_loops } else { file.label(a) != file.label(b) });
    }
    vertex_cover::check(&graph, &vertex_cover::greedy(&graph).0).unwrap();
    if let Some(weights) = file.vertex_weights() {
        cover_by_weight(&file, weights);
    }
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

/// Reads distances, and asks what two sites can reach.
fn sites(mut input: Input, format: Option<graph::Format>, rng: &mut Rng) -> Result<(), ReadError> {
    let problem =
        set_cover::read_within(&mut input, rng.u8(..20).into(), ReadOptions::new(format))?;
    let (answer, coverage) = problem.answer(set_cover::Question::Budget(2.0), None).unwrap();
    assert_eq!(problem.served_by(&answer.chosen).unwrap().len(), coverage.unwrap().elements.len());
    Ok(())
}

/// Reads `text` as the places, the sites and the weights.
fn places(text: &[u8]) -> Result<(), ReadError> {
    let places = set_cover::Places::read(&mut Input::new(text)?)?;
    let options = ReadOptions::new(None);
    let mut problem = set_cover::read_sites(&mut Input::new(text)?, &places, 5.0, options)?;
    problem.read_weights(&mut Input::new(text)?)?;
    problem.answer(set_cover::Question::Budget(2.0), None).unwrap();
    Ok(())
}

fn cover_by_weight(file: &GraphFile, weights: &VertexWeights) {
    let (graph, weights) = (file.unweighted(), weights.weights());
    weighted::check(&graph, weights, &weighted::greedy(&graph, weights).unwrap()).unwrap();
}

/// Reads `text` as the weights of a graph with one edge.
fn weight_table(text: &[u8]) -> Result<(), ReadError> {
    let mut edge = Input::new(&b"a b\n"[..]).unwrap();
    let file = graph::read_with(&mut edge, ReadOptions::new(None)).unwrap().into_graph().unwrap();
    cover_by_weight(&file, &graph::read_vertex_weights(&mut Input::new(text)?, &file)?);
    Ok(())
}

/// Options that could fit `text`: roles that go together, and headings from its first words.
fn table_options(text: &[u8], role_groups: &[&[Role]], rng: &mut Rng) -> TableOptions {
    let text = String::from_utf8_lossy(text);
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let words: Vec<&str> = words.take(6).collect();
    let separator = |rng: &mut Rng| *rng.choice(b",,;\t |:").unwrap();
    let mut options = TableOptions::new().transpose(rng.u8(..4) == 0);
    if rng.bool() {
        options = options.header(rng.bool());
    }
    if rng.u8(..4) == 0 {
        options = options.delimiter(separator(rng));
    }
    if rng.u8(..4) == 0 {
        options = options.list_separator(separator(rng));
    }
    if let Some(&name) = rng.choice(&words).filter(|_| rng.u8(..8) == 0) {
        options = options.universe(name);
    }
    let stray = (rng.u8(..16) == 0).then(|| rng.choice(Role::ALL).unwrap().1);
    let roles = rng.choice(role_groups).unwrap().iter().copied().chain(stray);
    for (usual_place, role) in roles.enumerate() {
        let place = if rng.u8(..4) == 0 { rng.usize(..6) } else { usual_place };
        options = match (rng.u8(..4), words.get(place)) {
            (0, _) => options,
            (1, Some(&word)) => options.column(role, Column::Heading(word.into())),
            _ => options.column(role, Column::Number(place + 1)),
        };
    }
    options
}

/// Reads `text` as a user would: as it is, as one stated format, and with options for a table.
fn read_in_three_ways<Format: Copy>(
    text: &[u8],
    formats: &[(&str, Format)],
    role_groups: &[&[Role]],
    read: impl Fn(Input, Option<Format>, &mut Rng) -> Result<(), ReadError>,
) {
    let rng = &mut choices_for(text);
    let extension = rng.choice(Vec::from_iter(EXTENSIONS.split(' '))).unwrap();
    let name = if rng.u8(..4) == 0 { format!("file.{extension}") } else { String::new() };
    let stated = rng.choice(formats).map(|named| named.1);
    let ways = [
        (None, TableOptions::new()),
        (stated, TableOptions::new()),
        (stated.filter(|_| rng.u8(..4) == 0), table_options(text, role_groups, rng)),
    ];
    for (format, options) in ways {
        let result = Input::new(text)
            .and_then(|input| read(input.named(&name).with_table_options(options), format, rng));
        assert!(result.err().is_none_or(|error| !error.to_string().is_empty()));
    }
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    use Role::*;
    // A Hufflane stream can unpack to gigabytes, and has a target of its own.
    if !text.starts_with(MAGIC) {
        let of_sets: [&[Role]; 4] =
            [&[], &[Set, Elements], &[Set, Cost, Elements], &[Set, Cost, Elements, Elements]];
        read_in_three_ways(text, set_cover::Format::ALL, &of_sets, |input, format, _| {
            sets(input, format)
        });
        let of_graphs: [&[Role]; 5] =
            [&[], &[From, To, Weight], &[X, Y], &[Name, X, Y, Z], &[Name, Latitude, Longitude]];
        read_in_three_ways(text, graph::Format::ALL, &of_graphs, graphs);
        let of_sites: [&[Role]; 4] = [&[], &[Set, Elements, Weight], &[From, To], &[X, Y, Cost]];
        read_in_three_ways(text, graph::Format::ALL, &of_sites, sites);
        for result in [weight_table(text), places(text)] {
            assert!(result.err().is_none_or(|error| !error.to_string().is_empty()));
        }
    }
});
