//! Messages between blocking and async peers, late joiners, one socket both ways, and seeking.

mod wire;

use std::io::{self, Cursor, SeekFrom};
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::FutureExt;
use hufflane_tests::{LEVELS, lines, live_log, messages_of, pack, reopened, samples, window_of};
use hufflane_tokio::{
    AsyncHuffmanReader, AsyncHuffmanWriter, EncodeOptions, EndHistory, HuffmanCodec, Level,
};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncSeek, AsyncSeekExt, AsyncWriteExt, ReadBuf};
use wire::{received, sent};

fn at(level: Level) -> EncodeOptions {
    EncodeOptions::new().level(level)
}

#[tokio::test]
async fn the_writers_and_the_codec_send_the_same_bytes() {
    let messages = [0, 300, 0, 200_000, 1 << 20, 5, 1_200_000].map(|len| samples::sparse(len, 1));
    for (level, history) in LEVELS.into_iter().flat_map(|level| [(level, false), (level, true)]) {
        let options = at(level).history(history);
        let mut codec = HuffmanCodec::new().encode_options(options.clone());
        let wire = messages.each_ref().map(|message| sent(&mut codec, &message[..])).concat();
        assert!(wire == live_log(&messages, options.clone()).0, "{level:?} {history}");

        let mut writer = AsyncHuffmanWriter::with_options(Vec::new(), options.clone());
        let (mut reader, mut read) = (AsyncHuffmanReader::new(&wire[..]), Vec::new());
        for message in &messages {
            writer.write_message(message).await.unwrap();
            assert!(reader.read_message(&mut read).await.unwrap() && read == *message);
        }
        assert!(*writer.get_ref() == wire && !reader.read_message(&mut read).await.unwrap());

        let mut log = reopened(wire, options);
        log.write_message(b"next").unwrap();
        let (back, error) = received(HuffmanCodec::new(), &log.finish().unwrap(), 50_000);
        assert!(error.is_none() && back == [&messages[..], &[b"next".to_vec()]].concat());
    }
}

#[test]
fn a_codec_finds_no_message_that_reopening_has_made() {
    let messages = [b"first".to_vec(), Vec::new(), samples::log(300, 1)];
    for options in [at(Level::Fast), at(Level::Balanced)] {
        let (log, ends) = live_log(&messages, options.clone());
        for len in 0..=log.len() {
            let mended = reopened(log[..len].to_vec(), options.clone()).finish().unwrap();
            let (back, error) = received(HuffmanCodec::new(), &mended, 3);
            assert!(
                error.is_none() && back == messages[..ends.partition_point(|&end| end <= len)],
                "{len}"
            );
        }
    }
}

#[test]
fn a_receiver_can_start_wherever_the_history_was_ended() {
    let log = samples::log(3000, 1);
    let messages: Vec<_> = lines(&log).chain([&b""[..]; 7]).collect();
    let new = HuffmanCodec::new;
    for mut codec in [new(), new().history(true), new().window(1 << 16).unwrap()] {
        let (mut wire, mut join_points) = (sent(&mut codec, EndHistory), Vec::new());
        for (number, message) in messages.iter().enumerate() {
            wire.extend(sent(&mut codec, *message));
            if number % 5 == 0 {
                wire.extend(sent(&mut codec, EndHistory));
                assert_eq!(sent(&mut codec, EndHistory), b"");
                join_points.push((wire.len(), number + 1));
            }
            if number == 10 {
                codec = codec.clone().level(Level::Best);
            }
        }
        for (start, first) in join_points.into_iter().chain([(0, 0)]) {
            let (back, error) = received(new(), &wire[start..], 11);
            assert!(error.is_none() && back == messages[first..], "{first}: {error:?}");
            assert!(messages_of(&wire[start..]).unwrap() == messages[first..]);
        }
    }
}

#[tokio::test]
async fn one_socket_is_wrapped_both_ways_in_either_order() {
    let (near, far) = tokio::io::duplex(64);
    let mut near = AsyncHuffmanReader::new(AsyncHuffmanWriter::new(near));
    let mut far = AsyncHuffmanWriter::new(AsyncHuffmanReader::new(far));
    let (request, mut reply) = (samples::text(5000, 1), Vec::new());
    let ask = async {
        near.write_all(&request).await?;
        near.shutdown().await?;
        near.read_to_end(&mut reply).await
    };
    let echo = async {
        let mut heard = Vec::new();
        far.read_to_end(&mut heard).await?;
        far.write_all(&heard).await?;
        far.shutdown().await
    };
    tokio::try_join!(ask, echo).unwrap();
    assert!(reply == request);
}

#[tokio::test]
async fn cancelled_calls_tear_no_message_and_swallow_none() {
    let (near, far) = tokio::io::duplex(64);
    let (mut writer, mut reader) = (AsyncHuffmanWriter::new(near), AsyncHuffmanReader::new(far));
    let (message, mut read) = (samples::noise(1000, 1), Vec::new());
    assert!(writer.write_message(&message).now_or_never().is_none());
    assert!(reader.read_message(&mut read).now_or_never().is_none());
    let send = async { writer.write_message(&message).await.and(writer.shutdown().await) };
    let count = async {
        let mut count = 0;
        while reader.read_message(&mut read).await? {
            assert!(read == message);
            count += 1;
        }
        Ok(count)
    };
    assert_eq!(tokio::try_join!(send, count).unwrap().1, 2);
}

/// Is pending before each read and each seek, and fails at one read.
struct Slow {
    inner: Cursor<Vec<u8>>,
    is_ready: bool,
    bytes: usize,
    reads_until_failure: usize,
}

impl Slow {
    fn new(bytes: Vec<u8>) -> Self {
        Self { inner: Cursor::new(bytes), is_ready: false, bytes: 0, reads_until_failure: 0 }
    }

    fn wait(&mut self, context: &Context) -> Poll<()> {
        self.is_ready = !self.is_ready;
        context.waker().wake_by_ref();
        if self.is_ready { Poll::Pending } else { Poll::Ready(()) }
    }
}

impl AsyncRead for Slow {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        std::task::ready!(self.wait(context));
        self.reads_until_failure = self.reads_until_failure.wrapping_sub(1);
        if self.reads_until_failure == 0 {
            return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
        }
        let before = buffer.filled().len();
        let result = Pin::new(&mut self.inner).poll_read(context, buffer);
        self.bytes += buffer.filled().len() - before;
        result
    }
}

impl AsyncSeek for Slow {
    fn start_seek(mut self: Pin<&mut Self>, to: SeekFrom) -> io::Result<()> {
        Pin::new(&mut self.inner).start_seek(to)
    }

    fn poll_complete(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<u64>> {
        self.wait(context).map(|()| Ok(self.inner.position()))
    }
}

#[tokio::test]
async fn a_seek_finds_its_place_and_reads_little() {
    let data = samples::noise(16 << 20, 1);
    let records: Vec<_> = data.chunks(1000).collect();
    let logs = [Level::Fast, Level::Balanced].map(|level| live_log(&records, at(level)).0);
    let bounded =
        logs.into_iter().chain([pack(&data, at(Level::Fast))]).map(|file| (file, 8 << 20));
    // With a window, all is read up to the target.
    for (file, most) in bounded.chain([(pack(&data, window_of(1 << 16)), 2 * data.len())]) {
        let (mut reader, mut rng) =
            (AsyncHuffmanReader::new(Slow::new(file)), fastrand::Rng::with_seed(1));
        reader.read_u8().await.unwrap();
        for round in 0..9 {
            let (target, mut read) = (rng.i64(0..data.len() as i64 - 50), [0; 50]);
            let to = [
                SeekFrom::End(target - data.len() as i64),
                SeekFrom::Start(target as u64),
                SeekFrom::Current(target - reader.stream_position().await.unwrap() as i64),
            ];
            reader.get_mut().bytes = 0;
            assert_eq!(reader.seek(to[round % 3]).await.unwrap(), target as u64);
            reader.read_exact(&mut read).await.unwrap();
            assert!(read == data[target as usize..][..50]);
            assert!(reader.get_ref().bytes < most, "{}", reader.get_ref().bytes);
        }
    }
}

#[tokio::test]
async fn a_seek_that_fails_leaves_the_reader_where_it_was() {
    let data = samples::noise(3 << 20, 1);
    for failure in 1..4 {
        let mut reader = AsyncHuffmanReader::new(Slow::new(pack(&data, at(Level::Fast))));
        reader.read_u8().await.unwrap();
        reader.get_mut().reads_until_failure = failure;
        assert_eq!(
            reader.seek(SeekFrom::Start(2 << 20)).await.unwrap_err().kind(),
            io::ErrorKind::TimedOut
        );
        let mut rest = Vec::new();
        reader.read_to_end(&mut rest).await.unwrap();
        assert!(rest == data[1..]);

        assert!(reader.seek(SeekFrom::Start(5)).now_or_never().is_none());
        assert!(reader.read_u8().await.is_err());
        reader.seek(SeekFrom::Start(1 << 20)).await.unwrap();
        assert_eq!(reader.read_u8().await.unwrap(), data[1 << 20]);
    }
}

#[test]
fn a_history_that_was_ended_starts_with_better_codes_than_a_new_one() {
    let (log, mut codec) = (samples::log(50_000, 1), HuffmanCodec::new().history(true));
    let [first, second] = [(); 2].map(|()| {
        let len: usize = lines(&log).map(|line| sent(&mut codec, line).len()).sum();
        len + sent(&mut codec, EndHistory).len()
    });
    assert!(second < first, "{first} {second}");
}
