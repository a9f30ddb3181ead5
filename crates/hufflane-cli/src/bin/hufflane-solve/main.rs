//! The `hufflane-solve` command.
#![forbid(unsafe_code)]

mod args;
mod covers;
mod files;
mod horn;
mod mst;
mod taint;

use std::io::{self, BufWriter, StdoutLock, Write};
use std::process::ExitCode;

use anyhow::Result;
use args::{Args, Problem};
use clap::{CommandFactory, Parser};
use hufflane_cli::messages::{is_closed_pipe, printable, say};

type Out = BufWriter<StdoutLock<'static>>;

/// For an answer that fails its check.
const OUR_FAULT: &str = "the answer failed its check, which is a bug in Hufflane";

fn main() -> ExitCode {
    let args = Args::parse();
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    let mut status = 0;
    match run(&args, &mut out, &mut status).and_then(|()| Ok(out.flush()?)) {
        Err(error) if !is_closed_pipe(&error) => {
            say(format_args!("hufflane-solve: {}", printable(&format!("{error:#}"), true)));
            ExitCode::FAILURE
        }
        _ => status.into(),
    }
}

/// `status` is set before the answer is printed, so that a closed pipe does not change it.
fn run(args: &Args, out: &mut Out, status: &mut u8) -> Result<()> {
    match &args.problem {
        Some(Problem::Horn(args)) => horn::run(args, out, status),
        Some(Problem::Taint(args)) => taint::run(args, out),
        Some(Problem::SetCover(args)) => covers::sets(args, out),
        Some(Problem::VertexCover(args)) => covers::vertices(args, out),
        Some(Problem::Mst(args)) => mst::run(args, out),
        None => Ok(args
            .documents
            .print(Args::command)
            .unwrap_or_else(|| Args::command().print_help())?),
    }
}
