//! Every back end against huff0, PivCo and the general-purpose compressors, file by file.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::{Backend, Level};

use crate::ours::entry_on;
use crate::peers::{Huff0, Memcpy, PivCo, TABLE_INTERVAL, Zlib, Zstd};
use crate::pieces::{Cut, Pieces};
use crate::race::{Entry, Score, entry, means, race_all};
use crate::table::{heading, row, three, two};
use crate::{chart, corpus};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files
    folder: PathBuf,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 30)]
    rounds: usize,
    /// Leave out zstd and zlib, which take most of the time
    #[arg(long)]
    quick: bool,
    /// Print every contender's figures for every file
    #[arg(long)]
    detail: bool,
    /// Draw speed against size
    #[arg(long, value_name = "OUT.svg")]
    chart: Option<PathBuf>,
}

const HUFF0: usize = 0;
const PIVCO: usize = 1;
const OURS_BEST: usize = 2;
const OURS: usize = 3;

fn entries(quick: bool) -> Vec<Entry> {
    let mut entries = vec![
        entry("huff0", Pieces::new(Huff0::new(), TABLE_INTERVAL)),
        entry("PivCo", Pieces::new(PivCo::new(), TABLE_INTERVAL)),
    ];
    entries.extend(entry_on(Backend::best(), Level::Best));
    entries.extend(Backend::ALL.iter().rev().filter_map(|&backend| entry_on(backend, Level::Fast)));
    entries
        .extend(PivCo::avx2().map(|codec| entry("PivCo avx2", Pieces::new(codec, TABLE_INTERVAL))));
    if !quick {
        entries.push(entry("zstd -1", Pieces::new(Zstd::at(1), Cut::Whole)));
        entries.push(entry("gzip -6", Pieces::new(Zlib::GZIP, Cut::Whole)));
        entries.push(entry("zlib Huffman-only", Pieces::new(Zlib::HUFFMAN_ONLY, Cut::Whole)));
    }
    entries.push(entry("memcpy", Pieces::new(Memcpy, Cut::Whole)));
    entries
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load(&args.folder)?;
    let entries = entries(args.quick);
    let mut fields =
        Vec::from_iter(samples.iter().map(|sample| (self::entries(args.quick), &sample.bytes[..])));
    let by_file = race_all(&mut fields, args.rounds)?;

    heading(
        &format!("{}, file by file", entries[OURS].0),
        "file | size | size / huff0 | --best / huff0 | encode GB/s | encode / huff0 | decode GB/s | decode / PivCo",
    );
    for (sample, scores) in samples.iter().zip(&by_file) {
        let (ours, to_huff0) = (scores[OURS], scores[OURS].over(scores[HUFF0]));
        let best = scores[OURS_BEST].over(scores[HUFF0]).size;
        let to_pivco = ours.over(scores[PIVCO]).decode;
        row!(
            sample.name,
            three(ours.size),
            three(to_huff0.size),
            three(best),
            two(ours.encode),
            two(to_huff0.encode),
            two(ours.decode),
            two(to_pivco)
        );
    }
    let names: Vec<&str> = entries.iter().map(|(name, _)| name.as_str()).collect();
    let means = means(&by_file);
    if args.detail {
        samples
            .iter()
            .zip(&by_file)
            .for_each(|(sample, scores)| print_field(&sample.name, &names, scores));
    }
    print_field(&format!("Geometric means over {} files", samples.len()), &names, &means);
    args.chart.as_ref().map_or(Ok(()), |path| chart::draw(path, &names, &means))
}

fn print_field(title: &str, names: &[&str], scores: &[Score]) {
    heading(
        title,
        "codec | size | size / huff0 | encode GB/s | encode / huff0 | decode GB/s | decode / huff0 | decode / PivCo",
    );
    for (name, &score) in names.iter().zip(scores) {
        let (to_huff0, to_pivco) = (score.over(scores[HUFF0]), score.over(scores[PIVCO]));
        row!(
            name,
            three(score.size),
            three(to_huff0.size),
            two(score.encode),
            two(to_huff0.encode),
            two(score.decode),
            two(to_huff0.decode),
            two(to_pivco.decode)
        );
    }
}
