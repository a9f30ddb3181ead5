//! Arrays and binary files, of which Hufflane is told nothing, against peers that are told their layout.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use hufflane::Level;

use crate::corpus::{self, Listing, Sample};
use crate::element::Element;
use crate::losses::Losses;
use crate::ours::{entries_on_backends, entry_at};
use crate::peers::{Huff0, Lz4, Shuffled, Zstd, pcodec};
use crate::pieces::Cut;
use crate::race::{Entry, Score, at_least_one, entry, is_ours, means, names, ours_among, race_all};
use crate::table::{heading, row, three, two};
use crate::worst;
use crate::{chart, checksum, flags};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of raw arrays, named for their type, as in audio.i16. A peers.tsv in it, with the
    /// columns file and smallest_bytes, adds the sizes of peers that are not raced
    folder: PathBuf,
    /// The files have headers or records, so the peers that need a type are not raced
    #[arg(long)]
    untyped: bool,
    /// Turns for each contender on each file
    #[arg(long, default_value_t = 10, value_parser = at_least_one())]
    rounds: usize,
    /// Draw speed against size
    #[arg(long, value_name = "OUT.svg")]
    chart: Option<PathBuf>,
}

const HUFF0: usize = 0;
/// Where the typed peers start, with pcodec.
const TYPED: usize = 2;
const SMALLEST: &str = "the smallest peer";

fn typed_peers(element: Element) -> [Entry; 4] {
    let cut = Cut::Whole;
    [
        pcodec(element, cut),
        entry("shuffle + lz4", Shuffled::new(Lz4, element), cut),
        entry("shuffle + zstd -1", Shuffled::new(Zstd::at(1), element), cut),
        entry("shuffle + huff0", Shuffled::new(Huff0::new(), element), cut),
    ]
}

fn entries(element: Option<Element>) -> Vec<Entry> {
    let mut entries =
        vec![entry("huff0", Huff0::new(), Cut::Whole), entry("zstd -3", Zstd::at(3), Cut::Whole)];
    entries.extend(element.into_iter().flat_map(typed_peers));
    entries.extend([Level::Best, Level::Balanced].map(|level| entry_at(level, Cut::Whole)));
    entries.extend(entries_on_backends(Level::Fast));
    entries
}

/// Each array's smallest size in `peers.tsv`, or infinity if the folder has no such list.
fn listed_sizes(folder: &Path, arrays: &[Sample]) -> Result<Vec<f64>> {
    let Some(listing) = Listing::of(folder)? else {
        println!("\nThere is no peers.tsv, so {SMALLEST} is one of those that are raced.");
        return Ok(vec![f64::INFINITY; arrays.len()]);
    };
    let size_of = |array: &Sample| {
        listing
            .size(array, "smallest_bytes")
            .with_context(|| format!("peers.tsv has no smallest_bytes for {}", array.name))
    };
    arrays.iter().map(size_of).collect()
}

pub fn run(args: &Args) -> Result<()> {
    let arrays = corpus::load(&args.folder)?;
    let element = |array: &Sample| (!args.untyped).then(|| Element::of(array)).transpose();
    let fields = arrays.iter().map(|array| Ok((entries(element(array)?), &array.bytes[..])));
    let mut fields: Vec<_> = fields.collect::<Result<_>>()?;
    let mut smallest = listed_sizes(&args.folder, &arrays)?;
    let by_file = race_all(&mut fields, args.rounds)?;
    let names = names(&fields[0].0);
    let best = names.iter().position(|name| is_ours(name)).expect("ours are raced");
    let (fast, (peer, peer_name)) =
        (best + 2, if args.untyped { (1, names[1]) } else { (TYPED, "pcodec") });
    for (smallest, scores) in smallest.iter_mut().zip(&by_file) {
        let peers = names.iter().zip(scores).filter(|(name, _)| !is_ours(name));
        *smallest = peers.map(|(_, score)| score.size).fold(*smallest, f64::min);
    }

    heading(
        names[fast],
        "file | size | size / smallest peer | Best / smallest peer | encode GB/s | decode GB/s",
    );
    let mut losses = Losses::default();
    for ((array, scores), smallest) in arrays.iter().zip(&by_file).zip(&smallest) {
        let Score { size, encode, decode } = scores[fast];
        let (fast, best) = (size / smallest, scores[best].size / smallest);
        row!(array.name, three(size), three(fast), three(best), two(encode), two(decode));
        losses.size_on_input(&array.name, "Fast", SMALLEST, fast);
        losses.size_on_input(&array.name, "Best", SMALLEST, best);
    }
    losses.print();

    let smallest = (smallest.iter().map(|size| size.ln()).sum::<f64>() / arrays.len() as f64).exp();
    let means = means(&by_file);
    heading(
        &format!("Geometric means over {} files", arrays.len()),
        &format!(
            "codec | size | size / smallest peer | encode GB/s | / huff0 | / {peer_name} | decode GB/s | / huff0 | / {peer_name}"
        ),
    );
    let mut losses = Losses::in_field(&names, &means);
    for (name, &score) in names.iter().zip(&means) {
        let (to_huff0, to_peer) = (score.over(means[HUFF0]), score.over(means[peer]));
        row!(
            name,
            three(score.size),
            three(score.size / smallest),
            two(score.encode),
            two(to_huff0.encode),
            two(to_peer.encode),
            two(score.decode),
            two(to_huff0.decode),
            two(to_peer.decode)
        );
        if is_ours(name) {
            losses.size(&format!("{name} is larger than"), SMALLEST, score.size / smallest);
        }
    }
    losses.print();
    worst::print(&corpus::names(&arrays), &names, &by_file, ours_among(&names), peer);
    checksum::print_note(&names);
    flags::print_left_out();
    args.chart.as_ref().map_or(Ok(()), |path| chart::draw(path, &names, &means))
}
