//! The `hufflane` command.
#![forbid(unsafe_code)]

mod args;
mod explain;
mod inputs;
mod jobs;
mod source;
mod target;
mod temporary;

use std::process::ExitCode;

use anyhow::{Context, Result};
use args::{Args, Mode};
use hufflane_cli::messages::{is_closed_pipe, name_of, say};
use jobs::Jobs;

fn main() -> ExitCode {
    let args = Args::from_environment();
    let mut status = ExitCode::SUCCESS;
    let mut fail = |error: anyhow::Error| {
        say(format_args!("hufflane: {error:#}"));
        status = ExitCode::FAILURE;
    };
    match run(&args, &mut fail) {
        Err(error) if !is_closed_pipe(&error) => fail(error),
        _ => {}
    }
    status
}

/// An error for one file among many goes to `fail`, and the work goes on.
fn run(args: &Args, fail: &mut impl FnMut(anyhow::Error)) -> Result<()> {
    if let Some(printed) = args.documents.print(Args::definition) {
        return Ok(printed?);
    }
    let mut jobs = Jobs::new(args)?;
    match args.mode() {
        Mode::Explain => {
            return explain::run(args, jobs.encode).with_context(|| name_of(&args.files[0]));
        }
        Mode::Train => return jobs.train(inputs::list(args)),
        _ => {}
    }
    for path in inputs::list(args) {
        match path.and_then(|path| jobs.run(&path).with_context(|| name_of(&path))) {
            Ok(()) => {}
            Err(error) if is_closed_pipe(&error) => return Err(error),
            Err(error) => fail(error),
        }
    }
    Ok(())
}
