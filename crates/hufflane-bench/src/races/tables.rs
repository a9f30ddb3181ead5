//! `Best` on tables and logs, against zstd at its usual level and at its highest everyday one.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::Level;

use crate::corpus::{self, Listing};
use crate::ours::entry_at;
use crate::peers::Zstd;
use crate::pieces::Cut;
use crate::race::{Score, at_least_one, entry, means, race_all};
use crate::table::{heading, row, three, two};
use crate::worst;

/// The columns of `peers.tsv` that are shown.
const LISTED: [&str; 3] = ["xz6", "parquet_zstd19", "openzl_csv"];

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files. A peers.tsv in it adds the sizes of xz, Parquet and OpenZL
    folder: PathBuf,
    /// Turns for each contender on each file, but for zstd -19, which has one
    #[arg(long, default_value_t = 15, value_parser = at_least_one())]
    rounds: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let (samples, listing) = (corpus::load(&args.folder)?, Listing::of(&args.folder)?);
    let inputs = || samples.iter().map(|sample| &sample.bytes[..]);
    let quick = || {
        [
            entry("zstd -3", Zstd::at(3), Cut::Whole),
            entry_at(Level::Best, Cut::Whole),
            entry_at(Level::Balanced, Cut::Whole),
        ]
    };
    let mut by_file =
        race_all(&mut Vec::from_iter(inputs().map(|input| (quick(), input))), args.rounds)?;
    let slow = inputs().map(|input| ([entry("zstd -19", Zstd::at(19), Cut::Whole)], input));
    by_file
        .iter_mut()
        .zip(race_all(&mut Vec::from_iter(slow), 1)?)
        .for_each(|(scores, slow)| scores.extend(slow));

    heading(
        "Best",
        "file | size | / zstd -19 | xz / zstd -19 | Parquet / zstd -19 | OpenZL / zstd -19 | encode / zstd -3 | / zstd -19 | decode / zstd -3 | / Balanced",
    );
    let print = |name: &str, scores: &[Score], listed: [Option<f64>; 3]| {
        let [usual, best, balanced, highest] = scores[..] else { unreachable!("there are four") };
        let listed = listed.map(|size| size.map_or("-".into(), |size| three(size / highest.size)));
        let [usual, balanced, highest] = [usual, balanced, highest].map(|peer| best.over(peer));
        row!(
            name,
            three(best.size),
            three(highest.size),
            listed.join(" | "),
            two(usual.encode),
            format!("{:.0}", highest.encode),
            two(usual.decode),
            two(balanced.decode)
        );
    };
    let listed = Vec::from_iter(
        samples.iter().map(|sample| LISTED.map(|peer| listing.as_ref()?.size(sample, peer))),
    );
    for ((sample, scores), &listed) in samples.iter().zip(&by_file).zip(&listed) {
        print(&sample.name, scores, listed);
    }
    // Only for a peer that has a size for every file.
    let mean = |peer: usize| {
        Some(
            (listed.iter().map(|sizes| Some(sizes[peer]?.ln())).sum::<Option<f64>>()?
                / listed.len() as f64)
                .exp(),
        )
    };
    print("geometric mean", &means(&by_file), std::array::from_fn(mean));
    worst::print(
        &corpus::names(&samples),
        &["zstd -3", "Best", "Balanced", "zstd -19"],
        &by_file,
        [1],
        3,
    );
    Ok(())
}
