//! Going on with a file, whether or not its last writer lived to finish it.

use std::fs::{File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use super::Tail;
use crate::{EncodeOptions, HuffmanWriter};

impl HuffmanWriter<File> {
    /// Opens the file at `path`, or creates it, and starts another stream at its end.
    ///
    /// All of the file is read and checked first. If its last writer died, the unfinished stream is
    /// ended after its last whole block, so every flush that was completed stays. Only one writer may
    /// have the file open at a time, and on Unix a second is refused with `ResourceBusy`.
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
    /// Those of the file, and as for [`Tail::find`], which leave the file as it was.
    pub fn append(path: impl AsRef<Path>, options: EncodeOptions) -> io::Result<Self> {
        // On Windows a lock would shut readers out, and a file that only appends cannot be cut.
        let mut file = File::options()
            .read(true)
            .write(true)
            .append(cfg!(unix))
            .create(true)
            .truncate(false)
            .open(path)?;
        let is_locked = cfg!(unix)
            && match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    return Err(io::Error::new(
                        io::ErrorKind::ResourceBusy,
                        "another writer is appending to the file",
                    ));
                }
                // Some file systems have no locks.
                locked => locked.is_ok(),
            };
        let tail = Tail::find(&file, options.for_decoding())?;
        if tail.torn_len() > 0 {
            file.set_len(tail.kept_len())?;
        }
        file.seek(SeekFrom::End(0))?;
        file.write_all(tail.ending())?;
        if is_locked {
            // A shared lock says that a writer lives, so that nobody ends its stream.
            file.lock_shared()?;
        }
        Ok(Self::with_options(file, options))
    }
}
