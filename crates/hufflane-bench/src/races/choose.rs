//! For each kind of data, the level to choose, beside zstd and the best other peer.
//!
//! Each file is copied until the cache cannot hold it. Every copy is packed on its own, so that no
//! codec sees one copy in another.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::Level;

use super::arrays::typed_peers;
use crate::corpus::{self, Sample};
use crate::element::Element;
use crate::losses::Losses;
use crate::ours::entry_at;
use crate::peers::{Huff0, Lz4, PivCo, Zstd};
use crate::pieces::Cut;
use crate::race::{Entry, Score, at_least_one, entry, means, race};
use crate::table::{heading, row, three, two};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    files: Files,
    /// The least length that each file is copied to, in MB
    #[arg(long, default_value_t = 64, value_parser = at_least_one())]
    megabytes: usize,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 3, value_parser = at_least_one())]
    rounds: usize,
}

/// Each kind that is given gets a row.
#[derive(clap::Args)]
#[group(required = true, multiple = true)]
struct Files {
    /// Files or folders of text and logs
    #[arg(long, num_args = 1.., value_name = "PATH")]
    text: Vec<PathBuf>,
    /// Genomes, as text
    #[arg(long, num_args = 1.., value_name = "PATH")]
    dna: Vec<PathBuf>,
    /// Model weights. These and the rest are raw arrays, named for their type, as in layer.f32
    #[arg(long, num_args = 1.., value_name = "PATH")]
    weights: Vec<PathBuf>,
    /// Audio and sensor samples
    #[arg(long, num_args = 1.., value_name = "PATH")]
    signals: Vec<PathBuf>,
    /// Images and fields
    #[arg(long, num_args = 1.., value_name = "PATH")]
    grids: Vec<PathBuf>,
    /// Times, as integers
    #[arg(long, num_args = 1.., value_name = "PATH")]
    timestamps: Vec<PathBuf>,
}

const ZSTD: &str = "zstd -1";
/// Sizes within this factor are a tie, which the faster decoder wins.
const SIZE_TIE: f64 = 1.01;

struct Kind {
    name: &'static str,
    level: Level,
    files: Vec<(Sample, Option<Element>)>,
}

fn load(files: &Files) -> Result<Vec<Kind>> {
    let bytes = [("text and logs", Level::Balanced, &files.text), ("DNA", Level::Fast, &files.dna)];
    let arrays = [
        ("weights", Level::Fast, &files.weights),
        ("signals", Level::Fast, &files.signals),
        ("grids", Level::Fast, &files.grids),
        ("timestamps", Level::Fast, &files.timestamps),
    ];
    let mut kinds = Vec::new();
    for (group, is_typed) in [(&bytes[..], false), (&arrays[..], true)] {
        for &(name, level, paths) in group.iter().filter(|(.., paths)| !paths.is_empty()) {
            let mut files = Vec::new();
            for sample in corpus::load_all(paths)? {
                let element = is_typed.then(|| Element::of(&sample)).transpose()?;
                files.push((sample, element));
            }
            kinds.push(Kind { name, level, files });
        }
    }
    Ok(kinds)
}

fn other_peers(element: Option<Element>, cut: Cut) -> Vec<Entry> {
    let mut peers = vec![
        entry("zstd -3", Zstd::at(3), cut),
        entry("lz4", Lz4, cut),
        entry("huff0", Huff0::new(), cut),
        entry("PivCo", PivCo::new(), cut),
    ];
    peers.extend(element.into_iter().flat_map(|element| typed_peers(element, cut)));
    peers
}

/// The smallest, as a place among [`other_peers`]. One copy of each file tells, since all copies pack alike.
fn best_peer(kind: &Kind) -> Result<usize> {
    let by_file = kind
        .files
        .iter()
        .map(|(sample, element)| race(&mut other_peers(*element, Cut::Whole), &sample.bytes, 2));
    let means = means(&by_file.collect::<Result<Vec<_>>>()?);
    let smallest = means.iter().copied().fold(Score::WORST, Score::or_better).size;
    let tied = (0..means.len()).filter(|&peer| means[peer].size <= SIZE_TIE * smallest);
    Ok(tied.max_by(|&a, &b| means[a].decode.total_cmp(&means[b].decode)).expect("there are peers"))
}

/// The name of the best other peer, and the means of Hufflane, zstd and that peer.
fn race_on(kind: &Kind, args: &Args) -> Result<(String, Vec<Score>)> {
    let (best, mut name, mut by_file) = (best_peer(kind)?, String::new(), Vec::new());
    for (Sample { bytes, .. }, element) in &kind.files {
        let input = bytes.repeat((args.megabytes * 1_000_000).div_ceil(bytes.len()));
        let cut = Cut::Every(bytes.len());
        let peer = other_peers(*element, cut).swap_remove(best);
        name.clone_from(&peer.name);
        let mut entries = [entry_at(kind.level, cut), entry(ZSTD, Zstd::at(1), cut), peer];
        by_file.push(race(&mut entries, &input, args.rounds)?);
    }
    Ok((name, means(&by_file)))
}

fn cell(score: Score) -> String {
    format!("{}, {} / {}", three(score.size), two(score.encode), two(score.decode))
}

pub fn run(args: &Args) -> Result<()> {
    let kinds = load(&args.files)?;
    heading(
        &format!("Size, encode / decode GB/s, with each file copied to {} MB", args.megabytes),
        &format!("data | level | Hufflane | {ZSTD} | best other peer"),
    );
    let mut losses = Losses::default();
    for kind in &kinds {
        let (peer, means) = race_on(kind, args)?;
        let (ours, zstd, other) = (means[0], means[1], means[2]);
        let level = format!("`{:?}`", kind.level);
        row!(kind.name, level, cell(ours), cell(zstd), format!("{peer}: {}", cell(other)));
        losses.on_input(kind.name, "Hufflane", ZSTD, ours.over(zstd));
        losses.on_input(kind.name, "Hufflane", &peer, ours.over(other));
    }
    losses.print();
    Ok(())
}
