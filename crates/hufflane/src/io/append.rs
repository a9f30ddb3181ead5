//! Going on with a file, whether or not its last writer lived to finish it.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::Duration;

use super::HuffmanWriter;
use crate::{DecodeOptions, EncodeOptions, Tail};

impl HuffmanWriter<File> {
    /// Opens the file at `path`, or creates it, and starts another stream at its end.
    ///
    /// All of the file is read and checked first. If its last writer died, the unfinished stream is
    /// ended after its last whole block, so every flush that was completed stays. A
    /// [message](Self::write_message) that it left unfinished is dropped whole. [`position`](Self::position) then says where the log goes on. Only one writer may
    /// have the file open at a time, and on Unix a second is refused with `ResourceBusy`, after half
    /// a second's wait. The lock lasts until the file is closed.
    ///
    /// ```
    /// use std::io::Write;
    /// use hufflane::{EncodeOptions, HuffmanWriter};
    ///
    /// let path = std::env::temp_dir().join(format!("append-{}.hfl", std::process::id()));
    /// let mut log = HuffmanWriter::append(&path, EncodeOptions::new())?;
    /// log.write_all(b"before, ")?;
    /// log.flush()?;
    /// log.abandon();
    ///
    /// let mut log = HuffmanWriter::append(&path, EncodeOptions::new())?;
    /// log.write_all(b"and after")?;
    /// log.finish()?;
    /// assert_eq!(hufflane::decompress(&std::fs::read(&path)?)?, b"before, and after");
    /// # std::fs::remove_file(&path)?;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of the file, and as for [`Tail::find`], which leave the file as it was. A pipe or a
    /// terminal is `NotSeekable`.
    pub fn append(path: impl AsRef<Path>, options: EncodeOptions) -> io::Result<Self> {
        // A device has no length, and may never end.
        Self::reopen(path.as_ref(), options, |file, options| {
            Tail::find(file.take(file.metadata()?.len()), options)
        })
    }

    /// As [`append`](Self::append), but checks only about the last MiB, so its time does not grow with the log.
    /// It notices no damage before that. See [`Tail::find_near_end`].
    ///
    /// # Errors
    /// As for `append`.
    pub fn append_checking_tail(
        path: impl AsRef<Path>,
        options: EncodeOptions,
    ) -> io::Result<Self> {
        Self::reopen(path.as_ref(), options, |file, options| Tail::find_near_end(file, options))
    }

    fn reopen(
        path: &Path,
        options: EncodeOptions,
        find_tail: fn(&File, DecodeOptions) -> io::Result<Tail>,
    ) -> io::Result<Self> {
        options.check()?;
        // On Windows a lock would shut readers out, and a file that only appends cannot be cut.
        let mut file = File::options()
            .read(true)
            .write(true)
            .append(cfg!(unix))
            .create(true)
            .truncate(false)
            .open(path)?;
        file.stream_position().map_err(|error| {
            let cause =
                "a pipe or a terminal cannot be read back, so use `HuffmanWriter::new` on it";
            io::Error::new(error.kind(), cause)
        })?;
        if cfg!(unix) && file.metadata()?.is_file() {
            lock(&file)?;
        }
        let tail = find_tail(&file, options.for_decoding())?;
        if tail.torn_len() > 0 {
            file.set_len(tail.kept_len())?;
        }
        file.seek(SeekFrom::End(0))?;
        file.write_all(tail.ending())?;
        Ok(Self::with_options(file, options).after(&tail))
    }
}

/// Takes the lock that says that a writer lives, so that nobody ends its stream. Python's files take it too.
///
/// A program that any thread is starting holds a copy of each descriptor, and so the lock of a writer
/// that has just closed the file. That lasts a few milliseconds, and the waits add up to a hundred times as long.
fn lock(file: &File) -> io::Result<()> {
    for milliseconds in [0, 1, 2, 4, 8, 16, 32, 64, 128, 256] {
        std::thread::sleep(Duration::from_millis(milliseconds));
        // Any other error means that the file system has no locks.
        if !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Ok(());
        }
    }
    Err(io::Error::new(io::ErrorKind::ResourceBusy, "another writer has the file open"))
}
