//! Leaving runs of zeros as holes in a regular file.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The unit in which most file systems allocate.
const PAGE: usize = 4096;

/// Writes at the end of a file, and seeks over pages of zeros.
pub struct Holes {
    /// Where the next byte belongs.
    position: u64,
    /// The zeros just before that which are neither written nor sought over yet.
    pending: u64,
}

impl Holes {
    /// `None` unless a seek in `file` leaves zeros behind, and moves the place of the next write.
    pub fn new(mut file: &File) -> Option<Self> {
        #[cfg(unix)]
        if rustix::fs::fcntl_getfl(file).ok()?.contains(rustix::fs::OFlags::APPEND) {
            return None;
        }
        let (metadata, position) = (file.metadata().ok()?, file.stream_position().ok()?);
        (cfg!(unix) && metadata.is_file() && position >= metadata.len())
            .then_some(Self { position, pending: 0 })
    }

    /// Takes the zeros that `bytes` starts with, or else the data up to the next page of zeros.
    pub fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        let is_zero = |page: &[u8]| -> bool { page == &[0; PAGE][..page.len()] };
        let (first, rest) =
            bytes.split_at(bytes.len().min(PAGE - (self.position % PAGE as u64) as usize));
        let starts_zero = is_zero(first);
        let alike = rest.chunks(PAGE).take_while(|page| is_zero(page) == starts_zero);
        let mut len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if starts_zero {
            self.pending += len as u64;
        } else {
            self.skip(file, 0)?;
            len = file.write(&bytes[..len])?;
        }
        self.position += len as u64;
        Ok(len)
    }

    /// Makes the file as long as all that was written.
    pub fn flush(&mut self, mut file: &File) -> io::Result<()> {
        if self.pending > 0 {
            self.skip(file, 1)?;
            file.write_all(&[0])?;
        }
        Ok(())
    }

    /// Seeks over the pending zeros, all but the last `kept`.
    fn skip(&mut self, mut file: &File, kept: u64) -> io::Result<()> {
        if self.pending > 0 {
            file.seek(SeekFrom::Current((self.pending - kept) as i64))?;
            self.pending = 0;
        }
        Ok(())
    }
}
