//! Reading a file that may be compressed, in a format that its first bytes tell.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use hufflane::{DecodeOptions, HuffmanReader};
use hufflane_logic::input::Signature;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::links::open_to_read;
use crate::messages::is_dash;
use crate::streams::{self, Patient};

/// As much as one of Hufflane's own files may ask for.
const MOST_ZSTD_WINDOW_BYTES: u64 = 1 << 30;

/// The contents of a Hufflane, gzip, zstd or xz file, or else the file as it is. `-` is standard input.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut source = if is_dash(path) { streams::stdin()? } else { Patient(open_to_read(path)?) };
    let mut start = Vec::new();
    source.by_ref().take(Signature::BYTES as u64).read_to_end(&mut start)?;
    let whole = BufReader::new(Cursor::new(start.clone()).chain(source));
    Ok(match Signature::of(&start) {
        Signature::Gzip => Box::new(Unpacking("gzip", flate2::bufread::MultiGzDecoder::new(whole))),
        Signature::Xz => Box::new(Unpacking("xz", lzma_rust2::XzReader::new(whole, true))),
        Signature::Zstd => Box::new(Unpacking("zstd", ZstdFrames { source: whole, frame: None })),
        Signature::Hufflane => {
            Box::new(Unpacking("Hufflane", HuffmanReader::with_options(whole, options())))
        }
        _ => Box::new(whole),
    })
}

fn options() -> DecodeOptions {
    DecodeOptions::new().zero_padding(true).max_window(usize::MAX)
}

/// Whether `path` is a Hufflane log that its writer has not finished, and that has at least `len` bytes.
pub fn is_live_log(path: &Path, len: u64) -> bool {
    let end = || HuffmanReader::with_options(open_to_read(path)?, options()).seek(SeekFrom::End(0));
    !is_dash(path) && path.is_file() && end().is_ok_and(|end| end >= len)
}

/// Says which unpacker an error comes from.
struct Unpacking<R>(&'static str, R);

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot unpack {} data: {error}", self.0))
        })
    }
}

/// All the frames of a zstd file. The crate's own reader stops after the first, and tests no checksum.
struct ZstdFrames<R> {
    source: R,
    frame: Option<FrameDecoder>,
}

impl<R: BufRead> ZstdFrames<R> {
    /// The frame that starts here, unless it is one to skip.
    fn start_frame(&mut self) -> io::Result<Option<FrameDecoder>> {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MOST_ZSTD_WINDOW_BYTES);
        match frame.init(&mut self.source) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped =
                    io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())?;
                if skipped < length.into() {
                    Err(io::ErrorKind::UnexpectedEof.into())
                } else {
                    Ok(None)
                }
            }
            started => started.map(|()| Some(frame)).map_err(zstd_error),
        }
    }
}

/// The crate's outer errors only quote the inner ones, as Rust prints them for debugging.
fn zstd_error(error: FrameDecoderError) -> io::Error {
    let error = anyhow::Error::from(error);
    match error.root_cause().downcast_ref::<io::Error>() {
        Some(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
            io::ErrorKind::UnexpectedEof.into()
        }
        _ => io::Error::other(error.root_cause().to_string()),
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.frame = self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                return frame.read(buffer);
            } else if !frame.is_finished() {
                frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(zstd_error)?;
            } else if frame
                .get_checksum_from_data()
                .is_some_and(|stored| Some(stored) != frame.get_calculated_checksum())
            {
                return Err(io::Error::new(io::ErrorKind::InvalidData, "the checksum is wrong"));
            } else {
                self.frame = None;
            }
        }
    }
}
