//! A log of messages keeps just the whole ones through any number of writers that die, and can be sought in.
#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use arbitrary::Arbitrary;
use hufflane::{HuffmanReader, HuffmanWriter, Tail};
use hufflane_fuzz::level;
use hufflane_fuzz::piece::{Length, Piece};
use hufflane_tests::{blocks_of, golden_options, log_dictionary, messages_of};

#[derive(Arbitrary, Debug)]
struct Life<'a> {
    level: u8,
    version: u8,
    block_shrink: u8,
    history: bool,
    /// How many of its last bytes never reach the disk.
    lost: Length,
    /// One in 16 is followed by a long run, which may bring a signpost. Each may end its stream.
    messages: Vec<(Piece<'a>, u8, bool)>,
}

impl Life<'_> {
    /// Goes on with `log`, and adds to `kept` the messages that reach the disk.
    fn live(&self, mut log: Vec<u8>, tail: &Tail, kept: &mut Vec<Vec<u8>>) -> Vec<u8> {
        let options = blocks_of(1 << (17 - self.block_shrink % 8)).level(level(self.level % 2));
        let options = match self.version % 8 {
            version @ 1..=2 => options.format_version(version).unwrap(),
            version @ 3..=4 => options.history(self.history).format_version(version).unwrap(),
            5 => options.window(1 << (10 + self.version / 32)).unwrap(),
            6 => options.history(self.history).dictionary(log_dictionary()),
            _ => options.history(self.history),
        };
        log.truncate(tail.kept_len() as usize);
        log.extend(tail.ending());
        let (start, mut written) = (log.len(), Vec::new());
        let mut writer = HuffmanWriter::with_options(log, options).after(tail);
        assert_eq!(writer.position(), kept.iter().map(Vec::len).sum::<usize>() as u64);
        for (piece, run, ends_stream) in self.messages.iter().take(3) {
            let run = run.checked_sub(240).map(|steps| vec![steps; usize::from(steps) * 90_001]);
            for message in [piece.bytes()].into_iter().chain(run) {
                writer.write_message(&message).unwrap();
                written.push((writer.get_ref().len(), message));
            }
            if *ends_stream {
                writer.end_stream().unwrap();
            }
        }
        let mut log = writer.abandon();
        log.truncate(log.len().saturating_sub(self.lost.get()).max(start));
        kept.extend(
            written.into_iter().filter(|(end, _)| *end <= log.len()).map(|(_, message)| message),
        );
        log
    }
}

libfuzzer_sys::fuzz_target!(|input: (u32, Vec<Life>)| {
    let (mut log, mut kept) = (Vec::new(), Vec::new());
    let mut tail = Tail::find(&log[..], golden_options()).unwrap();
    for life in input.1.iter().take(3) {
        log = life.live(log, &tail, &mut kept);
        let near_end = Tail::find_near_end(Cursor::new(&log), golden_options()).ok();
        assert_eq!(near_end, Tail::find(&log[..], golden_options()).ok());
        // A torn block that seems to hold whole ones is refused.
        let Some(found) = near_end else { return };
        tail = found;
    }
    log.truncate(tail.kept_len() as usize);
    log.extend(tail.ending());
    assert!(messages_of(&log).unwrap() == kept);
    let data = kept.concat();
    if !data.is_empty() {
        let (mut reader, mut rest) =
            (HuffmanReader::with_options(Cursor::new(&log), golden_options()), Vec::new());
        let from_end = input.0 as usize % data.len();
        reader.check_indexes().unwrap();
        reader
            .seek(SeekFrom::End(-(from_end as i64)))
            .and_then(|_| reader.read_to_end(&mut rest))
            .unwrap();
        assert!(rest == data[data.len() - from_end..]);
    }
});
