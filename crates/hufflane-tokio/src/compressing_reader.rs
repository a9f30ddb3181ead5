//! Compressing from an `AsyncRead`.

use std::io::{self, BufRead};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hufflane::{CompressingReader, EncodeOptions};
use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

use crate::bridge::{self, Bridge};

/// Reads as the compressed form of an async reader, such as the body of a response.
///
/// Whenever the source has nothing ready, what it has given so far is flushed, so the other side never
/// waits for an event that has happened. At [`Level::Balanced`](hufflane::Level::Balanced) such flushes
/// keep their history. Reads are cancel-safe. Put a reader that is not `Unpin` in a `Box::pin`.
///
/// ```
/// use tokio::io::AsyncReadExt;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let mut packed = Vec::new();
/// hufflane_tokio::AsyncCompressingReader::new(&b"GATTACA"[..]).read_to_end(&mut packed).await?;
/// assert_eq!(hufflane::decompress(&packed)?, b"GATTACA");
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct AsyncCompressingReader<R> {
    reader: CompressingReader<Bridge<R>>,
    relative_cost: usize,
    /// How many of the source's bytes have been encoded.
    encoded: u64,
}

impl<R: AsyncRead + Unpin> AsyncCompressingReader<R> {
    /// At the level `Fast`. Text, logs and JSON want [`Level::Balanced`](hufflane::Level::Balanced).
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, EncodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: R, options: EncodeOptions) -> Self {
        let relative_cost = options.relative_cost();
        Self {
            reader: CompressingReader::with_options(Bridge::new(inner), options),
            relative_cost,
            encoded: 0,
        }
    }
}

impl<R> AsyncCompressingReader<R> {
    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.reader.get_ref().io
    }

    /// The source. What is read from it here is missing from the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader.get_mut().io
    }

    /// Returns the source. What was read from it and not yet handed out is lost.
    pub fn into_inner(self) -> R {
        self.reader.into_inner().io
    }

    /// The bytes taken from the source.
    pub fn total_in(&self) -> u64 {
        self.reader.total_in()
    }

    /// The compressed bytes handed out.
    pub fn total_out(&self) -> u64 {
        self.reader.total_out()
    }
}

impl<R: AsyncRead + Unpin> AsyncRead for AsyncCompressingReader<R> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if buffer.remaining() > 0 {
            let held = ready!(self.as_mut().poll_fill_buf(context))?;
            let count = held.len().min(buffer.remaining());
            buffer.put_slice(&held[..count]);
            self.consume(count);
        }
        Poll::Ready(Ok(()))
    }
}

impl<R: AsyncRead + Unpin> AsyncBufRead for AsyncCompressingReader<R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let Self { reader, relative_cost, encoded } = Pin::into_inner(self);
        // The work follows the bytes of the source, which may be thousands for each one handed out.
        let fill = |reader: &mut CompressingReader<Bridge<R>>| -> io::Result<usize> {
            if let Err(error) = reader.fill_buf()
                && !(reader.get_ref().is_idle && reader.end_block()?)
            {
                return Err(error);
            }
            let before = std::mem::replace(encoded, reader.total_in());
            Ok(bridge::encoding_work(*relative_cost, *encoded - before))
        };
        ready!(bridge::poll(context, reader, CompressingReader::get_mut, fill))?;
        Poll::Ready(reader.fill_buf())
    }

    fn consume(mut self: Pin<&mut Self>, count: usize) {
        self.reader.consume(count);
    }
}
