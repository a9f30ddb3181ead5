//! Any messages with history come back in their bounds, from any place, and after a crash at any byte.
#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use arbitrary::Arbitrary;
use bytes::BytesMut;
use hufflane::{Decompressor, HuffmanReader, Level, Tail};
use hufflane_fuzz::piece::Piece;
use hufflane_fuzz::{DICTIONARY, decode_options, second_decoder};
use hufflane_tests::blocks_of;
use hufflane_tokio::{HuffmanCodec, WithoutHistory};
use tokio_util::codec::{Decoder, Encoder};

/// The second decoder is slow.
const MOST_BYTES_DECODED_TWICE: usize = 4096;

#[derive(Arbitrary, Debug)]
struct Message<'a> {
    is_outside_history: bool,
    piece: Piece<'a>,
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    block_shrink: u8,
    is_best: bool,
    has_dictionary: bool,
    place: u32,
    messages: Vec<Message<'a>>,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let options = blocks_of(1 << (20 - case.block_shrink % 12)).level(if case.is_best {
        Level::Best
    } else {
        Level::Balanced
    });
    let options =
        if case.has_dictionary { options.dictionary(DICTIONARY.clone()) } else { options };
    let mut sender = HuffmanCodec::new().encode_options(options).history(true);
    let mut receiver = HuffmanCodec::new().dictionary(DICTIONARY.clone());
    let (mut file, mut data, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for message in case.messages.iter().take(8) {
        let (bytes, mut wire) = (message.piece.bytes(), BytesMut::new());
        if message.is_outside_history {
            sender.encode(WithoutHistory(&bytes), &mut wire).unwrap();
        } else {
            sender.encode(&bytes[..], &mut wire).unwrap();
        }
        file.extend_from_slice(&wire);
        assert!(receiver.decode(&mut wire).unwrap().unwrap() == bytes && wire.is_empty());
        data.extend(bytes);
        ends.push((file.len(), data.len()));
    }

    let cut = if case.place.is_multiple_of(2) {
        file.len()
    } else {
        case.place as usize % (file.len() + 1)
    };
    // Data that holds what looks like blocks may be refused, but is never mended wrongly.
    let tail = Tail::find(&file[..cut], decode_options());
    assert!(tail.is_ok() || cut < file.len());
    let Some(tail) = tail.ok().filter(|tail| tail.kept_len() > 0) else { return };
    let mended = [&file[..tail.kept_len() as usize], tail.ending()].concat();
    let kept = Decompressor::with_options(decode_options()).decompress(&mended).unwrap();
    assert!(
        data.starts_with(&kept) && ends.iter().all(|&(end, len)| end > cut || len <= kept.len())
    );
    if kept.len() <= MOST_BYTES_DECODED_TWICE {
        assert_eq!(second_decoder::decode(&mended).as_ref(), Ok(&kept));
    }

    let (mut reader, mut rest) =
        (HuffmanReader::with_options(Cursor::new(&mended), decode_options()), Vec::new());
    let target = case.place as usize % (kept.len() + 1);
    reader
        .seek(SeekFrom::Start(target as u64))
        .and_then(|_| reader.read_to_end(&mut rest))
        .unwrap();
    assert!(rest == kept[target..]);
});
