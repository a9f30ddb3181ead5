//! Standard input and output as files.
//!
//! The standard library's own take a closed stream for an empty one or a sink, fail on a
//! non-blocking one, and search all output for line ends.

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, Read, Write};

use crate::system::wait_until_ready;

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Standard input.
pub fn stdin() -> io::Result<Patient> {
    duplicate(io::stdin()).map(Patient)
}

/// Standard output.
pub fn stdout() -> io::Result<Patient> {
    duplicate(io::stdout()).map(Patient)
}

/// A file that is waited for, even if whoever opened it made it non-blocking.
pub struct Patient<F = File>(pub F);

impl<F: Borrow<File>> Patient<F> {
    fn retry(
        &self,
        is_writing: bool,
        mut call: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match call(self.0.borrow()) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    wait_until_ready(self.0.borrow(), is_writing)?;
                }
                result => return result,
            }
        }
    }
}

impl<F: Borrow<File>> Read for Patient<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(false, |mut file| file.read(buffer))
    }
}

impl<F: Borrow<File>> Write for Patient<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(true, |mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
