//! Sites from distances: a site is the set of the places that are within reach of it.

use std::collections::HashSet;

use super::collector::Collector;
use super::{Instance, Problem, too_large};
use crate::graph::read::{is_table, matrix, points};
use crate::graph::{self, Content, Format, GraphFile, PointFile, ReadOptions, Weighted};
use crate::input::table::graph_shape::{Matrix, is_nothing};
use crate::input::table::headings::{self, is_heading, mentions};
use crate::input::table::site_shape::{Oblong, Pairs, Shape};
use crate::input::{Decimals, Input, Line, ReadError, Sample, Separator, Table, is_number, quoted};
use crate::labels::{Label, Names, Namesakes};
use crate::set_cover::Error;

/// For what was read already, and so has no line left to blame.
const NO_LINE: Line = Line { bytes: b"", number: 1 };

struct Sites {
    collector: Collector,
    reach: f64,
    no_edge: Option<f64>,
    distances: Decimals,
}

impl Sites {
    fn is_near(&self, distance: f64) -> Result<bool, String> {
        if self.no_edge == Some(distance) {
            return Ok(false);
        }
        let refusal = || {
            format!(
                "the distance {distance} is negative; if it stands for an unknown one, use <<no_edge {distance}>>"
            )
        };
        if distance < 0.0 { Err(refusal()) } else { Ok(distance <= self.reach) }
    }

    fn is_near_by(&mut self, line: Line, cell: &str) -> Result<bool, ReadError> {
        if Matrix::is_gap(cell) {
            return Ok(false);
        }
        let distance = self.distances.parse(line, "a distance", Some(cell.as_bytes()))?;
        self.is_near(distance.to_f64()).map_err(|problem| line.error(problem))
    }

    /// The site is one to choose and the place one to cover, however far apart they are.
    fn pair(
        &mut self,
        line: Line,
        [site, place]: [&str; 2],
        cost: Option<&str>,
        is_near: bool,
    ) -> Result<(), ReadError> {
        if place.is_empty() {
            return Err(line.error("the place has no name"));
        }
        self.collector.require(line, [place].into_iter());
        self.collector.add_set(line, site, cost, is_near.then_some(place).into_iter())
    }

    /// Each place is a site, which covers itself and those in its list.
    fn network<'a>(
        &mut self,
        label: impl Fn(u32) -> Label<'a>,
        near: Vec<Vec<u32>>,
        costs: &[(String, u64)],
    ) -> Result<(), ReadError> {
        let names = Vec::from_iter((0..near.len() as u32).map(|place| label(place).to_string()));
        self.collector.require(NO_LINE, names.iter().map(String::as_str));
        for (site, (name, others)) in names.iter().zip(near).enumerate() {
            let (cost, line) = costs.get(site).map_or((None, NO_LINE), |(cost, number)| {
                (Some(cost.as_str()), Line { number: *number, ..NO_LINE })
            });
            let places = others.into_iter().map(|place| names[place as usize].as_str());
            self.collector.add_set(line, name, cost, places.chain([name.as_str()]))?;
        }
        Ok(())
    }

    /// A distance holds both ways, unless the other way has its own.
    fn links<'a>(
        &mut self,
        label: impl Fn(u32) -> Label<'a>,
        places: u32,
        links: &[([u32; 2], bool)],
        costs: &[(String, u64)],
    ) -> Result<(), ReadError> {
        let given: HashSet<[u32; 2]> = links.iter().map(|link| link.0).collect();
        let mut near = vec![Vec::new(); places as usize];
        for &([from, to], _) in links.iter().filter(|link| link.1) {
            near[from as usize].push(to);
            near[to as usize].extend((!given.contains(&[to, from])).then_some(from));
        }
        self.network(label, near, costs)
    }

    fn graph(&mut self, file: &GraphFile) -> Result<(), ReadError> {
        let distances: Vec<f64> = match file.graph() {
            Weighted::Integers(graph) => {
                graph.weights().iter().map(|&weight| weight as f64).collect()
            }
            Weighted::Floats(graph) => graph.weights().to_vec(),
            Weighted::No(_) => return Err(ReadError::of_file("the file gives no distances")),
        };
        let (places, edges) = file.outline();
        let links = edges
            .iter()
            .zip(distances)
            .map(|(&ends, distance)| Ok((ends, self.is_near(distance)?)));
        let links: Vec<_> = links.collect::<Result<_, String>>().map_err(ReadError::of_file)?;
        self.links(|place| file.label(place), places, &links, &[])
    }

    fn points(&mut self, file: &PointFile, costs: &[(String, u64)]) -> Result<(), ReadError> {
        let (mut near, mut members) = (vec![Vec::new(); file.points().len()], 0);
        file.points().for_pairs_within(self.reach, |a, b| {
            near[a as usize].push(b);
            near[b as usize].push(a);
            members += 2;
            members <= Instance::MAX_SIZE
        });
        if members > Instance::MAX_SIZE {
            return Err(too_large(Error::TooLarge));
        }
        self.network(|place| file.label(place), near, costs)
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
            links.push((ends, self.is_near_by(line, table.field(layout.distance))?));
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
                    input.warn(None, format!("{name} is in both columns, so every place is taken for a site, and distances hold both ways; <<column set=COLUMN,elements=COLUMN>> says otherwise"));
                }
                sample.note("each place is a site");
                let (places, labels) = (names.len(), names.into_labels());
                return self.links(|place| labels.get(place), places, &links, &[]);
            }
            input.warn(None, format!("{name} is in both columns, but a site covers only what its own rows say; <<column from=COLUMN,to=COLUMN>> takes every place for a site, and distances both ways"));
        }
        for ((ends, is_near), (cost, number)) in links.into_iter().zip(details) {
            self.pair(
                Line { number, ..NO_LINE },
                ends.map(|end| names.name(end)),
                cost.as_deref(),
                is_near,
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
                let is_near = is_itself || self.is_near_by(line, cell)?;
                self.pair(line, if has_sites_above { [other, &own] } else { [&own, other] }, cost, is_near)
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

    fn table(
        &mut self,
        input: &mut Input,
        options: ReadOptions,
    ) -> Result<(Sample, Separator), ReadError> {
        let (mut table, mut sample) = Sample::open(input)?;
        let shape = Shape::of(&mut sample, options.format == Some(Format::Matrix))?;
        let skipped = sample.skipped_rows();
        match shape {
            Shape::Pairs(layout) => self.pairs(input, &mut table, &mut sample, &layout)?,
            Shape::Square(layout) => {
                self.graph(&matrix::read(input, &mut table, &layout, skipped, options)?)?
            }
            Shape::Points { layout, cost } => {
                let mut costs = Vec::new();
                let file = points::read(input, &mut table, &layout, skipped, |table, line| {
                    costs.extend(cost.map(|column| (table.field(column).to_owned(), line.number)));
                    Ok(())
                })?;
                self.collector.decimals = Decimals::like(costs.iter().map(|cost| cost.0.as_str()));
                self.points(&file, &costs)?;
            }
            Shape::Oblong(layout) => self.oblong(input, &mut table, skipped, layout)?,
        }
        self.distances.check(table.separator)?;
        Ok((sample, table.separator))
    }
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
    let mut sites = Sites {
        collector: Collector::new(input),
        reach,
        no_edge: options.no_edge,
        distances: Decimals::default(),
    };
    let mut read = None;
    if is_table(input, options.format)? {
        read = Some(sites.table(input, options)?);
    } else {
        match graph::read_with(input, options.needs_weights(true))? {
            Content::Graph(file) => sites.graph(&file)?,
            Content::Points(file) => sites.points(&file, &[])?,
        }
    }
    let mut problem = sites
        .collector
        .into_problem(input, read.as_ref().map_or(Separator::Blanks, |read| read.1))?;
    problem
        .uncovered
        .iter_mut()
        .for_each(|(_, name)| *name += &format!(": no site is within {reach} of it"));
    let counts = format!("{}, within {reach}", problem.counts());
    match read {
        Some((sample, _)) => sample.report(input, counts),
        None => input.describe(counts),
    }
    Ok(problem)
}
