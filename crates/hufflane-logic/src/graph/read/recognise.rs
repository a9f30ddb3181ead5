//! Telling a graph's format from its first lines and its name.

use super::dimacs;
use super::options::Format;
use crate::input::message::{Setting, message};
use crate::input::{Input, Line, ReadError, ReadErrorKind, integer, is_number, is_remark, quoted};

/// The start of the text, in lower case, with single blanks between its words.
fn opening(input: &mut Input) -> Result<String, ReadError> {
    let lines = input.preview()?.filter(|&line| !is_remark(line) && !line.bytes.starts_with(b"//"));
    let words = lines
        .flat_map(Line::words)
        .take(200)
        .map(|word| String::from_utf8_lossy(&word[..word.len().min(200)]).to_lowercase());
    Ok(Vec::from_iter(words).join(" "))
}

/// The name of a format that is not read, and what reads it in NetworkX.
fn foreign(opening: &str, extension: &str) -> Option<(&'static str, &'static str)> {
    let starts = |marks: &[&str]| marks.iter().any(|mark| opening.starts_with(mark));
    let is_dot = opening.split_once('{').is_some_and(|(head, rest)| {
        head.split_whitespace().take(2).any(|word| word == "graph" || word == "digraph")
            && !rest.starts_with(['\'', '}'])
    });
    Some(match extension {
        _ if starts(&["graph [", "graph["])
            || (starts(&["creator "]) && opening.contains("graph [")) =>
        {
            ("GML", "read_gml")
        }
        _ if starts(&["*vertices", "*network"]) => ("Pajek", "read_pajek"),
        _ if is_dot && starts(&["graph", "digraph", "strict "]) => ("DOT", "nx_pydot.read_dot"),
        _ if starts(&["<"]) && opening.contains("<gexf") => ("GEXF", "read_gexf"),
        _ if starts(&["leda.graph"]) => ("LEDA", "read_leda"),
        _ if starts(&["{\"", "{ \"", "[{", "[ {", "[[", "[ ["]) => ("JSON", "node_link_graph"),
        "g6" => ("graph6", "read_graph6"),
        "s6" => ("sparse6", "read_sparse6"),
        "adjlist" => ("an adjacency list", "read_adjlist"),
        "gml" => ("GML", "read_gml"),
        "dot" | "gv" => ("DOT", "nx_pydot.read_dot"),
        _ => return None,
    })
}

/// In LGL, a line `# vertex` heads a line for each neighbour, which may have a weight.
fn is_lgl<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let lines = Vec::from_iter(lines.take(1000).map(|line| Vec::from_iter(line.words().take(3))));
    let is_head = |words: &&Vec<&[u8]>| matches!(words[..], [b"#", _]);
    let is_weight = |word: &[u8]| str::from_utf8(word).is_ok_and(is_number);
    let is_neighbour = |words: &Vec<&[u8]>| match words[..] {
        [name] => !name.iter().any(|byte| b"#,;|".contains(byte)),
        [name, weight] => !name.starts_with(b"#") && is_weight(weight),
        _ => false,
    };
    let is_vertex = |head: &Vec<&[u8]>| lines.iter().any(|words| words[0] == head[1]);
    lines.first().is_some_and(|first| is_head(&first))
        && lines.iter().all(|words| is_head(&words) || is_neighbour(words))
        && (lines.iter().filter(is_head).any(is_vertex)
            || lines.iter().any(|words| words.len() == 1 && !is_weight(words[0]))
            || lines
                .iter()
                .any(|words| words.len() == 2 && !is_head(&words) && !is_weight(words[0]))
                && lines.iter().filter(is_head).count() > 1)
}

/// `None` for what is a table unless it turns out to be METIS.
pub(super) fn format(input: &mut Input) -> Result<Option<Format>, ReadError> {
    let extension = input.extension().to_owned();
    let opening = opening(input)?;
    if opening.starts_with('<') && opening.contains("<graphml") {
        return Ok(Some(Format::GraphMl));
    }
    if let Some((name, reader)) = foreign(&opening, &extension) {
        let message = format!(
            "this is {name}, which is not read; save it as GraphML or CSV, for example with NetworkX's {reader} and write_graphml"
        );
        return Err(ReadError::new(ReadErrorKind::Syntax, None, message));
    }
    if extension == "gmt" {
        return Err(ReadError::of_file(
            "this is GMT, which holds sets and no graph; it can be read for a set cover",
        ));
    }
    if extension == "lgl" || is_lgl(input.preview()?) {
        return Err(ReadError::of_file(message!(
            "this is LGL, which is not read; save it as GraphML or CSV, for example with igraph's Read_Lgl and write_graphml. If its `#` lines are comments, use ",
            Setting::Format("snap")
        )));
    }
    if opening.starts_with("<?xml") {
        return Ok(Some(Format::GraphMl));
    }
    if (opening.contains("edge_weight_type") || opening.contains("edge_data_format"))
        && opening.contains("dimension")
    {
        return Ok(Some(Format::Tsplib));
    }
    let lines = input.preview()?;
    let words = |line: Line| -> Vec<Vec<u8>> {
        line.words().take(5).map(<[u8]>::to_ascii_lowercase).collect()
    };
    if lines.clone().next().is_some_and(|line| words(line)[0].ends_with(b"%matrixmarket")) {
        return Ok(Some(Format::MatrixMarket));
    }
    let first = lines
        .clone()
        .find(|line| !matches!(line.first_byte(), Some(b'c' | b'%' | b'#')))
        .map(words)
        .unwrap_or_default();
    if let [p, kind, vertices, _, ..] = &first[..]
        && p == b"p"
        && integer(vertices).is_some()
    {
        let format = dimacs::KINDS
            .iter()
            .find(|(_, words)| words.iter().any(|word| word.as_bytes() == kind));
        let unknown = || {
            ReadError::new(
                ReadErrorKind::UnknownFormat,
                None,
                format!("the header's {} names no format of graphs", quoted(kind)),
            )
        };
        return format.map(|&(format, _)| Some(format)).ok_or_else(unknown);
    }
    Ok(match extension.as_str() {
        "graph" | "metis" => Some(Format::Metis),
        "graphml" => Some(Format::GraphMl),
        "tsp" => Some(Format::Tsplib),
        "mtx" => Some(Format::MatrixMarket),
        "clq" | "mis" | "col" | "dimacs" => Some(Format::Dimacs),
        "gr" => Some(Format::Pace),
        "csv" | "tsv" | "edges" | "edgelist" | "el" | "snap" => Some(Format::Csv),
        _ => None,
    })
}
