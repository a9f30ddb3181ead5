//! Messages over loopback TCP: `HuffmanCodec` beside `LengthDelimitedCodec`, bare and compressing.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use bytes::{Bytes, BytesMut};
use futures_util::{SinkExt, StreamExt, TryStreamExt};
use hufflane_tokio::HuffmanCodec;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::{Decoder, Encoder, Framed, LengthDelimitedCodec};

use crate::peers::{Lz4, Zstd};
use crate::pieces::{PieceCodec, room_for};
use crate::table::{heading, row, two};
use crate::{corpus, memory};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files, which are joined and cut into messages
    folder: PathBuf,
    /// Measure memory with this many connections instead. Each takes two file descriptors
    #[arg(long)]
    connections: Option<usize>,
}

const MESSAGE_BYTES: usize = 64 << 10;
const PASSES: usize = 10;
const ROUNDS: usize = 9;

/// A compressor inside length-delimited frames.
struct Inside<C> {
    frames: LengthDelimitedCodec,
    codec: C,
    packed: Vec<u8>,
}

fn inside<C>(codec: C) -> Inside<C> {
    Inside { frames: LengthDelimitedCodec::new(), codec, packed: vec![0; room_for(MESSAGE_BYTES)] }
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
            let mut message = BytesMut::zeroed(MESSAGE_BYTES);
            self.codec.unpack(&frame, &mut message);
            message
        }))
    }
}

fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    tokio::runtime::Builder::new_current_thread().enable_io().build()?.block_on(work)
}

/// GB/s of messages, with the sender and the receiver on a thread each.
fn throughput<C>(messages: &[Bytes], make: fn() -> C) -> Result<f64>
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
    let all = || messages.iter().cycle().take(PASSES * messages.len());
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
    Ok((PASSES * messages.len() * MESSAGE_BYTES) as f64 / 1e9 / start.elapsed().as_secs_f64())
}

/// Opens all connections, and then has each echo messages of 64 KiB, 1 KiB and 100 bytes.
async fn crowd(messages: &[Bytes], connections: usize) -> Result<()> {
    const LENGTHS: [usize; 3] = [MESSAGE_BYTES, 1 << 10, 100];
    let before = memory::own_peak_megabytes()?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let mut clients = Vec::new();
    for message in messages.iter().cycle().take(connections) {
        let socket = TcpStream::connect(listener.local_addr()?)
            .await
            .context("cannot connect; try `ulimit -n`")?;
        let (replies, requests) =
            Framed::new(listener.accept().await?.0, HuffmanCodec::new()).split();
        tokio::spawn(requests.map_ok(BytesMut::freeze).forward(replies));
        clients.push(async move {
            let mut client = Framed::new(socket, HuffmanCodec::new());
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

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load(&args.folder)?;
    let len = samples
        .iter()
        .map(|sample| sample.bytes.len())
        .sum::<usize>()
        .next_multiple_of(MESSAGE_BYTES);
    let data = Bytes::from(corpus::repeated(&samples, len));
    let messages: Vec<Bytes> =
        data.chunks(MESSAGE_BYTES).map(|message| data.slice_ref(message)).collect();
    if let Some(connections) = args.connections {
        return block_on(crowd(&messages, connections));
    }
    let mut best = [0.0_f64; 4];
    for _ in 0..ROUNDS {
        let speeds = [
            throughput(&messages, || inside(Zstd::new()))?,
            throughput(&messages, || inside(Lz4))?,
            throughput(&messages, LengthDelimitedCodec::new)?,
            throughput(&messages, HuffmanCodec::new)?,
        ];
        best.iter_mut().zip(speeds).for_each(|(best, speed)| *best = best.max(speed));
    }
    heading("64 KiB messages over loopback", "codec | GB/s | / zstd");
    for (name, speed) in
        ["zstd -1 in frames", "lz4 in frames", "LengthDelimitedCodec", "HuffmanCodec"]
            .iter()
            .zip(best)
    {
        row!(name, two(speed), two(speed / best[0]));
    }
    Ok(())
}
