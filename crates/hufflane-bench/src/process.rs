//! Timing whole commands.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// One of our commands.
pub fn ours(name: &str) -> Result<PathBuf> {
    beside_us(name, "cargo build --release -p hufflane-cli -p hufflane-bench")
}

/// A program in the folder that this one was built into. `build` is the command that puts it there.
pub fn beside_us(name: &str, build: &str) -> Result<PathBuf> {
    let path = std::env::current_exe()?.with_file_name(name);
    ensure!(path.exists(), "{} is missing; run `{build}`", path.display());
    Ok(path)
}

/// The seconds that `command` takes, with its output discarded.
pub fn seconds(command: &mut Command, expected_status: i32) -> Result<f64> {
    let start = Instant::now();
    let status = command
        .stdout(Stdio::null())
        .status()
        .with_context(|| format!("cannot run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(status.code() == Some(expected_status), "{command:?} ended with {status}");
    Ok(seconds)
}

/// The best time of each command, when they take turns.
pub fn race(commands: &mut [Command], rounds: usize, expected_status: i32) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; commands.len()];
    for _ in 0..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            *best = best.min(seconds(command, expected_status)?);
        }
    }
    Ok(best)
}

pub fn command(program: impl AsRef<OsStr>, flags: &str, file: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.args(flags.split_whitespace()).arg(file);
    command
}

/// Peak memory by GNU time. A direct child would be charged with this process's own peak.
pub struct Gauge(NamedTempFile);

impl Gauge {
    /// `command` under a gauge.
    pub fn on(command: &Command) -> Result<(Self, Command)> {
        let report = NamedTempFile::new()?;
        let mut timed = Command::new("time");
        timed
            .args(["-q", "-f", "%M", "-o"])
            .arg(report.path())
            .arg(command.get_program())
            .args(command.get_args());
        Ok((Self(report), timed))
    }

    /// Runs `command`, and returns its peak.
    pub fn run(command: &Command, expected_status: i32) -> Result<f64> {
        let (gauge, mut timed) = Self::on(command)?;
        seconds(&mut timed, expected_status)?;
        gauge.mebibytes()
    }

    /// Once the command has ended.
    pub fn mebibytes(&self) -> Result<f64> {
        Ok(std::fs::read_to_string(&self.0)?
            .trim()
            .parse::<f64>()
            .context("GNU time gave no figure")?
            / 1024.0)
    }
}
