//! Racing codecs that keep a history, each over a new connection.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use bytes::BytesMut;
use hufflane_tokio::{Decoder, Encoder, HuffmanCodec};

use crate::pieces::{PieceCodec, room_for};
use crate::race::{Score, means};
use crate::table::{heading, row, three, two};
use crate::worst;

pub type Messages<'a> = &'a [&'a [u8]];
/// Sends and receives all the messages once, with a new sender and receiver.
pub type Entry<'a> = (&'static str, Box<dyn Fn() -> Result<Score> + 'a>);

/// Times `send`, and then `receive`, which fills a buffer with all the messages and counts the bytes sent.
pub fn timed<Wire>(
    messages: Messages,
    send: impl FnOnce() -> Result<Wire>,
    receive: impl FnOnce(Wire, &mut [u8]) -> Result<usize>,
) -> Result<Score> {
    let (plain, start) = (messages.concat(), Instant::now());
    let wire = send()?;
    let encode = start.elapsed().as_secs_f64();
    let (mut restored, start) = (vec![1; plain.len()], Instant::now());
    let packed_len = receive(wire, &mut restored)?;
    let (decode, len) = (start.elapsed().as_secs_f64(), plain.len() as f64);
    ensure!(restored == plain, "the messages were altered");
    Ok(Score {
        size: packed_len as f64 / len,
        encode: len / encode / 1e9,
        decode: len / decode / 1e9,
    })
}

/// The place of each message in `restored`.
pub fn places<'a>(
    messages: Messages<'a>,
    mut restored: &'a mut [u8],
) -> impl Iterator<Item = &'a mut [u8]> {
    messages.iter().map_while(move |message| restored.split_off_mut(..message.len()))
}

/// Memory for what is sent, whose pages have been touched.
pub fn room(messages: Messages) -> Vec<u8> {
    vec![
        1;
        messages.iter().map(|message| message.len() + 32).sum::<usize>()
            + room_for(messages.iter().map(|message| message.len()).fold(0, usize::max))
    ]
}

/// The receiver is told the length of each message, before and after, at no cost.
pub fn by_pieces(messages: Messages, codec: impl PieceCodec) -> Result<Score> {
    let (mut codec, mut wire, mut lengths) = (codec, room(messages), vec![1; messages.len()]);
    let send = || {
        let mut filled = 0;
        for (message, len) in messages.iter().zip(&mut lengths) {
            *len = codec.pack(message, &mut wire[filled..]);
            filled += *len;
        }
        Ok((codec, wire, lengths))
    };
    timed(messages, send, |(mut codec, wire, lengths), restored| {
        let (mut read, mut uncounted) = (0, 0);
        for (place, len) in places(messages, restored).zip(lengths) {
            codec.unpack(&wire[read..][..len], place);
            uncounted += codec.uncounted_bytes(&wire[read..][..len]);
            read += len;
        }
        Ok(read - uncounted)
    })
}

pub fn by_codec(messages: Messages, codec: &HuffmanCodec) -> Result<Score> {
    let mut wire = BytesMut::from(&room(messages)[..]);
    wire.clear();
    let send = || {
        let mut codec = codec.clone();
        messages.iter().try_for_each(|&message| codec.encode(message, &mut wire))?;
        Ok(wire)
    };
    timed(messages, send, |mut wire, restored| {
        let (mut codec, len) = (codec.clone(), wire.len());
        for place in places(messages, restored) {
            place.copy_from_slice(&codec.decode(&mut wire)?.context("a message was lost")?);
        }
        Ok(len)
    })
}

/// The best scores of each file's field.
pub fn take_turns(files: &[(&str, Vec<Entry>)], rounds: usize) -> Result<Vec<Vec<Score>>> {
    let mut best: Vec<_> = files.iter().map(|(_, field)| vec![Score::WORST; field.len()]).collect();
    for _ in 0..rounds {
        for ((_, field), best) in files.iter().zip(&mut best) {
            for ((_, run), best) in field.iter().zip(best) {
                *best = best.or_better(run()?);
            }
        }
    }
    Ok(best)
}

/// Races a field on each file, and prints each entry against the field's first.
pub fn race(title: &str, files: &[(&str, Vec<Entry>)], rounds: usize) -> Result<()> {
    let best = take_turns(files, rounds)?;
    heading(title, "file | codec | size | / zstd | encode MB/s | / zstd | decode MB/s | / zstd");
    let means = means(&best);
    for (file, scores) in
        files.iter().map(|(name, _)| *name).zip(&best).chain([("geometric mean", &means)])
    {
        for ((name, _), score) in files[0].1.iter().zip(scores) {
            let ratio = score.over(scores[0]);
            let [encode, decode] =
                [score.encode, score.decode].map(|speed| format!("{:.0}", 1000.0 * speed));
            row!(
                file,
                name,
                three(score.size),
                three(ratio.size),
                encode,
                two(ratio.encode),
                decode,
                two(ratio.decode)
            );
        }
    }
    let names = Vec::from_iter(files[0].1.iter().map(|(name, _)| &name[..]));
    worst::print(
        &Vec::from_iter(files.iter().map(|(name, _)| *name)),
        &names,
        &best,
        1..names.len(),
        0,
    );
    Ok(())
}
