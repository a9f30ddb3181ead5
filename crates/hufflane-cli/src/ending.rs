//! How a command ends when it does not succeed.

use std::io::{self, IsTerminal, Write};

use crate::{streams, system};

/// Whether whoever read our output has gone.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Ends the process quietly, by SIGPIPE, if that is what `error` calls for.
pub fn die_if_closed_pipe(error: &anyhow::Error) {
    if is_closed_pipe(error) {
        system::die_of_closed_pipe();
    }
}

/// Prints the help, the version or a usage error, and exits. Help that is lost is no success.
pub fn exit_with(message: clap::Error) -> ! {
    if message.use_stderr() || io::stdout().is_terminal() {
        message.exit();
    }
    let text = message.render().to_string();
    let Err(error) = streams::stdout().and_then(|mut out| out.write_all(text.as_bytes())) else {
        std::process::exit(0);
    };
    let error = anyhow::Error::from(error);
    die_if_closed_pipe(&error);
    crate::messages::say(format_args!("cannot write standard output: {error}"));
    std::process::exit(1);
}
