//! pcodec at its default level, told the type of the elements.
//!
//! It needs compiler flags that Hufflane must not get, so it runs in the program in `pcodec/`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

use crate::element::Element;
use crate::pieces::Cut;
use crate::process;
use crate::race::{Contender, Entry, Turn};

const BUILD: &str = "cd crates/hufflane-bench/pcodec && cargo build --release";

/// pcodec allocates in every call. With these, glibc keeps what it frees mapped, as the buffers of
/// the other codecs are.
const KEEP_FREED_MEMORY: [(&str, &str); 2] =
    [("MALLOC_TRIM_THRESHOLD_", "2000000000"), ("MALLOC_MMAP_THRESHOLD_", "33554432")];

struct Pcodec {
    element: Element,
    cut: Cut,
    worker: Option<Child>,
}

pub fn pcodec(element: Element, cut: Cut) -> Entry {
    Entry::new("pcodec", Pcodec { element, cut, worker: None })
}

impl Contender for Pcodec {
    fn prepare(&mut self, input: &[u8]) -> Result<()> {
        let worker = Command::new(process::beside_us("hufflane-bench-pcodec", BUILD)?)
            .arg(format!("{:?}", self.element))
            .args([input.len(), self.cut.pieces(input)[0].len()].map(|len| len.to_string()))
            .envs(KEEP_FREED_MEMORY)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let requests = self.worker.insert(worker).stdin.as_mut().context("no pipe")?;
        requests.write_all(input).context("pcodec took no input")
    }

    fn turn(&mut self, _: &[u8], _: &mut [u8]) -> Result<Turn> {
        let worker = self.worker.as_mut().context("pcodec was not prepared")?;
        worker.stdin.as_mut().context("no pipe")?.write_all(b"\n")?;
        let mut answer = String::new();
        BufReader::new(worker.stdout.as_mut().context("no pipe")?).read_line(&mut answer)?;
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

impl Drop for Pcodec {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        if let Some(worker) = &mut self.worker {
            _ = worker.wait();
        }
    }
}
