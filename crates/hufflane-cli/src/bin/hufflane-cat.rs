//! The `hufflane-cat` command.
#![forbid(unsafe_code)]

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{CommandFactory, Parser};
use hufflane_cli::documents::Documents;
use hufflane_cli::ending::{die_if_closed_pipe, exit_with, is_closed_pipe};
use hufflane_cli::identity::Identity;
use hufflane_cli::messages::{is_dash, name_of, say};
use hufflane_cli::{streams, unpack};

const EXAMPLES: &str = "\
Examples:
  hufflane-cat app.log app.log.1.hfl app.log.2.gz | grep ERROR
  rg --pre hufflane-cat ERROR logs/

Exit status: 0 done, 1 failed, 2 wrong usage.";

/// Print Hufflane, gzip, zstd, xz and plain files.
///
/// Each is known by its first bytes, and not by its name. No file is ever written.
#[derive(Parser)]
#[command(name = "hufflane-cat", version, after_help = EXAMPLES)]
struct Args {
    /// The files to print; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    documents: Documents,
}

fn main() -> ExitCode {
    let args = Args::try_parse().unwrap_or_else(|error| exit_with(error));
    let mut status = ExitCode::SUCCESS;
    let mut succeeds = |result: Result<()>| -> bool {
        let Err(error) = result else { return true };
        die_if_closed_pipe(&error);
        say(format_args!("hufflane-cat: {error:#}"));
        status = ExitCode::FAILURE;
        !is_closed_pipe(&error)
    };
    match args.documents.print(Args::command) {
        Some(printed) => succeeds(printed.map_err(Into::into)),
        None => args.files.iter().all(|path| succeeds(print(path).with_context(|| name_of(path)))),
    };
    status
}

fn print(path: &Path) -> Result<()> {
    let mut out = streams::stdout()?;
    let input = if is_dash(path) {
        Identity::of_file(&streams::stdin()?.0)
    } else {
        Identity::of_path(path)
    };
    ensure!(
        input.is_none() || input != Identity::of_file(&out.0),
        "the output is the input itself"
    );
    let (mut contents, mut buffer) = (unpack::open(path)?, vec![0; 128 << 10]);
    let mut printed = 0;
    loop {
        match contents.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // ripgrep drops all the matches of a file whose preprocessor fails.
            Err(error)
                if error.kind() == io::ErrorKind::UnexpectedEof
                    && unpack::is_live_log(path, printed) =>
            {
                say(format_args!(
                    "hufflane-cat: {}: this log is not finished; printed it as far as it goes",
                    name_of(path)
                ));
                return Ok(());
            }
            count => {
                let bytes = &buffer[..count?];
                out.write_all(bytes).context("cannot write standard output")?;
                printed += bytes.len() as u64;
            }
        }
    }
}
