//! Sends a file over a loopback socket, compressed on the way, and saves it as a new file.
//!
//!     cargo run --example send_file -- FROM TO

use std::io;
use std::path::PathBuf;

use hufflane_tokio::{AsyncHuffmanReader, AsyncHuffmanWriter};
use tokio::fs::File;
use tokio::io::{AsyncWriteExt, BufReader, copy_buf};
use tokio::net::{TcpListener, TcpStream};

/// `copy_buf` flushes whenever the file keeps it waiting, so large reads make for full blocks.
const READ_BYTES: usize = 1 << 20;

async fn send(file: File, socket: TcpStream) -> io::Result<u64> {
    let mut writer = AsyncHuffmanWriter::new(socket);
    copy_buf(&mut BufReader::with_capacity(READ_BYTES, file), &mut writer).await?;
    writer.shutdown().await?;
    Ok(writer.total_out())
}

async fn receive(socket: TcpStream, mut file: File) -> io::Result<u64> {
    copy_buf(&mut AsyncHuffmanReader::new(socket), &mut file).await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [from, to] = &paths[..] else { return Err(io::Error::other("usage: send_file FROM TO")) };
    let (from, to) = (File::open(from).await?, File::create_new(to).await?);

    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (near, (far, _)) =
        tokio::try_join!(TcpStream::connect(listener.local_addr()?), listener.accept())?;
    let (sent, saved) = tokio::try_join!(send(from, near), receive(far, to))?;
    println!("{saved} bytes crossed the socket as {sent}");
    Ok(())
}
