//! Edge lists, from SNAP's to a spreadsheet's: two labels a row, and perhaps a weight.

use super::GraphFile;
use super::collector::Collector;
use super::metis;
use crate::input::{
    Input, Line, ReadError, ReadErrorKind, Separator, Table, is_heading, is_number, is_remark,
    quoted,
};
use crate::labels::{Labels, Names, plain_number};

const SOURCE_HEADINGS: &str = "source from src start origin tail fromnodeid";
const TARGET_HEADINGS: &str = "target to dst dest destination end head tonodeid";
const END_HEADINGS: &str = "node vertex u v";
const NUMBERING_HEADINGS: &str = "id edge index no";
const WEIGHT_HEADINGS: &str = "weight cost length distance dist value w";

/// Which columns hold what.
struct Layout {
    title_rows: usize,
    has_header: bool,
    ends: [usize; 2],
    weight: Option<usize>,
    width: usize,
    /// Whether the header told the columns apart, so that others can be ignored.
    is_named: bool,
}

impl Layout {
    fn of(rows: &[Vec<String>], input: &mut Input) -> Self {
        let is_title = |row: &&Vec<String>| -> bool { row.len() == 1 && !is_number(&row[0]) };
        let title_rows =
            rows.iter().take(rows.len().saturating_sub(1)).take_while(is_title).count();
        let (first, body) = rows[title_rows..]
            .split_first()
            .map_or((&[][..], &[][..]), |(first, body)| (first, body));
        let has_header = is_header(first, body, input);
        // Data frames are saved with their row numbers first, under an empty heading.
        let skip = usize::from(has_header && first.len() > 2 && first[0].is_empty());
        let named = named_ends(first).filter(|_| has_header);
        let ends = named.unwrap_or([skip, skip + 1]);
        let mut others = (skip..first.len()).filter(|column| !ends.contains(column));
        let mut weight = others
            .clone()
            .find(|&column| has_header && is_heading(&first[column], WEIGHT_HEADINGS));
        if let (None, Some(only), None) = (weight, others.next(), others.next()) {
            let has_numbers =
                body.iter().any(|row| row.get(only).is_some_and(|cell| is_number(cell)));
            weight = (!has_header
                || (has_numbers && !is_heading(&first[only], NUMBERING_HEADINGS)))
            .then_some(only);
            if weight.is_some() && named.is_some() {
                input.warn(
                    None,
                    format!(
                        "the column {} is taken for the weights",
                        quoted(first[only].as_bytes())
                    ),
                );
            }
        }
        Self {
            title_rows,
            has_header,
            ends,
            weight,
            width: first.len(),
            is_named: named.is_some() || skip == 1,
        }
    }
}

/// The columns that headings mark as an edge's two ends.
fn named_ends(row: &[String]) -> Option<[usize; 2]> {
    let columns =
        |words: &'static str| (0..row.len()).filter(move |&column| is_heading(&row[column], words));
    let directed = || -> Option<[usize; 2]> {
        Some([columns(SOURCE_HEADINGS).next()?, columns(TARGET_HEADINGS).next()?])
    };
    directed().or_else(|| columns(END_HEADINGS).collect::<Vec<_>>().try_into().ok())
}

/// Warns where the other reading is plausible too.
fn is_header(first: &[String], body: &[Vec<String>], input: &mut Input) -> bool {
    if first.len() < 2 || first.iter().any(|cell| is_number(cell)) {
        return false;
    }
    let recurs = first[..2].iter().any(|cell| {
        !cell.is_empty() && body.iter().any(|row| row.iter().take(2).any(|other| other == cell))
    });
    let heads_numbers = |column: usize| -> bool {
        !body.is_empty()
            && body.iter().all(|row| row.get(column).is_some_and(|cell| is_number(cell)))
    };
    // Vertices are often called `u`, `v` or `node1` themselves.
    let is_like_body = body.iter().flatten().any(|cell| is_heading(cell, END_HEADINGS));
    let is_named = named_ends(first)
        .is_some_and(|[a, _]| !(is_like_body && is_heading(&first[a], END_HEADINGS)));
    let is_header =
        is_named || (first.len() > 2 && heads_numbers(2)) || (heads_numbers(0) && heads_numbers(1));
    let start = quoted(first[0].as_bytes());
    if is_header && recurs {
        input.warn(None, format!("the first row, from {start}, is taken for a header, though a vertex has such a name"));
    } else if !is_header && !recurs && !body.is_empty() {
        input.warn(None, format!("the first row, from {start}, is taken for an edge; a header would be `source,target`"));
    }
    is_header
}

/// Labels stand for themselves while they are small numbers, and go through a table after that.
#[derive(Default)]
struct Vertices(Option<Names>);

impl Vertices {
    fn of_edge(&mut self, labels: [&str; 2], edges: &mut [[u32; 2]]) -> [u32; 2] {
        if self.0.is_none()
            && let [Some(a), Some(b)] = labels.map(|label| u32::try_from(plain_number(label)?).ok())
        {
            return [a, b];
        }
        let names = self.0.get_or_insert_with(|| {
            let mut names = Names::default();
            edges
                .as_flattened_mut()
                .iter_mut()
                .for_each(|end| *end = names.index_of(&end.to_string()));
            names
        });
        labels.map(|label| names.index_of(label))
    }
}

/// `may_be_metis` is for a file whose format nobody named.
pub(super) fn read(
    input: &mut Input,
    separator: Separator,
    may_be_metis: bool,
) -> Result<GraphFile, ReadError> {
    let mut table = Table::new(separator);
    let layout = Layout::of(&table.preview(input)?, input);
    let first = input.preview()?.find(|&line| !is_remark(line) || line.first_byte() == Some(b'#'));
    let metis_header =
        first.filter(|_| may_be_metis).and_then(|line| metis::Header::parse(line).ok());
    let doubt = |error: ReadError| -> ReadError {
        if metis_header.is_some() {
            error.with_doubt("that is no edge list, and the file may be METIS")
        } else {
            error
        }
    };

    let (mut collector, mut vertices, mut rows, mut first_title) =
        (Collector::default(), Vertices::default(), 0, None);
    // The lines of the first row and the last.
    let mut span = (0, 0);
    while let Some(line) = input.next_line()? {
        if !table.split(line)? {
            continue;
        }
        rows += 1;
        span = (if rows == 1 { line.number } else { span.0 }, line.number);
        if rows <= layout.title_rows {
            first_title.get_or_insert(line.number);
        } else if rows > layout.title_rows + usize::from(layout.has_header) {
            check_width(line, &table, &layout).map_err(doubt)?;
            let [a, b] = vertices
                .of_edge(layout.ends.map(|column| table.field(column)), &mut collector.edges);
            collector.edge(line, a, b)?;
            if let Some(column) = layout.weight {
                collector.weight(line, Some(table.field(column).as_bytes()))?;
            }
        }
    }
    if first_title.is_some() {
        input.warn(first_title, "this row is taken for a title".to_owned());
    }
    if let (None, [[first, second], rest @ ..]) = (&vertices.0, &collector.edges[..]) {
        let is_within_first = rest.as_flattened().iter().all(|end| end <= first);
        let fits = |header: metis::Header| -> bool {
            header.numbers() == (rest.len() * layout.width) as u128
                && rest.len() <= header.vertices as usize
        };
        // With no empty line, row i would be vertex i, which is not its own neighbour.
        let names_itself = span.1 - span.0 == rest.len() as u64
            && layout.width == 2
            && rest.iter().zip(1..).any(|(row, vertex)| row.contains(&vertex));
        if is_within_first && !rest.is_empty() && !names_itself && metis_header.is_some_and(fits) {
            return Err(ReadError::new(
                ReadErrorKind::UnknownFormat,
                None,
                "the file fits both the format snap and the format metis",
            ));
        }
        if is_within_first && may_be_metis && *second as usize == rest.len() {
            input.warn(None, format!("the first row is taken for an edge, though it could count {first} vertices and {second} edges"));
        }
    }
    let (labels, count) = match vertices.0 {
        None => Labels::compact(collector.edges.as_flattened_mut()),
        Some(names) => {
            names.warn_of_look_alikes(input);
            let count = names.len();
            (names.into_labels(), count)
        }
    };
    collector.finish(input, labels, count, separator)
}

fn check_width(line: Line, table: &Table, layout: &Layout) -> Result<(), ReadError> {
    let (found, width) = (table.len(), layout.width);
    if table.field(0).ends_with(':') && table.separator == Separator::Blanks {
        Err(line.error("this looks like an adjacency list; write one edge on each line"))
    } else if found == 1 && is_number(table.field(0)) {
        Err(line.error("an edge needs two vertices; if this number is a count, remove its line"))
    } else if layout.ends.iter().any(|&column| table.field(column).is_empty()) {
        Err(line.error("an edge needs two vertices, and one is missing"))
    } else if found > width || (found < width && !layout.is_named) {
        Err(line.error(format!("this row has {found} fields, and the first has {width}")))
    } else if width > 3 && !layout.is_named {
        Err(line.error(format!("this row has {width} fields; an edge has 2 or 3, unless a header names `source` and `target`")))
    } else {
        Ok(())
    }
}
