//! Readers and writers that misbehave on cue.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

/// What one call does.
#[derive(Clone, Copy, Debug)]
pub enum Cue {
    /// Passes on at most this many bytes.
    Pass(usize),
    /// Fails.
    Fail(ErrorKind),
    /// Claims one byte more than the buffer has.
    Overclaim,
}

/// Follows its cues, one a call, and then behaves.
#[derive(Debug, Default)]
pub struct Scripted<T> {
    /// The real reader or writer.
    pub inner: T,
    /// The cues still to come.
    pub cues: VecDeque<Cue>,
    /// Calls of any kind so far.
    pub calls: usize,
    /// Bytes passed on so far.
    pub bytes: usize,
    /// How many of them had been passed on at the last flush that succeeded.
    pub flushed: Option<usize>,
}

impl<T> Scripted<T> {
    /// Wraps `inner`.
    pub fn new(inner: T, cues: impl IntoIterator<Item = Cue>) -> Self {
        Self { inner, cues: cues.into_iter().collect(), calls: 0, bytes: 0, flushed: None }
    }

    fn call(
        &mut self,
        len: usize,
        pass: impl FnOnce(&mut T, usize) -> io::Result<usize>,
    ) -> io::Result<usize> {
        self.calls += 1;
        match self.cues.pop_front().unwrap_or(Cue::Pass(len)) {
            Cue::Pass(most) => {
                pass(&mut self.inner, most.min(len)).inspect(|count| self.bytes += count)
            }
            Cue::Fail(kind) => Err(kind.into()),
            Cue::Overclaim => Ok(len + 1),
        }
    }
}

/// Short transfers, with `Interrupted` and `WouldBlock` between them.
pub fn stuttering(seed: u64, calls: usize) -> Vec<Cue> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let cues = (0..calls).map(|_| match rng.u8(..5) {
        0 => Cue::Fail(ErrorKind::Interrupted),
        1 => Cue::Fail(ErrorKind::WouldBlock),
        2 => Cue::Pass(1),
        _ => Cue::Pass(rng.usize(1..200)),
    });
    cues.collect()
}

/// Repeats `call` while it asks to be repeated.
pub fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error)
                if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => {}
            result => return result,
        }
    }
}

impl<T: Read> Read for Scripted<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(buffer.len(), |inner, len| inner.read(&mut buffer[..len]))
    }
}

impl<T: Write> Write for Scripted<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(bytes.len(), |inner, len| inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(0, |inner, _| inner.flush().map(|()| 0))?;
        self.flushed = Some(self.bytes);
        Ok(())
    }
}

impl<T: Seek> Seek for Scripted<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.call(0, |_, _| Ok(0))?;
        self.inner.seek(to)
    }
}
