//! A framed echo server and its client, on loopback.
//!
//!     cargo run --example echo

use std::io;

use bytes::Bytes;
use futures_util::{SinkExt, TryStreamExt};
use hufflane_tokio::HuffmanCodec;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

async fn serve(listener: TcpListener) -> io::Result<()> {
    loop {
        let (socket, peer) = listener.accept().await?;
        tokio::spawn(async move {
            if let Err(error) = echo(socket).await {
                eprintln!("{peer}: {error}");
            }
        });
    }
}

async fn echo(socket: TcpStream) -> io::Result<()> {
    let mut framed = Framed::new(socket, HuffmanCodec::new());
    while let Some(message) = framed.try_next().await? {
        framed.send(message.freeze()).await?;
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(serve(listener));

    let mut framed = Framed::new(TcpStream::connect(address).await?, HuffmanCodec::new());
    for message in [Bytes::from("hello"), Bytes::new(), Bytes::from("GATTACA".repeat(100_000))] {
        framed.send(message.clone()).await?;
        let reply = framed.try_next().await?.ok_or(io::ErrorKind::UnexpectedEof)?;
        assert_eq!(reply, message);
        println!("{} bytes came back from {address}", reply.len());
    }
    Ok(())
}
