//! Which forms and layouts the blocks of a stream took.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::ControlFlow;

use hufflane::raw::{Kind, Scratch, StreamDecoder};
use hufflane::{DecodeOptions, EncodeOptions};

use super::layouts::Layouts;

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
    pub layouts: Layouts,
}

impl Census {
    pub fn new(encoding: &EncodeOptions) -> Self {
        let (table, dictionary) =
            (encoding.shared_table().cloned(), encoding.chosen_dictionary().cloned());
        let options = table.into_iter().fold(DecodeOptions::new(), DecodeOptions::table);
        let options = dictionary.into_iter().fold(options, DecodeOptions::dictionary);
        let options = encoding
            .chosen_reference()
            .cloned()
            .into_iter()
            .fold(options, DecodeOptions::reference);
        Self {
            decoder: StreamDecoder::new(options.max_window(usize::MAX)),
            scratch: Scratch::new(),
            output: Vec::new(),
            shares: BTreeMap::new(),
            layouts: Layouts::default(),
        }
    }
}

impl Write for Census {
    fn write(&mut self, blocks: &[u8]) -> io::Result<usize> {
        let mut unread = blocks;
        self.decoder.drive(&mut unread, &mut self.scratch, |mut block| {
            self.layouts.add(&block.outline()?);
            let share = self.shares.entry(block.kind()).or_default();
            share.blocks += 1;
            share.file_bytes += block.decoded_len() as u64;
            share.codec_bytes += block.encoded().len() as u64;
            self.output.clear();
            block.append_to(&mut self.output).map(ControlFlow::Continue)
        })?;
        Ok(blocks.len() - unread.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
