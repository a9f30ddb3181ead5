//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, ValueEnum};
use hufflane_cli::documents::Documents;
use hufflane_logic::input::{Column, Role};
use hufflane_logic::taint::Argument;
use hufflane_logic::{graph, horn, set_cover};

use crate::amounts::{amount, quota, times};
use crate::tables::{TableArgs, WeightTableArgs, role_and_column, separator};

const EXAMPLES: &str = "\
Examples:
  hufflane-solve horn formula.cnf --proof out.drat
  echo 'rain; rain -> wet' | hufflane-solve horn - --why wet
  hufflane-solve taint handler.txt --source request.args --sink run
  hufflane-solve set-cover crews.csv --time-limit 10
  hufflane-solve set-cover stations.csv --at-least 95%
  hufflane-solve set-cover towns.csv --within 25 --budget 5 --weights people.csv
  hufflane-solve set-cover depots.csv --within 25 --places shops.csv --times 2
  hufflane-solve set-cover kill-matrix.csv --transpose
  hufflane-solve vertex-cover links.csv --weights prices.csv
  hufflane-solve vertex-cover --complement brock200_4.clq
  hufflane-solve mst roads.gr.xz --json

Files may be compressed with hufflane, gzip, zstd or xz.
Exit status: 0 done, 1 bad input, 2 wrong usage; for horn, 10 satisfiable and 20 unsatisfiable;
for taint with --fail-on-findings, 3 if there are any.";

/// Solve Horn formulas, set covers, vertex covers and spanning trees.
///
/// Every answer passes an independent checker before it is printed.
#[derive(Parser)]
#[command(name = "hufflane-solve", version, arg_required_else_help = true, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    pub problem: Option<Problem>,
    #[command(flatten)]
    pub documents: Documents,
}

#[derive(Subcommand)]
pub enum Problem {
    /// Find the least model of a Horn formula, or why it has none
    Horn(Horn),
    /// Find the paths from sources to sinks in straight-line code
    Taint(Taint),
    /// Find cheap sets that cover every element
    SetCover(SetCover),
    /// Find few vertices that touch every edge
    VertexCover(VertexCover),
    /// Find a minimum or maximum spanning tree, or forest
    Mst(Mst),
}

#[derive(clap::Args)]
pub struct Common {
    /// The input, or - for standard input
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub struct Horn {
    #[command(flatten)]
    pub common: Common,
    /// The input's format [default: recognised]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(horn::Format::ALL))]
    pub format: Option<horn::Format>,
    /// Write a DRAT proof if the formula is unsatisfiable
    #[arg(long, value_name = "OUT.drat")]
    pub proof: Option<PathBuf>,
    /// Let the proof replace a file that is no earlier proof
    #[arg(short, long, requires = "proof")]
    pub force: bool,
    /// Show why this name or variable is true
    #[arg(long, value_name = "ATOM")]
    pub why: Option<String>,
}

#[derive(clap::Args)]
pub struct Taint {
    #[command(flatten)]
    pub common: Common,
    /// The input's format; in Python `//` divides [default: python for *.py, and else code]
    #[arg(long, value_name = "NAME", value_parser = ["code", "python"])]
    pub format: Option<String>,
    /// Names whose values are tainted
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = dotted_name)]
    pub source: Vec<String>,
    /// Functions that must not get tainted values; execute:1 or run:cmd names the arguments that matter
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = sink)]
    pub sink: Vec<(String, Vec<Argument>)>,
    /// Functions whose results are clean
    #[arg(long, alias = "sanitizer", value_name = "NAME", value_delimiter = ',', value_parser = dotted_name)]
    pub sanitiser: Vec<String>,
    /// Leave out the built-in names
    #[arg(long)]
    pub no_defaults: bool,
    /// The most paths to print for one sink
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub max_paths: usize,
    /// Start no further path once all paths together have this many points
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    pub max_points: usize,
    /// Exit with 3 if a source reaches a sink
    #[arg(long)]
    pub fail_on_findings: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Algorithm {
    /// The textbook's, at once
    Greedy,
    /// Reductions, local search, and a proof where one is within reach
    Search,
}

#[derive(clap::Args)]
pub struct Search {
    /// How to solve it
    #[arg(long, value_enum, default_value = "search")]
    pub algorithm: Algorithm,
    /// Stop after this long, reading included [default: 2, or none with --steps]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Stop after this many steps of local search; with a seed, that repeats exactly
    #[arg(long, value_name = "N", alias = "step-limit")]
    pub steps: Option<u64>,
    /// Seed the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(clap::Args)]
pub struct SetCover {
    #[command(flatten)]
    pub common: Common,
    /// The input's format; those from dimacs on are for --within [default: recognised]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = formats_of_sets())]
    pub format: Option<String>,
    /// Cover only so many elements, or such a share of them, as cheaply as possible
    #[arg(
        long,
        value_name = "COUNT|PERCENT%",
        conflicts_with = "budget",
        value_parser = quota,
        group = "partial",
        allow_negative_numbers = true
    )]
    pub at_least: Option<set_cover::Question>,
    /// Cover as many elements as possible for at most this cost
    #[arg(long, value_name = "COST", value_parser = amount, group = "partial", allow_negative_numbers = true)]
    pub budget: Option<f64>,
    /// With --at-least or --budget, count elements by a table of their names and weights
    #[arg(long, value_name = "TABLE", requires = "partial")]
    pub weights: Option<PathBuf>,
    #[command(flatten)]
    pub weight_table: WeightTableArgs,
    /// Count an element as covered only once it is in so many of the chosen sets
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true, value_parser = times)]
    pub times: u32,
    /// Put this set into the answer; the flag can come again
    #[arg(long, value_name = "SET")]
    pub require: Vec<String>,
    /// Keep this set out of the answer; the flag can come again
    #[arg(long, value_name = "SET")]
    pub forbid: Vec<String>,
    /// Read distances or points, and let each site cover the places that are at most this far from it
    #[arg(long, value_name = "DISTANCE", value_parser = amount, allow_negative_numbers = true, conflicts_with_all = ["list_separator", "universe"])]
    pub within: Option<f64>,
    /// With --within, cover the points of this table, and take those of FILE only for sites
    #[arg(long, value_name = "TABLE", requires = "within")]
    pub places: Option<PathBuf>,
    /// Give the columns of --places their roles: name, x, y, z, lat, lon
    #[arg(long, value_name = "ROLE=COLUMN", value_delimiter = ',', value_parser = role_and_column, requires = "places")]
    pub place_columns: Vec<(Role, Column)>,
    /// Each row is about an element or a place, and the columns or the rest of the row are the sets or sites
    #[arg(long)]
    pub transpose: bool,
    /// The distance that stands for an unknown one, such as -1
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true, requires = "within")]
    pub no_edge: Option<f64>,
    /// What stands between the elements of a list: one character, `tab` or `space`
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    pub list_separator: Option<u8>,
    /// The set of this name is none, but lists the elements to cover
    #[arg(long, value_name = "NAME")]
    pub universe: Option<String>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub table: TableArgs,
}

#[derive(clap::Args)]
pub struct GraphInput {
    #[command(flatten)]
    pub common: Common,
    /// The input's format [default: recognised]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(graph::Format::ALL))]
    pub format: Option<graph::Format>,
    /// Take a 0 in a matrix for an edge of that weight, and not for none
    #[arg(long)]
    pub zero_edges: bool,
    /// Take this weight, such as -1 or 9999, to say that there is no edge
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    pub no_edge: Option<f64>,
    #[command(flatten)]
    pub table: TableArgs,
}

impl GraphInput {
    pub fn options(&self) -> graph::ReadOptions {
        let options = graph::ReadOptions::new(self.format).zero_edges(self.zero_edges);
        self.no_edge.into_iter().fold(options, graph::ReadOptions::no_edge)
    }
}

#[derive(clap::Args)]
pub struct Mst {
    /// Find the heaviest tree, and not the lightest
    #[arg(long)]
    pub maximum: bool,
    #[command(flatten)]
    pub graph: GraphInput,
}

#[derive(clap::Args)]
pub struct VertexCover {
    /// Find the lightest vertices, by the weights in a DIMACS, METIS or GraphML file
    #[arg(long)]
    pub weighted: bool,
    /// Find the lightest vertices, by a table of their names and weights
    #[arg(long, value_name = "TABLE")]
    pub weights: Option<PathBuf>,
    #[command(flatten)]
    pub weight_table: WeightTableArgs,
    /// Cover the complement; the vertices left out are then a clique of the file's graph
    #[arg(long)]
    pub complement: bool,
    /// Drop self-loops, which otherwise force their vertex into the cover
    #[arg(long)]
    pub ignore_loops: bool,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub graph: GraphInput,
}

fn one_of<T: Copy + Send + Sync>(
    named: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(named.iter().map(|&(name, _)| name))
        .try_map(move |given| by_name(named, &given).ok_or("no such format"))
}

pub fn by_name<T: Copy>(named: &[(&str, T)], given: &str) -> Option<T> {
    named.iter().find(|(name, _)| name.eq_ignore_ascii_case(given)).map(|&(_, value)| value)
}

fn formats_of_sets() -> PossibleValuesParser {
    let of_graphs = graph::Format::ALL.iter().map(|format| format.0);
    let others = of_graphs.filter(|name| by_name(set_cover::Format::ALL, name).is_none());
    PossibleValuesParser::new(set_cover::Format::ALL.iter().map(|format| format.0).chain(others))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected seconds, such as 10 or 0.5")
}

fn sink(text: &str) -> Result<(String, Vec<Argument>), &'static str> {
    let mut parts = text.split(':').map(dotted_name);
    let name = parts.next().unwrap_or(Err("expected a name"))?;
    let arguments = parts.map(|part| Argument::parse(&part?).ok_or("arguments count from 1"));
    Ok((name, arguments.collect::<Result<_, _>>()?))
}

/// A name that no code can hold would turn its check off unnoticed.
fn dotted_name(text: &str) -> Result<String, &'static str> {
    let name = text.trim().trim_end_matches("()");
    let is_letter = |character: char| {
        character.is_alphanumeric() || matches!(character, '_' | '$' | '\u{300}'..='\u{36F}')
    };
    let is_word = |word: &str| !word.is_empty() && word.chars().all(is_letter);
    name.split('.')
        .all(is_word)
        .then(|| name.to_owned())
        .ok_or("expected a name, such as run or db.execute")
}
