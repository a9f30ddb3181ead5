//! Decompressing from an `AsyncRead`.

use std::future::poll_fn;
use std::io::{self, BufRead, IoSlice, Read, Seek, SeekFrom};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hufflane::{DecodeOptions, HuffmanReader};
use tokio::io::{AsyncBufRead, AsyncRead, AsyncSeek, AsyncWrite, ReadBuf};

use crate::bridge::{self, Bridge};

/// A seek lets other tasks run after so many fetches, each of which may cost a block's decoding.
const FETCHES_PER_POLL: usize = 4;

/// Decompresses an async reader, with the errors and guarantees of [`HuffmanReader`].
///
/// Reads are cancel-safe. Put a reader that is not `Unpin` in a `Box::pin`. It can seek if its source can. Writes go to the
/// source as they are, so a socket is wrapped both ways by `AsyncHuffmanReader::new(AsyncHuffmanWriter::new(socket))`.
#[derive(Debug)]
pub struct AsyncHuffmanReader<R> {
    reader: HuffmanReader<Bridge<R>>,
    seek: Option<Seeking>,
}

#[derive(Debug)]
enum Seeking {
    Finding(SeekFrom),
    /// The source has yet to be put in its place.
    Settling(Option<io::Error>),
}

impl<R: AsyncRead + Unpin> AsyncHuffmanReader<R> {
    /// With the default options.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, DecodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: R, options: DecodeOptions) -> Self {
        Self { reader: HuffmanReader::with_options(Bridge::new(inner), options), seek: None }
    }

    /// Replaces the contents of `message` with the next one. Returns `false` at the end of the input. It is cancel-safe.
    ///
    /// # Errors
    /// As for [`HuffmanReader::read_message`].
    pub async fn read_message(&mut self, message: &mut Vec<u8>) -> io::Result<bool> {
        let mut is_whole = false;
        let mut read = |reader: &mut HuffmanReader<Bridge<R>>| -> io::Result<usize> {
            is_whole = reader.read_message(message)?;
            Ok(message.len())
        };
        poll_fn(|context| self.poll(context, &mut read)).await?;
        Ok(is_whole)
    }

    fn poll(
        &mut self,
        context: &Context<'_>,
        call: impl FnOnce(&mut HuffmanReader<Bridge<R>>) -> io::Result<usize>,
    ) -> Poll<io::Result<usize>> {
        self.check_not_seeking()?;
        bridge::poll(context, &mut self.reader, HuffmanReader::get_mut, call)
    }

    fn check_not_seeking(&self) -> io::Result<()> {
        match self.seek {
            Some(_) => Err(io::Error::other("a seek was begun and not completed, so seek again")),
            None => Ok(()),
        }
    }
}

impl<R> AsyncHuffmanReader<R> {
    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.reader.get_ref().io
    }

    /// The inner reader. Reading from it before the stream has ended damages the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader.get_mut().io
    }

    /// See [`HuffmanReader::into_inner`].
    pub fn into_inner(self) -> R {
        self.reader.into_inner().io
    }

    /// The compressed bytes up to the end of the last block that was decoded.
    pub fn total_in(&self) -> u64 {
        self.reader.total_in()
    }

    /// The position in the decoded bytes: without seeks, how many were handed out.
    pub fn total_out(&self) -> u64 {
        self.reader.total_out()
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
        Pin::into_inner(self).poll(context, read).map_ok(drop)
    }
}

impl<R: AsyncRead + Unpin> AsyncBufRead for AsyncHuffmanReader<R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let this = Pin::into_inner(self);
        let mut is_end = false;
        let fill = |reader: &mut HuffmanReader<Bridge<R>>| -> io::Result<usize> {
            is_end = reader.fill_buf()?.is_empty();
            Ok(0)
        };
        ready!(this.poll(context, fill))?;
        Poll::Ready(if is_end { Ok(&[]) } else { this.reader.fill_buf() })
    }

    fn consume(mut self: Pin<&mut Self>, count: usize) {
        self.reader.get_mut().charge(count);
        self.reader.consume(count);
    }
}

/// Seeks as [`HuffmanReader`] does. After a seek that was cancelled, reads fail until the next one.
impl<R: AsyncRead + AsyncSeek + Unpin> AsyncSeek for AsyncHuffmanReader<R> {
    fn start_seek(mut self: Pin<&mut Self>, to: SeekFrom) -> io::Result<()> {
        self.check_not_seeking()?;
        self.seek = Some(Seeking::Finding(to));
        Ok(())
    }

    fn poll_complete(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<u64>> {
        let Self { reader, seek } = Pin::into_inner(self);
        for _ in 0..FETCHES_PER_POLL {
            let Some(stage) = seek else { return Poll::Ready(Ok(reader.total_out())) };
            let Bridge { io, replay, .. } = reader.get_mut();
            let replay = replay.get_or_insert_default();
            match stage {
                Seeking::Finding(to) => {
                    let error = ready!(replay.poll_fetch(io, context))
                        .and_then(|()| reader.seek(*to))
                        .err();
                    if !reader
                        .get_ref()
                        .replay
                        .as_ref()
                        .is_some_and(|replay| replay.lacks_something())
                    {
                        *stage = Seeking::Settling(error);
                    }
                }
                Seeking::Settling(error) => {
                    // If this fails the source is out of place, so the seek stays unfinished.
                    let (settled, error) = (ready!(replay.poll_settle(io, context)), error.take());
                    settled?;
                    (reader.get_mut().replay, *seek) = (None, None);
                    return Poll::Ready(error.map_or(Ok(reader.total_out()), Err));
                }
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl<R: AsyncWrite + Unpin> AsyncWrite for AsyncHuffmanReader<R> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(Pin::into_inner(self).get_mut()).poll_write(context, bytes)
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(Pin::into_inner(self).get_mut()).poll_write_vectored(context, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.get_ref().is_write_vectored()
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(Pin::into_inner(self).get_mut()).poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(Pin::into_inner(self).get_mut()).poll_shutdown(context)
    }
}
