//! What the tests of all crates share.

pub mod families;
pub mod monotony;
pub mod programs;
pub mod samples;
pub mod scripted;
pub mod tables;
pub mod trees;

use std::io::Write;

use hufflane::raw::{Scratch, Step, StreamDecoder};
use hufflane::{Backend, Compressor, DecodeOptions, EncodeOptions, Level, Reference, SharedTable};

/// From the fastest to the smallest.
pub const LEVELS: [Level; 4] = [Level::Fast, Level::Balanced, Level::Best, Level::Max];

/// The back ends of this CPU. Those that it lacks are named on standard error, past the capture.
pub fn backends() -> Vec<Backend> {
    static REPORTED: std::sync::Once = std::sync::Once::new();
    let (available, missing): (Vec<Backend>, Vec<Backend>) =
        Backend::ALL.iter().partition(|backend| backend.is_available());
    REPORTED.call_once(|| {
        let report = format!("back ends tested: {available:?}; not on this CPU: {missing:?}\n");
        std::io::stderr().write_all(report.as_bytes()).unwrap();
    });
    available
}

/// Options with blocks of `size` bytes.
pub fn blocks_of(size: usize) -> EncodeOptions {
    EncodeOptions::new().block_size(size).unwrap()
}

/// Options with a window of `size` bytes.
pub fn window_of(size: usize) -> EncodeOptions {
    EncodeOptions::new().window(size).unwrap()
}

/// `data` as one stream.
pub fn pack(data: &[u8], options: EncodeOptions) -> Vec<u8> {
    Compressor::with_options(options).compress(data)
}

/// One stream, with a flush after each of `pieces`.
pub fn flushed<'a>(pieces: impl IntoIterator<Item = &'a [u8]>, options: EncodeOptions) -> Vec<u8> {
    let mut writer = hufflane::HuffmanWriter::with_options(Vec::new(), options);
    pieces.into_iter().for_each(|piece| writer.write_all(piece).and(writer.flush()).unwrap());
    writer.finish().unwrap()
}

/// A log of `messages` as it stands while its writer lives, and where each of them ends in it.
pub fn live_log(messages: &[impl AsRef<[u8]>], options: EncodeOptions) -> (Vec<u8>, Vec<usize>) {
    let mut writer = hufflane::HuffmanWriter::with_options(Vec::new(), options);
    let write = |message: &_| {
        writer.write_message(AsRef::as_ref(message)).unwrap();
        writer.get_ref().len()
    };
    let ends = messages.iter().map(write).collect();
    (writer.abandon(), ends)
}

/// All the messages of a log.
pub fn messages_of(log: &[u8]) -> std::io::Result<Vec<Vec<u8>>> {
    let mut reader = hufflane::HuffmanReader::with_options(log, golden_options());
    let (mut messages, mut message) = (Vec::new(), Vec::new());
    while reader.read_message(&mut message)? {
        messages.push(message.clone());
    }
    Ok(messages)
}

/// A writer that goes on with `log`, after it has been mended as for a file.
pub fn reopened(mut log: Vec<u8>, options: EncodeOptions) -> hufflane::HuffmanWriter<Vec<u8>> {
    let tail = hufflane::Tail::find_near_end(std::io::Cursor::new(&log), golden_options()).unwrap();
    log.truncate(tail.kept_len() as usize);
    log.extend(tail.ending());
    hufflane::HuffmanWriter::with_options(log, options).after(&tail)
}

/// The lines of `text`, each with its end.
pub fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// A table for [`samples::text`].
pub fn text_table() -> SharedTable {
    SharedTable::train([samples::text(20_000, 99)])
}

/// The dictionary of the golden streams, for [`samples::log`].
pub fn log_dictionary() -> hufflane::Dictionary {
    hufflane::Dictionary::from_bytes(include_bytes!("../golden/log.dictionary")).unwrap()
}

/// The reference of the golden streams: 6,000 bytes of [`samples::log`].
pub fn log_reference() -> Reference {
    Reference::new(include_bytes!("../golden/log.reference").to_vec())
}

/// With all that a golden stream may need.
pub fn golden_options() -> DecodeOptions {
    DecodeOptions::new().table(text_table()).dictionary(log_dictionary()).reference(log_reference())
}

/// A block of a valid stream.
#[derive(Clone, Debug)]
pub struct Block {
    /// Where it is, without the signature.
    pub bytes: std::ops::Range<usize>,
    /// Its kind, as docs/format.md numbers them. For an escape or a kept block, that of its body.
    pub kind: u8,
    /// Its decoded length.
    pub decoded: usize,
}

/// The blocks of one valid stream, which may use all that [`golden_options`] has.
pub fn blocks(stream: &[u8]) -> Vec<Block> {
    let mut decoder = StreamDecoder::new(golden_options());
    let (mut blocks, mut output, mut scratch) = (Vec::new(), vec![0; 1 << 20], Scratch::new());
    let mut at = 0;
    while let Step::Block { read, written, kind, .. } =
        decoder.decode(&stream[at..], &mut output, &mut scratch).unwrap()
    {
        let start = at.max(3);
        at += read;
        blocks.push(Block { bytes: start..at, kind: kind as u8, decoded: written });
    }
    blocks
}

/// The manual's examples are compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../docs/logs.md")]
struct Manual;

/// Loses, adds, flips or zeroes up to `most` bytes at `at`.
pub fn damage(wire: &mut Vec<u8>, at: usize, most: usize, rng: &mut fastrand::Rng) {
    let len = if rng.bool() { 1 } else { rng.usize(1..=most) };
    let bytes = at..wire.len().min(at + len);
    match rng.u8(..5) {
        0 => drop(wire.drain(bytes)),
        1 => drop(wire.splice(at..at, samples::noise(len, rng.u64(..)))),
        2 => wire[at] ^= 1 << rng.u8(..8),
        3 => wire[at] ^= rng.u8(1..),
        _ => wire[bytes].fill(0),
    }
}
