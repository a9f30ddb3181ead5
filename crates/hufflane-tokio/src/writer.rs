//! Compressing into an `AsyncWrite`.

use std::future::poll_fn;
use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hufflane::raw::StreamEncoder;
use hufflane::{EncodeOptions, HuffmanWriter};
use tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};

use crate::bridge::{self, Bridge};

/// Compresses what is written to it into another async writer.
///
/// End it with `shutdown` or [`finish`](Self::finish). Dropping it cannot write, so that leaves a
/// stream which readers report as cut short. After `flush`, the other side can decode all that was
/// written. Writes, flushes and both endings are cancel-safe. Put a writer that is not `Unpin` in
/// a `Box::pin`. Reads come from the inner writer as they are, so that one socket can be wrapped both ways.
///
/// It lets other tasks run after about a millisecond's work, but never inside a block. A full block at
/// `Best` can take a fifth of a second and `Max` a whole one, so run those in `spawn_blocking` or give them small blocks.
///
/// ```
/// use tokio::io::AsyncWriteExt;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let mut writer = hufflane_tokio::AsyncHuffmanWriter::new(Vec::new());
/// tokio::io::copy(&mut &b"GATTACA"[..], &mut writer).await?;
/// writer.shutdown().await?;
/// assert_eq!(hufflane::decompress(writer.get_ref())?, b"GATTACA");
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct AsyncHuffmanWriter<W: AsyncWrite + Unpin> {
    writer: HuffmanWriter<Bridge<W>>,
    stage: Stage,
    relative_cost: usize,
    block_size: u64,
    /// The bytes that the writer has taken and not yet encoded.
    staged: u64,
    /// Whether a call of `write_message` has begun and not succeeded.
    is_in_message: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Open,
    /// The whole stream is written and flushed.
    Finished,
    ShutDown,
}

impl<W: AsyncWrite + Unpin> AsyncHuffmanWriter<W> {
    /// At the level `Fast`. Text, logs and JSON want [`Level::Balanced`](hufflane::Level::Balanced).
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, EncodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: W, options: EncodeOptions) -> Self {
        Self {
            relative_cost: options.relative_cost(),
            block_size: StreamEncoder::new(options.clone()).block_size() as u64,
            staged: 0,
            is_in_message: false,
            writer: HuffmanWriter::with_options(Bridge::new(inner), options),
            stage: Stage::Open,
        }
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.writer.get_ref().io
    }

    /// The inner writer. Writing to it before the stream has ended damages the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer.get_mut().io
    }

    /// Returns the inner writer without writing anything more.
    pub fn into_inner(self) -> W {
        self.writer.abandon().io
    }

    /// The bytes taken from the caller.
    pub fn total_in(&self) -> u64 {
        self.writer.total_in()
    }

    /// The bytes that the inner writer has taken.
    pub fn total_out(&self) -> u64 {
        self.writer.total_out()
    }

    /// Writes one whole message and flushes it, as [`HuffmanWriter::write_message`] does.
    ///
    /// If it is cancelled, either none of the message is sent, or the next call of any kind sends the rest. The whole message is
    /// encoded in one turn.
    ///
    /// # Errors
    /// Those of the inner writer and of the options.
    pub async fn write_message(&mut self, message: &[u8]) -> io::Result<()> {
        // The blocking writer would take an equal message for a repeat of the call that was cancelled.
        if std::mem::replace(&mut self.is_in_message, true) {
            poll_fn(|context| Pin::new(&mut *self).poll_flush(context)).await?;
        }
        let before = self.total_in();
        let send = |writer: &mut HuffmanWriter<Bridge<W>>| -> io::Result<usize> {
            if writer.total_in() == before { writer.write_message(message) } else { writer.flush() }
                .map(|()| 0)
        };
        poll_fn(|context| self.poll(context, send)).await?;
        (self.staged, self.is_in_message) = (self.staged + message.len() as u64, false);
        self.charge(self.staged);
        Ok(())
    }

    /// Ends the stream and flushes the inner writer, but leaves that open.
    ///
    /// # Errors
    /// Those of the inner writer. Calling again goes on from there.
    pub async fn finish(&mut self) -> io::Result<()> {
        poll_fn(|context| self.poll_finish(context)).await
    }

    fn poll_finish(&mut self, context: &Context<'_>) -> Poll<io::Result<()>> {
        if self.stage == Stage::Open {
            ready!(self.poll(context, |writer| writer.try_finish().map(|()| 0)))?;
            self.charge(self.staged);
            self.stage = Stage::Finished;
        }
        Poll::Ready(Ok(()))
    }

    /// Accounts for so many staged bytes, which have just been encoded.
    fn charge(&mut self, encoded: u64) {
        self.staged -= encoded;
        self.writer.get_mut().charge(bridge::encoding_work(self.relative_cost, encoded));
    }

    fn poll(
        &mut self,
        context: &Context<'_>,
        call: impl FnOnce(&mut HuffmanWriter<Bridge<W>>) -> io::Result<usize>,
    ) -> Poll<io::Result<usize>> {
        bridge::poll(context, &mut self.writer, HuffmanWriter::get_mut, call)
    }
}

impl<W: AsyncWrite + Unpin> AsyncWrite for AsyncHuffmanWriter<W> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let taken = ready!(self.poll(context, |writer| writer.write(bytes)))?;
        self.staged += taken as u64;
        let encoded = self.staged - self.staged % self.block_size;
        self.charge(encoded);
        Poll::Ready(Ok(taken))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.stage != Stage::Open {
            return Poll::Ready(Ok(()));
        }
        ready!(self.poll(context, |writer| writer.flush().map(|()| 0)))?;
        let encoded = self.staged;
        self.charge(encoded);
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = Pin::into_inner(self);
        ready!(this.poll_finish(context))?;
        if this.stage == Stage::Finished {
            ready!(Pin::new(this.get_mut()).poll_shutdown(context))?;
            this.stage = Stage::ShutDown;
        }
        Poll::Ready(Ok(()))
    }
}

impl<W: AsyncRead + AsyncWrite + Unpin> AsyncRead for AsyncHuffmanWriter<W> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(Pin::into_inner(self).get_mut()).poll_read(context, buffer)
    }
}

impl<W: AsyncBufRead + AsyncWrite + Unpin> AsyncBufRead for AsyncHuffmanWriter<W> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        Pin::new(Pin::into_inner(self).get_mut()).poll_fill_buf(context)
    }

    fn consume(self: Pin<&mut Self>, count: usize) {
        Pin::new(Pin::into_inner(self).get_mut()).consume(count);
    }
}
