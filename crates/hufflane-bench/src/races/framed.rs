//! Messages over loopback TCP: `HuffmanCodec` beside `LengthDelimitedCodec`, bare and compressing.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use bytes::{Bytes, BytesMut};
use futures_util::{SinkExt, StreamExt, TryStreamExt};
use hufflane_tokio::{HuffmanCodec, Level};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::{Decoder, Encoder, Framed, LengthDelimitedCodec};

use crate::losses::Losses;
use crate::peers::{Lz4, Zstd, ZstdStream};
use crate::pieces::{PieceCodec, room_for};
use crate::table::{heading, row, three, two};
use crate::{corpus, memory};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them, which are joined and cut into messages
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// The length of a message, in KiB
    #[arg(long, default_value_t = 64, conflicts_with = "connections")]
    kib: usize,
    /// Measure memory with this many connections instead. Each takes two file descriptors
    #[arg(long)]
    connections: Option<usize>,
    /// Give those connections history
    #[arg(long, requires = "connections")]
    history: bool,
    /// Measure memory over this many lines on one connection with history instead
    #[arg(long, conflicts_with_all = ["kib", "connections"])]
    lines: Option<usize>,
}

/// How much is sent in one round.
const SENT_BYTES: usize = 64 << 20;
const ROUNDS: usize = 9;
/// So many of the rows, from the first, are not ours.
const PEERS: usize = 4;
/// What a zstd -1 stream looks back over. Messages that came round again within it would flatter it.
const WIDEST_WINDOW: usize = 512 << 10;

/// A compressor inside length-delimited frames.
struct Inside<C> {
    frames: LengthDelimitedCodec,
    codec: C,
    packed: Vec<u8>,
    /// Every message has this length, which spares the peer sending it.
    message_bytes: usize,
}

fn inside<C>(codec: C, message_bytes: usize) -> Inside<C> {
    Inside {
        frames: LengthDelimitedCodec::new(),
        codec,
        packed: vec![0; room_for(message_bytes)],
        message_bytes,
    }
}

impl<C: PieceCodec> Encoder<Bytes> for Inside<C> {
    type Error = io::Error;

    fn encode(&mut self, message: Bytes, wire: &mut BytesMut) -> io::Result<()> {
        // The frame's header by hand, which spares the peer a copy.
        let len = self.codec.pack(&message, &mut self.packed);
        wire.extend_from_slice(&(len as u32).to_be_bytes());
        wire.extend_from_slice(&self.packed[..len]);
        Ok(())
    }
}

impl<C: PieceCodec> Decoder for Inside<C> {
    type Item = BytesMut;
    type Error = io::Error;

    fn decode(&mut self, wire: &mut BytesMut) -> io::Result<Option<BytesMut>> {
        Ok(self.frames.decode(wire)?.map(|frame| {
            let mut message = BytesMut::zeroed(self.message_bytes);
            self.codec.unpack(&frame, &mut message);
            message
        }))
    }
}

fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    tokio::runtime::Builder::new_current_thread().enable_io().build()?.block_on(work)
}

/// Messages a second, with the sender and the receiver on a thread each.
fn throughput<C>(messages: &[Bytes], count: usize, make: impl Fn() -> C + Sync) -> Result<f64>
where
    C: Encoder<Bytes, Error = io::Error> + Decoder<Item = BytesMut, Error = io::Error>,
{
    let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
    let near = std::net::TcpStream::connect(listener.local_addr()?)?;
    let far = listener.accept()?.0;
    let framed = |socket: std::net::TcpStream| -> Result<Framed<TcpStream, C>> {
        socket.set_nonblocking(true)?;
        Ok(Framed::new(TcpStream::from_std(socket)?, make()))
    };
    let all = || messages.iter().cycle().take(count);
    let start = Instant::now();
    std::thread::scope(|scope| {
        let sender = scope.spawn(|| {
            block_on(async {
                Ok(futures_util::stream::iter(all().cloned().map(Ok))
                    .forward(framed(near)?)
                    .await?)
            })
        });
        block_on(async {
            let mut receiver = framed(far)?;
            for sent in all() {
                ensure!(
                    receiver.try_next().await?.context("a message was lost")? == sent,
                    "a message was altered"
                );
            }
            Ok(())
        })?;
        sender.join().expect("the sender does not panic")
    })?;
    Ok(count as f64 / start.elapsed().as_secs_f64())
}

/// Opens all connections, and then has each echo messages of 64 KiB, 1 KiB and 100 bytes.
async fn crowd(messages: &[Bytes], connections: usize, history: bool) -> Result<()> {
    const LENGTHS: [usize; 3] = [64 << 10, 1 << 10, 100];
    let before = memory::own_peak_megabytes()?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let mut clients = Vec::new();
    for message in messages.iter().cycle().take(connections) {
        let socket = TcpStream::connect(listener.local_addr()?)
            .await
            .context("cannot connect; try `ulimit -n`")?;
        let (replies, requests) =
            Framed::new(listener.accept().await?.0, HuffmanCodec::new().history(history)).split();
        tokio::spawn(requests.map_ok(BytesMut::freeze).forward(replies));
        clients.push(async move {
            let mut client = Framed::new(socket, HuffmanCodec::new().history(history));
            for len in LENGTHS.repeat(3) {
                client.send(&message[..len]).await?;
                ensure!(
                    client.try_next().await?.context("a message was lost")? == message[..len],
                    "a message was altered"
                );
            }
            Ok(client)
        });
    }
    let open = futures_util::future::try_join_all(clients).await?;
    let peak = memory::own_peak_megabytes()?;
    println!(
        "{} connections echoed {} messages, none lost. Peak memory for both ends: {peak:.0} MB, {before:.0} MB of it before the first.",
        open.len(),
        9 * open.len()
    );
    Ok(())
}

/// Sends a tenth of `count` lines on one connection and then all of them on another, which has ten times
/// as long to grow.
fn marathon(data: &Bytes, count: usize) -> Result<()> {
    let lines: Vec<Bytes> =
        data.split_inclusive(|&byte| byte == b'\n').map(|line| data.slice_ref(line)).collect();
    for count in [count / 10, count] {
        let rate = throughput(&lines, count, || HuffmanCodec::new().history(true))?;
        println!(
            "{count} messages, {rate:.0} a second. Peak memory: {:.1} MB.",
            memory::own_peak_megabytes()?
        );
    }
    Ok(())
}

/// The bytes on the wire for each byte of `messages`.
fn size<C: Encoder<Bytes, Error = io::Error>>(messages: &[Bytes], mut codec: C) -> Result<f64> {
    let mut wire = BytesMut::new();
    messages.iter().try_for_each(|message| codec.encode(message.clone(), &mut wire))?;
    Ok(wire.len() as f64 / messages.iter().map(Bytes::len).sum::<usize>() as f64)
}

fn measure<C>(messages: &[Bytes], make: impl Fn() -> C + Sync) -> Result<[f64; 2]>
where
    C: Encoder<Bytes, Error = io::Error> + Decoder<Item = BytesMut, Error = io::Error>,
{
    Ok([size(messages, make())?, throughput(messages, SENT_BYTES / messages[0].len() + 1, make)?])
}

pub fn run(args: &Args) -> Result<()> {
    let (samples, len) = (corpus::load_all(&args.paths)?, args.kib << 10);
    let data = Bytes::from(Vec::from_iter(samples.into_iter().flat_map(|sample| sample.bytes)));
    if let Some(count) = args.lines {
        return marathon(&data, count);
    }
    ensure!((1..=data.len()).contains(&len), "there is no whole message of {} KiB", args.kib);
    let messages: Vec<Bytes> =
        data.chunks_exact(len).map(|message| data.slice_ref(message)).collect();
    if let Some(connections) = args.connections {
        return block_on(crowd(&messages, connections, args.history));
    }
    ensure!(
        messages.len() * len > WIDEST_WINDOW,
        "with up to {WIDEST_WINDOW} bytes of messages, a codec could see them repeat"
    );
    let names = [
        "zstd -1 in frames",
        "zstd -1 stream in frames",
        "lz4 in frames",
        "LengthDelimitedCodec",
        "HuffmanCodec",
        "HuffmanCodec, Balanced",
        "HuffmanCodec, history",
    ];
    let mut best = [[0.0_f64; 2]; 7];
    for _ in 0..ROUNDS {
        let results = [
            measure(&messages, || inside(Zstd::at(1), len))?,
            measure(&messages, || inside(ZstdStream::at(1), len))?,
            measure(&messages, || inside(Lz4, len))?,
            measure(&messages, LengthDelimitedCodec::new)?,
            measure(&messages, HuffmanCodec::new)?,
            measure(&messages, || HuffmanCodec::new().level(Level::Balanced))?,
            measure(&messages, || HuffmanCodec::new().history(true))?,
        ];
        best.iter_mut()
            .zip(results)
            .for_each(|(best, [size, rate])| *best = [size, best[1].max(rate)]);
    }
    heading(
        &format!("{} KiB messages over loopback", args.kib),
        "codec | size | / zstd | / its stream | messages a second | / zstd | / its stream",
    );
    for (name, [size, rate]) in names.iter().zip(best) {
        row!(
            name,
            three(size),
            three(size / best[0][0]),
            three(size / best[1][0]),
            format!("{rate:.0}"),
            two(rate / best[0][1]),
            two(rate / best[1][1])
        );
    }
    let mut losses = Losses::default();
    for (ours, [size, rate]) in names.iter().zip(best).skip(PEERS) {
        for (peer, [peer_size, peer_rate]) in names.iter().zip(best).take(PEERS) {
            losses.size(&format!("{ours} is larger than"), peer, size / peer_size);
            losses.speed(&format!("{ours} is slower than"), peer, rate / peer_rate);
        }
    }
    losses.print();
    Ok(())
}
