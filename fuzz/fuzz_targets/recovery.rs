//! Recovery restores what is intact, invents nothing, and reports truly.
//!
//! An input that starts as a stream does is the file itself. Any other is a recipe for a valid one,
//! and the damage to do to it. Unlike the decoder, recovery compares checksums in fuzz builds too.
#![no_main]

use std::collections::BTreeSet;
use std::io::Read;

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;
use hufflane::{DecodeOptions, Error, ErrorKind, HuffmanReader, Recovery, recover};
use hufflane_fuzz::recipe::{File, Recipe};
use hufflane_fuzz::{MAGIC, choices_for, decode_options, layout};

#[derive(Arbitrary, Debug)]
struct Case {
    is_padding_allowed: bool,
    first: Option<Damage>,
    second: Option<Damage>,
    recipe: Recipe,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
struct Damage {
    harm: Harm,
    block: u8,
    /// From the end of the block before, so that signatures and headers are often hit.
    offset: u16,
    offset_shrink: u8,
}

/// New bytes come from a seed, so that the fuzzer cannot learn to forge a checksum.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Harm {
    Local { seed: u16, most: u8 },
    Sector { seed: u16 },
    LostStart,
    LostEnd,
    SentTwice(u16),
}

impl Damage {
    fn apply(self, file: &File, wire: &mut Vec<u8>) {
        let before = (usize::from(self.block) % file.blocks.len()).checked_sub(1);
        let start = before.map_or(0, |before| file.blocks[before].0.place.end);
        let offset = usize::from(self.offset >> (self.offset_shrink % 16));
        let Some(at) = (start + offset).checked_rem(wire.len()) else { return };
        let mut damage = |most: usize, seed: u16| {
            hufflane_tests::damage(wire, at, most, &mut Rng::with_seed(seed.into()))
        };
        match self.harm {
            Harm::Local { seed, most } => damage(1 + usize::from(most), seed),
            Harm::Sector { seed } => damage(4096, seed),
            Harm::LostStart => drop(wire.drain(..at)),
            Harm::LostEnd => wire.truncate(at),
            Harm::SentTwice(len) => {
                *wire = [&wire[..at], &wire[at.saturating_sub(len.into())..]].concat();
            }
        }
    }
}

/// The output, and the report unless the options refused the input. Checks what holds for any input.
fn recovered(wire: &[u8], options: DecodeOptions) -> (Vec<u8>, Option<Recovery>) {
    let mut output = Vec::new();
    let report = match recover(wire, &mut output, options) {
        Ok(report) => report,
        Err(error) => {
            let error = error.downcast::<Error>().unwrap();
            let needs_other_options = matches!(
                error.kind(),
                ErrorKind::OutputLimit { .. }
                    | ErrorKind::WindowLimit { .. }
                    | ErrorKind::ReferenceNeeded { .. }
            );
            assert!(needs_other_options, "{error}");
            return (output, None);
        }
    };
    assert_eq!((report.read, report.written), (wire.len() as u64, output.len() as u64));
    let (mut read, mut written) = (0, 0);
    for loss in &report.losses {
        assert!([read, loss.input.start, loss.input.end, report.read].is_sorted(), "{report:?}");
        assert!(written <= loss.output.start, "{report:?}");
        let zeros = &output[loss.output.start as usize..loss.output.end as usize];
        assert!(zeros == vec![0; zeros.len()], "{loss}");
        (read, written) = (loss.input.end, loss.output.end);
    }
    (output, Some(report))
}

/// Whatever the reader gives before its first error, recovery gives too.
fn check_against_reader(input: &[u8]) {
    let limit = if choices_for(input).u8(..32) == 0 { 1 << 21 } else { 1 << 16 };
    let options = decode_options().max_output(limit);
    let (wire, mut read) = (layout::sealed(input, options.clone()), Vec::new());
    let result = HuffmanReader::with_options(&wire[..], options.clone()).read_to_end(&mut read);
    let (output, report) = recovered(&wire, options);
    assert!(output.starts_with(&read));
    assert!(result.is_err() || (output == read && report.unwrap().losses.is_empty()));
}

/// Whether `bytes` is some of `blocks` in a row, each of them whole.
fn is_made_of(bytes: &[u8], blocks: &[&[u8]]) -> bool {
    let mut reached = BTreeSet::from([0]);
    while let Some(at) = reached.pop_first() {
        if at == bytes.len() {
            return true;
        }
        let fitting =
            blocks.iter().filter(|block| !block.is_empty() && bytes[at..].starts_with(block));
        reached.extend(fitting.map(|block| at + block.len()));
    }
    false
}

fn check_damaged(case: &Case) {
    let file = case.recipe.file(12);
    let (data, mut wire) = (file.data(), file.wire.clone());
    let damages: Vec<Damage> = case.first.into_iter().chain(case.second).collect();
    damages.iter().for_each(|damage| damage.apply(&file, &mut wire));
    let (output, report) = recovered(&wire, decode_options().zero_padding(case.is_padding_allowed));
    let report = report.expect("only a false position can pass the limit");
    assert!(wire != file.wire || report.losses.is_empty(), "{report:?}");

    // The blocks before the damage come back.
    let same_start = wire.iter().zip(&file.wire).take_while(|(a, b)| a == b).count();
    let intact = file.blocks.iter().take_while(|(block, _)| block.place.end <= same_start);
    let intact_len: usize = intact.map(|(_, data)| data.len()).sum();
    assert!(output.starts_with(&data[..intact_len]), "{report:?}");

    // Between the losses there are only blocks that were written.
    let blocks = file.blocks.iter().map(|(_, data)| data).chain(&file.nested);
    let blocks: Vec<&[u8]> = blocks.map(Vec::as_slice).collect();
    let starts = [0].into_iter().chain(report.losses.iter().map(|loss| loss.output.end));
    let ends = report.losses.iter().map(|loss| loss.output.start).chain([report.written]);
    let restored: Vec<_> =
        starts.zip(ends).map(|(start, end)| start as usize..end as usize).collect();
    for range in &restored {
        assert!(is_made_of(&output[range.clone()], &blocks), "{range:?} of {report:?}");
    }

    // A checksum tells a block's place in its stream, but not which stream that is. And bytes that
    // come twice may pass for a second stream.
    let is_sent_twice = damages.iter().any(|damage| matches!(damage.harm, Harm::SentTwice(_)));
    if file.streams > 1 || !file.nested.is_empty() || is_sent_twice {
        return;
    }
    // An empty range may lie past the data, where damage has imitated the header of a last block.
    for range in restored.into_iter().filter(|range| !range.is_empty()) {
        assert!(data.get(range.clone()) == Some(&output[range]), "{report:?}");
    }
    assert!(!report.is_complete() || output == data, "{report:?}");

    // Two blocks with data vouch for each other, so those after the damage come back too.
    let same_end =
        wire.iter().rev().zip(file.wire.iter().rev()).take_while(|(a, b)| a == b).count();
    let after =
        file.blocks.iter().filter(|(block, _)| file.wire.len() - block.place.start <= same_end);
    let after: Vec<_> = after.collect();
    if let Some(pair) = after.windows(2).find(|pair| pair.iter().all(|(_, data)| !data.is_empty()))
    {
        let start = pair[0].0.position as usize;
        assert!(output.get(start..) == Some(&data[start..]), "from {start}: {report:?}");
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if input.starts_with(MAGIC) {
        check_against_reader(input);
    } else if let Ok(case) = Case::arbitrary_take_rest(Unstructured::new(input)) {
        check_damaged(&case);
    }
});
