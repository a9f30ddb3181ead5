//! METIS files: line i after the header lists the neighbours of vertex i, and may be empty.

use super::collector::{Collector, fingerprint};
use super::file::GraphFile;
use super::options::ReadOptions;
use super::vertex_weights::Gathered;
use crate::input::message::{Setting, message};
use crate::input::{Input, Line, ReadError, ReadErrorKind, integer};

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub vertices: u32,
    edges: u64,
    has_edge_weights: bool,
    /// The size and weights that each line starts with.
    leading_numbers: u64,
    weights: u64,
}

impl Header {
    pub fn parse(line: Line) -> Result<Self, ReadError> {
        let mut words = line.words();
        let (vertices, edges) =
            (line.size(words.next(), "vertices")?, line.count(words.next(), "edges")?);
        let flags = words.next().unwrap_or(b"0");
        let flags = integer(flags)
            .filter(|flags| [0, 1, 10, 11, 100, 101, 110, 111].contains(flags))
            .ok_or_else(|| {
                line.expected("up to three binary digits for METIS's format", Some(flags))
            })? as u64;
        let weights = words.next().map_or(Ok(1), |word| line.size(Some(word), "vertex weights"))?;
        let weights = flags / 10 % 10 * u64::from(weights);
        line.end(words)?;
        Ok(Self {
            vertices,
            edges,
            has_edge_weights: flags % 10 == 1,
            leading_numbers: flags / 100 + weights,
            weights,
        })
    }

    /// How many numbers the rest of the file has.
    pub fn numbers(&self) -> u128 {
        (u128::from(self.edges) << (1 + u8::from(self.has_edge_weights)))
            + u128::from(self.leading_numbers) * u128::from(self.vertices)
    }
}

pub(super) fn read(input: &mut Input, options: ReadOptions) -> Result<GraphFile, ReadError> {
    let (mut collector, mut header, mut vertex) = (Collector::new(options), None::<Header>, 0);
    // Each edge is listed from both ends. These sums cancel if so, and all but surely not otherwise.
    let (mut mentions, mut imbalance) = (0, 0_u64);
    let mut vertex_weights = Gathered::new(options);
    while let Some(line) = input.next_line()? {
        let header = match (line.first_byte(), header) {
            (Some(b'%'), _) | (None, None) => continue,
            (None, Some(header)) if vertex == header.vertices => continue,
            (_, Some(header)) if vertex == header.vertices => {
                return Err(line.error(format!(
                    "as a METIS file, this has more lines than its {vertex} vertices"
                )));
            }
            (_, Some(header)) => header,
            (_, None) => {
                header = Some(Header::parse(line)?);
                continue;
            }
        };
        vertex += 1;
        let mut words = line.words();
        for place in 1..=header.leading_numbers {
            let word = words.next();
            line.count(word, "a vertex's weight, which is whole in METIS")?;
            if place == header.leading_numbers && header.weights > 0 && vertex_weights.notice(None)
            {
                if header.weights > 1 {
                    return Err(line.error(message!(
                        format!("each vertex has {} weights", header.weights),
                        "; give one in a table, with ",
                        Setting::Weights
                    )));
                }
                vertex_weights.add(line, &vertex.to_string(), word)?;
            }
        }
        while let Some(number) = words.next_integer() {
            let neighbour = line.numbered(Some(number), "vertex", header.vertices)?;
            let weight = if header.has_edge_weights { words.next() } else { None };
            mentions += 1;
            imbalance = imbalance
                .wrapping_add(fingerprint(vertex, neighbour))
                .wrapping_sub(fingerprint(neighbour, vertex));
            collector.edge(line, vertex, neighbour)?;
            if header.has_edge_weights {
                collector.weight(line, weight)?;
            }
        }
    }
    let header = header.ok_or_else(|| input.error("the header `VERTICES EDGES` is missing"))?;
    if imbalance != 0 {
        let cause = if vertex < header.vertices {
            "it seems cut short"
        } else {
            "a line may be missing or out of place"
        };
        let message = format!("as a METIS file, this lists some edge from one end only; {cause}");
        return Err(ReadError::new(ReadErrorKind::UnknownFormat, None, message));
    }
    input.check_count("edges", header.edges, mentions / 2);
    vertex_weights.attach(collector.finish_numbered(input, header.vertices)?, None, input)
}
