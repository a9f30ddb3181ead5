//! Short messages, each a stream of its own, against huff0 on the same pieces.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use hufflane::raw::{Scratch, Step, StreamDecoder};
use hufflane::{Compressor, DecodeOptions, EncodeOptions, SharedTable};

use crate::corpus;
use crate::losses::Losses;
use crate::ours::OneShot;
use crate::peers::{Huff0, SharedHuff0, Streams};
use crate::pieces::Cut;
use crate::race::{Entry, Score, entry, race};
use crate::table::{heading, row, three, two};

#[derive(clap::Args)]
pub struct Args {
    /// Text files. A shared table is trained on the first half of each, and the second half is sent
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

const ROUNDS: usize = 25;

/// The bytes of signature and block headers in the streams of `messages`. huff0 has none.
fn frame_bytes(messages: &[&[u8]], encode: EncodeOptions, decode: DecodeOptions) -> Result<usize> {
    let (mut compressor, mut decoder) =
        (Compressor::with_options(encode), StreamDecoder::new(decode));
    let (mut scratch, mut total) = (Scratch::new(), 0);
    for message in messages {
        let (stream, mut output) = (compressor.compress(message), vec![0; message.len()]);
        let mut unread = &stream[..];
        while !unread.is_empty() {
            // A header ends where the decoder first asks for the whole block.
            let (mut given, mut asked) = (0, Vec::new());
            let block_len = loop {
                match decoder.decode(&unread[..given], &mut output, &mut scratch)? {
                    Step::NeedInput(len) => {
                        asked.push(given);
                        given = len;
                    }
                    Step::Block { read, .. } => break read,
                    Step::NeedOutput(_) => bail!("a block is longer than its message"),
                }
            };
            total += asked.last().context("a block came from no input")?;
            unread = &unread[block_len..];
        }
    }
    Ok(total)
}

/// Every way to call huff0. Each figure of the table is the best of them.
fn huff0_variants(training: Option<&[u8]>, cut: Cut) -> Result<Vec<Entry>> {
    let own_tables = [Streams::One, Streams::Four].map(Huff0::with);
    let shared_tables = training.map(SharedHuff0::variants).transpose()?.unwrap_or_default();
    let mut variants = Vec::from(own_tables.map(|codec| entry("huff0", codec, cut)));
    variants.extend(shared_tables.into_iter().map(|codec| entry("shared huff0", codec, cut)));
    Ok(variants)
}

fn race_messages(title: &str, text: &[u8]) -> Result<()> {
    let half = text.len() / 2;
    let middle = text[..half].iter().rposition(|&byte| byte == b'\n').map_or(half, |at| at + 1);
    let (training, sent) = text.split_at(middle);
    heading(
        title,
        "message | size | size / huff0 | frame bytes | size less frame / huff0 | encode GB/s | encode / huff0 | decode GB/s | decode / huff0",
    );
    let mut losses = Losses::default();
    for (name, cut, training) in [
        ("a line, shared table", Cut::Lines, Some(training)),
        ("256 B, shared table", Cut::Every(256), Some(training)),
        ("1 KiB", Cut::Every(1 << 10), None),
        ("4 KiB", Cut::Every(4 << 10), None),
        ("16 KiB", Cut::Every(16 << 10), None),
    ] {
        let (mut encode, mut decode) = (EncodeOptions::new(), DecodeOptions::new());
        if let Some(table) = training.map(|training| SharedTable::train([training])) {
            (encode, decode) = (encode.table(table.clone()), decode.table(table));
        }
        let mut entries =
            vec![entry("Hufflane", OneShot::with(encode.clone(), decode.clone()), cut)];
        entries.extend(huff0_variants(training, cut)?);
        let scores = race(&mut entries, sent, ROUNDS)?;
        let huff0 = scores[1..].iter().copied().fold(Score::WORST, Score::or_better);
        let (ours, ratio) = (scores[0], scores[0].over(huff0));

        let messages = cut.pieces(sent);
        let frames = frame_bytes(&messages, encode, decode)? as f64;
        let unframed = (ours.size - frames / sent.len() as f64) / huff0.size;
        row!(
            name,
            three(ours.size),
            three(ratio.size),
            format!("{:.1}", frames / messages.len() as f64),
            three(unframed),
            two(ours.encode),
            two(ratio.encode),
            two(ours.decode),
            two(ratio.decode)
        );
        let case = name.replace(", ", " with a ");
        losses.on_input(&case, "Hufflane", "huff0", ratio);
        losses.size_on_input(&case, "Hufflane less its frame", "huff0", unframed);
    }
    losses.print();
    Ok(())
}

pub fn run(args: &Args) -> Result<()> {
    for sample in corpus::load_all(&args.files)? {
        race_messages(&sample.name, &sample.bytes)?;
    }
    let noise: Vec<u8> = (0..127).map(|index: u8| index.wrapping_mul(167)).collect();
    let growth = (0..=noise.len()).map(|len| hufflane::compress(&noise[..len]).len() - len).max();
    println!(
        "\nA message under 128 bytes that does not compress grows by at most {} bytes.",
        growth.unwrap_or(0)
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_the_signature_and_each_blocks_tag_lengths_and_checksum() {
        let of = |messages: &[&[u8]]| -> usize {
            frame_bytes(messages, EncodeOptions::new(), DecodeOptions::new()).unwrap()
        };
        assert_eq!(of(&[b"stored"]), 3 + 1 + 1 + 4);
        assert_eq!(of(&[b"stored", b"twice"]), 2 * 9);
        let mut rng = fastrand::Rng::with_seed(1);
        let letters = Vec::from_iter((0..256 << 10).map(|_| rng.u8(b'a'..=b'z')));
        assert_eq!(of(&[&letters[..1000]]), 3 + 1 + 2 * 2 + 4);
        assert_eq!(of(&[&letters]), 3 + 2 * (1 + 2 * 3 + 4));
    }
}
