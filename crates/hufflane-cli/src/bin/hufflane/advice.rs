//! Telling the user which flag would mend an error, and when another level would do far better.

use std::io::{self, Read};

use hufflane::{Compressor, EncodeOptions, Error, ErrorKind, Level};

const SAMPLE_BYTES: usize = 256 << 10;
/// So small a saving, or so small a share of the size, is not worth a line.
const LEAST_SAVED_BYTES: usize = 1024;
const FAR_SMALLER: f64 = 0.75;

/// What to add to the message of an error that names a setting of the library.
pub fn remedy(error: &anyhow::Error) -> &'static str {
    let inner = error
        .downcast_ref::<io::Error>()
        .and_then(|error| error.get_ref()?.downcast_ref::<Error>());
    match inner.map(Error::kind) {
        Some(ErrorKind::WindowLimit { .. }) => "; raise --max-window",
        Some(ErrorKind::ReferenceNeeded { .. }) => "; give the old version with --patch-from",
        _ => "",
    }
}

/// Keeps the start of what passes through it.
pub struct Sampled<R> {
    source: R,
    sample: Vec<u8>,
    wanted: usize,
}

impl<R> Sampled<R> {
    pub fn new(source: R, is_wanted: bool) -> Self {
        Self { source, sample: Vec::new(), wanted: if is_wanted { SAMPLE_BYTES } else { 0 } }
    }

    /// What to say if the sample is far smaller with repeats than with `options`.
    pub fn advice(self, options: &EncodeOptions) -> Option<String> {
        let size = |options: EncodeOptions| -> usize {
            Compressor::with_options(options).compress(&self.sample).len()
        };
        if self.sample.is_empty() {
            return None;
        }
        let (now, balanced) = (size(options.clone()), size(options.clone().level(Level::Balanced)));
        let share = balanced as f64 / now as f64;
        (share < FAR_SMALLER && now - balanced >= LEAST_SAVED_BYTES).then(|| {
            format!("--balanced makes a sample of this {:.0}% smaller", 100.0 * (1.0 - share))
        })
    }
}

impl<R: Read> Read for Sampled<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.sample.extend_from_slice(&buffer[..count.min(self.wanted - self.sample.len())]);
        Ok(count)
    }
}
