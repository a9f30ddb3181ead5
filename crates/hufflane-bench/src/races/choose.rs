//! For each kind of data, Hufflane beside zstd and a specialist.
//!
//! Each file is packed whole and alone. It is copied until the cache cannot hold the copies, which are
//! packed one by one, so that the bytes come from memory and no codec sees one copy in another.

use std::path::PathBuf;

use anyhow::{Context, Result};
use hufflane::Level;

use super::lines;
use crate::corpus::{self, Listing, Sample};
use crate::element::Element;
use crate::ours::entry_at;
use crate::peers::{Huff0, PivCo, Shuffled, Zstd, pcodec};
use crate::pieces::Cut;
use crate::race::{Entry, Score, at_least_one, entry, means, race_all};
use crate::table::{heading, row, three};
use crate::worst;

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

/// Each kind that is given gets its rows.
#[derive(clap::Args)]
#[group(required = true, multiple = true)]
struct Files {
    /// Files of lines, each of which is sent as a message
    #[arg(long, num_args = 1.., value_name = "PATH")]
    messages: Vec<PathBuf>,
    /// Files or folders of logs and tables
    #[arg(long, num_args = 1.., value_name = "PATH")]
    tables: Vec<PathBuf>,
    /// Raw arrays, named for their type, as in audio.i16
    #[arg(long, num_args = 1.., value_name = "PATH")]
    arrays: Vec<PathBuf>,
    /// A folder of files with headers or records, and a peers.tsv with the column smallest_bytes
    #[arg(long, value_name = "FOLDER")]
    binary: Option<PathBuf>,
    /// Model weights, named as arrays are
    #[arg(long, num_args = 1.., value_name = "PATH")]
    weights: Vec<PathBuf>,
    /// Genomes, as text
    #[arg(long, num_args = 1.., value_name = "PATH")]
    dna: Vec<PathBuf>,
    /// Long archives, such as a tar of sources
    #[arg(long, num_args = 1.., value_name = "PATH")]
    archives: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Codec {
    Ours(Level),
    Zstd(i32),
    LongZstd,
    Pcodec,
    ShuffledHuff0,
    PivCo,
}

impl Codec {
    fn entry(self, sample: &Sample) -> Result<Entry> {
        let cut = Cut::Every(sample.bytes.len());
        Ok(match self {
            Self::Ours(level) => {
                let mut ours = entry_at(level, cut);
                ours.name = format!("**Hufflane** `{level:?}`");
                ours
            }
            Self::Zstd(level) => entry(&format!("zstd -{level}"), Zstd::at(level), cut),
            Self::LongZstd => entry("zstd -3 --long", Zstd::with_long_window(3)?, cut),
            Self::Pcodec => pcodec(Element::of(sample)?, cut),
            Self::ShuffledHuff0 => {
                entry("shuffle + huff0", Shuffled::new(Huff0::new(), Element::of(sample)?), cut)
            }
            Self::PivCo => entry("PivCo", PivCo::new(), cut),
        })
    }
}

/// It takes seconds for one copy, and memory is not what it waits for.
const SLOWEST: Codec = Codec::Zstd(19);

fn print(kind: &str, name: &str, score: Score, worst: &str) {
    let [encode, decode] =
        [score.encode, score.decode].map(|speed| format!("{:.0}", 1000.0 * speed));
    row!(kind, name, three(score.size), encode, decode, worst);
}

/// Races the codecs on each file, and prints their means. The first row names the kind of data.
fn race(
    kind: &str,
    samples: &[Sample],
    codecs: &[Codec],
    (megabytes, rounds): (usize, usize),
) -> Result<()> {
    let (mut by_file, mut names) = (Vec::new(), Vec::new());
    for sample in samples {
        let copies = sample.bytes.repeat((megabytes * 1_000_000).div_ceil(sample.bytes.len()));
        let field = |&codec: &Codec| -> Result<([Entry; 1], &[u8])> {
            Ok(([codec.entry(sample)?], if codec == SLOWEST { &sample.bytes } else { &copies }))
        };
        let mut fields: Vec<_> = codecs.iter().map(field).collect::<Result<_>>()?;
        by_file.push(race_all(&mut fields, rounds)?.concat());
        names = Vec::from_iter(fields.into_iter().map(|([entry], _)| entry.name));
    }
    for (index, (name, score)) in names.iter().zip(means(&by_file)).enumerate() {
        let scores = by_file.iter().map(|scores| scores[index]);
        let in_megabytes = scores.map(|Score { size, encode, decode }| Score {
            size,
            encode: 1e3 * encode,
            decode: 1e3 * decode,
        });
        let worst = worst::cells(corpus::names(samples).into_iter().zip(in_megabytes)).join(", ");
        print(if index == 0 { kind } else { "" }, name, score, &worst);
    }
    Ok(())
}

/// Only the sizes of these specialists are known.
fn print_listed(folder: &std::path::Path, samples: &[Sample]) -> Result<()> {
    let listing = Listing::of(folder)?.context("the binary files have no peers.tsv")?;
    let logs = samples.iter().map(|sample| Some(listing.size(sample, "smallest_bytes")?.ln()));
    let sum: f64 = logs.sum::<Option<_>>().context("peers.tsv lacks a file's smallest_bytes")?;
    row!(
        "",
        "pcodec or Blosc2, told the layout",
        three((sum / samples.len() as f64).exp()),
        "-",
        "-",
        ""
    );
    Ok(())
}

pub fn run(Args { files, megabytes, rounds }: &Args) -> Result<()> {
    use Codec::{LongZstd, Ours, Pcodec, PivCo, ShuffledHuff0, Zstd};
    use Level::{Balanced, Best, Fast};
    let race = |kind: &str, paths: &[PathBuf], codecs: &[Codec]| {
        race(kind, &corpus::load_all(paths)?, codecs, (*megabytes, *rounds))
    };
    heading(
        "Geometric means over the files",
        "Data | Codec | Size | Encode MB/s | Decode MB/s | Worst size, encode, decode",
    );
    if !files.messages.is_empty() {
        // A turn is short, so it takes more of them to meet a quiet moment.
        let [ours, zstd, deflate] =
            lines::means_with_history(&corpus::load_all(&files.messages)?, 5 * rounds)?;
        print("Short messages", "**Hufflane** `Balanced`", ours, "see `lines`");
        print("", "zstd -1", zstd, "");
        print("", "deflate -6, as in WebSocket", deflate, "");
    }
    race("Logs and tables", &files.tables, &[Ours(Balanced), Ours(Best), Zstd(1), SLOWEST])?;
    race("Arrays", &files.arrays, &[Ours(Fast), Zstd(1), Pcodec])?;
    if let Some(folder) = &files.binary {
        race("Binary files", std::slice::from_ref(folder), &[Ours(Fast), Zstd(1)])?;
        print_listed(folder, &corpus::load(folder)?)?;
    }
    race("Model weights", &files.weights, &[Ours(Fast), Zstd(1), ShuffledHuff0])?;
    race("DNA", &files.dna, &[Ours(Fast), Zstd(1), PivCo])?;
    race("A tar of sources", &files.archives, &[Ours(Balanced), Ours(Best), Zstd(1), LongZstd])
}
