//! Decompressing into an `AsyncWrite`.

use std::future::poll_fn;
use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hufflane::{DecodeOptions, DecompressingWriter, Error, ErrorKind};
use tokio::io::AsyncWrite;

use crate::bridge::{self, Bridge};

/// Restores the compressed bytes that are written to it into another async writer, with the errors
/// and guarantees of [`DecompressingWriter`].
///
/// End it with `shutdown` or [`finish`](Self::finish), which report input that was cut short. Writes,
/// flushes and both endings are cancel-safe. Put a writer that is not `Unpin` in a `Box::pin`.
///
/// ```
/// use tokio::io::AsyncWriteExt;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let mut writer = hufflane_tokio::AsyncDecompressingWriter::new(Vec::new());
/// writer.write_all(&hufflane::compress(b"GATTACA")).await?;
/// writer.shutdown().await?;
/// assert_eq!(writer.get_ref(), b"GATTACA");
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct AsyncDecompressingWriter<W: AsyncWrite + Unpin> {
    writer: DecompressingWriter<Bridge<W>>,
    /// Whether the inner writer has been asked to shut down, and whether it has.
    is_shutting_down: bool,
    is_shut_down: bool,
}

impl<W: AsyncWrite + Unpin> AsyncDecompressingWriter<W> {
    /// With the default options.
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, DecodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: W, options: DecodeOptions) -> Self {
        let writer = DecompressingWriter::with_options(Bridge::new(inner), options);
        Self { writer, is_shutting_down: false, is_shut_down: false }
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.writer.get_ref().io
    }

    /// The inner writer.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer.get_mut().io
    }

    /// Returns the inner writer without writing anything more.
    pub fn into_inner(self) -> W {
        self.writer.abandon().io
    }

    /// The compressed bytes taken from the caller.
    pub fn total_in(&self) -> u64 {
        self.writer.total_in()
    }

    /// The bytes that the inner writer has taken.
    pub fn total_out(&self) -> u64 {
        self.writer.total_out()
    }

    /// Says that the input has ended and flushes the inner writer, but leaves that open.
    ///
    /// # Errors
    /// As for [`DecompressingWriter::try_finish`].
    pub async fn finish(&mut self) -> io::Result<()> {
        poll_fn(|context| self.poll_end(context, DecompressingWriter::try_finish)).await
    }

    fn poll_end(
        &mut self,
        context: &Context<'_>,
        end: fn(&mut DecompressingWriter<Bridge<W>>) -> io::Result<()>,
    ) -> Poll<io::Result<()>> {
        if self.is_shutting_down {
            return Poll::Ready(Ok(()));
        }
        bridge::poll(context, &mut self.writer, DecompressingWriter::get_mut, |writer| {
            end(writer).map(|()| 0)
        })
        .map_ok(drop)
    }
}

impl<W: AsyncWrite + Unpin> AsyncWrite for AsyncDecompressingWriter<W> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        if self.is_shutting_down {
            return Poll::Ready(Err(Error::from(ErrorKind::Finished).into()));
        }
        // The work follows the restored bytes, which may be thousands for each one taken.
        let write = |writer: &mut DecompressingWriter<Bridge<W>>| -> io::Result<usize> {
            let (before, taken) = (writer.total_out(), writer.write(bytes));
            let restored = writer.total_out() - before;
            writer.get_mut().charge(restored as usize);
            taken
        };
        bridge::poll(context, &mut self.writer, DecompressingWriter::get_mut, write)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_end(context, Write::flush)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = Pin::into_inner(self);
        ready!(this.poll_end(context, DecompressingWriter::try_finish))?;
        this.is_shutting_down = true;
        if !this.is_shut_down {
            ready!(Pin::new(this.get_mut()).poll_shutdown(context))?;
            this.is_shut_down = true;
        }
        Poll::Ready(Ok(()))
    }
}
