//! The four adapters for `AsyncRead` and `AsyncWrite`.

use std::io::{self, ErrorKind, Read, Write};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use hufflane::{HuffmanReader, compress, decompress};
use hufflane_tests::scripted::{Cue, Scripted};
use hufflane_tests::{blocks_of, pack, samples};
use hufflane_tokio::{
    AsyncCompressingReader, AsyncDecompressingWriter, AsyncHuffmanReader, AsyncHuffmanWriter,
    DecodeOptions, EncodeOptions, Level,
};
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};

const PENDING: Cue = Cue::Fail(ErrorKind::ResourceBusy);

/// A scripted reader or writer for which [`PENDING`] is `Pending`.
struct Async<T> {
    script: Scripted<T>,
    /// The bytes that had been flushed at each shutdown.
    shutdowns: Vec<Option<usize>>,
}

fn scripted<T>(inner: T, cues: impl IntoIterator<Item = Cue>) -> Async<T> {
    Async { script: Scripted::new(inner, cues), shutdowns: Vec::new() }
}

fn polled<T>(result: io::Result<T>, context: &Context) -> Poll<io::Result<T>> {
    if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::ResourceBusy) {
        context.waker().wake_by_ref();
        return Poll::Pending;
    }
    Poll::Ready(result)
}

impl<T: Read + Unpin> AsyncRead for Async<T> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        polled(
            self.script.read(buffer.initialize_unfilled()).map(|count| buffer.advance(count)),
            context,
        )
    }
}

impl<T: Write + Unpin> AsyncWrite for Async<T> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        assert!(self.shutdowns.is_empty());
        polled(self.script.write(bytes), context)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        assert!(self.shutdowns.is_empty());
        polled(self.script.flush(), context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        let flushed = self.script.flushed;
        polled(self.script.write(&[]).map(|_| self.shutdowns.push(flushed)), context)
    }
}

struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Polls once and drops the future. `Pending` must come with a wake-up.
fn once<T>(future: impl Future<Output = T>) -> Option<T> {
    let woken = Arc::new(Woken(AtomicBool::new(false)));
    match pin!(future).poll(&mut Context::from_waker(&Waker::from(woken.clone()))) {
        Poll::Ready(value) => return Some(value),
        Poll::Pending => assert!(woken.0.load(Ordering::Relaxed), "nothing will wake the task"),
    }
    None
}

/// Starts the operation afresh until one poll completes it.
macro_rules! cancelling {
    ($operation:expr) => {
        loop {
            if let Some(value) = once($operation) {
                break value;
            }
        }
    };
}

/// One byte a call with `Pending` at each point in turn, and then at all of them.
fn pending_everywhere(calls: usize) -> impl Iterator<Item = Vec<Cue>> {
    let single = (0..calls).map(|at| [vec![Cue::Pass(1); at], vec![PENDING]].concat());
    single.chain([[PENDING, Cue::Pass(1)].repeat(calls)])
}

#[test]
fn a_pending_write_took_nothing_and_the_next_may_bring_other_bytes() {
    for cues in pending_everywhere(700) {
        let mut writer =
            AsyncHuffmanWriter::with_options(scripted(Vec::new(), cues), blocks_of(128));
        let (mut taken, mut attempt) = (Vec::new(), 0);
        while taken.len() < 500 {
            attempt += 1;
            let offer = samples::text(100, attempt);
            taken.extend(&offer[..once(writer.write(&offer)).map_or(0, Result::unwrap)]);
            if attempt % 3 == 0 {
                once(writer.flush()).transpose().unwrap();
            }
        }
        cancelling!(writer.shutdown()).unwrap();
        assert_eq!(decompress(&writer.get_ref().script.inner).unwrap(), taken);
    }
}

#[test]
fn flush_and_shutdown_repeat_and_interleave_and_the_ending_is_written_once() {
    for cues in pending_everywhere(20) {
        let mut writer = AsyncHuffmanWriter::new(scripted(Vec::new(), cues));
        cancelling!(writer.write(b"abc")).unwrap();
        for _ in 0..50 {
            once(writer.shutdown()).transpose().unwrap();
            once(writer.flush()).transpose().unwrap();
        }
        assert_eq!(cancelling!(writer.write(b"d")).unwrap_err().kind(), ErrorKind::InvalidInput);
        let (inner, stream) = (writer.into_inner(), compress(b"abc"));
        assert_eq!((inner.shutdowns, inner.script.inner), (vec![Some(stream.len())], stream));
    }
}

#[test]
fn finish_leaves_the_inner_writer_open_and_drop_leaves_the_stream_unended() {
    let mut wire = scripted(Vec::new(), []);
    let mut writer = AsyncHuffmanWriter::new(&mut wire);
    cancelling!(writer.finish()).unwrap();
    let mut writer = AsyncHuffmanWriter::new(writer.into_inner());
    cancelling!(writer.write(b"abc")).unwrap();
    cancelling!(writer.flush()).unwrap();
    drop(writer);
    let mut read = Vec::new();
    let error = HuffmanReader::new(&wire.script.inner[..]).read_to_end(&mut read).unwrap_err();
    assert_eq!(
        (error.kind(), &read[..], wire.shutdowns.len()),
        (ErrorKind::UnexpectedEof, &b"abc"[..], 0)
    );
}

#[test]
fn inner_errors_are_errors_and_not_pending() {
    for (cue, kind) in [
        (Cue::Fail(ErrorKind::WouldBlock), ErrorKind::WouldBlock),
        (Cue::Pass(0), ErrorKind::WriteZero),
    ] {
        let mut writer = AsyncHuffmanWriter::new(scripted(Vec::new(), [cue]));
        assert_eq!(once(writer.shutdown()).unwrap().unwrap_err().kind(), kind);
    }
}

#[test]
fn cancelled_reads_lose_nothing_by_any_path() {
    let data = samples::text(500, 1);
    let stream = pack(&data, blocks_of(128));
    for cues in pending_everywhere(stream.len() + 2) {
        let (mut reader, mut read) =
            (AsyncHuffmanReader::new(scripted(&stream[..], cues)), Vec::new());
        for turn in 0.. {
            let (mut buffer, mut fresh) = ([0; 200], Vec::with_capacity(50));
            let bytes = match turn % 3 {
                0 => once(reader.read(&mut buffer)).map(|count| buffer[..count.unwrap()].to_vec()),
                1 => {
                    once(reader.read_buf(&mut fresh)).map(|count| fresh[..count.unwrap()].to_vec())
                }
                _ => once(reader.fill_buf())
                    .map(|held| held.unwrap().to_vec())
                    .inspect(|held| reader.consume(held.len())),
            };
            match bytes {
                Some(bytes) if bytes.is_empty() => break,
                bytes => read.extend(bytes.unwrap_or_default()),
            }
        }
        assert_eq!(read, data);
    }
}

#[tokio::test]
async fn every_cut_is_an_unexpected_end_and_single_stream_mode_leaves_the_rest() {
    let stream = pack(&samples::text(300, 2), blocks_of(128));
    for cut in 0..stream.len() {
        let error =
            AsyncHuffmanReader::new(&stream[..cut]).read_to_end(&mut Vec::new()).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
    }
    let wire = [&stream[..], b"rest"].concat();
    let mut reader =
        AsyncHuffmanReader::with_options(&wire[..], DecodeOptions::new().single_stream(true));
    assert_eq!(reader.read_to_end(&mut Vec::new()).await.unwrap(), 300);
    assert_eq!(reader.into_inner(), b"rest");
}

#[test]
fn one_poll_does_bounded_work_on_io_that_is_always_ready() {
    let empty_streams = compress(b"").repeat(1 << 20);
    let mut reader = AsyncHuffmanReader::new(&empty_streams[..]);
    assert!(once(reader.read(&mut [0; 9])).is_none() && reader.total_in() <= 256 << 10);

    let zeros = vec![0; 20 << 20];
    let mut writer = AsyncHuffmanWriter::new(Vec::new());
    assert!(once(writer.write_all(&zeros)).is_none() && writer.total_in() <= 1 << 20);

    let stream = compress(&zeros);
    let mut reader = AsyncHuffmanReader::new(&stream[..]);
    assert!(once(reader.read_to_end(&mut Vec::new())).is_none() && reader.total_out() < 2 << 20);
    let mut reader = AsyncHuffmanReader::new(&stream[..]);
    assert!(once(reader.read_until(1, &mut Vec::new())).is_none() && reader.total_out() < 2 << 20);
}

#[tokio::test]
async fn a_source_that_stalls_costs_copy_six_bytes_a_flush() {
    let data = samples::noise(10_000, 3);
    let mut writer = AsyncHuffmanWriter::new(Vec::new());
    tokio::io::copy(
        &mut scripted(&data[..], [Cue::Pass(100), PENDING, PENDING].repeat(100)),
        &mut writer,
    )
    .await
    .unwrap();
    writer.shutdown().await.unwrap();
    // The first flush also brings an empty block.
    assert_eq!(writer.total_out(), 3 + 5 + 100 * 106 + 5);
    assert_eq!(decompress(writer.get_ref()).unwrap(), data);
}

#[tokio::test]
async fn tcp_with_a_slow_reader_and_both_sides_cancelled_in_select() {
    let data = samples::mixed(1_000_000, 4).repeat(16);
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut writer =
        AsyncHuffmanWriter::new(TcpStream::connect(listener.local_addr().unwrap()).await.unwrap());
    let mut reader = AsyncHuffmanReader::new(listener.accept().await.unwrap().0);
    let send = async {
        let (mut rest, mut cancelled) = (&data[..], 0);
        while !rest.is_empty() {
            tokio::select! {
                biased;
                count = writer.write(rest) => rest = &rest[count.unwrap()..],
                () = tokio::task::yield_now() => cancelled += 1,
            }
        }
        writer.shutdown().await.unwrap();
        cancelled
    };
    let receive = async {
        let (mut received, mut buffer) = (Vec::new(), [0; 9999]);
        loop {
            tokio::select! {
                count = reader.read(&mut buffer) => match count.unwrap() {
                    0 => break received,
                    count => received.extend_from_slice(&buffer[..count]),
                },
                () = std::future::ready(()) => {}
            }
            tokio::task::yield_now().await;
        }
    };
    let (cancelled, received) = tokio::join!(send, receive);
    assert!(received == data && cancelled > 0);
}

#[tokio::test]
async fn a_body_is_flushed_whenever_its_source_is_idle_and_keeps_its_history() {
    let log = samples::log(20_000, 11);
    let (mut events, source) = tokio::io::duplex(1000);
    let mut body =
        AsyncCompressingReader::with_options(source, EncodeOptions::new().level(Level::Balanced));
    let (mut client, mut packed) = (AsyncDecompressingWriter::new(Vec::new()), [0; 1000]);
    for line in hufflane_tests::lines(&log) {
        events.write_all(line).await.unwrap();
        let len = body.read(&mut packed).await.unwrap();
        client.write_all(&packed[..len]).await.and(client.flush().await).unwrap();
        assert!(client.get_ref().ends_with(line));
        assert!(
            pin!(body.read(&mut packed)).poll(&mut Context::from_waker(Waker::noop())).is_pending()
        );
    }
    assert_eq!(client.finish().await.unwrap_err().kind(), ErrorKind::UnexpectedEof);
    assert!(client.get_ref() == &log && 2 * body.total_out() < body.total_in());
}

#[tokio::test]
async fn a_source_that_is_never_idle_gives_the_bytes_of_one_call() {
    let (data, mut packed) = (samples::mixed(300_000, 12), Vec::new());
    let source = scripted(&data[..], vec![Cue::Pass(100); 1000]);
    AsyncCompressingReader::new(source).read_to_end(&mut packed).await.unwrap();
    assert!(packed == compress(&data));
}

#[tokio::test]
async fn the_turned_round_pair_survives_stalls_and_errors_on_both_sides() {
    let data = samples::mixed(300_000, 13);
    let stalls = || [Cue::Pass(777), PENDING].repeat(200);
    let mut body = AsyncCompressingReader::new(scripted(&data[..], stalls()));
    let mut client = AsyncDecompressingWriter::new(scripted(Vec::new(), stalls()));
    tokio::io::copy(&mut body, &mut client).await.unwrap();
    client.shutdown().await.and(client.shutdown().await).unwrap();
    assert_eq!(client.get_ref().shutdowns, [Some(data.len())]);

    let mut body = AsyncCompressingReader::new(scripted(
        &data[..],
        [Cue::Pass(5), Cue::Fail(ErrorKind::BrokenPipe)],
    ));
    let mut packed = Vec::new();
    assert_eq!(body.read_to_end(&mut packed).await.unwrap_err().kind(), ErrorKind::BrokenPipe);
    body.read_to_end(&mut packed).await.unwrap();
    assert!(decompress(&packed).unwrap() == data);
}

#[tokio::test]
async fn a_write_after_shutdown_is_an_error() {
    let mut writer = AsyncDecompressingWriter::new(Vec::new());
    writer.write_all(&compress(b"one")).await.unwrap();
    writer.shutdown().await.unwrap();
    let error = writer.write_all(&compress(b"two")).await.unwrap_err();
    assert!(error.to_string().contains("already ended"), "{error}");
    assert_eq!(writer.get_ref(), b"one");
}

#[test]
fn a_turn_is_shorter_the_slower_the_level_down_to_one_block() {
    const BLOCK: u64 = 16 << 10;
    let log = samples::log(1 << 20, 1);
    for (level, most_blocks, most_flushes) in [(Level::Balanced, 8, 400), (Level::Best, 1, 12)] {
        let options = || blocks_of(BLOCK as usize).level(level);
        let mut writer = AsyncHuffmanWriter::with_options(Vec::new(), options());
        assert!(once(writer.write_all(&log)).is_none());
        assert!((BLOCK..=most_blocks * BLOCK).contains(&writer.total_in()));

        let mut reader = AsyncCompressingReader::with_options(&log[..], options());
        assert!(once(reader.read_to_end(&mut Vec::new())).is_none());
        assert!((BLOCK..=most_blocks * BLOCK).contains(&reader.total_in()));

        let mut writer = AsyncHuffmanWriter::with_options(Vec::new(), options());
        let flushes = async {
            for line in log.chunks(100) {
                writer.write_all(line).await.and(writer.flush().await).unwrap();
            }
        };
        assert!(once(flushes).is_none());
        assert!((200..=most_flushes * 100).contains(&writer.total_in()));
    }
}
