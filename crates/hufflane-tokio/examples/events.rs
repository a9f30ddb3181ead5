//! A compressed stream of events, served to a client on loopback. Each arrives as soon as it happens.
//!
//!     cargo run --example events

use std::io;

use hufflane_tokio::{AsyncCompressingReader, AsyncDecompressingWriter, EncodeOptions, Level};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, DuplexStream};
use tokio::net::{TcpListener, TcpStream};

const EVENTS: usize = 1000;

/// Sends what `events` gives as the body of one response. Returns the bytes before and after.
async fn serve(listener: TcpListener, events: DuplexStream) -> io::Result<(u64, u64)> {
    let (mut socket, _) = listener.accept().await?;
    socket.set_nodelay(true)?;
    let mut body =
        AsyncCompressingReader::with_options(events, EncodeOptions::new().level(Level::Balanced));
    tokio::io::copy_buf(&mut body, &mut socket).await?;
    Ok((body.total_in(), body.total_out()))
}

/// Restores the body into `sink` as it arrives.
async fn fetch(mut socket: TcpStream, sink: DuplexStream) -> io::Result<()> {
    let mut body = AsyncDecompressingWriter::new(sink);
    tokio::io::copy(&mut socket, &mut body).await?;
    body.shutdown().await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let socket = TcpStream::connect(listener.local_addr()?).await?;
    let ((mut source, events), (sink, restored)) =
        (tokio::io::duplex(4096), tokio::io::duplex(4096));
    let (server, client) =
        (tokio::spawn(serve(listener, events)), tokio::spawn(fetch(socket, sink)));

    let mut arrivals = BufReader::new(restored).lines();
    for number in 0..EVENTS {
        let event = format!(
            r#"data: {{"id":{number},"sensor":"boiler-{}","celsius":{}}}"#,
            number % 3,
            60 + number % 17
        );
        source.write_all(format!("{event}\n").as_bytes()).await?;
        assert_eq!(arrivals.next_line().await?, Some(event));
    }
    drop(source);
    let (plain, packed) = server.await??;
    client.await??;
    println!("{EVENTS} events of {plain} bytes came one by one in {packed} bytes");
    Ok(())
}
