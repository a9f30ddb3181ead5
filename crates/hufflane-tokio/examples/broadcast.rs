//! A feed that is compressed once, for clients on loopback who come and go.
//!
//!     cargo run --example broadcast

use std::io;
use std::net::SocketAddr;

use futures_util::TryStreamExt;
use hufflane_tokio::{Bytes, BytesMut, Encoder, EndHistory, FramedRead, HuffmanCodec};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::broadcast::{self, error::RecvError};

const EVENTS: usize = 10_000;
const EVENTS_PER_JOIN_POINT: usize = 1000;

/// The bytes of one event, which all subscribers share.
#[derive(Clone)]
struct Packet {
    bytes: Bytes,
    is_join_point: bool,
}

fn event(number: usize) -> String {
    format!(r#"{number} {{"sensor":"boiler-{}","celsius":{}}}"#, number % 3, 60 + number % 17)
}

/// Sends the feed from its next join point on. A client that falls too far behind is dropped.
async fn serve(mut socket: TcpStream, mut feed: broadcast::Receiver<Packet>) -> io::Result<()> {
    socket.set_nodelay(true)?;
    let mut has_joined = false;
    loop {
        match feed.recv().await {
            Ok(packet) => {
                has_joined |= packet.is_join_point;
                if has_joined {
                    socket.write_all(&packet.bytes).await?;
                }
            }
            Err(RecvError::Closed) => return Ok(()),
            Err(lagged) => return Err(io::Error::other(lagged)),
        }
    }
}

/// Leaves after `most` events, or at the end of the feed.
async fn listen(address: SocketAddr, most: usize) -> io::Result<()> {
    let mut events = FramedRead::new(TcpStream::connect(address).await?, HuffmanCodec::new());
    let mut numbers = Vec::new();
    while numbers.len() < most
        && let Some(message) = events.try_next().await?
    {
        let text = str::from_utf8(&message).map_err(io::Error::other)?;
        let number = text.split(' ').next().unwrap_or("").parse().map_err(io::Error::other)?;
        assert_eq!(text, event(numbers.last().map_or(number, |last| last + 1)));
        numbers.push(number);
    }
    println!("a client got the events from {} to {}", numbers[0], numbers[numbers.len() - 1]);
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (feed, _) = broadcast::channel(EVENTS);
    let (mut codec, mut wire) = (HuffmanCodec::new().history(true), BytesMut::new());
    let (mut clients, mut plain, mut packed) = (Vec::new(), 0, 0);
    for number in 0..EVENTS {
        // A real server accepts in a task of its own. Here a client arrives now and then.
        if number % 1700 == 0 {
            clients.push(tokio::spawn(listen(listener.local_addr()?, 2500)));
            tokio::spawn(serve(listener.accept().await?.0, feed.subscribe()));
        }
        let text = event(number);
        codec.encode(text.as_bytes(), &mut wire)?;
        if (number + 1) % EVENTS_PER_JOIN_POINT == 0 {
            codec.encode(EndHistory, &mut wire)?;
        }
        (plain, packed) = (plain + text.len(), packed + wire.len());
        let is_join_point = number % EVENTS_PER_JOIN_POINT == 0;
        // It fails only while nobody listens.
        let _ = feed.send(Packet { bytes: wire.split().freeze(), is_join_point });
        tokio::task::yield_now().await;
    }
    drop(feed);
    for client in clients {
        client.await??;
    }
    println!("{EVENTS} events of {plain} bytes were compressed once, to {packed} bytes");
    Ok(())
}
