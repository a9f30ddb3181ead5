//! A line to a message: on a connection that keeps its history, and alone with a dictionary.

use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use hufflane::{DecodeOptions, Dictionary, EncodeOptions, HuffmanReader, HuffmanWriter, Level};
use hufflane_tokio::HuffmanCodec;

use crate::connection::{
    Entry, Messages, by_codec, by_pieces, places, race, room, take_turns, timed,
};
use crate::corpus::{self, Sample};
use crate::ours::OneShot;
use crate::peers::{DeflateStream, Zstd, ZstdStream};
use crate::race::{Score, at_least_one, means};

#[derive(clap::Args)]
pub struct Args {
    /// Files of lines, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    #[arg(long, default_value_t = 15, value_parser = at_least_one())]
    rounds: usize,
}

const DICTIONARY_BYTES: usize = 16 << 10;

fn by_writer(lines: Messages) -> Result<Score> {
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

fn with_history<'a>(lines: Messages<'a>) -> Vec<Entry<'a>> {
    vec![
        ("zstd -1 stream", Box::new(|| by_pieces(lines, ZstdStream::at(1)))),
        ("deflate -1, context takeover", Box::new(|| by_pieces(lines, DeflateStream::at(1)))),
        ("deflate -6, context takeover", Box::new(|| by_pieces(lines, DeflateStream::at(6)))),
        ("HuffmanWriter, flushed", Box::new(|| by_writer(lines))),
        ("HuffmanCodec, history", Box::new(|| by_codec(lines, &HuffmanCodec::new().history(true)))),
        (
            "HuffmanCodec, window of 2 MiB",
            Box::new(|| by_codec(lines, &HuffmanCodec::new().window(2 << 20)?)),
        ),
    ]
}

fn with_dictionaries<'a>(lines: Messages<'a>) -> Result<Vec<Entry<'a>>> {
    let (samples, unseen) = lines.split_at(lines.len() / 2);
    let theirs = zstd::dict::from_samples(samples, DICTIONARY_BYTES)
        .context("zstd cannot train on so few lines")?;
    let dictionary = Dictionary::train(samples, DICTIONARY_BYTES);
    let ours = move || {
        let sending = EncodeOptions::new().dictionary(dictionary.clone());
        by_pieces(
            unseen,
            OneShot::with(sending, DecodeOptions::new().dictionary(dictionary.clone())),
        )
    };
    Ok(vec![
        (
            "zstd -3, dictionary",
            Box::new(move || by_pieces(unseen, Zstd::with_dictionary(3, &theirs)?)),
        ),
        ("Hufflane, dictionary", Box::new(ours)),
    ])
}

fn split(samples: &[Sample]) -> Vec<(&str, Vec<&[u8]>)> {
    let is_end = |&byte: &u8| byte == b'\n';
    samples.iter().map(|one| (&one.name[..], one.bytes.split_inclusive(is_end).collect())).collect()
}

/// The means of our writer, of a zstd stream and of deflate -6.
pub fn means_with_history(samples: &[Sample], rounds: usize) -> Result<[Score; 3]> {
    let files = split(samples);
    let fields: Vec<_> = files.iter().map(|(name, lines)| (*name, with_history(lines))).collect();
    let [zstd, _, deflate, writer, ..] = means(&take_turns(&fields, rounds)?)[..] else {
        unreachable!("the field has six entries")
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
