//! The default level against huff0 and PivCo, on an input that no cache holds.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::Level;

use super::codec::print_field;
use crate::corpus;
use crate::ours::entry_at;
use crate::peers::{Huff0, Memcpy, PivCo, YARDSTICK};
use crate::pieces::Cut;
use crate::race::{at_least_one, entry, names, race};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files, which are joined and repeated
    folder: PathBuf,
    /// The length of the input, in MB
    #[arg(long, default_value_t = 256, value_parser = at_least_one())]
    megabytes: usize,
    /// Turns for each contender
    #[arg(long, default_value_t = 10, value_parser = at_least_one())]
    rounds: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let input = corpus::repeated(&corpus::load(&args.folder)?, args.megabytes * 1_000_000)?;
    let mut entries = [
        entry("huff0", Huff0::new(), Cut::Whole),
        entry("PivCo", PivCo::new(), Cut::Whole),
        entry_at(Level::default(), Cut::Whole),
        entry(YARDSTICK, Memcpy, Cut::Whole),
    ];
    let scores = race(&mut entries, &input, args.rounds)?;
    print_field(&format!("The files joined to {} MB", args.megabytes), &names(&entries), &scores);
    Ok(())
}
