use hufflane::{
    DecodeOptions, Decompressor, EncodeOptions, ErrorKind, SharedTable, compress, decompress,
};
use hufflane_tests::{blocks, pack, samples, text_table};

fn with(table: &SharedTable, data: &[u8]) -> Vec<u8> {
    let stream = pack(data, EncodeOptions::new().table(table.clone()));
    let mut decompressor = Decompressor::with_options(DecodeOptions::new().table(table.clone()));
    assert_eq!(decompressor.decompress(&stream).unwrap(), data);
    stream
}

#[test]
fn a_short_message_carries_no_table() {
    let message = samples::text(200, 1);
    let stream = with(&text_table(), &message);
    assert_eq!(blocks(&stream)[0].kind, 3);
    assert!(stream.len() + 20 < compress(&message).len());
}

#[test]
fn bytes_that_training_never_saw_are_coded() {
    for byte in 0..=255 {
        let mut message = samples::text(100, 2);
        message[50] = byte;
        assert_eq!(blocks(&with(&text_table(), &message))[0].kind, 3);
    }
}

#[test]
fn a_table_that_does_not_suit_is_not_used() {
    for table in [text_table(), SharedTable::train([b""; 0]), SharedTable::train([[9; 50]])] {
        for data in [samples::noise(300, 3), samples::sparse(300, 3), samples::dna(50_000, 3)] {
            assert_eq!(with(&table, &data), compress(&data));
        }
    }
}

#[test]
fn a_missing_or_wrong_table_is_named() {
    let (table, other) = (text_table(), SharedTable::train([samples::dna(999, 4)]));
    let stream = with(&table, &samples::text(200, 4));
    let start = format!("at byte 3: the block needs shared table {:04x}", table.id());
    assert_eq!(
        decompress(&stream).unwrap_err().to_string(),
        format!("{start}, and none was given")
    );
    let error = Decompressor::with_options(DecodeOptions::new().table(other.clone()))
        .decompress(&stream)
        .unwrap_err();
    assert_eq!(error.to_string(), format!("{start}, not table {:04x}", other.id()));
}

#[test]
fn another_table_with_the_same_id_gives_no_garbage() {
    let (table, message) = (text_table(), samples::text(200, 5));
    let other = SharedTable::train([samples::text(300, 6)]);
    let mut stream = with(&table, &message);
    stream[10..12].copy_from_slice(&(other.id() as u16).to_le_bytes());
    let error = Decompressor::with_options(DecodeOptions::new().table(other))
        .decompress(&stream)
        .unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Corrupt(_) | ErrorKind::ChecksumMismatch { .. }));
}

#[test]
fn a_saved_table_loads_and_any_damage_to_it_is_refused() {
    let mut saved = text_table().to_bytes();
    assert_eq!(SharedTable::from_bytes(&saved), Ok(text_table()));
    for bit in 0..8 * saved.len() {
        assert!(SharedTable::from_bytes(&saved[..bit / 8]).is_err());
        saved[bit / 8] ^= 1 << (bit % 8);
        assert!(SharedTable::from_bytes(&saved).is_err());
        saved[bit / 8] ^= 1 << (bit % 8);
    }
    // With a right checksum: lengths of 0, of 13, and too short for 256 symbols.
    for lengths in [0x00, 0xDD, 0x77] {
        saved[5..133].fill(lengths);
        let checksum = crc32fast::hash(&saved[..133]);
        saved[133..].copy_from_slice(&checksum.to_le_bytes());
        assert!(matches!(
            SharedTable::from_bytes(&saved).unwrap_err().kind(),
            ErrorKind::Corrupt(_)
        ));
    }
}
