//! Sites and places that are given as points.

use super::collector::parse_cost;
use super::problem::{Problem, too_large};
use crate::graph::read::{is_table, points};
use crate::graph::{self, Content, PointFile, ReadOptions};
use crate::input::message::{Setting, message};
use crate::input::table::graph_shape::Points as Layout;
use crate::input::table::site_shape::Shape;
use crate::input::weights::Source;
use crate::input::{Decimals, Input, Names, ReadError, Role, Sample, Table, counted, quoted};
use crate::labels::Labels;
use crate::set_cover::instance::Error;

/// Points to cover that are apart from the sites, such as the homes that clinics are to reach.
#[derive(Clone, Debug)]
pub struct Places {
    file: PointFile,
    source: Source,
}

/// Points, each with what it costs as a site.
pub(super) struct Spots {
    places: Places,
    costs: Vec<f64>,
}

impl Places {
    /// Reads a table of points, or those of a TSPLIB file.
    ///
    /// # Errors
    /// If the input cannot be read, or holds anything else.
    pub fn read(input: &mut Input) -> Result<Self, ReadError> {
        let (spots, sample) = Spots::read(input, ReadOptions::new(None), false)?;
        let counts = counted(spots.costs.len(), "place", "places");
        match sample {
            Some(sample) => sample.report(input, counts),
            None => input.describe(counts),
        }
        Ok(spots.places)
    }
}

impl Spots {
    /// With `costs` for all points or none.
    pub fn new(file: PointFile, mut costs: Vec<f64>, input: &mut Input) -> Self {
        let mut names = Names::default();
        if let Labels::Names(all) = &file.labels {
            all.iter().for_each(|name| _ = names.index_of(name));
        }
        names.warn_of_look_alikes(input);
        costs.resize(file.points.len(), 1.0);
        let source = Source {
            fingerprint: input.fingerprint(),
            has_bare_rows: matches!(file.labels, Labels::FromOne),
        };
        Self { places: Places { file, source }, costs }
    }

    pub fn of_table(
        input: &mut Input,
        table: &mut Table,
        sample: &Sample,
        layout: &Layout,
        cost: Option<usize>,
    ) -> Result<Self, ReadError> {
        let (mut costs, mut decimals) =
            (Vec::new(), Decimals::like(cost.iter().flat_map(|&column| sample.cells(column))));
        let file = points::read(input, table, layout, sample.skipped_rows(), |table, line| {
            costs.extend(
                cost.map(|column| parse_cost(&mut decimals, line, table.field(column)))
                    .transpose()?,
            );
            Ok(())
        })?;
        decimals.check(table.separator)?;
        Ok(Self::new(file, costs, input))
    }

    /// For an input that must hold points. Only those that `are_sites` have costs.
    pub fn read(
        input: &mut Input,
        options: ReadOptions,
        are_sites: bool,
    ) -> Result<(Self, Option<Sample>), ReadError> {
        input.refuse_transposing()?;
        if is_table(input, options.format)? {
            let (mut table, mut sample) = Sample::open(input)?;
            let (layout, cost) = Shape::only_points(&mut sample, are_sites)?;
            return Ok((Self::of_table(input, &mut table, &sample, &layout, cost)?, Some(sample)));
        }
        match graph::read_with(input, options)? {
            Content::Points(file) => Ok((Self::new(file, Vec::new(), input), None)),
            Content::Graph(_) => Err(ReadError::of_file(message!(
                "the file holds a graph, but with ",
                Setting::Places,
                " both files must hold points"
            ))),
        }
    }

    /// Without other `places`, the sites are the places too.
    pub fn into_problem(
        self,
        input: &mut Input,
        places: Option<&Places>,
        reach: f64,
    ) -> Result<Problem, ReadError> {
        let Places { file: places, source } = places.unwrap_or(&self.places).clone();
        if places.points.is_empty() {
            return Err(ReadError::of_file("there is no element to cover"));
        }
        let sites = self.places.file;
        let problem = Problem::from_points(sites.points, self.costs, places.points, reach).map_err(|error| match error {
            Error::MixedMetrics => ReadError::of_file(message!(
                "{error}; give both x and y, or both latitude and longitude, and name odd headings with ",
                Setting::columns_for([Role::Latitude, Role::Longitude])
            )),
            error => too_large(error),
        })?;
        problem.unit.warn_if_rounded("costs", input);
        let uncovered = match problem.instance.check_coverable() {
            Err(Error::Uncoverable(place)) => {
                Some((None, quoted(places.labels.get(place).to_string().as_bytes())))
            }
            _ => None,
        };
        Ok(Problem {
            labels: sites.labels,
            elements: places.labels,
            source: Some(source),
            uncovered,
            ..problem
        })
    }
}
