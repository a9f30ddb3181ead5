//! Importing codes: saved tables, code lengths, and explicit codewords. What is accepted must work.
#![no_main]

use hufflane::prefix::{Bits, Code, Codeword};
use hufflane::{DecodeOptions, Decompressor, EncodeOptions, SharedTable};
use hufflane_tests::pack;

fn try_code(code: &Code<usize>, bytes: &[u8]) {
    let message: Vec<usize> = (0..code.len()).collect();
    assert_eq!(code.decode(&code.encode(&message).unwrap()).unwrap(), message);
    let bits = Bits::from_bytes(bytes.to_vec(), 7 * bytes.len() as u64).unwrap();
    if let Ok(message) = code.decode(&bits) {
        assert_eq!(code.encode(message).unwrap(), bits);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (saved, message) = bytes.split_at(bytes.len().min(137));
    let trained = SharedTable::train([bytes]);
    assert_eq!(SharedTable::from_bytes(&trained.to_bytes()).unwrap(), trained);
    for table in SharedTable::from_bytes(saved).into_iter().chain([trained]) {
        let stream = pack(message, EncodeOptions::new().table(table.clone()));
        assert_eq!(
            Decompressor::with_options(DecodeOptions::new().table(table))
                .decompress(&stream)
                .unwrap(),
            message
        );
    }

    let codewords =
        saved.as_chunks().0.iter().filter_map(|&[value, len]| Codeword::new(value.into(), len));
    let weights = saved.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
    let codes = [
        Code::from_lengths(saved.iter().copied().enumerate()),
        Code::from_codewords(codewords.enumerate()),
        Code::from_weights(weights.enumerate()),
    ];
    codes.iter().flatten().for_each(|code| try_code(code, bytes));
});
