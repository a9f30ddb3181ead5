//! A server that sends a live feed to a page, over a WebSocket and as an HTTP body.
//!
//!     crates/hufflane-js/build
//!     cargo run -p hufflane-js --example feed

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use axum::body::Body;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{Html, IntoResponse};
use axum::routing::get;
use futures_util::stream;
use hufflane::{EncodeOptions, HuffmanWriter, Level};
use hufflane_tokio::{BytesMut, Decoder, Encoder, HuffmanCodec};
use tokio::net::TcpListener;
use tokio::time::{interval, sleep};

const PACKAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/lib/index.js");
const PAUSE: Duration = Duration::from_millis(50);

fn event(number: u64) -> String {
    let (sensor, celsius) = (number % 3, 60 + number * 7 % 17);
    format!(
        r#"{{"number":{number},"sensor":"boiler-{sensor}","celsius":{celsius},"state":"heating","site":"north"}}"#
    )
}

/// Sends each event as a message, and sends back each message that the page sends.
async fn converse(mut socket: WebSocket) -> Result<()> {
    let (mut codec, mut received) = (HuffmanCodec::new().history(true), BytesMut::new());
    let (mut ticks, mut number) = (interval(PAUSE), 0);
    loop {
        let mut wire = BytesMut::new();
        tokio::select! {
            _ = ticks.tick() => {
                codec.encode(event(number).as_bytes(), &mut wire)?;
                number += 1;
            }
            frame = socket.recv() => match frame.transpose()? {
                Some(Message::Binary(bytes)) => received.extend_from_slice(&bytes),
                Some(Message::Close(_)) | None => return Ok(()),
                Some(_) => continue,
            },
        }
        while let Some(note) = codec.decode(&mut received)? {
            codec.encode(&note[..], &mut wire)?;
        }
        socket.send(Message::Binary(wire.freeze())).await?;
    }
}

async fn socket(upgrade: WebSocketUpgrade) -> impl IntoResponse {
    upgrade.on_upgrade(|socket| async {
        if let Err(error) = converse(socket).await {
            eprintln!("a socket has ended: {error}");
        }
    })
}

/// One stream with a line for each event. A flush after each lets the page read it at once.
async fn body() -> impl IntoResponse {
    let writer =
        HuffmanWriter::with_options(Vec::new(), EncodeOptions::new().level(Level::Balanced));
    let chunks = stream::try_unfold((writer, 0), |(mut writer, number)| async move {
        sleep(PAUSE).await;
        writeln!(writer, "{}", event(number))?;
        writer.flush()?;
        io::Result::Ok(Some((std::mem::take(writer.get_mut()), (writer, number + 1))))
    });
    (
        [(CONTENT_TYPE, "application/octet-stream"), (CACHE_CONTROL, "no-store")],
        Body::from_stream(chunks),
    )
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let package = std::fs::read_to_string(PACKAGE).context("run crates/hufflane-js/build first")?;
    let script = |text: String| get(([(CONTENT_TYPE, "text/javascript")], text));
    let routes = Router::new()
        .route("/", get(Html(include_str!("index.html"))))
        .route("/page.js", script(include_str!("page.js").into()))
        .route("/hufflane.js", script(package))
        .route("/socket", get(socket))
        .route("/body", get(body));
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("Open http://{}/", listener.local_addr()?);
    Ok(axum::serve(listener, routes).await?)
}
