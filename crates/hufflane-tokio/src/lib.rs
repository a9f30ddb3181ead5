//! Hufflane for tokio.
//!
//! | You have | Use |
//! | --- | --- |
//! | messages | [`HuffmanCodec`], wherever you would use `LengthDelimitedCodec` |
//! | a stream of bytes | [`AsyncHuffmanWriter`] and [`AsyncHuffmanReader`] |
//! | a body that is read to be sent, or written as it arrives | [`AsyncCompressingReader`] and [`AsyncDecompressingWriter`] |
//!
//! All of them speak the format of the `hufflane` crate, so each reads what the others write.
//!
//! ```
//! use bytes::Bytes;
//! use futures_util::{SinkExt, StreamExt};
//! use hufflane_tokio::HuffmanCodec;
//! use tokio_util::codec::Framed;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> std::io::Result<()> {
//! let (near, far) = tokio::io::duplex(4096);
//! Framed::new(near, HuffmanCodec::new()).send(Bytes::from("GATTACA")).await?;
//! let message = Framed::new(far, HuffmanCodec::new()).next().await.unwrap()?;
//! assert_eq!(&message[..], b"GATTACA");
//! # Ok(())
//! # }
//! ```
#![forbid(unsafe_code)]

mod bridge;
mod codec;
mod compressing_reader;
mod decompressing_writer;
mod message;
mod reader;
mod receiver;
mod replay;
mod sender;
mod writer;

pub use bytes::{self, Bytes, BytesMut};
pub use codec::{EndHistory, HuffmanCodec, WithoutHistory};
pub use compressing_reader::AsyncCompressingReader;
pub use decompressing_writer::AsyncDecompressingWriter;
pub use hufflane::{
    self, Backend, Corruption, DecodeOptions, Dictionary, EncodeOptions, Error, ErrorKind, Level,
    Planes, Reference, SharedTable,
};
pub use reader::AsyncHuffmanReader;
pub use tokio;
pub use tokio_util;
pub use tokio_util::codec::{Decoder, Encoder, Framed, FramedRead, FramedWrite};
pub use writer::AsyncHuffmanWriter;
