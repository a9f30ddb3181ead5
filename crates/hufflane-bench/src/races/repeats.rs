//! The levels that look for repeats, against zstd and lz4.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::Level;

use crate::losses::Losses;
use crate::ours::{entries_on_backends, entry_at};
use crate::peers::{Lz4, Zstd};
use crate::pieces::Cut;
use crate::race::{Entry, Score, at_least_one, entry, means, names, race_all};
use crate::table::{heading, row, three, two};
use crate::worst;
use crate::{chart, checksum, corpus, flags};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 15, value_parser = at_least_one())]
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
        entry("zstd -1", Zstd::at(1), Cut::Whole),
        entry("zstd -3", Zstd::at(3), Cut::Whole),
        entry("lz4", Lz4, Cut::Whole),
        entry_at(Level::Fast, Cut::Whole),
        entry_at(Level::Best, Cut::Whole),
    ];
    entries.extend(entries_on_backends(Level::Balanced));
    entries
}

fn ratios(score: Score) -> String {
    [three(score.size), two(score.encode), two(score.decode)].join(" | ")
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load_all(&args.paths)?;
    let mut fields = Vec::from_iter(samples.iter().map(|sample| (entries(), &sample.bytes[..])));
    let by_file = race_all(&mut fields, args.rounds)?;
    let names = names(&fields[0].0);

    heading(
        "File by file",
        "file | Balanced / zstd -1: size | encode | decode | Best / zstd -3: size | encode | decode | Balanced / Fast: encode",
    );
    let mut losses = Losses::default();
    for (sample, scores) in samples.iter().zip(&by_file) {
        let (balanced, best) =
            (scores[BALANCED].over(scores[ZSTD_1]), scores[BEST].over(scores[ZSTD_3]));
        losses.on_input(&sample.name, "Balanced", names[ZSTD_1], balanced);
        losses.on_input(&sample.name, "Best", names[ZSTD_3], best);
        row!(
            sample.name,
            ratios(balanced),
            ratios(best),
            two(scores[BALANCED].over(scores[FAST]).encode)
        );
    }
    losses.print();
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
    Losses::in_field(&names, &means).print();
    worst::print(&corpus::names(&samples), &names, &by_file, BALANCED..names.len(), ZSTD_1);
    worst::print(&corpus::names(&samples), &names, &by_file, [BEST], ZSTD_3);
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
    checksum::print_note(&names);
    flags::print_left_out();
    args.chart.as_ref().map_or(Ok(()), |path| chart::draw(path, &names, &means))
}
