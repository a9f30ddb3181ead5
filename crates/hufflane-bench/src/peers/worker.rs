//! A codec in a program of its own.
//!
//! Its last argument is the length of the input. Its standard input has that input, and then one byte for
//! each turn. It answers a turn by a line with the packed bytes, the seconds to encode and those to decode.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

use crate::contender::{Contender, Turn};

pub struct Worker<F> {
    /// Gives the command for an input.
    command: F,
    child: Option<Child>,
}

impl<F: Fn(&[u8]) -> Result<Command>> Worker<F> {
    pub fn new(command: F) -> Self {
        Self { command, child: None }
    }
}

impl<F: Fn(&[u8]) -> Result<Command>> Contender for Worker<F> {
    fn prepare(&mut self, input: &[u8]) -> Result<()> {
        let child = (self.command)(input)?
            .arg(input.len().to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let requests = self.child.insert(child).stdin.as_mut().context("no pipe")?;
        requests.write_all(input).context("a worker took no input")
    }

    fn turn(&mut self, _: &[u8], _: &mut [u8]) -> Result<Turn> {
        let child = self.child.as_mut().context("it was not prepared")?;
        child.stdin.as_mut().context("no pipe")?.write_all(b"\n")?;
        let mut answer = String::new();
        BufReader::new(child.stdout.as_mut().context("no pipe")?).read_line(&mut answer)?;
        let [packed, encode, decode] = Vec::from_iter(answer.split_whitespace())[..] else {
            bail!("it gave no figures");
        };
        Ok(Turn {
            packed_bytes: packed.parse()?,
            encode_seconds: encode.parse()?,
            decode_seconds: decode.parse()?,
        })
    }
}

impl<F> Drop for Worker<F> {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        if let Some(child) = &mut self.child {
            _ = child.wait();
        }
    }
}
