//! Arrays of numbers, of which Hufflane is told nothing, against huff0, pcodec and zstd.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use hufflane::{Backend, Level};

use crate::ours::entry_on;
use crate::peers::{Huff0, Pcodec, TABLE_INTERVAL, Zstd};
use crate::pieces::{Cut, Pieces};
use crate::race::{Entry, Score, entry, means, race_all};
use crate::table::{heading, row, three, two};
use crate::{chart, corpus};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of raw arrays, with a peers.tsv that has the columns file, dtype and smallest_bytes
    folder: PathBuf,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 10)]
    rounds: usize,
    /// Draw speed against size
    #[arg(long, value_name = "OUT.svg")]
    chart: Option<PathBuf>,
}

const HUFF0: usize = 0;
const PCODEC: usize = 1;
const OURS_BEST: usize = 3;
const OURS: usize = 5;

fn entries(dtype: &str) -> Result<Vec<Entry>> {
    let mut entries = vec![
        entry("huff0", Pieces::new(Huff0::new(), TABLE_INTERVAL)),
        Pcodec::entry(dtype).with_context(|| format!("pcodec has no type {dtype}"))?,
        entry("zstd -3", Pieces::new(Zstd::at(3), Cut::Whole)),
    ];
    entries.extend(
        [Level::Best, Level::Balanced]
            .into_iter()
            .filter_map(|level| entry_on(Backend::best(), level)),
    );
    entries.extend(Backend::ALL.iter().rev().filter_map(|&backend| entry_on(backend, Level::Fast)));
    Ok(entries)
}

pub fn run(args: &Args) -> Result<()> {
    let listing = String::from_utf8(corpus::read(&args.folder.join("peers.tsv"))?)?;
    let mut lines = listing.lines().map(|line| line.split('\t'));
    let columns = lines.next().context("peers.tsv is empty")?;
    let mut arrays = Vec::new();
    for cells in lines {
        let cells: HashMap<&str, &str> = columns.clone().zip(cells).collect();
        let cell = |name: &str| {
            cells.get(name).copied().with_context(|| format!("peers.tsv has no {name}"))
        };
        let bytes = corpus::read(&args.folder.join(cell("file")?))?;
        let smallest = cell("smallest_bytes")?.parse::<f64>()? / bytes.len() as f64;
        arrays.push((cell("file")?, cell("dtype")?, bytes, smallest));
    }
    let fields = arrays.iter().map(|(_, dtype, bytes, _)| Ok((entries(dtype)?, &bytes[..])));
    let mut fields: Vec<_> = fields.collect::<Result<_>>()?;
    let by_file = race_all(&mut fields, args.rounds)?;
    let names: Vec<&str> = fields
        .first()
        .context("peers.tsv lists no file")?
        .0
        .iter()
        .map(|(name, _)| name.as_str())
        .collect();

    heading(
        names[OURS],
        "file | size | size / smallest peer | Best / smallest peer | encode GB/s | decode GB/s",
    );
    for ((name, .., smallest), scores) in arrays.iter().zip(&by_file) {
        let Score { size, encode, decode } = scores[OURS];
        row!(
            name,
            three(size),
            two(size / smallest),
            two(scores[OURS_BEST].size / smallest),
            two(encode),
            two(decode)
        );
    }
    let smallest =
        (arrays.iter().map(|array| array.3.ln()).sum::<f64>() / arrays.len() as f64).exp();
    let means = means(&by_file);
    heading(
        &format!("Geometric means over {} files", arrays.len()),
        "codec | size | size / smallest peer | encode GB/s | / huff0 | / pcodec | decode GB/s | / huff0 | / pcodec",
    );
    for (name, &score) in names.iter().zip(&means) {
        let (to_huff0, to_pcodec) = (score.over(means[HUFF0]), score.over(means[PCODEC]));
        row!(
            name,
            three(score.size),
            three(score.size / smallest),
            two(score.encode),
            two(to_huff0.encode),
            two(to_pcodec.encode),
            two(score.decode),
            two(to_huff0.decode),
            two(to_pcodec.decode)
        );
    }
    args.chart.as_ref().map_or(Ok(()), |path| chart::draw(path, &names, &means))
}
