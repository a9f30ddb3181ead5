//! Short messages, each a stream of its own, against huff0 on the same pieces.

use std::path::PathBuf;

use anyhow::Result;
use hufflane::SharedTable;

use crate::corpus;
use crate::ours::OneShot;
use crate::peers::Huff0;
use crate::pieces::{Cut, Pieces};
use crate::race::{entry, race};
use crate::table::{heading, row, three, two};

#[derive(clap::Args)]
pub struct Args {
    /// Text files. A shared table is trained on the first half of each, and the second half is sent
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

/// huff0 has no frame and no checksum, so the size ratio leaves out this much for each message.
const FRAME_BYTES: usize = 12;
const ROUNDS: usize = 25;

pub fn run(args: &Args) -> Result<()> {
    for path in &args.files {
        let text = corpus::read(path)?;
        let middle =
            text[..text.len() / 2].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let (training, sent) = text.split_at(middle);
        let table = SharedTable::train([training]);
        heading(
            &path.file_name().unwrap_or_default().to_string_lossy(),
            "message | size | size less 12 bytes / huff0 | encode GB/s | encode / huff0 | decode GB/s | decode / huff0",
        );
        for (name, cut, ours) in [
            ("a line, shared table", Cut::Lines, OneShot::sharing(&table)),
            ("256 B, shared table", Cut::Every(256), OneShot::sharing(&table)),
            ("1 KiB", Cut::Every(1 << 10), OneShot::new()),
            ("4 KiB", Cut::Every(4 << 10), OneShot::new()),
            ("16 KiB", Cut::Every(16 << 10), OneShot::new()),
        ] {
            let mut entries = [
                entry("huff0", Pieces::new(Huff0::new(), cut)),
                entry("Hufflane", Pieces::new(ours, cut)),
            ];
            let scores = race(&mut entries, sent, ROUNDS)?;
            let (ours, ratio) = (scores[1], scores[1].over(scores[0]));
            let messages = match cut {
                Cut::Every(len) => sent.len().div_ceil(len),
                _ => sent.split_inclusive(|&byte| byte == b'\n').count(),
            };
            let unframed = ours.size - (messages * FRAME_BYTES) as f64 / sent.len() as f64;
            row!(
                name,
                three(ours.size),
                three(unframed / scores[0].size),
                two(ours.encode),
                two(ratio.encode),
                two(ours.decode),
                two(ratio.decode)
            );
        }
        let noise: Vec<u8> = (0..127).map(|index: u8| index.wrapping_mul(167)).collect();
        let growth =
            (0..=noise.len()).map(|len| hufflane::compress(&noise[..len]).len() - len).max();
        println!(
            "\nA message under 128 bytes that does not compress grows by at most {} bytes.",
            growth.unwrap_or(0)
        );
    }
    Ok(())
}
