//! The three formats with a `p` header: DIMACS, PACE and DIMACS shortest paths.

use super::collector::Collector;
use super::file::GraphFile;
use super::options::{Format, ReadOptions};
use super::vertex_weights::Gathered;
use crate::input::{Input, ReadError};

/// The words after `p` that stand for each format.
pub(super) const KINDS: [(Format, &[&str]); 3] = [
    (Format::Dimacs, &["edge", "edges", "col", "clq"]),
    (Format::Pace, &["td", "tw", "vc", "ds"]),
    (Format::DimacsShortestPath, &["sp"]),
];

pub(super) fn read(
    input: &mut Input,
    format: Format,
    options: ReadOptions,
) -> Result<GraphFile, ReadError> {
    let kinds = KINDS.iter().find(|kind| kind.0 == format).map_or(KINDS[0].1, |kind| kind.1);
    let header = format!("the header `p {} VERTICES EDGES`", kinds[0]);
    // Some well-known files start their edges with `p`.
    let tags: &[u8] = match format {
        Format::Dimacs => b"ep",
        Format::DimacsShortestPath => b"a",
        _ => b"",
    };
    let (mut collector, mut declared, mut is_weighted, mut vertex_weights) =
        (Collector::new(options), None, None, Gathered::new(options));
    let mut has_geometry = false;
    while let Some(line) = input.next_line()? {
        let (first, vertices) = match (line.first_byte(), declared) {
            (None | Some(b'c' | b'%' | b'#'), _) => continue,
            (Some(first), Some((vertices, _))) => (first, vertices),
            (Some(_), None) => {
                declared = Some(line.problem_header(kinds, &header)?);
                continue;
            }
        };
        let mut words = line.words();
        // These say how the graph was made. After a line `d`, the lines `v` have coordinates.
        let is_parameter = matches!(first, b'x' | b'd') || (has_geometry && first == b'v');
        if format == Format::Dimacs
            && is_parameter
            && words.clone().next().is_some_and(|tag| tag.len() == 1)
        {
            has_geometry |= first == b'd';
            continue;
        }
        if format == Format::Dimacs && matches!(first, b'n' | b'v') {
            if vertex_weights.notice(Some(line.number)) {
                words
                    .next()
                    .filter(|tag| tag.len() == 1)
                    .ok_or_else(|| line.error("expected `n VERTEX WEIGHT`"))?;
                let vertex = line.numbered(words.next_integer(), "vertex", vertices)?;
                vertex_weights.add(line, &vertex.to_string(), words.next())?;
                line.end(words)?;
            }
            continue;
        }
        if let Some(&usual) = tags.first() {
            let tag = words.next();
            if !tags.contains(&first) || tag.is_none_or(|tag| tag.len() > 1) {
                return Err(line.expected(&format!("`{}` and an edge", char::from(usual)), tag));
            }
        }
        let a = line.numbered(words.next_integer(), "vertex", vertices)?;
        collector.edge(line, a, line.numbered(words.next_integer(), "vertex", vertices)?)?;
        if *is_weighted.get_or_insert(
            format == Format::DimacsShortestPath
                || (format == Format::Dimacs && words.clone().next().is_some()),
        ) {
            collector.weight(line, words.next())?;
        }
        line.end(words)?;
    }
    let (vertices, edges) = declared.ok_or_else(|| input.error(format!("expected {header}")))?;
    input.check_count("edges", edges, collector.edges.len() as u64);
    // The format says that a vertex with no line weighs 1.
    vertex_weights.attach(collector.finish_numbered(input, vertices)?, Some(1.0), input)
}
