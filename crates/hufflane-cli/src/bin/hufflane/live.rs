//! Compressing a stream that may idle, or never end.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use hufflane::HuffmanWriter;
use hufflane_cli::system::has_input_within;

use crate::list::Sizes;
use crate::source::Source;

/// The longest wait. A signal ends one at once, unless it came just before.
const LONGEST_WAIT: Duration = Duration::from_millis(250);
/// What a pipe can hold. After a signal so much is still taken, since its writer believes that it was delivered.
const DRAINED_BYTES: usize = 1 << 20;

/// Compresses until `source` ends or `stop` is set, and then ends the stream, as it does after a failed read.
pub fn compress(
    source: &Source,
    mut writer: HuffmanWriter<impl Write>,
    timeout: Option<Duration>,
    stop: &AtomicBool,
) -> Result<Sizes> {
    let relayed = relay(source, &mut writer, timeout, stop);
    relayed.and(writer.try_finish())?;
    Ok(Sizes { encoded: writer.total_out(), decoded: writer.total_in() })
}

fn relay(
    source: &Source,
    writer: &mut impl Write,
    timeout: Option<Duration>,
    stop: &AtomicBool,
) -> io::Result<()> {
    let (mut input, mut buffer) = (source.reader(false), vec![0; 128 << 10]);
    let (mut deadline, mut drained): (Option<Instant>, usize) = (None, 0);
    loop {
        let is_stopping = stop.load(Ordering::Relaxed);
        let left =
            deadline.map_or(LONGEST_WAIT, |time| time.saturating_duration_since(Instant::now()));
        let wait = if is_stopping { Duration::ZERO } else { left.min(LONGEST_WAIT) };
        let has_input = has_input_within(&source.file, wait)?;
        if is_stopping && (has_input != Some(true) || source.is_regular || drained >= DRAINED_BYTES)
        {
            return Ok(());
        }
        if deadline.take_if(|time| *time <= Instant::now() || has_input.is_none()).is_some() {
            writer.flush()?;
        }
        if has_input == Some(false) {
            continue;
        }
        let count = match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            count => count?,
        };
        deadline = deadline.or(timeout.map(|timeout| Instant::now() + timeout));
        drained += if is_stopping { count } else { 0 };
        writer.write_all(&buffer[..count])?;
    }
}
