//! Windows and patches against zstd: in files, on connections, and on two threads.

mod files;
mod messages;
mod threads;

use std::path::PathBuf;

use anyhow::Result;

use crate::corpus;
use crate::race::at_least_one;

#[derive(clap::Args)]
pub struct Args {
    /// Large files, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Two versions of a file, for a patch
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"])]
    pair: Vec<PathBuf>,
    /// JSON of 1 MB or more, from which snapshots and a hot set of responses are cut
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Also time the command on one thread and on two, and measure its memory. That writes 1 GB to a temporary folder
    #[arg(long)]
    command: bool,
    #[arg(long, default_value_t = 7, value_parser = at_least_one())]
    rounds: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load_all(&args.paths)?;
    files::race_archives(&samples, args.rounds)?;
    if let [old, new] = &args.pair[..] {
        files::race_patches(corpus::read(old)?, &corpus::read(new)?, args.rounds)?;
    }
    if let Some(json) = &args.json {
        messages::race_repeating(&corpus::read(json)?, args.rounds)?;
    }
    messages::race_long(&samples, args.rounds)?;
    if args.command {
        threads::race(&samples, args.rounds)?;
    }
    Ok(())
}
