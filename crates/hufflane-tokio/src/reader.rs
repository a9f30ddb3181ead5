//! Decompressing from an `AsyncRead`.

use std::io::{self, BufRead, Read};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hufflane::{DecodeOptions, HuffmanReader};
use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

use crate::bridge::{self, Bridge};

/// Decompresses an async reader, with the errors and guarantees of [`HuffmanReader`].
///
/// Reads are cancel-safe. Put a reader that is not `Unpin` in a `Box::pin`.
#[derive(Debug)]
pub struct AsyncHuffmanReader<R>(HuffmanReader<Bridge<R>>);

impl<R: AsyncRead + Unpin> AsyncHuffmanReader<R> {
    /// With the default options.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, DecodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: R, options: DecodeOptions) -> Self {
        Self(HuffmanReader::with_options(Bridge::new(inner), options))
    }
}

impl<R> AsyncHuffmanReader<R> {
    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.0.get_ref().io
    }

    /// The inner reader. Reading from it before the stream has ended damages the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.0.get_mut().io
    }

    /// See [`HuffmanReader::into_inner`].
    pub fn into_inner(self) -> R {
        self.0.into_inner().io
    }

    /// The compressed bytes up to the end of the last block that was decoded.
    pub fn total_in(&self) -> u64 {
        self.0.total_in()
    }

    /// The bytes handed out.
    pub fn total_out(&self) -> u64 {
        self.0.total_out()
    }
}

impl<R: AsyncRead + Unpin> AsyncRead for AsyncHuffmanReader<R> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let read = |reader: &mut HuffmanReader<Bridge<R>>| -> io::Result<usize> {
            if buffer.initialized().len() == buffer.capacity() {
                return reader
                    .read(buffer.initialize_unfilled())
                    .inspect(|&count| buffer.advance(count));
            }
            // Zeroing a large buffer on every poll would cost more than this copy.
            let held = reader.fill_buf()?;
            let count = held.len().min(buffer.remaining());
            buffer.put_slice(&held[..count]);
            reader.consume(count);
            Ok(count)
        };
        bridge::poll(context, &mut Pin::into_inner(self).0, HuffmanReader::get_mut, read)
            .map_ok(drop)
    }
}

impl<R: AsyncRead + Unpin> AsyncBufRead for AsyncHuffmanReader<R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let reader = &mut Pin::into_inner(self).0;
        let mut is_end = false;
        let fill = |reader: &mut HuffmanReader<Bridge<R>>| -> io::Result<usize> {
            is_end = reader.fill_buf()?.is_empty();
            Ok(0)
        };
        ready!(bridge::poll(context, reader, HuffmanReader::get_mut, fill))?;
        Poll::Ready(if is_end { Ok(&[]) } else { reader.fill_buf() })
    }

    fn consume(mut self: Pin<&mut Self>, count: usize) {
        self.0.get_mut().charge(count);
        self.0.consume(count);
    }
}
