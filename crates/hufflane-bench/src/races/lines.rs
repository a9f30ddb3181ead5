//! A line to a message: on a connection that keeps its history, and alone with a dictionary.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use bytes::BytesMut;
use hufflane::{
    Compressor, DecodeOptions, Decompressor, Dictionary, EncodeOptions, HuffmanReader,
    HuffmanWriter, Level,
};
use hufflane_tokio::{Decoder, Encoder, HuffmanCodec};

use crate::corpus::{self, Sample};
use crate::peers::{DeflateStream, Zstd, ZstdStream};
use crate::pieces::{PieceCodec, room_for};
use crate::race::{Score, at_least_one, means};
use crate::table::{heading, row, three, two};
use crate::worst;

#[derive(clap::Args)]
pub struct Args {
    /// Files of lines, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    #[arg(long, default_value_t = 15, value_parser = at_least_one())]
    rounds: usize,
}

const DICTIONARY_BYTES: usize = 16 << 10;

type Lines<'a> = &'a [&'a [u8]];
/// Sends and receives all the lines once, with a new sender and receiver.
type Entry<'a> = (&'static str, Box<dyn Fn() -> Result<Score> + 'a>);

/// Times `send`, and then `receive`, which fills a buffer with all the lines and counts the bytes sent.
fn timed<Wire>(
    lines: Lines,
    send: impl FnOnce() -> Result<Wire>,
    receive: impl FnOnce(Wire, &mut [u8]) -> Result<usize>,
) -> Result<Score> {
    let (plain, start) = (lines.concat(), Instant::now());
    let wire = send()?;
    let encode = start.elapsed().as_secs_f64();
    let (mut restored, start) = (vec![1; plain.len()], Instant::now());
    let packed_len = receive(wire, &mut restored)?;
    let (decode, len) = (start.elapsed().as_secs_f64(), plain.len() as f64);
    ensure!(restored == plain, "the lines were altered");
    Ok(Score {
        size: packed_len as f64 / len,
        encode: len / encode / 1e9,
        decode: len / decode / 1e9,
    })
}

/// The place of each line in `restored`.
fn places<'a>(lines: Lines<'a>, mut restored: &'a mut [u8]) -> impl Iterator<Item = &'a mut [u8]> {
    lines.iter().map_while(move |line| restored.split_off_mut(..line.len()))
}

/// Memory for what is sent, whose pages have been touched.
fn room(lines: Lines) -> Vec<u8> {
    vec![
        1;
        lines.iter().map(|line| line.len() + 32).sum::<usize>()
            + room_for(lines.iter().map(|line| line.len()).fold(0, usize::max))
    ]
}

/// The receiver is told the length of each message, before and after, at no cost.
fn by_pieces(lines: Lines, codec: impl PieceCodec) -> Result<Score> {
    let (mut codec, mut wire, mut lengths) = (codec, room(lines), vec![1; lines.len()]);
    let send = || {
        let mut filled = 0;
        for (line, len) in lines.iter().zip(&mut lengths) {
            *len = codec.pack(line, &mut wire[filled..]);
            filled += *len;
        }
        Ok((codec, wire, lengths))
    };
    timed(lines, send, |(mut codec, wire, lengths), restored| {
        let (mut read, mut uncounted) = (0, 0);
        for (place, len) in places(lines, restored).zip(lengths) {
            codec.unpack(&wire[read..][..len], place);
            uncounted += codec.uncounted_bytes(&wire[read..][..len]);
            read += len;
        }
        Ok(read - uncounted)
    })
}

fn by_writer(lines: Lines) -> Result<Score> {
    let mut wire = room(lines);
    wire.clear();
    let send = || {
        let mut writer =
            HuffmanWriter::with_options(wire, EncodeOptions::new().level(Level::Balanced));
        lines.iter().try_for_each(|line| writer.write_all(line).and_then(|()| writer.flush()))?;
        Ok(writer.finish()?)
    };
    timed(lines, send, |wire, restored| {
        let mut reader = HuffmanReader::new(&wire[..]);
        places(lines, restored).try_for_each(|place| reader.read_exact(place))?;
        Ok(wire.len())
    })
}

fn by_codec(lines: Lines) -> Result<Score> {
    let mut wire = BytesMut::from(&room(lines)[..]);
    wire.clear();
    let send = || {
        let mut codec = HuffmanCodec::new().history(true);
        lines.iter().try_for_each(|&line| codec.encode(line, &mut wire))?;
        Ok(wire)
    };
    timed(lines, send, |mut wire, restored| {
        let (mut codec, len) = (HuffmanCodec::new(), wire.len());
        for place in places(lines, restored) {
            place.copy_from_slice(&codec.decode(&mut wire)?.context("a message was lost")?);
        }
        Ok(len)
    })
}

struct WithDictionary(Compressor, Decompressor);

impl PieceCodec for WithDictionary {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        self.0.compress_into(piece, packed).expect("there is room")
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        self.1.decompress_into(packed, piece).expect("it is intact");
    }
}

fn with_history<'a>(lines: Lines<'a>) -> Vec<Entry<'a>> {
    vec![
        ("zstd -1 stream", Box::new(|| by_pieces(lines, ZstdStream::at(1)))),
        ("deflate -1, context takeover", Box::new(|| by_pieces(lines, DeflateStream::at(1)))),
        ("deflate -6, context takeover", Box::new(|| by_pieces(lines, DeflateStream::at(6)))),
        ("HuffmanWriter, flushed", Box::new(|| by_writer(lines))),
        ("HuffmanCodec, history", Box::new(|| by_codec(lines))),
    ]
}

fn with_dictionaries<'a>(lines: Lines<'a>) -> Result<Vec<Entry<'a>>> {
    let (samples, unseen) = lines.split_at(lines.len() / 2);
    let theirs = zstd::dict::from_samples(samples, DICTIONARY_BYTES)
        .context("zstd cannot train on so few lines")?;
    let dictionary = Dictionary::train(samples, DICTIONARY_BYTES);
    let ours = move || {
        let sender = Compressor::with_options(EncodeOptions::new().dictionary(dictionary.clone()));
        let receiver =
            Decompressor::with_options(DecodeOptions::new().dictionary(dictionary.clone()));
        by_pieces(unseen, WithDictionary(sender, receiver))
    };
    Ok(vec![
        (
            "zstd -3, dictionary",
            Box::new(move || by_pieces(unseen, Zstd::with_dictionary(3, &theirs)?)),
        ),
        ("Hufflane, dictionary", Box::new(ours)),
    ])
}

/// The best scores of each file's field.
fn take_turns(files: &[(&str, Vec<Entry>)], rounds: usize) -> Result<Vec<Vec<Score>>> {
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
fn race(title: &str, files: &[(&str, Vec<Entry>)], rounds: usize) -> Result<()> {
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

fn split(samples: &[Sample]) -> Vec<(&str, Vec<&[u8]>)> {
    let is_end = |&byte: &u8| byte == b'\n';
    samples.iter().map(|one| (&one.name[..], one.bytes.split_inclusive(is_end).collect())).collect()
}

/// The means of our writer, of a zstd stream and of deflate -6.
pub fn means_with_history(samples: &[Sample], rounds: usize) -> Result<[Score; 3]> {
    let files = split(samples);
    let fields: Vec<_> = files.iter().map(|(name, lines)| (*name, with_history(lines))).collect();
    let [zstd, _, deflate, writer, _] = means(&take_turns(&fields, rounds)?)[..] else {
        unreachable!("the field has five entries")
    };
    Ok([writer, zstd, deflate])
}

pub fn run(args: &Args) -> Result<()> {
    let samples = corpus::load_all(&args.paths)?;
    let files = split(&samples);
    let fields: Vec<_> = files.iter().map(|(name, lines)| (*name, with_history(lines))).collect();
    race("A line to a message, with history", &fields, args.rounds)?;
    let fields: Result<Vec<_>> =
        files.iter().map(|(name, lines)| Ok((*name, with_dictionaries(lines)?))).collect();
    race(
        "Each line of the second half alone, with 16 KiB trained on the first",
        &fields?,
        args.rounds,
    )
}
