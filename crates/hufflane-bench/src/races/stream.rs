//! Long inputs: the reader and writer against the one-shot calls, and both against memcpy.

use std::path::PathBuf;

use anyhow::Result;

use crate::corpus;
use crate::ours::{Adapters, OneShot};
use crate::peers::Memcpy;
use crate::pieces::Cut;
use crate::race::{at_least_one, entry, race};
use crate::table::{heading, row, two};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files, which are joined and repeated
    folder: PathBuf,
    /// The lengths of input, in MB
    #[arg(long, value_delimiter = ',', default_value = "10,100,1000", value_parser = at_least_one())]
    megabytes: Vec<usize>,
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load(&args.folder)?;
    heading(
        "GB/s",
        "input | memcpy | one-shot encode | writer | writer / one-shot | one-shot decode | reader | reader / one-shot",
    );
    for &megabytes in &args.megabytes {
        let mut entries = [
            entry("memcpy", Memcpy, Cut::Whole),
            entry("one-shot", OneShot::new(), Cut::Whole),
            entry("adapters", Adapters, Cut::Whole),
        ];
        let rounds = (1000 / megabytes).clamp(3, 60);
        let scores =
            race(&mut entries, &corpus::repeated(&samples, megabytes * 1_000_000)?, rounds)?;
        let (copy, direct, adapted, ratio) =
            (scores[0], scores[1], scores[2], scores[2].over(scores[1]));
        row!(
            format!("{megabytes} MB"),
            two(copy.decode),
            two(direct.encode),
            two(adapted.encode),
            two(ratio.encode),
            two(direct.decode),
            two(adapted.decode),
            two(ratio.decode)
        );
    }
    Ok(())
}
