//! `HuffmanCodec` with a window.

mod wire;

use std::io::ErrorKind;

use allocation_counter::measure;
use hufflane_tests::{log_dictionary, log_reference, samples};
use hufflane_tokio::{EncodeOptions, HuffmanCodec, WithoutHistory};
use wire::{received, sent};

const WINDOW: usize = 2 << 20;

fn with_window() -> HuffmanCodec {
    HuffmanCodec::new().window(WINDOW).unwrap()
}

#[test]
fn messages_of_any_length_keep_their_bounds() {
    let lengths = [0, 0, 1, 200, 0, 65_536, 65_537, 5, 300_000, 1 << 20, 90, (1 << 20) + 7, 0];
    for make in [samples::log, samples::constant, samples::noise] {
        let (messages, mut codec) = (lengths.map(|len| make(len, 1)), with_window());
        let wire = messages.each_ref().map(|message| sent(&mut codec, &message[..])).concat();
        for step in [77, wire.len()] {
            let (back, error) = received(with_window(), &wire, step);
            assert!(back == messages && error.is_none(), "{step}: {error:?}");
        }
    }
}

#[test]
fn a_hot_set_costs_next_to_nothing_for_ever() {
    let (responses, mut codec) =
        ([1, 2, 3].map(|seed| samples::noise(150_000, seed)), with_window());
    let messages = Vec::from_iter(responses.iter().cycle().take(90).cloned());
    let packed = Vec::from_iter(messages.iter().map(|message| sent(&mut codec, &message[..])));
    assert!(packed[3..].iter().all(|message| message.len() < 200));
    assert!(received(with_window(), &packed.concat(), 999).0 == messages);
}

#[test]
fn a_peer_cannot_make_a_codec_hold_a_window_that_it_was_not_given() {
    let wire = sent(&mut with_window(), &samples::log(500_000, 1)[..]);
    let smaller = HuffmanCodec::new().window(WINDOW / 2).unwrap();
    for codec in [HuffmanCodec::new(), HuffmanCodec::new().history(true), smaller] {
        let mut error = None;
        let counted = measure(|| error = received(codec, &wire, 100).1);
        let error = error.unwrap();
        assert!(error.kind() == ErrorKind::InvalidData && error.to_string().contains("window"));
        assert!(counted.bytes_max < 16 << 10, "{counted:?}");
    }
    let within_history = sent(&mut HuffmanCodec::new().window(176 << 10).unwrap(), &b"abc"[..]);
    assert_eq!(received(HuffmanCodec::new(), &within_history, 100).0, [b"abc"]);
}

#[test]
fn max_sends_no_window_that_a_plain_codec_refuses() {
    let messages = [samples::log(300, 1), samples::log(1_100_000, 2), samples::log(300, 1)];
    for has_history in [false, true] {
        let newest = HuffmanCodec::new().format_version(4).unwrap();
        let mut codec = newest.level(hufflane::Level::Max).history(has_history);
        let wire = messages.each_ref().map(|message| sent(&mut codec, &message[..])).concat();
        let (back, error) = received(HuffmanCodec::new(), &wire, 9999);
        assert!(back == messages && error.is_none(), "{error:?}");
    }
}

#[test]
fn the_format_is_the_oldest_that_the_settings_allow() {
    let plain = HuffmanCodec::new;
    for (mut codec, version) in [
        (plain(), 2),
        (plain().history(true), 3),
        (plain().dictionary(log_dictionary()), 3),
        (with_window().history(false), 2),
        (with_window(), 4),
        (plain().format_version(4).unwrap(), 4),
        (plain().encode_options(EncodeOptions::new().reference(log_reference())), 4),
    ] {
        assert_eq!(sent(&mut codec, &samples::log(100_000, 1)[..])[2], version, "{codec:?}");
    }
    assert!(with_window().format_version(3).is_err());
    assert!(plain().format_version(3).unwrap().window(WINDOW).is_err());
}

#[test]
fn a_window_can_be_set_in_mid_connection_and_left_for_one_message() {
    let (secret, log) = (samples::noise(5000, 1), samples::log(5000, 1));
    let mut codec = HuffmanCodec::new().history(true);
    let mut packed = vec![sent(&mut codec, &log[..])];
    codec = codec.window(WINDOW).unwrap();
    packed.extend([sent(&mut codec, &log[..]), sent(&mut codec, WithoutHistory(&secret))]);
    packed.extend([sent(&mut codec, &secret[..]), sent(&mut codec, &log[..])]);
    assert!(packed[3].len() > secret.len() && packed[4].len() < 100);
    let (back, error) = received(with_window(), &packed.concat(), 50);
    assert!(back == [&log[..], &log, &secret, &secret, &log] && error.is_none(), "{error:?}");
}
