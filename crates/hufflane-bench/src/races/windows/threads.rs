//! The command with `--long`: what a second thread gains, its memory, and the cost of a range.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::corpus::{self, Sample};
use crate::process::{self, Gauge};
use crate::table::{heading, row, two};

const SIZES: [usize; 2] = [100_000_000, 1_000_000_000];

fn ours(flags: &str, file: &Path) -> Result<Command> {
    Ok(process::command(process::ours("hufflane")?, flags, file))
}

pub fn race(samples: &[Sample], rounds: usize) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [plain, packed] = ["plain", "packed"].map(|name| folder.path().join(name));
    heading(
        "The command with --long, on the files joined and repeated, with its output discarded",
        "input MB | work | GB/s on one thread | two threads over one | peak MiB on one | on two",
    );
    let mut ranges = Vec::new();
    for size in SIZES {
        fs::write(&plain, corpus::repeated(samples, size)?)?;
        let status = ours("-c --long", &plain)?.stdout(File::create(&packed)?).status()?;
        ensure!(status.success(), "compressing ended with {status}");
        for (work, flags, file) in [("compress", "-c --long", &plain), ("restore", "-dc", &packed)]
        {
            let mut commands =
                [ours(&format!("{flags} -T1"), file)?, ours(&format!("{flags} -T2"), file)?];
            let seconds = process::race(&mut commands, rounds, 0)?;
            let peaks = [Gauge::run(&commands[0], 0)?, Gauge::run(&commands[1], 0)?];
            let (speed, [one, both]) = (size as f64 / 1e9 / seconds[0], peaks.map(f64::round));
            row!(size / 1_000_000, work, two(speed), two(seconds[0] / seconds[1]), one, both);
        }
        let range = ours(&format!("--range {}:1", size - 1), &packed)?;
        ranges.push(format!(
            "{} s in {} MB",
            two(process::race(&mut [range], rounds, 0)?[0]),
            size / 1_000_000
        ));
    }
    println!("\nReaching the last byte takes {}.", ranges.join(", and "));
    Ok(())
}
