//! A fast streaming compressor for arrays of numbers, binary files, logs, tables and short messages.
//!
//! Data is cut into blocks, each with a CRC-32. Every level finds a block's numbers and records without
//! being told of them. [`Level::Balanced`] also finds repeated strings, and [`Level::Best`] the columns
//! of tables. [`Level::Max`] takes far longer, for the smallest output. What is left goes through a Huffman
//! coder that is built for vector instructions.
//!
//! | You have | Use |
//! | --- | --- |
//! | a file or a socket | `HuffmanWriter` and `HuffmanReader` |
//! | a `Read` to compress, or a `Write` to restore into | `CompressingReader` and `DecompressingWriter` |
//! | a damaged file | `recover` |
//! | one buffer | [`compress`] or [`compress_with_level`], and [`decompress`] |
//! | many buffers | [`Compressor`] and [`Decompressor`], which reuse their memory |
//! | many short messages | those, with a [`Dictionary`] |
//! | data that repeats itself after more than 1 MiB | [`EncodeOptions::window`] |
//! | a new version of a file that the reader has | a [`Reference`] |
//! | whole records or messages | `HuffmanWriter::write_message` and `HuffmanReader::read_message` |
//! | a log that must survive a crash | `HuffmanWriter::append` |
//! | a lot of data and several cores | `parallel`, with the feature `threads` |
//! | an I/O model of your own, or no `std` | [`raw`] |
//! | symbols that are not bytes | `prefix` |
//!
//! ```
//! let dna = b"GATTACA".repeat(1000);
//! let packed = hufflane::compress(&dna);
//! assert!(packed.len() < dna.len() / 3);
//! assert_eq!(hufflane::decompress(&packed)?, dna);
//! # Ok::<(), hufflane::Error>(())
//! ```
//!
//! Without the default feature `std` the crate needs only `alloc`, and leaves out the readers, the
//! writers, `recover` and `prefix`.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod arena;
mod backend;
mod bits;
mod block;
mod chain;
mod code;
mod dictionary;
mod error;
mod fields;
mod frame;
mod header;
#[cfg(feature = "std")]
mod io;
mod kernel;
mod kind;
mod levels;
mod limits;
mod lz;
mod oneshot;
mod optimal;
mod options;
#[cfg(feature = "threads")]
pub mod parallel;
mod past;
#[cfg(feature = "std")]
pub mod prefix;
#[cfg(feature = "std")]
mod recovery;
mod reference;
mod ring;
mod scratch;
mod shape;
mod signature;
#[cfg(feature = "std")]
mod signposts;
mod sort;
#[cfg(feature = "std")]
mod source;
mod table;
mod xxh64;

pub use backend::Backend;
pub use dictionary::Dictionary;
pub use error::{Corruption, Error, ErrorKind};
#[cfg(feature = "std")]
pub use io::{Bookmark, CompressingReader, DecompressingWriter, HuffmanReader, HuffmanWriter};
pub use oneshot::{
    Compressor, Decompressor, compress, compress_bound, compress_with_level, decompress,
};
pub use options::{DecodeOptions, EncodeOptions, Level, Planes};
#[cfg(feature = "std")]
pub use recovery::{Loss, Recovery, Tail, recover};
pub use reference::Reference;
pub use shape::ByteOrder;
pub use table::SharedTable;

pub mod raw {
    //! The state machines under every adapter. They do no I/O and need no `std`.
    //!
    //! ```
    //! use hufflane::raw::{Scratch, Step, StreamDecoder, StreamEncoder};
    //!
    //! let (mut scratch, mut wire, mut text) = (Scratch::new(), [0; 64], [0; 64]);
    //! let len = StreamEncoder::new(Default::default()).finish(b"hello", &mut wire, &mut scratch)?;
    //!
    //! let mut decoder = StreamDecoder::new(Default::default());
    //! assert_eq!(decoder.decode(&wire[..len - 1], &mut text, &mut scratch)?, Step::NeedInput(len));
    //! let step = decoder.decode(&wire[..len], &mut text, &mut scratch)?;
    //! assert!(matches!(step, Step::Block { written: 5, last: true, .. }));
    //! # Ok::<(), hufflane::Error>(())
    //! ```

    pub use crate::block::Outline;
    pub use crate::frame::{Block, Halt, Step, StreamDecoder, StreamEncoder};
    pub use crate::kind::Kind;
    pub use crate::scratch::Scratch;
}
