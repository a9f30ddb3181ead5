//! `HuffmanCodec`.

use std::io::{ErrorKind, Read, Write};

use allocation_counter::measure;
use bytes::{Bytes, BytesMut};
use futures_util::{SinkExt, StreamExt, TryStreamExt};
use hufflane::{EncodeOptions, HuffmanReader, HuffmanWriter, compress};
use hufflane_tests::{blocks, blocks_of, pack, samples, text_table};
use hufflane_tokio::{HuffmanCodec, Level};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio_util::codec::{Decoder, Encoder, Framed, FramedRead};

const SIGNATURE: &[u8] = b"\xB7\x4C\x01";

fn encoded(codec: &mut HuffmanCodec, messages: &[Vec<u8>]) -> BytesMut {
    let mut wire = BytesMut::new();
    messages.iter().for_each(|message| codec.encode(&message[..], &mut wire).unwrap());
    wire
}

/// A block at the start of its stream, that decodes to nothing and is not the last.
fn idle_block(tag: u8, body: &[u8]) -> Vec<u8> {
    let checksum = crc32fast::hash(&[body, &[0; 8], &[tag]].concat());
    [&[tag][..], &body.len().to_le_bytes()[..tag as usize >> 3], &checksum.to_le_bytes(), body]
        .concat()
}

#[test]
fn one_message_in_is_one_out_however_the_bytes_arrive() {
    let messages = [0, 1, 200, 0, 128 << 10, 300_000, 5].map(|len| samples::mixed(len, 1));
    for mut codec in
        [HuffmanCodec::new(), HuffmanCodec::new().level(Level::Best).table(text_table())]
    {
        let wire = encoded(&mut codec, &messages);
        for step in [1, 1000, wire.len()] {
            let (mut buffer, mut received) = (BytesMut::new(), Vec::new());
            for piece in wire.chunks(step) {
                buffer.extend_from_slice(piece);
                received.extend(
                    std::iter::from_fn(|| codec.decode(&mut buffer).unwrap())
                        .map(|message| message.to_vec()),
                );
            }
            assert!(received == messages && codec.decode_eof(&mut buffer).unwrap().is_none());
        }
    }
}

/// A message that may take several blocks has an announcement after its signature.
fn unannounced(wire: &[u8]) -> Vec<u8> {
    assert_eq!(blocks(wire)[0].bytes, 3..8);
    [&wire[..3], &wire[8..]].concat()
}

fn format_2() -> EncodeOptions {
    EncodeOptions::new().format_version(2).unwrap()
}

#[test]
fn the_options_reach_the_encoder() {
    let message = [samples::text(200, 2)];
    let mixed = [samples::mixed(100_000, 2)];
    assert_eq!(blocks(&encoded(&mut HuffmanCodec::new().table(text_table()), &message))[0].kind, 3);
    assert_eq!(
        unannounced(&encoded(&mut HuffmanCodec::new().level(Level::Best), &mixed)),
        pack(&mixed[0], format_2().level(Level::Best))
    );
}

#[test]
fn the_bytes_are_the_core_s_format() {
    let messages = [samples::text(300_000, 3), Vec::new(), samples::dna(99, 3)];
    let mut captured = Vec::new();
    HuffmanReader::new(&encoded(&mut HuffmanCodec::new(), &messages)[..])
        .read_to_end(&mut captured)
        .unwrap();
    assert!(captured == messages.concat());

    let mut writer = HuffmanWriter::new(Vec::new());
    messages.iter().for_each(|part| writer.write_all(part).and(writer.flush()).unwrap());
    let mut wire = BytesMut::from(&writer.finish().unwrap()[..]);
    assert!(HuffmanCodec::new().decode(&mut wire).unwrap().unwrap() == captured);
}

#[test]
fn encode_only_appends_and_an_error_leaves_the_buffer_alone() {
    let (mut codec, mut wire) = (HuffmanCodec::new().max_message_len(3), BytesMut::from("before"));
    assert_eq!(
        codec.encode(Bytes::from("four"), &mut wire).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    assert_eq!(wire, "before");
    codec.encode(Bytes::from("two"), &mut wire).unwrap();
    assert_eq!(wire, [b"before", &pack(b"two", format_2())[..]].concat());
}

#[test]
fn a_cut_inside_a_message_is_an_unexpected_end_and_between_them_clean() {
    let first = pack(&samples::text(256, 4), blocks_of(64));
    let wire = [&first[..], &compress(b"second")].concat();
    for cut in 0..=wire.len() {
        let (mut codec, mut buffer) = (HuffmanCodec::new(), BytesMut::from(&wire[..cut]));
        let whole = std::iter::from_fn(|| codec.decode(&mut buffer).unwrap()).count();
        assert_eq!(whole, usize::from(cut >= first.len()) + usize::from(cut == wire.len()));
        let end = codec.decode_eof(&mut buffer).map_err(|error| (error.kind(), error.to_string()));
        if [0, first.len(), wire.len()].contains(&cut) {
            assert_eq!(end, Ok(None));
        } else if blocks(&first).iter().any(|block| block.bytes.end == cut) {
            let (kind, text) = end.unwrap_err();
            assert_eq!(kind, ErrorKind::UnexpectedEof);
            assert!(text.starts_with(&format!("at byte {cut}: the stream was never finished")));
        } else {
            assert_eq!(
                end,
                Err((
                    ErrorKind::UnexpectedEof,
                    format!("at byte {cut}: the input ends before the stream does")
                ))
            );
            assert_eq!(codec.decode(&mut buffer).unwrap_err().kind(), ErrorKind::UnexpectedEof);
        }
    }
}

#[test]
fn an_error_is_sticky() {
    let (mut codec, mut wire) = (HuffmanCodec::new(), BytesMut::from(&compress(b"damaged")[..]));
    wire[10] ^= 1;
    let first = codec.decode(&mut wire).unwrap_err();
    assert_eq!(first.kind(), ErrorKind::InvalidData);
    for mut later in [BytesMut::new(), BytesMut::from(&compress(b"sound")[..])] {
        assert_eq!(codec.decode(&mut later).unwrap_err().to_string(), first.to_string());
        assert_eq!(codec.decode_eof(&mut later).unwrap_err().to_string(), first.to_string());
    }
}

#[test]
fn the_limit_is_exact_and_for_each_message() {
    for make in [samples::noise, samples::constant] {
        let wire =
            encoded(&mut HuffmanCodec::new(), &[300_000, 300_000, 300_001].map(|len| make(len, 5)));
        let (mut codec, mut wire) = (HuffmanCodec::new().max_message_len(300_000), wire);
        (0..2).for_each(|_| assert_eq!(codec.decode(&mut wire).unwrap().unwrap().len(), 300_000));
        assert!(
            codec.decode(&mut wire).unwrap_err().to_string().ends_with("the limit of 300000 bytes")
        );
    }
    let mut wire = BytesMut::from(&compress(&vec![0; (8 << 20) + 1])[..]);
    assert!(
        HuffmanCodec::new()
            .decode(&mut wire)
            .unwrap_err()
            .to_string()
            .ends_with("the limit of 8388608 bytes")
    );
}

#[test]
fn a_huge_declared_size_is_refused_before_anything_is_reserved() {
    for tag in [0x18, 0x19, 0x1F] {
        let mut wire = BytesMut::from(&[SIGNATURE, &[tag, 0, 0, 0x10, 0, 0, 0, 0]].concat()[..]);
        let mut codec = HuffmanCodec::new().max_message_len(1000);
        let counted = measure(|| {
            assert_eq!(codec.decode(&mut wire).unwrap_err().kind(), ErrorKind::InvalidData)
        });
        assert!(counted.bytes_total < 1000, "{counted:?}");
    }
}

#[test]
fn endless_empty_and_skippable_blocks_make_nothing_grow() {
    let flood = [idle_block(0, b""), idle_block(7 | 1 << 3, &[9; 200])].concat().repeat(20);
    let (mut codec, mut buffer) = (HuffmanCodec::new(), BytesMut::from(SIGNATURE));
    let counted = measure(|| {
        for piece in std::iter::repeat_n(&flood, 2000).flat_map(|flood| flood.chunks(777)) {
            buffer.extend_from_slice(piece);
            assert!(codec.decode(&mut buffer).unwrap().is_none());
        }
    });
    assert!(counted.bytes_max < 16 << 10, "{counted:?}");
}

#[test]
fn bytes_already_seen_are_not_scanned_again() {
    let wire = pack(&samples::text(600, 6), blocks_of(300));
    let second = blocks(&wire)[1].bytes.clone();
    let (mut codec, mut buffer) = (HuffmanCodec::new(), BytesMut::from(&wire[..second.end - 1]));
    assert!(codec.decode(&mut buffer).unwrap().is_none());
    assert_eq!(buffer, wire[second.start..second.end - 1]);
    buffer[0] = 0xFF;
    assert!(codec.decode(&mut buffer).unwrap().is_none(), "the header was read again");
}

#[test]
fn an_idle_codec_and_its_read_buffer_hold_little_after_a_large_message() {
    let message = [samples::floats32(4 << 20, 7)];
    let pass = |codec: &mut HuffmanCodec, buffer: &mut BytesMut| {
        for piece in encoded(codec, &message).chunks(50_000) {
            buffer.extend_from_slice(piece);
            while codec.decode(buffer).unwrap().is_some() {}
        }
    };
    // The first pass grows the memory that belongs to the thread.
    assert!(
        measure(|| pass(&mut HuffmanCodec::new(), &mut BytesMut::new())).bytes_current < 1 << 20
    );
    let (mut codec, mut buffer) = (HuffmanCodec::new(), BytesMut::new());
    let held = measure(|| pass(&mut codec, &mut buffer)).bytes_current as usize;
    assert!(held + size_of::<HuffmanCodec>() < 16 << 10, "{held}");
}

#[tokio::test]
async fn a_cancelled_next_loses_nothing() {
    let messages = [samples::text(3000, 8), samples::dna(500, 8)];
    let wire = encoded(&mut HuffmanCodec::new(), &messages);
    let (mut near, far) = tokio::io::duplex(7);
    tokio::spawn(async move { tokio::io::copy(&mut &wire[..], &mut near).await });
    let (mut framed, mut received, mut cancelled) =
        (FramedRead::new(far, HuffmanCodec::new()), Vec::new(), 0);
    loop {
        tokio::select! {
            biased;
            message = framed.next() => match message {
                Some(message) => received.push(message.unwrap()),
                None => break,
            },
            () = tokio::task::yield_now() => cancelled += 1,
        }
    }
    assert!(received == messages && cancelled > 100);
}

#[tokio::test]
async fn a_slow_reader_on_tcp_holds_the_sender_back() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_send_buffer_size(64 << 10).unwrap();
    let mut sender = Framed::new(
        socket.connect(listener.local_addr().unwrap()).await.unwrap(),
        HuffmanCodec::new(),
    );
    let mut receiver = Framed::new(listener.accept().await.unwrap().0, HuffmanCodec::new());
    let message = Bytes::from(samples::text(200_000, 9));

    // Nobody reads, so sending must come to a stop, with no more than one message waiting.
    let mut sent = 0;
    while let Some(result) = futures_util::FutureExt::now_or_never(sender.feed(message.clone())) {
        result.unwrap();
        sent += 1;
        assert!(sent < 500 && sender.write_buffer().len() < message.len());
        tokio::task::yield_now().await;
    }
    let send = async {
        for _ in 0..20 {
            sender.send(message.clone()).await.unwrap();
        }
        SinkExt::<Bytes>::close(&mut sender).await.unwrap();
    };
    let receive = async {
        for _ in 0..sent + 20 {
            assert!(receiver.try_next().await.unwrap().unwrap() == message);
            tokio::task::yield_now().await;
        }
        assert!(receiver.next().await.is_none());
    };
    tokio::join!(send, receive);
}

#[tokio::test]
async fn many_connections_lose_nothing() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut clients = Vec::new();
    for seed in 0..100 {
        let mut client = Framed::new(
            TcpStream::connect(listener.local_addr().unwrap()).await.unwrap(),
            HuffmanCodec::new(),
        );
        let (replies, requests) =
            Framed::new(listener.accept().await.unwrap().0, HuffmanCodec::new()).split();
        tokio::spawn(requests.map_ok(BytesMut::freeze).forward(replies));
        clients.push(tokio::spawn(async move {
            for len in [0, 100, 40_000] {
                let message = samples::mixed(len, seed);
                client.send(&message[..]).await.unwrap();
                assert!(client.try_next().await.unwrap().unwrap() == message);
            }
        }));
    }
    for client in clients {
        client.await.unwrap();
    }
}

#[test]
fn an_unfinished_message_holds_memory_in_proportion_to_what_was_received() {
    let message = [vec![7; 7 << 20], samples::text(300_000, 1), vec![8; 600_000]].concat();
    let runs = pack(&message, blocks_of(1 << 20));
    let claim = pack(&samples::noise(1 << 20, 1), blocks_of(1 << 20));
    let fed = |bytes: &[u8]| {
        let (mut codec, mut buffer) = (HuffmanCodec::new(), BytesMut::from(bytes));
        assert!(codec.decode(&mut buffer).unwrap().is_none());
        (codec, buffer)
    };
    // The thread's own memory is not the connection's.
    fed(&runs[..75]);
    for start in [&runs[..75], &claim[..75]] {
        let counted = measure(|| drop(fed(start)));
        assert!(counted.bytes_max < 16 << 10, "{counted:?}");
    }
    let (mut codec, mut buffer) = fed(&runs[..75]);
    buffer.extend_from_slice(&runs[75..]);
    assert!(codec.decode(&mut buffer).unwrap().unwrap() == message);
}

#[test]
fn blocks_that_are_put_off_come_out_in_order() {
    let parts =
        [vec![1; 90_000], samples::noise(70_000, 1), vec![2; 900_000], samples::text(999, 1)];
    let wire = pack(&parts.concat(), blocks_of(10_000));
    for step in [7, 5000, wire.len()] {
        let (mut codec, mut buffer) = (HuffmanCodec::new(), BytesMut::new());
        let received: Vec<_> = wire
            .chunks(step)
            .filter_map(|piece| {
                buffer.extend_from_slice(piece);
                codec.decode(&mut buffer).unwrap()
            })
            .collect();
        assert!(received == [parts.concat()]);
    }
}

#[test]
fn the_limit_can_be_read_and_changed_between_messages() {
    let (mut codec, message) = (HuffmanCodec::new(), samples::text(1000, 1));
    let wire = pack(&message, blocks_of(100)).repeat(2);
    let mut buffer = BytesMut::from(&wire[..200]);
    assert!(codec.max_frame_length() == 8 << 20 && codec.decode(&mut buffer).unwrap().is_none());
    codec.set_max_frame_length(999);
    buffer.extend_from_slice(&wire[200..]);
    assert!(
        codec.max_frame_length() == 999 && codec.decode(&mut buffer).unwrap().unwrap() == message
    );
    assert_eq!(codec.decode(&mut buffer).unwrap_err().kind(), ErrorKind::InvalidData);
}

#[test]
fn any_encode_option_can_be_passed() {
    let (message, options) = (samples::text(1000, 1), blocks_of(100).table(text_table()));
    for mut codec in [
        HuffmanCodec::new().encode_options(options.clone()),
        HuffmanCodec::new().table(text_table()).encode_options(blocks_of(100)),
    ] {
        let mut wire = encoded(&mut codec, std::slice::from_ref(&message));
        assert!(unannounced(&wire) == pack(&message, options.clone().format_version(2).unwrap()));
        assert!(codec.decode(&mut wire).unwrap().unwrap() == message);
    }
}

#[test]
fn balanced_and_format_1_are_sent_and_either_is_received() {
    let message = samples::log(5000, 1);
    let wires = [
        HuffmanCodec::new().level(Level::Balanced),
        HuffmanCodec::new().format_version(1).unwrap(),
    ]
    .map(|mut codec| encoded(&mut codec, std::slice::from_ref(&message)));
    assert!(wires[0].len() < wires[1].len() / 3 && (wires[0][2], wires[1][2]) == (2, 1));
    let (mut codec, mut buffer) =
        (HuffmanCodec::new().format_version(1).unwrap(), BytesMut::from(&wires.concat()[..]));
    assert!((0..2).all(|_| codec.decode(&mut buffer).unwrap().unwrap() == message));
}
