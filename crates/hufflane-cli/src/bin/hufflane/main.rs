//! The `hufflane` command.
#![forbid(unsafe_code)]

mod advice;
mod args;
mod explain;
mod follow;
mod inputs;
mod jobs;
mod levels;
mod list;
mod live;
mod output;
mod patch;
mod restore;
mod source;
mod train;

use std::process::ExitCode;

use anyhow::{Context, Result};
use args::{Args, Mode};
use clap::CommandFactory;
use hufflane_cli::ending::{die_if_closed_pipe, is_closed_pipe};
use hufflane_cli::messages::{name_of, say};
use jobs::Jobs;

fn main() -> ExitCode {
    hufflane_cli::system::start();
    let args = Args::from_environment();
    let mut status = ExitCode::SUCCESS;
    let mut fail = |error: anyhow::Error| {
        die_if_closed_pipe(&error);
        say(format_args!("hufflane: {error:#}{}", advice::remedy(&error)));
        status = ExitCode::FAILURE;
    };
    run(&args, &mut fail).unwrap_or_else(fail);
    status
}

/// An error for one file among many goes to `fail`, and the work goes on.
fn run(args: &Args, fail: &mut impl FnMut(anyhow::Error)) -> Result<()> {
    if let Some(printed) = args.documents.print(Args::command) {
        return Ok(printed?);
    }
    let mut jobs = Jobs::new(args)?;
    match args.mode() {
        Mode::Explain => {
            return explain::run(args, &jobs.guard, jobs.encode)
                .with_context(|| name_of(&args.files[0]));
        }
        Mode::Train => return train::run(args, &jobs.guard, inputs::list(args)),
        _ => inputs::check_none_is_stdout(args)?,
    }
    for path in inputs::list(args) {
        match path.and_then(|path| jobs.run(&path).with_context(|| name_of(&path))) {
            Ok(()) => {}
            Err(error) if is_closed_pipe(&error) => return Err(error),
            Err(error) => fail(error),
        }
        hufflane_cli::system::die_if_stopped();
    }
    jobs.finish()
}
