//! Passing messages through a codec.

use std::io;

use bytes::BytesMut;
use hufflane_tokio::{Decoder, Encoder, HuffmanCodec};

pub fn sent<T>(codec: &mut impl Encoder<T, Error = io::Error>, message: T) -> Vec<u8> {
    let mut wire = BytesMut::new();
    codec.encode(message, &mut wire).unwrap();
    wire.to_vec()
}

/// The messages in `wire`, which arrives `step` bytes at a time, and any error after them.
pub fn received(
    mut codec: HuffmanCodec,
    wire: &[u8],
    step: usize,
) -> (Vec<Vec<u8>>, Option<io::Error>) {
    let (mut buffer, mut messages) = (BytesMut::new(), Vec::new());
    let result = wire.chunks(step).try_for_each(|piece| {
        buffer.extend_from_slice(piece);
        while let Some(message) = codec.decode(&mut buffer)? {
            messages.push(message.to_vec());
        }
        Ok(())
    });
    let error = result
        .and_then(|()| codec.decode_eof(&mut buffer).map(|rest| assert!(rest.is_none())))
        .err();
    (messages, error)
}
