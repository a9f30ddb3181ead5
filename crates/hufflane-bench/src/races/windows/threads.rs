//! The command with `--long` and with `--max`: what a second thread gains, its memory, and the cost of a range.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::corpus::{self, Sample};
use crate::process::{self, Gauge};
use crate::table::{heading, row, two};

/// A flag, and the bytes of input.
const CASES: [(&str, usize); 3] =
    [("--long", 100_000_000), ("--long", 1_000_000_000), ("--max", 40_000_000)];

fn ours(flags: &str, file: &Path) -> Result<Command> {
    Ok(process::command(process::ours("hufflane")?, flags, file))
}

pub fn race(samples: &[Sample], rounds: usize) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [plain, packed] = ["plain", "packed"].map(|name| folder.path().join(name));
    heading(
        "The command, on the files joined and repeated, with its output discarded",
        "flag | input MB | work | MB/s on one thread | two threads over one | peak MiB on one | on two",
    );
    let mut ranges = Vec::new();
    for (flag, size) in CASES {
        fs::write(&plain, corpus::repeated(samples, size)?)?;
        let compressing = format!("-c {flag}");
        let status = ours(&compressing, &plain)?.stdout(File::create(&packed)?).status()?;
        ensure!(status.success(), "compressing ended with {status}");
        for (work, flags, file) in
            [("compress", &compressing[..], &plain), ("restore", "-dc", &packed)]
        {
            let mut commands =
                [ours(&format!("{flags} -T1"), file)?, ours(&format!("{flags} -T2"), file)?];
            let seconds = process::race(&mut commands, rounds, 0)?;
            let peaks = [Gauge::run(&commands[0], 0)?, Gauge::run(&commands[1], 0)?];
            let (speed, [one, both]) = (size as f64 / 1e6 / seconds[0], peaks.map(f64::round));
            row!(
                flag,
                size / 1_000_000,
                work,
                format!("{speed:.1}"),
                two(seconds[0] / seconds[1]),
                one,
                both
            );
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
