//! Whole files with a window, and patches.

use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use hufflane::{Compressor, DecodeOptions, Decompressor, EncodeOptions, Level, Reference};
use zstd::zstd_safe::{CCtx, CParameter, DCtx, get_error_name};

use crate::contender::{Contender, Turn};
use crate::corpus::{self, Sample};
use crate::ours::{OneShot, entry_at};
use crate::peers::Zstd;
use crate::pieces::{Cut, room_for};
use crate::race::{Entry, entry, means, names, race, race_all};
use crate::table::{heading, ratios, row, two};
use crate::worst;

const LONG_WINDOW: usize = 128 << 20;

pub fn race_archives(samples: &[Sample], rounds: usize) -> Result<()> {
    let field = || -> Result<Vec<Entry>> {
        let long = OneShot::with(EncodeOptions::new().window(LONG_WINDOW)?, DecodeOptions::new());
        Ok(vec![
            entry("zstd -1 --long=27", Zstd::with_long_window(1)?, Cut::Whole),
            entry("Hufflane Balanced --long", long, Cut::Whole),
            entry_at(Level::Balanced, Cut::Whole),
        ])
    };
    let fields = samples.iter().map(|sample| Ok((field()?, &sample.bytes[..])));
    let mut fields = fields.collect::<Result<Vec<_>>>()?;
    let by_file = race_all(&mut fields, rounds)?;
    heading(
        "Balanced over zstd -1 --long=27",
        "file | with --long: size | encode | decode | encode GB/s | decode GB/s | without: size | encode | decode",
    );
    let (files, means) = (corpus::names(samples), means(&by_file));
    for (file, scores) in files.iter().copied().zip(&by_file).chain([("geometric mean", &means)]) {
        let [long, plain] = [1, 2].map(|ours| ratios(scores[ours].over(scores[0])));
        row!(file, long, two(scores[1].encode), two(scores[1].decode), plain);
    }
    worst::print(&files, &names(&fields[0].0), &by_file, [1], 0);
    Ok(())
}

/// Makes a patch from nothing but the two versions, and applies it, as a command must.
struct Patcher {
    old: Vec<u8>,
    patch: Vec<u8>,
    /// Both take the old version, the bytes to work on and the room for the result, and give its length.
    make: Step,
    apply: Step,
}

type Step = fn(Vec<u8>, &[u8], &mut [u8]) -> Result<(usize, f64)>;

/// The result of `work` and its seconds. Freeing what it returns is not timed.
fn timed<Kept>(work: impl FnOnce() -> Result<(usize, Kept)>) -> Result<(usize, f64)> {
    let start = Instant::now();
    let (len, _kept) = work()?;
    Ok((len, start.elapsed().as_secs_f64()))
}

impl Contender for Patcher {
    fn prepare(&mut self, input: &[u8]) -> Result<()> {
        self.patch = vec![u8::MAX; room_for(input.len())];
        Ok(())
    }

    fn turn(&mut self, input: &[u8], output: &mut [u8]) -> Result<Turn> {
        let (packed_bytes, encode_seconds) = (self.make)(self.old.clone(), input, &mut self.patch)?;
        output.fill(1);
        let (_, decode_seconds) =
            (self.apply)(self.old.clone(), &self.patch[..packed_bytes], output)?;
        ensure!(output == input, "the new version was not restored");
        Ok(Turn { packed_bytes, encode_seconds, decode_seconds })
    }
}

fn make_ours(old: Vec<u8>, new: &[u8], patch: &mut [u8]) -> Result<(usize, f64)> {
    timed(|| {
        let mut compressor =
            Compressor::with_options(EncodeOptions::new().reference(Reference::new(old)));
        Ok((compressor.compress_into(new, patch)?, compressor))
    })
}

fn apply_ours(old: Vec<u8>, patch: &[u8], new: &mut [u8]) -> Result<(usize, f64)> {
    timed(|| {
        let mut decompressor =
            Decompressor::with_options(DecodeOptions::new().reference(Reference::new(old)));
        Ok((decompressor.decompress_into(patch, new)?, decompressor))
    })
}

fn checked(result: Result<usize, usize>) -> Result<usize> {
    result.map_err(|code| anyhow!(get_error_name(code)))
}

/// With the settings that `zstd --patch-from` chooses for files of this size.
fn make_zstd(old: Vec<u8>, new: &[u8], patch: &mut [u8]) -> Result<(usize, f64)> {
    timed(|| {
        let (mut context, window_log) = (CCtx::create(), old.len().max(new.len()).ilog2() + 1);
        checked(context.set_parameter(CParameter::CompressionLevel(3)))?;
        checked(context.set_parameter(CParameter::WindowLog(window_log.max(10))))?;
        checked(context.set_parameter(CParameter::EnableLongDistanceMatching(true)))?;
        checked(context.ref_prefix(&old))?;
        Ok((checked(context.compress2(patch, new))?, context))
    })
}

fn apply_zstd(old: Vec<u8>, patch: &[u8], new: &mut [u8]) -> Result<(usize, f64)> {
    timed(|| {
        let mut context = DCtx::create();
        checked(context.ref_prefix(&old))?;
        Ok((checked(context.decompress(new, patch))?, context))
    })
}

pub fn race_patches(old: Vec<u8>, new: &[u8], rounds: usize) -> Result<()> {
    let patcher =
        |make: Step, apply: Step| Patcher { old: old.clone(), patch: Vec::new(), make, apply };
    let mut entries = [
        Entry::new("zstd -3 --patch-from", patcher(make_zstd, apply_zstd)),
        Entry::new("Hufflane --patch-from", patcher(make_ours, apply_ours)),
    ];
    let scores = race(&mut entries, new, rounds)?;
    heading(
        "A patch, with the time to index the old version, and for Hufflane to hash it",
        "codec | bytes | encode GB/s | decode GB/s | over zstd: size | encode | decode",
    );
    for (name, &score) in names(&entries).iter().zip(&scores) {
        let bytes = (score.size * new.len() as f64).round();
        row!(name, bytes, two(score.encode), two(score.decode), ratios(score.over(scores[0])));
    }
    Ok(())
}
