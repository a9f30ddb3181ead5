//! `HuffmanCodec` with history and with dictionaries.

mod wire;

use std::io::ErrorKind;

use allocation_counter::measure;
use bytes::BytesMut;
use hufflane::raw::{Scratch, StreamEncoder};
use hufflane_tests::{lines, log_dictionary, samples};
use hufflane_tokio::{
    Decoder, Dictionary, EncodeOptions, Encoder, HuffmanCodec, Level, WithoutHistory,
};
use wire::{received, sent};

fn with_history() -> HuffmanCodec {
    HuffmanCodec::new().history(true)
}

#[test]
fn messages_of_any_length_keep_their_bounds_for_a_plain_receiver() {
    let lengths = [0, 0, 1, 200, 0, 65_536, 65_537, 5, 300_000, 1 << 20, 90, (1 << 20) + 7, 0];
    for make in [samples::log, samples::constant, samples::noise] {
        let (messages, mut codec) = (lengths.map(|len| make(len, 1)), with_history());
        let wire = messages.each_ref().map(|message| sent(&mut codec, &message[..])).concat();
        for step in [7, 5000, wire.len()] {
            let (back, error) = received(HuffmanCodec::new(), &wire, step);
            assert!(back == messages && error.is_none(), "{step}: {error:?}");
        }
    }
}

#[test]
fn history_makes_lines_a_third_and_only_then_needs_format_3() {
    let log = samples::log(50_000, 2);
    let [shared, apart] = [with_history(), HuffmanCodec::new().level(Level::Balanced)]
        .map(|mut codec| lines(&log).flat_map(|line| sent(&mut codec, line)).collect::<Vec<u8>>());
    assert!(3 * shared.len() < apart.len());
    assert_eq!((shared[2], apart[2]), (3, 2));
    let error = with_history()
        .format_version(2)
        .unwrap()
        .encode(&log[..], &mut BytesMut::new())
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_lost_repeated_or_moved_message_is_an_error() {
    let line = samples::log(100, 3);
    let messages = [&line[..], &line, &line, b"", b"", &line, b"", b"other", &line];
    let mut codec = with_history();
    let packed = messages.map(|message| sent(&mut codec, message));
    for at in 0..packed.len() - 1 {
        let (mut lost, mut repeated, mut moved) =
            (packed.to_vec(), packed.to_vec(), packed.to_vec());
        lost.remove(at);
        repeated.insert(at, packed[at].clone());
        moved.swap(at, at + 1);
        for wire in [lost, repeated, moved] {
            let (back, error) = received(HuffmanCodec::new(), &wire.concat(), 1000);
            assert!(back == messages[..back.len()] && error.is_some(), "{at}");
        }
    }
}

#[test]
fn a_connection_that_is_cut_inside_a_message_says_so() {
    let (mut codec, long) = (with_history(), samples::constant(70_000, 4));
    let (first, second) = (sent(&mut codec, &b"first"[..]), sent(&mut codec, &long[..]));
    for len in 1..second.len() {
        let (back, error) = received(HuffmanCodec::new(), &[&first, &second[..len]].concat(), 1000);
        assert_eq!((back.len(), error.unwrap().kind()), (1, ErrorKind::UnexpectedEof));
    }
}

#[test]
fn a_refused_message_leaves_the_chain_usable() {
    let (mut codec, log) = (with_history().max_message_len(500), samples::log(501, 5));
    let mut wire = BytesMut::new();
    let results = [100, 501, 500].map(|len| codec.encode(&log[..len], &mut wire).is_ok());
    assert_eq!(results, [true, false, true]);
    assert_eq!(
        received(HuffmanCodec::new().max_message_len(500), &wire, 9).0,
        [&log[..100], &log[..500]]
    );
}

#[test]
fn a_message_outside_the_history_shows_in_no_other_length() {
    let (guess, log) = (samples::noise(200, 6), samples::log(2000, 6));
    let [right, wrong] = [guess.clone(), samples::noise(200, 7)].map(|secret| {
        let mut codec = with_history();
        let packed = [
            sent(&mut codec, &log[..]),
            sent(&mut codec, WithoutHistory(&secret)),
            sent(&mut codec, &guess[..]),
            sent(&mut codec, WithoutHistory(&secret)),
            sent(&mut codec, &log[..]),
        ];
        assert_eq!(
            received(HuffmanCodec::new(), &packed.concat(), 50).0,
            [&log[..], &secret, &guess, &secret, &log]
        );
        packed.map(|message| message.len())
    });
    assert!(right == wrong && right[4] < 30, "{right:?} {wrong:?}");
}

#[test]
fn the_settings_can_change_between_messages() {
    let changes: [Change; 4] = [
        |codec| codec,
        |codec| codec.level(Level::Best),
        |codec| codec.history(false),
        |codec| codec.history(true),
    ];
    let (mut codec, mut wire) = (with_history(), Vec::new());
    for change in changes {
        codec = change(codec);
        wire.extend([sent(&mut codec, &b""[..]), sent(&mut codec, &b"message"[..])].concat());
    }
    for step in [1, wire.len()] {
        let (back, error) = received(HuffmanCodec::new(), &wire, step);
        assert!(back == [&b""[..], b"message"].repeat(4) && error.is_none(), "{back:?} {error:?}");
    }
}

#[test]
fn each_direction_holds_at_most_256_kib() {
    let log = samples::log(1_500_000, 8);
    let send_all = |codec: &mut HuffmanCodec, wire: &mut BytesMut| {
        log.chunks(30_000).for_each(|message| codec.encode(message, wire).unwrap())
    };
    let mut wire = BytesMut::with_capacity(log.len());
    // The thread's own memory, which all codecs share, is taken first.
    send_all(&mut with_history(), &mut wire);
    received(HuffmanCodec::new(), &wire, wire.len());
    wire.clear();
    let (mut sender, mut receiver) = (with_history(), HuffmanCodec::new());
    let sending = measure(|| send_all(&mut sender, &mut wire));
    let receiving = measure(|| while receiver.decode(&mut wire).unwrap().is_some() {});
    for held in [sending.bytes_current, receiving.bytes_current] {
        assert!((100 << 10..=256 << 10).contains(&held), "{held}");
    }
}

#[test]
fn dictionaries_can_be_rotated_with_or_without_history() {
    let [old, new] = [1, 2].map(|seed| Dictionary::train(lines(&samples::log(20_000, seed)), 2048));
    let line = samples::log(150, 9);
    let mut too_old = HuffmanCodec::new().format_version(2).unwrap().dictionary(old.clone());
    assert_eq!(
        too_old.encode(&line[..], &mut BytesMut::new()).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    for (dictionary, history) in [(&old, false), (&new, false), (&old, true)] {
        let mut sender = HuffmanCodec::new().dictionary(dictionary.clone()).history(history);
        let wire = [
            sent(&mut sender, &line[..]),
            sent(&mut sender, WithoutHistory(&line)),
            sent(&mut sender, &line[..]),
        ]
        .concat();
        let receiver = HuffmanCodec::new().dictionary(old.clone()).dictionary(new.clone());
        assert_eq!(received(receiver, &wire, 10).0, [&line[..]; 3]);
        let error = received(HuffmanCodec::new(), &wire, 10).1.unwrap();
        assert!(error.to_string().contains(&format!("{:08x}", dictionary.id())), "{error}");
    }
}

type Change = fn(HuffmanCodec) -> HuffmanCodec;

#[test]
fn a_message_that_is_lost_after_any_change_is_an_error() {
    let changes: [Change; 6] = [
        |codec| codec.level(Level::Best),
        |codec| codec.encode_options(EncodeOptions::new()),
        |codec| codec.dictionary(log_dictionary()),
        |codec| codec.history(false).history(true),
        |codec| codec.clone(),
        |codec| codec.clone().level(Level::Best),
    ];
    let line = samples::log(100, 3);
    for (number, change) in changes.into_iter().enumerate() {
        let mut codec = with_history();
        let first = sent(&mut codec, &line[..]);
        codec = change(codec);
        let [second, third] = [(); 2].map(|()| sent(&mut codec, &line[..]));
        let receiver = || HuffmanCodec::new().dictionary(log_dictionary());
        let (back, error) = received(receiver(), &[&first[..], &second, &third].concat(), 7);
        assert!(back == [&line[..]; 3] && error.is_none(), "{number}: {error:?}");
        let (back, error) = received(receiver(), &[first, third].concat(), 7);
        assert!(back.len() == 1 && error.is_some(), "{number}");
    }
}

#[test]
fn no_message_is_lost_unnoticed_while_both_sides_are_changed_through_clones() {
    let messages = [&b"pay 100"[..], b"pay 200", b"", b"pay 300", b"pay 400"];
    let mut sender = with_history();
    let packed = messages.map(|message| {
        sender = sender.clone().level(Level::Best);
        sent(&mut sender, message)
    });
    for lost in 0..=packed.len() {
        let mut receiver = HuffmanCodec::new();
        let arrives = |(_, wire): (usize, &Vec<u8>)| {
            receiver = receiver.clone().max_message_len(99);
            receiver.decode(&mut wire[..].into()).is_ok()
        };
        let is_clean = packed.iter().enumerate().filter(|&(at, _)| at != lost).all(arrives);
        assert_eq!(is_clean, lost >= packed.len() - 1, "{lost}");
    }
    sender.reset();
    assert_eq!(sent(&mut sender, messages[0]), packed[0]);

    let after_a_lost_start = sent(&mut sender.history(false), messages[1]);
    assert!(received(HuffmanCodec::new(), &after_a_lost_start, 1).1.is_some());
}

#[test]
fn a_vector_is_sent_as_its_bytes() {
    assert_eq!(
        sent(&mut with_history(), b"text".to_vec()),
        sent(&mut with_history(), &b"text"[..])
    );
}

#[test]
fn a_receiver_s_settings_can_change_between_messages_too() {
    let (mut sender, mut receiver) = (with_history(), HuffmanCodec::new());
    for _ in 0..3 {
        let mut wire = BytesMut::from(&sent(&mut sender, &b"message"[..])[..]);
        assert_eq!(receiver.decode(&mut wire).unwrap().unwrap(), "message");
        receiver = receiver.encode_options(EncodeOptions::new().dictionary(log_dictionary()));
    }
}

#[test]
fn a_refused_change_leaves_the_buffer_and_the_stream_alone() {
    let (mut codec, mut wire) = (with_history(), BytesMut::new());
    codec.encode(&b"one"[..], &mut wire).unwrap();
    let before = wire.clone();
    codec = codec.format_version(2).unwrap();
    assert!(codec.encode(&b"lost"[..], &mut wire).is_err() && wire == before);
    codec.format_version(3).unwrap().encode(&b"two"[..], &mut wire).unwrap();
    assert_eq!(received(HuffmanCodec::new(), &wire, 1).0, [b"one", b"two"]);
}

#[test]
fn the_options_turn_history_on_and_off_only_if_they_state_it() {
    let log = samples::log(5000, 2);
    let wire = |mut codec: HuffmanCodec| {
        Vec::from_iter(lines(&log).flat_map(|line| sent(&mut codec, line)))
    };
    let (on, off, options) = (wire(with_history()), wire(HuffmanCodec::new()), EncodeOptions::new);
    assert!(wire(HuffmanCodec::new().encode_options(options().history(true))) == on);
    assert!(wire(with_history().encode_options(options())) == on);
    assert!(wire(with_history().encode_options(options().history(false))) == off);
    assert!(wire(HuffmanCodec::new().encode_options(options())) == off);
}

#[test]
fn a_clone_starts_a_new_connection_or_goes_on_with_the_old_one() {
    let (mut sender, mut receiver) = (with_history(), HuffmanCodec::new());
    let first = sent(&mut sender, &b"first"[..]);
    assert!(receiver.decode(&mut first[..].into()).unwrap().is_some());
    let mut cut_off = receiver.clone();
    let long = sent(&mut sender.clone().history(false), &samples::text(300_000, 1)[..]);
    assert!(cut_off.decode(&mut long[..long.len() - 1].into()).unwrap().is_none());

    let messages = [&b"second"[..], b"", b"second"];
    let [cloned, fresh, old] = [sender.clone(), with_history(), sender]
        .map(|mut codec| messages.map(|message| sent(&mut codec, message)).concat());
    for (wire, receiver) in [
        (&cloned, &HuffmanCodec::new()),
        (&cloned, &receiver),
        (&cloned, &cut_off),
        (&fresh, &receiver),
        (&fresh, &cut_off),
        (&old, &receiver),
    ] {
        for step in [1, wire.len()] {
            let (back, error) = received(receiver.clone(), wire, step);
            assert!(back == messages && error.is_none(), "{back:?} {error:?}");
        }
    }
    // Any reader can follow the old connection.
    assert!(hufflane::decompress(&[first, cloned].concat()).unwrap_err().is_unfinished());
    for len in 1..=5 {
        assert!(received(HuffmanCodec::new(), &[0x80; 5][..len], 1).1.is_some());
    }
}

#[test]
fn a_peer_that_falls_silent_inside_a_message_pins_at_most_768_kib() {
    let mut sender = with_history();
    let wire = sent(&mut sender, &[7; 1 << 18][..]);
    let mut stream = StreamEncoder::new(EncodeOptions::new().history(true));
    let (mut block, mut blocks) = (vec![0; 1 << 17], Vec::new());
    for _ in 0..12 {
        let len = stream.flush(&[7; 1 << 16], &mut block, &mut Scratch::new()).unwrap();
        blocks.extend_from_slice(&block[..len]);
    }
    for wire in [&wire[..wire.len() - 1], &blocks] {
        // The thread's own memory is taken first.
        received(HuffmanCodec::new(), wire, wire.len());
        let (mut receiver, mut buffer) = (HuffmanCodec::new(), BytesMut::from(wire));
        let held =
            measure(|| assert!(receiver.decode(&mut buffer).unwrap().is_none())).bytes_current;
        assert!(held <= (768 << 10) + 20 * wire.len() as i64, "{held}");
    }
}
