//! Any bytes into the framed codec: it agrees with the core, however they are cut, within its limit.
#![no_main]

use bytes::BytesMut;
use hufflane::Decompressor;
use hufflane_fuzz::{DICTIONARY, TABLE, decode_options};
use hufflane_tokio::HuffmanCodec;
use tokio_util::codec::{Decoder, Encoder};

const LIMIT: usize = 20_000;

fn codec() -> HuffmanCodec {
    HuffmanCodec::new().max_message_len(LIMIT).table(TABLE.clone()).dictionary(DICTIONARY.clone())
}

/// The messages, and whether the end was clean.
fn receive(wire: &[u8], step: usize) -> (Vec<BytesMut>, bool) {
    let (mut codec, mut buffer, mut messages) = (codec(), BytesMut::new(), Vec::new());
    for piece in wire.chunks(step) {
        buffer.extend_from_slice(piece);
        messages.extend(std::iter::from_fn(|| codec.decode(&mut buffer).ok().flatten()));
        assert!(buffer.capacity() <= 4 * (LIMIT + wire.len()));
    }
    (messages, codec.decode_eof(&mut buffer).is_ok())
}

libfuzzer_sys::fuzz_target!(|wire: &[u8]| {
    let (messages, is_clean) = receive(wire, wire.len().max(1));
    assert!(messages.iter().all(|message| message.len() <= LIMIT));
    assert!(receive(wire, 1 + wire.len() % 40) == (messages.clone(), is_clean));
    if is_clean && !wire.is_empty() {
        // A codec steps over the ending that a cloned sender starts with.
        let wire = if wire[0] == 0x80 { &wire[5..] } else { wire };
        assert!(
            Decompressor::with_options(decode_options().max_output(u64::MAX))
                .decompress(wire)
                .unwrap()
                == messages.concat()
        );
    }
    let mut again = BytesMut::new();
    messages.iter().take(3).for_each(|message| codec().encode(&message[..], &mut again).unwrap());
    assert!(receive(&again, 999).0.iter().eq(messages.iter().take(3)));
});
