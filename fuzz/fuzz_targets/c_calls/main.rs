//! Any calls of the C library, in any order and with buffers of any size, do what the Rust library does.
//!
//! An input that starts as a stream does goes to the decoder. Any other lists the calls to an encoder.
#![no_main]

mod calls;

use std::ffi::c_int;
use std::io::Read;

use arbitrary::{Arbitrary, Unstructured};
use calls::Coder;
use fastrand::Rng;
use hufflane::{DecodeOptions, Decompressor, HuffmanReader};
use hufflane_c::ffi::*;
use hufflane_c::status::*;
use hufflane_c::{Decoder, Encoder};
use hufflane_fuzz::piece::{Length, Piece};
use hufflane_fuzz::{DICTIONARY, MAGIC, choices_for};

#[derive(Arbitrary, Debug)]
enum Call<'a> {
    Set { option: u8, value: Length },
    SetDictionary,
    LoadDictionary(&'a [u8]),
    Stream { mode: u8, piece: Piece<'a> },
    Compress { room: Option<Length>, piece: Piece<'a> },
    Reset,
    Filter { level: u8, piece: Piece<'a> },
}

fn options() -> DecodeOptions {
    DecodeOptions::new().dictionary(DICTIONARY.clone())
}

/// Gives `input` to a coder in pieces, the last with `mode`, until it is taken or there is an error.
fn pump(
    coder: &mut impl Coder,
    (mut input, mode): (&[u8], c_int),
    output: &mut Vec<u8>,
    rng: &mut Rng,
) -> Status {
    // Tiny buffers matter most, but would make a long input crawl.
    let mut size = |steps: usize| {
        let most = 1 << rng.u8(..12);
        rng.usize(..=most) << (steps / 16).min(8)
    };
    let mut steps = 0;
    loop {
        let mut piece = input.split_off(..input.len().min(size(steps))).unwrap();
        let mode = if input.is_empty() { mode } else { HUFFLANE_CONTINUE };
        let mut status = HUFFLANE_AGAIN;
        while status == HUFFLANE_AGAIN {
            (status, steps) = (coder.step(&mut piece, size(steps), mode, output), steps + 1);
        }
        assert!(status != HUFFLANE_ERROR_INTERNAL && (status != HUFFLANE_OK || piece.is_empty()));
        if status != HUFFLANE_OK || input.is_empty() {
            return status;
        }
    }
}

/// Checks both ways to decode against Rust's reader, and returns what is intact.
fn decode(wire: &[u8], limit: usize, rng: &mut Rng) -> (Status, Vec<u8>) {
    let (mut decoder, mut expected, mut streamed) = (Decoder::create(), Vec::new(), Vec::new());
    assert_eq!(
        hufflane_decoder_set(Some(&mut decoder), HUFFLANE_OPTION_MAX_OUTPUT, limit as u64),
        0
    );
    assert_eq!(hufflane_decoder_add_dictionary(Some(&mut decoder), Some(&DICTIONARY)), 0);
    let mut reader = HuffmanReader::with_options(wire, options().max_output(limit as u64));
    let is_intact = reader.read_to_end(&mut expected).is_ok();

    let status = pump(&mut *decoder, (wire, HUFFLANE_END), &mut streamed, rng);
    assert!(is_intact == (status == HUFFLANE_OK) && streamed == expected);
    let [message, detail] = calls::words(status, &decoder);
    assert!(!message.is_empty() && detail.is_empty() == is_intact);
    if is_intact {
        assert_eq!(calls::decompressed_size(wire), Some(expected.len() as u64));
    } else {
        assert_eq!(decoder.step(&mut &[][..], 1, HUFFLANE_END, &mut streamed), status);
        assert_eq!(hufflane_decoder_reset(Some(&mut decoder)), HUFFLANE_OK);
    }
    if let Some(short) = expected.len().checked_sub(1) {
        assert_eq!(decoder.whole(wire, short).0, HUFFLANE_ERROR_OUTPUT_TOO_SMALL);
    }
    let whole = decoder.whole(wire, limit);
    assert!(whole == (status, expected));
    whole
}

fn check_calls(calls: &[Call], rng: &mut Rng) {
    // The open stream, if there is one, and the bytes that went into it.
    let (mut encoder, mut open) = (Encoder::create(), None::<(Vec<u8>, Vec<u8>)>);
    for call in calls.iter().take(12) {
        let refusal = open.as_ref().map(|_| HUFFLANE_ERROR_STATE);
        let check_setting = |status: Status| match refusal {
            Some(refusal) => assert_eq!(status, refusal),
            None => assert!([HUFFLANE_OK, HUFFLANE_ERROR_ARGUMENT].contains(&status)),
        };
        match call {
            Call::Set { option, value } => {
                let (option, value) = (c_int::from(option % 10), value.get() as u64);
                check_setting(hufflane_encoder_set(Some(&mut encoder), option, value));
            }
            Call::SetDictionary => {
                let loaded = calls::dictionary(&DICTIONARY.to_bytes());
                check_setting(hufflane_encoder_set_dictionary(
                    Some(&mut encoder),
                    loaded.as_deref(),
                ));
                hufflane_dictionary_free(loaded);
            }
            Call::LoadDictionary(saved) => hufflane_dictionary_free(calls::dictionary(saved)),
            Call::Stream { mode, .. } if c_int::from(mode % 4) > HUFFLANE_END => {
                let status = encoder.step(&mut &b"x"[..], 1, (*mode).into(), &mut Vec::new());
                assert_eq!(status, HUFFLANE_ERROR_ARGUMENT);
            }
            Call::Stream { mode, piece } => {
                let (mode, bytes) = (c_int::from(mode % 4), piece.bytes());
                let (wire, data) = open.get_or_insert_default();
                assert_eq!(pump(&mut *encoder, (&bytes, mode), wire, rng), HUFFLANE_OK);
                data.extend(bytes);
                let (status, restored) = decode(wire, data.len(), rng);
                assert!(
                    restored == *data || mode == HUFFLANE_CONTINUE && data.starts_with(&restored)
                );
                let ending =
                    if mode == HUFFLANE_END { HUFFLANE_OK } else { HUFFLANE_ERROR_TRUNCATED };
                assert_eq!(status, ending);
                open = open.filter(|_| mode != HUFFLANE_END);
            }
            Call::Compress { room, piece } => {
                let data = piece.bytes();
                let bound = hufflane_encoder_bound(Some(&encoder), data.len());
                let room = room.map_or(bound, Length::get);
                match encoder.whole(&data, room) {
                    (status, _) if refusal.is_some() => assert_eq!(Some(status), refusal),
                    (HUFFLANE_OK, wire) => {
                        assert!(
                            Decompressor::with_options(options()).decompress(&wire).unwrap()
                                == data
                        )
                    }
                    (status, wire) => assert!(
                        status == HUFFLANE_ERROR_OUTPUT_TOO_SMALL
                            && room < bound
                            && wire.is_empty()
                    ),
                }
            }
            Call::Reset => {
                assert_eq!(hufflane_encoder_reset(Some(&mut encoder)), HUFFLANE_OK);
                open = None;
            }
            Call::Filter { level, piece } => {
                /// The flag with which HDF5 asks for decoding.
                const REVERSE: u32 = 0x100;
                let chunk = [&piece.bytes()[..], b"."].concat();
                let stored = calls::filter(0, (level % 3).into(), &chunk);
                assert!(calls::filter(REVERSE, 0, &stored) == chunk);
            }
        }
    }
    hufflane_encoder_free(Some(encoder));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let rng = &mut choices_for(input);
    if input.starts_with(MAGIC) {
        decode(input, 1 << 15, rng);
    } else if let Ok(calls) = Vec::arbitrary_take_rest(Unstructured::new(input)) {
        check_calls(&calls, rng);
    }
});
