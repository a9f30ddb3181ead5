//! Every level beside zstd's and xz, on the large files that people archive.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::{DecodeOptions, EncodeOptions, Level};

use crate::ours::OneShot;
use crate::peers::{Xz, Zstd};
use crate::pieces::Cut;
use crate::race::{Entry, OUR_NAME, at_least_one, entry, means, names, race_all};
use crate::table::{heading, ratios, row, three, two};
use crate::{chart, corpus, worst};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Draw speed against size in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 3, value_parser = at_least_one())]
    rounds: usize,
}

/// Each of these gets a table with a row for each file.
const DUELS: [[&str; 2]; 3] =
    [["Hufflane Max", "zstd -19"], ["xz -6", "zstd -19"], ["Hufflane Best --long", "zstd -9"]];

fn field() -> Result<Vec<Entry>> {
    let ours = |level: Level, window: Option<usize>| -> Result<Entry> {
        let options = window
            .into_iter()
            .try_fold(EncodeOptions::new().level(level), EncodeOptions::window)?;
        let name = format!("{OUR_NAME} {level:?}{}", window.map_or("", |_| " --long"));
        Ok(entry(&name, OneShot::with(options, DecodeOptions::new()), Cut::Whole))
    };
    let mut entries = vec![
        ours(Level::Fast, None)?,
        ours(Level::Balanced, None)?,
        ours(Level::Balanced, Some(128 << 20))?,
        ours(Level::Best, None)?,
        ours(Level::Best, Some(128 << 20))?,
        ours(Level::Max, None)?,
    ];
    entries.extend(
        [1, 3, 9, 19].map(|level| entry(&format!("zstd -{level}"), Zstd::at(level), Cut::Whole)),
    );
    entries.push(entry("xz -6", Xz, Cut::Whole));
    Ok(entries)
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load_all(&args.paths)?;
    let fields = samples.iter().map(|sample| Ok((field()?, &sample.bytes[..])));
    let mut fields = fields.collect::<Result<Vec<_>>>()?;
    let by_file = race_all(&mut fields, args.rounds)?;
    let (files, names, means) = (corpus::names(&samples), names(&fields[0].0), means(&by_file));

    heading("Geometric means", "codec | size | encode MB/s | decode GB/s");
    for (name, score) in names.iter().zip(&means) {
        row!(name, three(score.size), format!("{:.1}", 1000.0 * score.encode), two(score.decode));
    }
    for duel in DUELS {
        let [one, peer] = duel
            .map(|name| names.iter().position(|&other| other == name).expect("it is in the field"));
        heading(&duel.join(" over "), "file | size | encode | decode");
        for (file, scores) in
            files.iter().copied().zip(&by_file).chain([("geometric mean", &means)])
        {
            row!(file, ratios(scores[one].over(scores[peer])));
        }
        worst::print(&files, &names, &by_file, [one], peer);
    }
    args.chart.iter().try_for_each(|path| chart::draw(path, &names, &means))
}
