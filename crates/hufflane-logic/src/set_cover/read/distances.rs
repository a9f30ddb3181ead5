//! Sites from distances: a site is the set of the places that are within reach of it.

use std::collections::{HashMap, HashSet};

use super::collector::Collector;
use super::coordinates::{Places, Spots};
use super::nearness::{Link, Nearness};
use super::problem::Problem;
use crate::graph::read::{is_table, matrix};
use crate::graph::{self, Content, Format, GraphFile, ReadOptions, Weighted};
use crate::input::message::{Message, Setting, message};
use crate::input::table::graph_shape::{Matrix, is_nothing};
use crate::input::table::headings::{self, is_heading, mentions};
use crate::input::table::site_shape::{Oblong, Pairs, Shape};
use crate::input::{
    Decimals, Input, Line, Names, Namesakes, ReadError, Role, Sample, Separator, Table, is_number,
    quoted,
};
use crate::labels::Label;

/// For what was read already, and so has no line left to blame.
const NO_LINE: Line = Line { bytes: b"", number: 1 };

/// A distance that is given from one place to another, with its length if that is within reach.
type Way = ([u32; 2], Option<f64>);

/// What it means that a distance is given one way, and not back.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WayBack {
    IsTheSame,
    IsOutOfReach,
}

struct Sites {
    collector: Collector,
    reach: f64,
    no_edge: Option<f64>,
    distances: Decimals,
    links: Vec<Link>,
}

impl Sites {
    fn if_near(&self, distance: f64) -> Result<Option<f64>, Message> {
        if self.no_edge == Some(distance) {
            return Ok(None);
        }
        let refusal = || {
            message!(
                "the distance {distance} is negative; if it stands for an unknown one, use ",
                Setting::NoEdge(distance)
            )
        };
        if distance < 0.0 {
            Err(refusal())
        } else {
            Ok(Some(distance).filter(|&distance| distance <= self.reach))
        }
    }

    fn near_by(&mut self, line: Line, cell: &str) -> Result<Option<f64>, ReadError> {
        if Matrix::is_gap(cell) {
            return Ok(None);
        }
        let distance = self.distances.parse(line, "a distance", Some(cell.as_bytes()))?;
        self.if_near(distance.to_f64()).map_err(|problem| line.error(problem))
    }

    /// The site is one to choose and the place one to cover, however far apart they are.
    fn pair(
        &mut self,
        line: Line,
        [site, place]: [&str; 2],
        cost: Option<&str>,
        near: Option<f64>,
    ) -> Result<(), ReadError> {
        if place.is_empty() {
            return Err(line.error("the place has no name"));
        }
        self.collector.require(line, [place].into_iter());
        self.collector.add_set(line, site, cost, near.map(|_| place).into_iter())?;
        self.links
            .extend(near.map(|distance| (self.collector.numbers_of([site, place]), distance)));
        Ok(())
    }

    /// Each place is a site, which covers itself and those that it has a near way to.
    fn network<'a>(
        &mut self,
        input: &mut Input,
        label: impl Fn(u32) -> Label<'a>,
        places: u32,
        ways: &[Way],
        way_back: WayBack,
    ) -> Result<(), ReadError> {
        let names = Vec::from_iter((0..places).map(|place| label(place).to_string()));
        let mut is_near = HashMap::<[u32; 2], bool>::new();
        ways.iter().for_each(|&(ends, near)| *is_near.entry(ends).or_default() |= near.is_some());
        names.iter().try_for_each(|name| self.pair(NO_LINE, [name, name], None, Some(0.0)))?;
        let (mut mirrored, mut lopsided) = (None, None);
        for &([from, to], near) in ways.iter().filter(|way| way.1.is_some()) {
            let [start, end] = [from, to].map(|place| names[place as usize].as_str());
            self.pair(NO_LINE, [start, end], None, near)?;
            match is_near.get(&[to, from]) {
                Some(true) => {}
                None if way_back == WayBack::IsTheSame => {
                    mirrored.get_or_insert([start, end]);
                    self.pair(NO_LINE, [end, start], None, near)?;
                }
                _ => _ = lopsided.get_or_insert([start, end]),
            }
        }
        let shown =
            |pair: Option<[&str; 2]>| pair.map(|pair| pair.map(|name| quoted(name.as_bytes())));
        let has_both_ways =
            || ways.iter().any(|&([from, to], _)| from != to && is_near.contains_key(&[to, from]));
        if let Some([start, end]) = shown(mirrored).filter(|_| has_both_ways()) {
            input.warn(None, message!("some distances are given both ways, but that from {start} to {end} is not, and is taken to hold back too; if there is no way back, give it the distance -1 and use ", Setting::NoEdge(-1.0)));
        }
        let options = input.table_options();
        if let Some([start, end]) =
            shown(lopsided).filter(|_| !options.is_transposed && options.columns.is_empty())
        {
            input.warn(None, message!("{start} reaches {end}, but not the other way, and each distance is taken to lead from the site; ", Setting::Transpose, " says that it leads to the site"));
        }
        Ok(())
    }

    fn graph(&mut self, input: &mut Input, file: &GraphFile) -> Result<(), ReadError> {
        let distances: Vec<f64> = match file.graph() {
            Weighted::Integers(graph) => {
                graph.weights().iter().map(|&weight| weight as f64).collect()
            }
            Weighted::Floats(graph) => graph.weights().to_vec(),
            Weighted::No(graph) if file.is_matrix && graph.edges().is_empty() => Vec::new(),
            Weighted::No(_) => return Err(ReadError::of_file("the file gives no distances")),
        };
        let (places, edges) = file.outline();
        let triangles = [false, true].map(|is_upper| {
            let cells = edges
                .iter()
                .zip(&distances)
                .filter(|([row, column], _)| (row < column) == is_upper);
            Vec::from_iter(
                cells.map(|cell| *cell.1).filter(|&distance| Some(distance) != self.no_edge),
            )
        });
        let is_full = file.is_matrix && triangles.iter().all(|cells| !cells.is_empty());
        let [has_zeros_below, has_zeros_above] =
            triangles.map(|cells| cells.iter().all(|&distance| distance == 0.0));
        if is_full && has_zeros_below != has_zeros_above {
            input.warn(None, message!("one triangle of the matrix has only zeros, which are taken for distances; if they only fill it, use ", Setting::NoEdge(0.0)));
        }
        let is_transposed = input.table_options().is_transposed;
        let mut ways = Vec::new();
        for (&[from, to], distance) in edges.iter().zip(distances) {
            // In a matrix, such a cell is as good as a blank one.
            if !file.is_matrix || Some(distance) != self.no_edge {
                ways.push((
                    if is_transposed { [to, from] } else { [from, to] },
                    self.if_near(distance).map_err(ReadError::of_file)?,
                ));
            }
        }
        self.network(
            input,
            |place| file.label(place),
            places,
            &ways,
            if is_full { WayBack::IsOutOfReach } else { WayBack::IsTheSame },
        )
    }

    fn pairs(
        &mut self,
        input: &mut Input,
        table: &mut Table,
        sample: &mut Sample,
        layout: &Pairs,
    ) -> Result<(), ReadError> {
        let (mut names, mut links, mut details) = (Names::default(), Vec::new(), Vec::new());
        let (mut sites, mut has_distant_twin) = (HashSet::new(), false);
        self.distances = Decimals::like(sample.cells(layout.distance));
        table.for_each_row(input, sample.skipped_rows(), |table, line| {
            table.check_width(line, layout.width)?;
            if layout.ends.iter().any(|&column| table.field(column).is_empty()) {
                return Err(line.error("a distance needs a site and a place, and one is missing"));
            }
            let ends = layout.ends.map(|column| names.index_of(table.field(column)));
            links.push((ends, self.near_by(line, table.field(layout.distance))?));
            has_distant_twin |= ends[0] == ends[1] && !is_nothing(table.field(layout.distance));
            // A site's cost need stand only in its first row.
            let is_new = sites.insert(ends[0]);
            let cost = layout
                .cost
                .map(|column| table.field(column))
                .filter(|cost| is_new || !cost.is_empty());
            details.push((cost.map(str::to_owned), line.number));
            Ok(())
        })?;
        let given: HashSet<[u32; 2]> = links.iter().map(|link| link.0).collect();
        let is_understood = |&[site, place]: &[u32; 2]| {
            sites.contains(&place)
                && !(given.contains(&[place, site]) && given.contains(&[place, place]))
        };
        // A site that is far from the place of its own name is another thing.
        if let Some(([_, both], _)) =
            links.iter().copied().find(|link| is_understood(&link.0)).filter(|_| !has_distant_twin)
        {
            let name = quoted(names.name(both).as_bytes());
            if !layout.is_one_way && layout.cost.is_none() {
                if input.table_options().columns.is_empty() {
                    input.warn(None, message!("{name} is in both columns, so every place is taken for a site, and distances hold both ways; ", Setting::columns_for([Role::Set, Role::Elements]), " says otherwise"));
                }
                sample.note("each place is a site");
                let (places, labels) = (names.len(), names.into_labels());
                return self.network(
                    input,
                    |place| labels.get(place),
                    places,
                    &links,
                    WayBack::IsTheSame,
                );
            }
            input.warn(
                None,
                message!(
                    "{name} is in both columns, but a site covers only what its own rows say; ",
                    Setting::columns_for([Role::From, Role::To]),
                    " takes every place for a site, and distances both ways"
                ),
            );
        }
        for ((ends, near), (cost, number)) in links.into_iter().zip(details) {
            self.pair(
                Line { number, ..NO_LINE },
                ends.map(|end| names.name(end)),
                cost.as_deref(),
                near,
            )?;
        }
        Ok(())
    }

    fn oblong(
        &mut self,
        input: &mut Input,
        table: &mut Table,
        skipped_rows: usize,
        layout: Oblong,
    ) -> Result<(), ReadError> {
        let Oblong { mut columns, has_sites_above, has_row_names, cost, width } = layout;
        let (mut above, mut beside) = (Namesakes::default(), Namesakes::default());
        columns.iter_mut().for_each(|(_, name)| *name = above.distinct(name));
        let (mut rows, mut figures) = (0_u64, Vec::new());
        table.for_each_row(input, skipped_rows, |table, line| {
            table.check_width(line, width)?;
            rows += 1;
            let own = if has_row_names { beside.distinct(table.field(0)) } else { rows.to_string() };
            if mentions(&own, headings::SITE_COST) {
                return Err(line.error("costs are read from a column, beside a row for each site; turn the matrix round, or remove this row"));
            } else if is_heading(&own, headings::FIGURE) {
                figures.push((line.number, quoted(own.as_bytes())));
                return Ok(());
            }
            columns.iter().try_for_each(|(column, other)| {
                let (cell, cost) = (table.field(*column), cost.map(|column| table.field(column)));
                let is_itself = own == *other && !is_number(other) && is_nothing(cell);
                let near = if is_itself { Some(0.0) } else { self.near_by(line, cell)? };
                self.pair(line, if has_sites_above { [other, &own] } else { [&own, other] }, cost, near)
            })
        })?;
        for (line, name) in figures {
            input.warn(
                Some(line),
                format!("the row {name} is taken for no site and no place, and is not used"),
            );
        }
        [above, beside].iter().for_each(|namesakes| namesakes.warn(input));
        Ok(())
    }

    fn finish(self, input: &mut Input, separator: Separator) -> Result<Problem, ReadError> {
        self.distances.check(separator)?;
        Ok(Problem {
            nearness: Some(Nearness::Listed(self.links)),
            ..self.collector.into_problem(input, separator)?
        })
    }

    fn table(
        mut self,
        input: &mut Input,
        options: ReadOptions,
    ) -> Result<(Problem, Sample), ReadError> {
        let (mut table, mut sample) = Sample::open(input)?;
        let shape = Shape::of(&mut sample, options.format == Some(Format::Matrix))?;
        let skipped = sample.skipped_rows();
        match shape {
            Shape::Pairs(layout) => self.pairs(input, &mut table, &mut sample, &layout)?,
            Shape::Square(layout) => {
                let file = matrix::read(input, &mut table, &layout, skipped, options)?;
                self.graph(input, &file)?
            }
            Shape::Points { layout, cost } => {
                let spots = Spots::of_table(input, &mut table, &sample, &layout, cost)?;
                return Ok((spots.into_problem(input, None, self.reach)?, sample));
            }
            Shape::Oblong(layout) => self.oblong(input, &mut table, skipped, layout)?,
        }
        Ok((self.finish(input, table.separator)?, sample))
    }
}

/// Says how the input was read, and why a place is not covered.
fn reported(
    mut problem: Problem,
    input: &mut Input,
    sample: Option<Sample>,
    reach: f64,
) -> Problem {
    problem
        .uncovered
        .iter_mut()
        .for_each(|(_, name)| *name += &format!(": no site is within {reach} of it"));
    let counts = format!("{}, within {reach}", problem.counts());
    match sample {
        Some(sample) => sample.report(input, counts),
        None => input.describe(counts),
    }
    problem
}

/// Reads distances, and makes each site a set of the places that are at most `reach` from it.
///
/// The input is a table of site, place and distance, a matrix, points, or a graph in any format that
/// [`graph::read_with`] reads. Of a graph only single edges count, and no longer paths. As with
/// [`read_partial`](super::read_partial), a place may be out of every site's reach.
///
/// # Errors
/// If the input cannot be read, its shape cannot be told, or a distance is negative.
pub fn read_within(
    input: &mut Input,
    reach: f64,
    options: ReadOptions,
) -> Result<Problem, ReadError> {
    let mut options = options.zero_edges(true).needs_weights(false);
    options.is_directed = true;
    let (collector, no_edge) = (Collector::new(input), options.no_edge);
    let mut sites =
        Sites { collector, reach, no_edge, distances: Decimals::default(), links: Vec::new() };
    if is_table(input, options.format)? {
        let (problem, sample) = sites.table(input, options)?;
        return Ok(reported(problem, input, Some(sample), reach));
    }
    let problem = match graph::read_with(input, options.needs_weights(true))? {
        Content::Graph(file) => {
            sites.graph(input, &file).and_then(|()| sites.finish(input, Separator::Blanks))
        }
        Content::Points(file) => {
            Spots::new(file, Vec::new(), input).into_problem(input, None, reach)
        }
    }?;
    Ok(reported(problem, input, None, reach))
}

/// Reads points, and makes each a site that covers the `places` at most `reach` from it.
///
/// # Errors
/// If the input cannot be read, holds no points, or has another kind of coordinates than the places.
pub fn read_sites(
    input: &mut Input,
    places: &Places,
    reach: f64,
    options: ReadOptions,
) -> Result<Problem, ReadError> {
    let (sites, sample) = Spots::read(input, options, true)?;
    let problem = sites.into_problem(input, Some(places), reach)?;
    Ok(reported(problem, input, sample, reach))
}
