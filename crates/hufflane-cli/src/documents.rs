//! Shell completions and the man page, made from a command's own definition.

use std::io::{self, Write};

use clap_complete::Shell;

/// The flags that print them.
#[derive(clap::Args)]
pub struct Documents {
    /// Print completions for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    man: bool,
}

impl Documents {
    /// Prints the one that was asked for, if any.
    pub fn print(&self, command: impl FnOnce() -> clap::Command) -> Option<io::Result<()>> {
        let mut text = Vec::new();
        if let Some(shell) = self.completions {
            let mut command = command();
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut command, name, &mut text);
        } else if self.man {
            clap_mangen::Man::new(command()).render(&mut text).expect("a vector takes any bytes");
        } else {
            return None;
        }
        Some(crate::streams::stdout().and_then(|mut out| out.write_all(&text)))
    }
}
