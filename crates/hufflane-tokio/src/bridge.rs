//! Async I/O as the blocking adapters see it.
//!
//! Those survive `WouldBlock` at any point without losing or repeating a byte. So `Pending` is
//! shown to them as `WouldBlock` and turned back outside, and the async adapters inherit every
//! guarantee, cancel-safety among them.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use crate::replay::Replay;

/// Bounds one poll, even when the source is an endless supply of empty blocks.
const CALLS_PER_POLL: usize = 16;
/// `write_all` and `read_to_end` poll again at once when they get `Ready`. So that other tasks run
/// beside I/O that is always ready, the adapters yield after this much work. Its unit is a byte that is
/// decoded, or encoded at `Fast`, so a turn is about a millisecond, or one block if that takes longer.
const WORK_PER_TURN: usize = 1 << 20;
/// What a call costs however few bytes it moves.
const WORK_PER_CALL: usize = 64;
/// Coding a block, however short, takes as long as so many of its bytes.
const BLOCK_OVERHEAD_BYTES: usize = 256;

/// The work of encoding a block of `len` bytes, if there are any.
pub(crate) fn encoding_work(relative_cost: usize, len: u64) -> usize {
    if len == 0 { 0 } else { (len as usize + BLOCK_OVERHEAD_BYTES) * relative_cost }
}

#[derive(Debug)]
pub(crate) struct Bridge<T> {
    pub io: T,
    /// Present only during a poll.
    waker: Option<Waker>,
    calls_left: usize,
    work_this_turn: usize,
    /// Tells a `WouldBlock` that stands for `Pending` from one that `io` returned as an error.
    is_pending: bool,
    /// Whether `io` itself was pending, and not only this poll's calls used up.
    pub is_idle: bool,
    /// Stands in for `io` while a seek is under way.
    pub replay: Option<Box<Replay>>,
}

impl<T> Bridge<T> {
    pub fn new(io: T) -> Self {
        Self {
            io,
            waker: None,
            calls_left: 0,
            work_this_turn: 0,
            is_pending: false,
            is_idle: false,
            replay: None,
        }
    }

    pub fn charge(&mut self, work: usize) {
        self.work_this_turn = self.work_this_turn.saturating_add(work);
    }
}

/// Polls `call` on a blocking adapter over a bridge. It returns the bytes that it moved.
pub(crate) fn poll<A, T>(
    context: &Context<'_>,
    adapter: &mut A,
    bridge_of: fn(&mut A) -> &mut Bridge<T>,
    call: impl FnOnce(&mut A) -> io::Result<usize>,
) -> Poll<io::Result<usize>> {
    let bridge = bridge_of(adapter);
    if bridge.work_this_turn >= WORK_PER_TURN {
        bridge.work_this_turn = 0;
        context.waker().wake_by_ref();
        return Poll::Pending;
    }
    (bridge.waker, bridge.calls_left) = (Some(context.waker().clone()), CALLS_PER_POLL);
    (bridge.is_pending, bridge.is_idle) = (false, false);
    let result = call(adapter);
    let bridge = bridge_of(adapter);
    bridge.waker = None;
    if bridge.is_pending
        && result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
    {
        bridge.work_this_turn = 0;
        return Poll::Pending;
    }
    bridge.charge(WORK_PER_CALL + result.as_ref().unwrap_or(&0));
    Poll::Ready(result)
}

impl<T: Unpin> Bridge<T> {
    fn call<R>(
        &mut self,
        poll: impl FnOnce(Pin<&mut T>, &mut Context<'_>) -> Poll<io::Result<R>>,
    ) -> io::Result<R> {
        match (&self.waker, self.calls_left) {
            // A blocking writer that is dropped tries to finish, and nothing can be written then.
            (None, _) => {}
            (Some(waker), 0) => waker.wake_by_ref(),
            (Some(waker), _) => {
                self.calls_left -= 1;
                if let Poll::Ready(result) =
                    poll(Pin::new(&mut self.io), &mut Context::from_waker(waker))
                {
                    return result;
                }
                self.is_idle = true;
            }
        }
        self.is_pending = true;
        Err(io::ErrorKind::WouldBlock.into())
    }
}

impl<T: AsyncRead + Unpin> Read for Bridge<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(replay) = &mut self.replay {
            return replay.read(buffer);
        }
        let mut buffer = ReadBuf::new(buffer);
        self.call(|io, context| io.poll_read(context, &mut buffer))?;
        Ok(buffer.filled().len())
    }
}

impl<T> Seek for Bridge<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.replay.get_or_insert_default().seek(to)
    }
}

impl<T: AsyncWrite + Unpin> Write for Bridge<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(|io, context| io.poll_write(context, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(AsyncWrite::poll_flush)
    }
}
