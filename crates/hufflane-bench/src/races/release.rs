//! The commit that is checked out against a release, each in a program of its own, and against PivCo.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use hufflane::Backend;

use crate::peers::{PivCo, Worker};
use crate::pieces::Cut;
use crate::race::{Entry, Score, at_least_one, entry, means, race_all};
use crate::table::{heading, row, three, two};
use crate::worst;
use crate::{checksum, corpus, process};

const BUILD: &str = "crates/hufflane-bench/release/build";

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    #[arg(long, default_value = "Fast", value_parser = ["Fast", "Balanced", "Best"])]
    level: String,
    #[arg(long, default_value = "0.3.0", value_parser = ["0.2.0", "0.3.0"])]
    against: String,
    /// The default is the CPU's best
    #[arg(long, value_parser = Vec::from_iter(Backend::ALL.iter().map(|backend| backend.name())))]
    backend: Option<String>,
    /// The length to which the files are also joined and repeated, in MB
    #[arg(long, default_value_t = 256, value_parser = at_least_one())]
    megabytes: usize,
    /// Turns for each side on each input
    #[arg(long, default_value_t = 20, value_parser = at_least_one())]
    rounds: usize,
}

impl Args {
    fn backend(&self) -> Backend {
        let named = Backend::ALL.iter().find(|one| Some(one.name()) == self.backend.as_deref());
        named.copied().unwrap_or_else(Backend::best)
    }
}

const RELEASE: usize = 0;
const TODAY: usize = 1;
const PIVCO: usize = 2;

/// PivCo races at `Fast`, if it can be held to the same instructions.
fn sides(args: &Args) -> Vec<Entry> {
    let pivco = match args.backend() {
        _ if args.level != "Fast" => None,
        best if best == Backend::best() => Some(PivCo::new()),
        Backend::Avx2 => PivCo::avx2(),
        _ => None,
    };
    let sides = [&args.against, "today"].map(|side| {
        let program = format!("hufflane-bench-{side}");
        let words = [args.level.clone(), args.backend().name().to_owned()];
        let command = move |_: &[u8]| {
            let mut command = Command::new(process::beside_us(&program, BUILD)?);
            command.args(&words);
            Ok(command)
        };
        Entry::new(side, Worker::new(command))
    });
    sides.into_iter().chain(pivco.map(|codec| entry("PivCo", codec, Cut::Whole))).collect()
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load_all(&args.paths)?;
    let joined = corpus::repeated(&samples, args.megabytes * 1_000_000)?;
    let inputs = samples.iter().map(|sample| &sample.bytes[..]).chain([&joined[..]]);
    let scores =
        race_all(&mut Vec::from_iter(inputs.map(|input| (sides(args), input))), args.rounds)?;
    let (by_file, long) = scores.split_at(samples.len());

    heading(
        &format!("{} over {}", args.level, args.against),
        "input | size | encode | decode | encode GB/s | decode GB/s | decode / PivCo | with the charge for the CRC: decode | decode / PivCo",
    );
    let charge = checksum::surcharge_seconds_per_gigabyte(args.backend());
    let print = |name: &str, sides: &[Score]| {
        let (Score { size, encode, decode }, today) =
            (sides[TODAY].over(sides[RELEASE]), sides[TODAY]);
        let charged = |side: usize| 1.0 / (1.0 / sides[side].decode + charge);
        let over_pivco =
            |speed: f64| sides.get(PIVCO).map_or(String::new(), |peer| two(speed / peer.decode));
        row!(
            name,
            three(size),
            two(encode),
            two(decode),
            two(today.encode),
            two(today.decode),
            over_pivco(today.decode),
            two(charged(TODAY) / charged(RELEASE)),
            over_pivco(charged(TODAY))
        );
    };
    samples.iter().zip(by_file).for_each(|(sample, sides)| print(&sample.name, sides));
    print("their geometric mean", &means(by_file));
    let ratios = Vec::from_iter(by_file.iter().map(|sides| sides[TODAY].over(sides[RELEASE])));
    let named = || corpus::names(&samples).into_iter().zip(ratios.iter().copied());
    let print_worst = |name: &str, least_size: f64| {
        let [size, encode, decode] =
            worst::cells(named().filter(|(_, ratio)| ratio.size > least_size));
        row!(name, size, encode, decode, "", "", "", "", "");
    };
    print_worst("the worst", 0.0);
    // The time that a level may spend depends on what it gains.
    print_worst("the worst that is not 15% smaller", 0.85);
    print_worst("the worst that is not 5% smaller", 0.95);
    print(&format!("joined to {} MB", args.megabytes), &long[0]);
    Ok(())
}
