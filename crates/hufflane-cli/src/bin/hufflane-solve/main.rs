//! The `hufflane-solve` command.
#![forbid(unsafe_code)]

mod amounts;
mod answer;
mod args;
mod covers;
mod files;
mod horn;
mod mst;
mod tables;
mod taint;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use answer::Out;
use anyhow::Result;
use args::{Args, Problem};
use clap::{CommandFactory, Parser};
use hufflane_cli::ending::{die_if_closed_pipe, exit_with};
use hufflane_cli::messages::{printable, say};
use hufflane_cli::streams;
use hufflane_cli::system::ExitingAllocator;

#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;

fn main() -> ExitCode {
    let args = Args::try_parse().unwrap_or_else(|error| exit_with(error));
    let mut status = 0;
    let result = streams::stdout().map_err(anyhow::Error::from).and_then(|stdout| {
        let mut out = BufWriter::with_capacity(64 << 10, stdout);
        run(&args, &mut out, &mut status).and_then(|()| Ok(out.flush()?))
    });
    let Err(error) = result else { return status.into() };
    die_if_closed_pipe(&error);
    say(format_args!("hufflane-solve: {}", printable(&format!("{error:#}"), true)));
    ExitCode::FAILURE
}

fn run(args: &Args, out: &mut Out, status: &mut u8) -> Result<()> {
    match &args.problem {
        Some(Problem::Horn(args)) => horn::run(args, out, status),
        Some(Problem::Taint(args)) => taint::run(args, out, status),
        Some(Problem::SetCover(args)) => covers::sets::run(args, out),
        Some(Problem::VertexCover(args)) => covers::vertices::run(args, out),
        Some(Problem::Mst(args)) => mst::run(args, out),
        None => Ok(args
            .documents
            .print(Args::command)
            .unwrap_or_else(|| write!(out, "{}", Args::command().render_help()))?),
    }
}
