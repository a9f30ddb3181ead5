//! Which forms the blocks of a stream took.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hufflane::raw::{Kind, Scratch, Step, StreamDecoder};
use hufflane::{DecodeOptions, EncodeOptions};

/// The blocks of one form.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub blocks: u64,
    pub file_bytes: u64,
    pub codec_bytes: u64,
}

impl Share {
    pub fn saved_bytes(self) -> i64 {
        self.file_bytes as i64 - self.codec_bytes as i64
    }
}

/// Takes the output of a writer, which comes in whole blocks.
pub struct Census {
    decoder: StreamDecoder,
    scratch: Scratch,
    output: Vec<u8>,
    pub shares: BTreeMap<Kind, Share>,
}

impl Census {
    pub fn new(options: &EncodeOptions) -> Self {
        let options = options
            .shared_table()
            .cloned()
            .into_iter()
            .fold(DecodeOptions::new(), DecodeOptions::table);
        Self {
            decoder: StreamDecoder::new(options),
            scratch: Scratch::new(),
            output: Vec::new(),
            shares: BTreeMap::new(),
        }
    }
}

impl Write for Census {
    fn write(&mut self, blocks: &[u8]) -> io::Result<usize> {
        loop {
            match self.decoder.decode(blocks, &mut self.output, &mut self.scratch)? {
                Step::NeedOutput(len) => self.output.resize(len, 0),
                Step::NeedInput(_) => return Ok(0),
                Step::Block { read, written, kind, .. } => {
                    let share = self.shares.entry(kind).or_default();
                    share.blocks += 1;
                    share.file_bytes += written as u64;
                    share.codec_bytes += read as u64;
                    return Ok(read);
                }
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
