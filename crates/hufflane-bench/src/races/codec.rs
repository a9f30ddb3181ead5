//! Every back end against huff0, PivCo and the general-purpose compressors, file by file.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::Level;

use crate::losses::Losses;
use crate::ours::{entries_on_backends, entry_at};
use crate::peers::{Huff0, Memcpy, PivCo, YARDSTICK, Zlib, Zstd};
use crate::pieces::Cut;
use crate::race::{Entry, Score, at_least_one, entry, means, names, ours_among, race_all};
use crate::table::{heading, row, three, two};
use crate::worst;
use crate::{chart, checksum, corpus, flags};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files
    folder: PathBuf,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 20, value_parser = at_least_one())]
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
        entry("huff0", Huff0::new(), Cut::Whole),
        entry("PivCo", PivCo::new(), Cut::Whole),
        entry_at(Level::Best, Cut::Whole),
    ];
    entries.extend(entries_on_backends(Level::Fast));
    entries.extend(PivCo::avx2().map(|codec| entry("PivCo avx2", codec, Cut::Whole)));
    if !quick {
        entries.push(entry("zstd -1", Zstd::at(1), Cut::Whole));
        entries.push(entry("gzip -6", Zlib::GZIP, Cut::Whole));
        entries.push(entry("zlib Huffman-only", Zlib::HUFFMAN_ONLY, Cut::Whole));
    }
    entries.push(entry(YARDSTICK, Memcpy, Cut::Whole));
    entries
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load(&args.folder)?;
    let mut fields =
        Vec::from_iter(samples.iter().map(|sample| (entries(args.quick), &sample.bytes[..])));
    let by_file = race_all(&mut fields, args.rounds)?;
    let names = names(&fields[0].0);

    heading(
        &format!("{}, file by file", names[OURS]),
        "file | size | size / huff0 | --best / huff0 | encode GB/s | encode / huff0 | decode GB/s | decode / PivCo",
    );
    let mut losses = Losses::default();
    for (sample, scores) in samples.iter().zip(&by_file) {
        for peer in [HUFF0, PIVCO] {
            losses.on_input(&sample.name, "Fast", names[peer], scores[OURS].over(scores[peer]));
        }
        let (ours, to_huff0) = (scores[OURS], scores[OURS].over(scores[HUFF0]));
        let best = scores[OURS_BEST].over(scores[HUFF0]).size;
        losses.size_on_input(&sample.name, "Best", names[HUFF0], best);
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
    losses.print();
    let means = means(&by_file);
    if args.detail {
        samples
            .iter()
            .zip(&by_file)
            .for_each(|(sample, scores)| print_field(&sample.name, &names, scores));
    }
    print_field(&format!("Geometric means over {} files", samples.len()), &names, &means);
    for peer in [HUFF0, PIVCO] {
        worst::print(&corpus::names(&samples), &names, &by_file, ours_among(&names), peer);
    }
    checksum::print_note(&names);
    flags::print_left_out();
    args.chart.as_ref().map_or(Ok(()), |path| chart::draw(path, &names, &means))
}

/// The first two are huff0 and PivCo.
pub fn print_field(title: &str, names: &[&str], scores: &[Score]) {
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
    Losses::in_field(names, scores).print();
}
