//! A log keeps every completed flush through any number of writers that die.
//!
//! An input that starts as a stream does is the file itself. Any other describes the writers' lives.
#![no_main]

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::sync::LazyLock;

use arbitrary::{Arbitrary, Unstructured};
use hufflane::{Decompressor, ErrorKind, HuffmanWriter, Tail};
use hufflane_fuzz::piece::{Length, Piece};
use hufflane_fuzz::{DICTIONARY, MAGIC, decode_options, layout, level};
use hufflane_tests::blocks_of;

static PATH: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::temp_dir().join(format!("reopening-{}.hfl", std::process::id())));

#[derive(Arbitrary, Debug)]
struct Life<'a> {
    level: u8,
    version: u8,
    block_shrink: u8,
    is_finished: bool,
    /// How many of its last bytes never reach the disk, and how many zeros stand there instead.
    lost: Length,
    zeros: Option<Length>,
    flushes: Vec<Piece<'a>>,
}

/// What a life wrote, and how much of that was in flushes that reached the disk.
#[derive(Default)]
struct Legacy {
    data: Vec<u8>,
    safe: usize,
    is_torn: bool,
}

fn file_len() -> usize {
    fs::metadata(&*PATH).unwrap().len() as usize
}

impl Life<'_> {
    /// `None` if the file was refused.
    fn open(&self, has_dictionary: bool) -> Option<HuffmanWriter<fs::File>> {
        let options = blocks_of(1 << (17 - self.block_shrink % 12)).level(level(self.level));
        let options = match self.version % 8 {
            version @ 1..=4 => options.format_version(version),
            5 | 6 => options.window(1 << (10 + self.version / 32)),
            _ => Ok(options),
        };
        let options = options.unwrap();
        let options = if has_dictionary { options.dictionary(DICTIONARY.clone()) } else { options };
        let before = fs::read(&*PATH).unwrap();
        let writer = HuffmanWriter::append(&*PATH, options).ok();
        assert!(writer.is_some() || fs::read(&*PATH).unwrap() == before);
        writer
    }

    fn live(&self, mut writer: HuffmanWriter<fs::File>) -> Legacy {
        let (start, mut data, mut ends) = (file_len(), Vec::new(), Vec::new());
        for bytes in self.flushes.iter().take(5).map(Piece::bytes) {
            writer.write_all(&bytes).and_then(|()| writer.flush()).unwrap();
            data.extend(bytes);
            ends.push((file_len(), data.len()));
        }
        let file = if self.is_finished { writer.finish().unwrap() } else { writer.abandon() };
        let (end, cut) = (file_len(), file_len().saturating_sub(self.lost.get()).max(start));
        file.set_len(cut as u64).unwrap();
        let zeros = self.zeros.map_or(0, Length::get);
        file.set_len((cut + zeros) as u64).unwrap();
        let safe = ends.iter().rfind(|&&(end, _)| end <= cut).map_or(0, |&(_, len)| len);
        Legacy { data, safe, is_torn: cut < end || zeros > 0 }
    }
}

fn check_lives(has_dictionary: bool, lives: &[Life]) {
    fs::write(&*PATH, []).unwrap();
    let (mut kept, mut last) = (Vec::new(), Legacy::default());
    for life in lives.iter().take(4) {
        // A torn tail that looks like damage is refused, but a file is never mended wrongly.
        let Some(writer) = life.open(has_dictionary) else { return assert!(last.is_torn) };
        let mended = fs::read(&*PATH).unwrap();
        let mut reader = Decompressor::with_options(decode_options().max_output(u64::MAX));
        let now = if mended.is_empty() { Vec::new() } else { reader.decompress(&mended).unwrap() };
        let added = now.strip_prefix(&kept[..]).expect("what was mended once stays");
        assert!(added.len() >= last.safe && last.data.starts_with(added));
        (kept, last) = (now, life.live(writer));
    }
}

/// Whatever is accepted can be read once it is mended, and needs no second mending.
fn check_file(input: &[u8]) {
    let file = layout::sealed(input, decode_options());
    let Ok(tail) = Tail::find(&file[..], decode_options()) else { return };
    assert_eq!(tail.kept_len() + tail.torn_len(), file.len() as u64);
    let mended = [&file[..tail.kept_len() as usize], tail.ending()].concat();
    let again = Tail::find(&mended[..], decode_options()).unwrap();
    assert!(again.torn_len() == 0 && again.ending().is_empty());
    if let Err(error) = Decompressor::with_options(decode_options()).decompress(&mended) {
        let needs_more = matches!(
            error.kind(),
            ErrorKind::OutputLimit { .. }
                | ErrorKind::DictionaryNeeded { .. }
                | ErrorKind::TableNeeded { .. }
                | ErrorKind::ReferenceNeeded { .. }
                | ErrorKind::WindowLimit { .. }
        );
        assert!(needs_more || mended.is_empty(), "{error}");
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if input.starts_with(MAGIC) {
        check_file(input);
    } else if let Ok((has_dictionary, lives)) =
        <(bool, Vec<Life>)>::arbitrary_take_rest(Unstructured::new(input))
    {
        check_lives(has_dictionary, &lives);
        fs::remove_file(&*PATH).unwrap();
    }
});
