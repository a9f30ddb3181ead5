//! Calls through the C library against the same calls in Rust.

use std::path::PathBuf;

use anyhow::Result;

use crate::corpus;
use crate::ours::OneShot;
use crate::pieces::Cut;
use crate::race::{at_least_one, entry, race};
use crate::table::{heading, row, two};
use crate::through_c::ThroughC;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files, which are joined
    folder: PathBuf,
    /// Turns for each contender
    #[arg(long, default_value_t = 30, value_parser = at_least_one())]
    rounds: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let input = corpus::repeated(&corpus::load(&args.folder)?, 8 << 20)?;
    heading("The speed through C over that in Rust", "bytes in a call | encode | decode");
    for len in [256, 4096, 1 << 20] {
        let cut = Cut::Every(len);
        let scores = race(
            &mut [entry("Rust", OneShot::new(), cut), entry("C", ThroughC::new(), cut)],
            &input,
            args.rounds,
        )?;
        let ratios = scores[1].over(scores[0]);
        row!(len, two(ratios.encode), two(ratios.decode));
    }
    Ok(())
}
