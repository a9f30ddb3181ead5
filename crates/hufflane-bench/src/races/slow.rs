//! Streams that are made to be slow: their time must stay in proportion to their length.

use std::hint::black_box;

use anyhow::{Result, ensure};
use hufflane::{Compressor, Decompressor, EncodeOptions, Planes};

use crate::table::{heading, row, two};
use crate::timer::quickest;

#[derive(clap::Args)]
pub struct Args;

const LENGTHS: [usize; 3] = [100_000, 1_000_000, 10_000_000];

pub fn run(_: &Args) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(1);
    let letters: Vec<u8> = (0..LENGTHS[2] * 4).map(|_| b"abc"[rng.usize(..3)]).collect();
    let in_blocks = |len: usize, size: usize, planes: Planes| -> Result<Vec<u8>> {
        Ok(Compressor::with_options(EncodeOptions::new().block_size(size)?.planes(planes))
            .compress(&letters[..len]))
    };
    // After the signature, the block that ends an empty stream; and one like it that is not the last.
    let empty = hufflane::compress(b"");
    let (signature, last) = empty.split_at(3);
    let not_last = [&[0][..], &crc32fast::hash(&[0; 9]).to_le_bytes()].concat();

    heading("Decoding, in ns for each byte of the stream", "stream | 0.1 MB | 1 MB | 10 MB");
    type Maker<'a> = &'a dyn Fn(usize) -> Result<Vec<u8>>;
    let makers: [(&str, Maker); 4] = [
        ("empty blocks", &|len| {
            Ok([signature, &not_last.repeat(len / not_last.len()), last].concat())
        }),
        ("empty streams", &|len| Ok(empty.repeat(len / empty.len()))),
        ("a table for every 64 bytes", &|len| in_blocks(2 * len, 64, Planes::Off)),
        ("eight tables for every 256 bytes", &|len| in_blocks(len, 256, Planes::Eight)),
    ];
    let (mut decompressor, mut output) = (Decompressor::new(), vec![0; letters.len()]);
    for (name, make) in makers {
        let mut cells = Vec::new();
        for len in LENGTHS {
            let stream = make(len)?;
            let decoded = decompressor.decompress_into(&stream, &mut output)?;
            ensure!(output[..decoded] == letters[..decoded], "{name} did not come back");
            let turns = (0..7).map(|_| {
                quickest(|| drop(black_box(decompressor.decompress_into(&stream, &mut output))))
            });
            cells.push(two(turns.fold(f64::INFINITY, f64::min) * 1e9 / stream.len() as f64));
        }
        row!(name, cells.join(" | "));
    }
    Ok(())
}
