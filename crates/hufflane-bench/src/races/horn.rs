//! `hufflane-solve horn` against `minisat -no-pre` and `cadical`, as whole processes.

use std::fs::File;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use hufflane_logic::horn;
use hufflane_logic::input::Input;

use crate::losses::Losses;
use crate::process::{self, Gauge, command};
use crate::table::{heading, row, two};

#[derive(clap::Args)]
pub struct Args {
    /// The Python script gen_horn.py
    generator: PathBuf,
}

const SATISFIABLE: i32 = 10;

pub fn run(args: &Args) -> Result<()> {
    ensure!(args.generator.is_file(), "{} is missing", args.generator.display());
    let (ours, work) = (process::ours("hufflane-solve")?, tempfile::tempdir()?);
    let path = work.path().join("formula.cnf");
    heading(
        "Seconds and peak MiB",
        "formula | ours | minisat | cadical | faster peer / ours | our memory | its memory | ours / its | ns a literal | bytes a literal",
    );
    let mut losses = Losses::default();
    for recipe in [
        "random --vars 1000000 --clauses 4000000",
        "random --vars 100000 --clauses 400000",
        "chain --vars 2000000",
        "chain --vars 200000",
    ] {
        let status = Command::new("python3")
            .arg(&args.generator)
            .args(recipe.split(' '))
            .stdout(File::create(&path)?)
            .status()?;
        ensure!(status.success(), "the generator failed");
        let literals = horn::read(&mut Input::open(&path)?, None)?.literal_count() as f64;

        let mut solvers = [
            command(&ours, "horn", &path),
            command("minisat", "-no-pre -verb=0", &path),
            command("cadical", "-q", &path),
        ];
        let times = process::race(&mut solvers, 3, SATISFIABLE)?;
        let peer = if times[1] < times[2] { 1 } else { 2 };
        let (memory, peer_memory) =
            (Gauge::run(&solvers[0], SATISFIABLE)?, Gauge::run(&solvers[peer], SATISFIABLE)?);
        losses.speed("Hufflane is slower than the faster peer on", recipe, times[peer] / times[0]);
        losses.size("Hufflane takes more memory than that peer on", recipe, memory / peer_memory);
        row!(
            recipe,
            two(times[0]),
            two(times[1]),
            two(times[2]),
            two(times[peer] / times[0]),
            memory.round(),
            peer_memory.round(),
            two(memory / peer_memory),
            (times[0] * 1e9 / literals).round(),
            (memory * f64::from(1 << 20) / literals).round()
        );
    }
    losses.print();
    Ok(())
}
