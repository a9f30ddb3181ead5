//! The commit that is checked out against a release, each in a program of its own.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use hufflane::Backend;

use crate::peers::Worker;
use crate::race::{Entry, Score, at_least_one, means, race_all};
use crate::table::{heading, row, three, two};
use crate::worst;
use crate::{corpus, process};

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

fn sides(args: &Args) -> [Entry; 2] {
    let backend = args.backend.clone().unwrap_or_else(|| Backend::best().name().to_owned());
    [&args.against, "today"].map(|side| {
        let program = format!("hufflane-bench-{side}");
        let words = [args.level.clone(), backend.clone()];
        let command = move |_: &[u8]| {
            let mut command = Command::new(process::beside_us(&program, BUILD)?);
            command.args(&words);
            Ok(command)
        };
        Entry::new(side, Worker::new(command))
    })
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
        "input | size | encode | decode | encode GB/s | decode GB/s",
    );
    let print = |name: &str, sides: &[Score]| {
        let (Score { size, encode, decode }, today) = (sides[1].over(sides[0]), sides[1]);
        row!(name, three(size), two(encode), two(decode), two(today.encode), two(today.decode));
    };
    samples.iter().zip(by_file).for_each(|(sample, sides)| print(&sample.name, sides));
    print("their geometric mean", &means(by_file));
    let ratios = Vec::from_iter(by_file.iter().map(|sides| sides[1].over(sides[0])));
    let named = || corpus::names(&samples).into_iter().zip(ratios.iter().copied());
    let print_worst = |name: &str, least_size: f64| {
        let [size, encode, decode] =
            worst::cells(named().filter(|(_, ratio)| ratio.size > least_size));
        row!(name, size, encode, decode, "", "");
    };
    print_worst("the worst", 0.0);
    // The time that a level may spend depends on what it gains.
    print_worst("the worst that is not 15% smaller", 0.85);
    print_worst("the worst that is not 5% smaller", 0.95);
    print(&format!("joined to {} MB", args.megabytes), &long[0]);
    Ok(())
}
