//! TSPLIB: points, a matrix of their distances, or either with a list of the edges that exist.

use std::collections::{HashMap, HashSet};

use super::collector::Collector;
use super::file::{Content, GraphFile, PointFile};
use super::options::ReadOptions;
use super::points;
use crate::input::{Input, Line, ReadError, Separator, integer, quoted};
use crate::points::Metric;

const METRICS: [(&str, Metric); 5] = [
    ("EUC_2D", Metric::Rounded),
    ("EUC_3D", Metric::Rounded),
    ("CEIL_2D", Metric::RoundedUp),
    ("ATT", Metric::PseudoEuclidean),
    ("GEO", Metric::Geographical),
];

/// The words of a section, with their lines.
type Section = Vec<(String, u64)>;

#[derive(Default)]
struct File {
    dimension: Option<u32>,
    weight_type: String,
    weight_format: String,
    edge_format: String,
    /// The lines of coordinates.
    places: Vec<(Vec<u8>, u64)>,
    weights: Section,
    edges: Option<Section>,
}

fn at(number: u64) -> Line<'static> {
    Line { bytes: b"", number }
}

impl File {
    fn parse(input: &mut Input) -> Result<Self, ReadError> {
        let (mut file, mut section, mut fixed) = (Self::default(), String::new(), None);
        while let Some(line) = input.next_line()? {
            let words =
                line.words().map(|word| (String::from_utf8_lossy(word).into_owned(), line.number));
            if line.first_byte().is_some_and(|byte| byte.is_ascii_alphabetic()) {
                let text = String::from_utf8_lossy(line.bytes).to_uppercase();
                let (key, value) = text.split_once(':').unwrap_or((&text, ""));
                let value = value.trim().to_owned();
                section = key.trim().to_owned();
                match section.as_str() {
                    "DIMENSION" => {
                        file.dimension = Some(line.size(Some(value.as_bytes()), "points")?)
                    }
                    "EDGE_WEIGHT_TYPE" => file.weight_type = value,
                    "EDGE_WEIGHT_FORMAT" => file.weight_format = value,
                    "EDGE_DATA_FORMAT" => file.edge_format = value,
                    "EDGE_DATA_SECTION" => file.edges = Some(Section::new()),
                    "FIXED_EDGES_SECTION" | "FIXED_EDGES" => fixed = Some(line.number),
                    _ => {}
                }
            } else if line.first_byte().is_some() {
                match section.as_str() {
                    "NODE_COORD_SECTION" => file.places.push((line.bytes.to_vec(), line.number)),
                    "EDGE_WEIGHT_SECTION" => file.weights.extend(words),
                    "EDGE_DATA_SECTION" => file.edges.get_or_insert_default().extend(words),
                    _ => {}
                }
            }
        }
        if fixed.is_some() {
            input.warn(
                fixed,
                "the edges that a tour must have are taken for ordinary ones".to_owned(),
            );
        }
        Ok(file)
    }

    fn points(&self, input: &mut Input) -> Result<PointFile, ReadError> {
        let kind = &self.weight_type;
        let &(_, metric) = METRICS.iter().find(|metric| metric.0 == kind).ok_or_else(|| {
            let known = METRICS.map(|metric| metric.0).join(", ");
            ReadError::of_file(format!("the EDGE_WEIGHT_TYPE {} is none of EXPLICIT, {known}; save the distances as a matrix in CSV", quoted(kind.as_bytes())))
        })?;
        if self.places.is_empty() {
            return Err(input.error("expected points after `NODE_COORD_SECTION`"));
        }
        let mut collector = points::Collector::new(metric);
        for (bytes, number) in &self.places {
            let line = Line { bytes, number: *number };
            let mut words = line.words();
            let name = String::from_utf8_lossy(words.next().unwrap_or_default());
            let axes = if kind.ends_with("3D") { 3 } else { 2 };
            collector.add(
                line,
                Some(&name),
                Vec::from_iter((0..axes).map(|_| words.next())).into_iter(),
            )?;
            line.end(words)?;
        }
        if let Some(declared) = self.dimension {
            input.check_count("points", declared.into(), self.places.len() as u64);
        }
        collector.finish(Separator::Blanks)
    }

    /// The pairs of vertices, from 1, in the order in which the matrix gives their weights.
    fn matrix_pairs(&self, size: u32) -> Result<impl Iterator<Item = [u32; 2]>, ReadError> {
        // A triangle by columns has the order of the other one by rows.
        let (has_before, has_own, has_after) = match self.weight_format.as_str() {
            "FULL_MATRIX" => (true, true, true),
            "UPPER_ROW" | "LOWER_COL" => (false, false, true),
            "LOWER_ROW" | "UPPER_COL" => (true, false, false),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => (false, true, true),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => (true, true, false),
            other => {
                let found = quoted(other.as_bytes());
                return Err(ReadError::of_file(format!(
                    "expected an EDGE_WEIGHT_FORMAT such as FULL_MATRIX or UPPER_ROW, found {found}"
                )));
            }
        };
        Ok((1..=size).flat_map(move |row| {
            let first = if has_before { 1 } else { row + u32::from(!has_own) };
            let last = if has_after { size } else { row - u32::from(!has_own) };
            (first..=last).map(move |column| [row, column])
        }))
    }

    /// Each with its line.
    fn listed_edges(
        &self,
        section: &Section,
        size: u32,
    ) -> Result<Vec<([u32; 2], u64)>, ReadError> {
        let (mut edges, mut start) = (Vec::new(), None);
        for (word, line) in section {
            let number = integer(word.as_bytes()).ok_or(word.as_bytes());
            if number == Ok(-1) && (start.is_none() || self.edge_format == "ADJ_LIST") {
                start = None;
                continue;
            }
            let vertex = at(*line).numbered(Some(number), "vertex", size)?;
            edges.extend(start.map(|start| ([start, vertex], *line)));
            start = match start {
                Some(_) if self.edge_format != "ADJ_LIST" => None,
                start => start.or(Some(vertex)),
            };
        }
        match section.last() {
            Some((word, _)) if word == "-1" => Ok(edges),
            _ => Err(ReadError::of_file("the edges do not end with -1; the file seems cut short")),
        }
    }
}

pub(super) fn read(input: &mut Input, options: ReadOptions) -> Result<Content, ReadError> {
    let file = File::parse(input)?;
    let is_explicit = file.weight_type == "EXPLICIT";
    if !is_explicit && file.edges.is_none() {
        return file.points(input).map(Content::Points);
    }
    let size =
        file.dimension.ok_or_else(|| ReadError::of_file("the line `DIMENSION` is missing"))?;
    let listed = file.edges.as_ref().map(|section| file.listed_edges(section, size)).transpose()?;
    let mut collector = Collector::new(options);
    if is_explicit {
        let both_ways = |edges: Vec<([u32; 2], u64)>| {
            HashSet::<[u32; 2]>::from_iter(
                edges.into_iter().flat_map(|([a, b], _)| [[a, b], [b, a]]),
            )
        };
        let (mut pairs, listed) = (file.matrix_pairs(size)?, listed.map(both_ways));
        for (word, line) in &file.weights {
            let (line, word) = (at(*line), Some(word.as_bytes()));
            let [a, b] =
                pairs.next().ok_or_else(|| line.expected("the end of the matrix", word))?;
            if a != b && listed.as_ref().is_none_or(|listed| listed.contains(&[a, b])) {
                collector.edge(line, a, b)?;
                collector.weight(line, word)?;
            }
        }
        if let Some([row, _]) = pairs.next() {
            return Err(input.error(format!("the matrix ends in row {row}; it seems cut short")));
        }
    } else {
        let points = if file.weight_type.is_empty() { None } else { Some(file.points(input)?) };
        let numbers = points.iter().flat_map(|file| {
            (0..file.points().len() as u32).map(|at| (file.label(at).to_string(), at))
        });
        let index_of: HashMap<String, u32> = numbers.collect();
        for ([a, b], line) in listed.unwrap_or_default() {
            collector.edge(at(line), a, b)?;
            if let Some(file) = &points {
                let index = |end: u32| {
                    index_of
                        .get(&end.to_string())
                        .copied()
                        .ok_or_else(|| at(line).error(format!("vertex {end} has no coordinates")))
                };
                let distance = file.points().distance(index(a)?, index(b)?);
                collector.weight(at(line), Some(distance.to_string().as_bytes()))?;
            }
        }
    }
    Ok(Content::Graph(GraphFile {
        is_matrix: is_explicit,
        ..collector.finish_numbered(input, size)?
    }))
}
