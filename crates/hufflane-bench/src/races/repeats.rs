//! The levels that look for repeats, against zstd and lz4.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::{Backend, Level};

use crate::ours::entry_on;
use crate::peers::{Lz4, Zstd};
use crate::pieces::{Cut, Pieces};
use crate::race::{Entry, Score, entry, means, race_all};
use crate::table::{heading, row, three, two};
use crate::{chart, corpus};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 15)]
    rounds: usize,
    /// Draw speed against size
    #[arg(long, value_name = "OUT.svg")]
    chart: Option<PathBuf>,
}

const ZSTD_1: usize = 0;
const ZSTD_3: usize = 1;
const FAST: usize = 3;
const BEST: usize = 4;
const BALANCED: usize = 5;

fn entries() -> Vec<Entry> {
    let mut entries = vec![
        entry("zstd -1", Pieces::new(Zstd::at(1), Cut::Whole)),
        entry("zstd -3", Pieces::new(Zstd::at(3), Cut::Whole)),
        entry("lz4", Pieces::new(Lz4, Cut::Whole)),
    ];
    entries.extend(
        [Level::Fast, Level::Best].into_iter().filter_map(|level| entry_on(Backend::best(), level)),
    );
    entries.extend(
        Backend::ALL.iter().rev().filter_map(|&backend| entry_on(backend, Level::Balanced)),
    );
    entries
}

fn ratios(score: Score) -> String {
    [three(score.size), two(score.encode), two(score.decode)].join(" | ")
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load_all(&args.paths)?;
    let mut fields = Vec::from_iter(samples.iter().map(|sample| (entries(), &sample.bytes[..])));
    let by_file = race_all(&mut fields, args.rounds)?;
    let names: Vec<&str> = fields[0].0.iter().map(|(name, _)| name.as_str()).collect();

    heading(
        "File by file",
        "file | Balanced / zstd -1: size | encode | decode | Best / zstd -3: size | encode | decode | Balanced / Fast: encode",
    );
    for (sample, scores) in samples.iter().zip(&by_file) {
        let (balanced, best) =
            (scores[BALANCED].over(scores[ZSTD_1]), scores[BEST].over(scores[ZSTD_3]));
        row!(
            sample.name,
            ratios(balanced),
            ratios(best),
            two(scores[BALANCED].over(scores[FAST]).encode)
        );
    }
    let means = means(&by_file);
    heading(
        &format!("Geometric means over {} files", samples.len()),
        "codec | size | encode GB/s | decode GB/s | over zstd -1: size | encode | decode | over zstd -3: size | encode | decode",
    );
    for (name, &score) in names.iter().zip(&means) {
        row!(
            name,
            ratios(score),
            ratios(score.over(means[ZSTD_1])),
            ratios(score.over(means[ZSTD_3]))
        );
    }
    let bytes = |index: usize| -> f64 {
        samples
            .iter()
            .zip(&by_file)
            .map(|(sample, scores)| scores[index].size * sample.bytes.len() as f64)
            .sum()
    };
    println!(
        "\nIn bytes, all files together: Balanced / zstd -1 is {}, and Best / zstd -3 is {}.",
        three(bytes(BALANCED) / bytes(ZSTD_1)),
        three(bytes(BEST) / bytes(ZSTD_3))
    );
    args.chart.as_ref().map_or(Ok(()), |path| chart::draw(path, &names, &means))
}
