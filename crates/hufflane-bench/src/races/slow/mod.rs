//! Streams and data that are made to be slow: their time must stay in proportion, and their memory the same.

mod streams;

use std::fs::{self, File};
use std::hint::black_box;

use anyhow::{Result, ensure};
use hufflane::{Compressor, Decompressor, EncodeOptions, Level};

use crate::process;
use crate::table::{heading, row, two};
use crate::timer::quickest;

#[derive(clap::Args)]
pub struct Args;

/// The input and the output together, in MiB.
const SIZES: [usize; 2] = [10, 100];

/// The most heap that a reader takes for `stream`, in MiB.
fn peak_mebibytes(stream: &[u8]) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    let [input, report] = ["input", "report"].map(|name| folder.path().join(name));
    fs::write(&input, stream)?;
    let mut reader = process::command(process::ours("hufflane-bench-heap")?, "restore", &report);
    process::seconds(reader.stdin(File::open(input)?), 0)?;
    Ok(fs::read_to_string(report)?.parse::<f64>()? / f64::from(1 << 20))
}

pub fn run(_: &Args) -> Result<()> {
    decode()?;
    search();
    Ok(())
}

/// The first two lengths are within one block, where a quadratic search would show most.
fn search() {
    heading("Compressing at Max", "data | ns a byte at 100 KB | at 1 MB | at 4 MB | at 40 MB");
    let mut compressor = Compressor::with_options(EncodeOptions::new().level(Level::Max));
    for (name, make) in hufflane_tests::monotony::ALL {
        let times = [100_000, 1_000_000, 4_000_000, 40_000_000].map(|len| {
            let data = make(len, 1);
            let seconds = quickest(|| drop(black_box(compressor.compress(&data))));
            format!("{:.0}", seconds * 1e9 / len as f64)
        });
        row!(name, times.join(" | "));
    }
}

fn decode() -> Result<()> {
    let [small, large] = SIZES;
    heading(
        "Decoding, with the input and the output counted together",
        &format!(
            "stream | ns a byte at {small} MiB | at {large} MiB | heap MiB at {small} MiB | at {large} MiB"
        ),
    );
    let (mut decompressor, mut output) =
        (Decompressor::new(), vec![1; (large + 1 + streams::WINDOW_MEBIBYTES) << 20]);
    for (name, unit) in streams::all() {
        let (mut times, mut peaks) = (Vec::new(), Vec::new());
        for size in SIZES {
            let count = (size << 20).div_ceil(unit.work());
            let (stream, decoded) = unit.repeated(count);
            let len = decompressor.decompress_into(&stream, &mut output)?;
            ensure!(output[..len] == decoded, "{name} did not come back");
            let turns = (0..3).map(|_| {
                quickest(|| drop(black_box(decompressor.decompress_into(&stream, &mut output))))
            });
            times
                .push(two(turns.fold(f64::INFINITY, f64::min) * 1e9 / (stream.len() + len) as f64));
            peaks.push(two(peak_mebibytes(&stream)?));
        }
        row!(name, times.join(" | "), peaks.join(" | "));
    }
    Ok(())
}
