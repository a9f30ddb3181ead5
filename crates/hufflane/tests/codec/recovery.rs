use std::io::{self, Write};

use fastrand::Rng;
use hufflane::{DecodeOptions, EncodeOptions, HuffmanWriter, Level, Recovery, compress, recover};
use hufflane_tests::{blocks, blocks_of, damage, flushed, lines, log_dictionary, pack, samples};

fn recovered(wire: &[u8]) -> (Vec<u8>, Recovery) {
    let mut output = Vec::new();
    let report = recover(wire, &mut output, DecodeOptions::new()).unwrap();
    assert_eq!((report.read, report.written), (wire.len() as u64, output.len() as u64));
    (output, report)
}

/// `data` with zeros where the report has them.
fn without_losses(data: &[u8], report: &Recovery) -> Vec<u8> {
    let mut data = data[..report.written as usize].to_vec();
    for loss in &report.losses {
        data[loss.output.start as usize..loss.output.end as usize].fill(0);
    }
    data
}

#[test]
fn every_intact_block_comes_back_at_its_offset() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let size = [256, 1000, 4096][rng.usize(..3)];
        let data = samples::mixed(rng.usize(3 * size..12 * size), seed);
        let stream = pack(&data, blocks_of(size));
        let layout = blocks(&stream);
        let at = if rng.bool() {
            rng.usize(..stream.len())
        } else {
            (layout[rng.usize(..layout.len())].bytes.start + rng.usize(..5)).min(stream.len() - 1)
        };
        let mut wire = stream.clone();
        damage(&mut wire, at, 600, &mut rng);

        let (output, report) = recovered(&wire);
        assert!(output == without_losses(&data, &report), "seed {seed}");
        assert!(!report.is_complete() || output == data, "seed {seed}");
        let same_end =
            wire.iter().rev().zip(stream.iter().rev()).take_while(|(a, b)| a == b).count();
        let mut start = 0;
        for block in layout {
            let bytes = start..start + block.decoded;
            if !bytes.is_empty()
                && (block.bytes.end <= at || block.bytes.start >= (stream.len() - same_end).max(at))
            {
                assert!(output.get(bytes.clone()) == Some(&data[bytes]), "seed {seed}: {report:?}");
            }
            start += block.decoded;
        }
    }
}

#[test]
fn a_block_between_two_damaged_ones_comes_back() {
    for make in [samples::text, samples::noise] {
        let data = make(1_000_000, 1);
        let mut wire = compress(&data);
        for block in blocks(&wire).iter().step_by(2) {
            wire[block.bytes.start..][..512].fill(0);
        }
        let (output, report) = recovered(&wire);
        let lost: Vec<_> = report
            .losses
            .iter()
            .map(|loss| loss.output.start >> 17..loss.output.end >> 17)
            .collect();
        assert_eq!(lost, [0..1, 2..3, 4..5, 6..7]);
        assert!(output.len() == data.len() && output == without_losses(&data, &report));
    }
}

#[test]
fn blocks_of_uneven_sizes_vouch_for_each_other() {
    let (data, mut writer) = (samples::text(60_000, 2), HuffmanWriter::new(Vec::new()));
    let cuts = [0, 777, 5000, 5001, 19_000, 33_333, 50_000, 60_000];
    for part in cuts.windows(2) {
        writer.write_all(&data[part[0]..part[1]]).and(writer.flush()).unwrap();
    }
    let stream = writer.finish().unwrap();
    let with_bytes = blocks(&stream).into_iter().filter(|block| block.decoded > 0);
    for (number, block) in with_bytes.enumerate().take(6) {
        let (output, report) = recovered(&stream[block.bytes.start + 2..]);
        let start = cuts[number + 1];
        assert_eq!(report.losses[0].output, 0..start as u64);
        assert!(output[start..] == data[start..] && report.losses.len() == 1);
    }
}

#[test]
fn an_intact_last_block_survives_any_one_fault_before_it() {
    let mut rng = Rng::with_seed(4);
    for round in 0..600 {
        let parts: Vec<Vec<u8>> = (0..rng.usize(2..5))
            .map(|_| samples::ALL[[0, 1, 3, 7, 17][rng.usize(..5)]].1(rng.usize(300..9000), round))
            .collect();
        let (last, earlier) = parts.split_last().unwrap();
        let mut writer = HuffmanWriter::new(Vec::new());
        earlier.iter().for_each(|part| writer.write_all(part).and(writer.flush()).unwrap());
        let stream = writer.write_all(last).and(writer.finish()).unwrap();
        let layout = blocks(&stream);
        let [.., before, ending] = &layout[..] else { unreachable!() };

        let mut wire = stream[..ending.bytes.start].to_vec();
        damage(&mut wire, before.bytes.start + rng.usize(..9), 20, &mut rng);
        wire.extend(&stream[ending.bytes.clone()]);
        let (output, report) = recovered(&wire);
        let data = parts.concat();
        assert!(output.len() == data.len() && output.ends_with(last), "{round}: {report:?}");
        assert!(output == without_losses(&data, &report), "{round}");
    }
}

#[test]
fn a_damaged_last_block_is_not_taken_for_one_further_on() {
    let data = samples::noise(3000, 5);
    let stream = pack(&data, blocks_of(2000));
    let layout = blocks(&stream);
    for (at, change) in (20..1000).flat_map(|at| (1..40).map(move |change| (at, change))) {
        let mut wire = stream.clone();
        wire[layout[0].bytes.start + 500] ^= 1;
        wire[layout[1].bytes.start + at] ^= change;
        let mut output = Vec::new();
        recover(&wire[..], &mut output, DecodeOptions::new().max_output(3000)).unwrap();
        assert!(output.iter().all(|&byte| byte == 0), "{at} {change}");
    }
}

#[test]
fn short_blocks_at_odd_positions_are_not_put_4_gib_further_on() {
    let data = samples::text(400, 2);
    for (start, len) in (1..200).flat_map(|start| [(start, 2), (start, 4)]) {
        let mut writer = HuffmanWriter::new(Vec::new());
        for part in [0, start, start + len, start + 2 * len].windows(2) {
            writer.write_all(&data[part[0]..part[1]]).and(writer.flush()).unwrap();
        }
        let stream = writer.finish().unwrap();
        let (wire, mut output) = (&stream[blocks(&stream)[1].bytes.start..], Vec::new());
        recover(wire, &mut output, DecodeOptions::new().max_output(400)).unwrap();
        assert!(output[start..] == data[start..start + 2 * len], "{start}, {len}");
    }
}

#[test]
fn a_killed_writer_and_then_another_stream() {
    let (first, second) = (samples::mixed(5000, 3), samples::mixed(9000, 4));
    let stream = pack(&first, blocks_of(1024));
    let layout = blocks(&stream);
    for (cut, second) in
        (1..stream.len()).flat_map(|cut| [(cut, &second[..]), (cut, &second[..50])])
    {
        let wire = [&stream[..cut], &pack(second, blocks_of(1024))].concat();
        // One that just fills the last block passes for that block's damaged data.
        if wire.len() == stream.len() {
            continue;
        }
        let (output, report) = recovered(&wire);
        let kept: usize =
            layout.iter().filter(|block| block.bytes.end <= cut).map(|block| block.decoded).sum();
        assert!(
            output.starts_with(&first[..kept]) && output.ends_with(second),
            "{cut}: {report:?}"
        );
        assert!(output[kept..output.len() - second.len()].iter().all(|&byte| byte == 0));
        assert!(!report.is_complete(), "{cut}");
    }
}

#[test]
fn offsets_hold_across_a_damaged_last_block_unless_its_length_is_what_is_damaged() {
    let (first, second) = (samples::text(3000, 5), samples::text(500, 6));
    let stream = pack(&first, blocks_of(2048));
    let last = blocks(&stream)[1].bytes.clone();
    for (at, zeros, is_known) in [(last.end - 9, 952, true), (last.start + 1, 0, false)] {
        let mut wire = [stream.clone(), compress(&second)].concat();
        wire[at] ^= 1;
        let (output, report) = recovered(&wire);
        assert!(output == [&first[..2048], &vec![0; zeros], &second].concat());
        assert_eq!(report.losses[0].is_length_known, is_known);
    }
}

#[test]
fn empty_headers_in_noise_do_not_vouch_for_a_length() {
    // A last coded block of 40,000 bytes, whose body of 28 happens to end with the input.
    let last = [&[0x92, 0x40, 0x9C, 28, 0][..], &samples::noise(4 + 28, 1)].concat();
    for start in [&b"???"[..], &compress(b"")[..3]] {
        for empty_tag in [0, 2] {
            let (output, report) = recovered(&[start, &[empty_tag, 1, 2, 3, 4], &last].concat());
            assert!(output.is_empty() && !report.losses[0].is_length_known, "{report:?}");
        }
    }
}

#[test]
fn streams_that_are_the_data_of_a_damaged_block_are_not_taken_for_ours() {
    let inner = pack(&samples::text(3000, 7), blocks_of(500));
    let data = (0..9)
        .flat_map(|seed| {
            [samples::noise(20_000, seed), inner.clone(), samples::noise(900, seed + 9)]
        })
        .flatten()
        .collect::<Vec<u8>>();
    let stream = pack(&data, blocks_of(50_000));
    let layout = blocks(&stream);
    assert!(layout.iter().all(|block| block.kind == 0));
    let mut rng = Rng::with_seed(7);
    for round in 0..300 {
        let mut wire = stream.clone();
        let block = &layout[round % layout.len()].bytes;
        // With the last header gone too, they could be streams that were appended.
        let at = if rng.bool() && block.end < stream.len() {
            block.start + rng.usize(..7)
        } else {
            rng.usize(block.start + 8..block.end - 100)
                .max(block.end - if block.end < stream.len() { block.len() - 8 } else { 800 })
        };
        damage(&mut wire, at, 50, &mut rng);
        let (output, report) = recovered(&wire);
        assert!(
            output.len() <= data.len() && output == without_losses(&data, &report),
            "{round}: {report:?}"
        );
        assert!(output.len() >= 150_000, "{round} {at}: {report:?}");
    }
}

#[test]
fn an_index_gives_the_length_of_a_lost_tail_and_is_itself_no_loss() {
    let data = [vec![1; 17 << 20], samples::text(999, 8)].concat();
    let stream = compress(&data);
    let index = blocks(&stream).pop().unwrap().bytes;
    let mut wire = stream.clone();
    wire[index.start - 900..index.start].fill(0xFF);
    let (output, report) = recovered(&wire);
    assert!(output.len() == data.len() && report.losses.iter().all(|loss| loss.is_length_known));

    let mut wire = stream;
    wire[index.start + 20] ^= 1;
    let (output, report) = recovered(&wire);
    assert!(output == data && report.is_complete() && report.losses.len() == 1);
}

#[test]
fn positions_past_4_gib_are_found() {
    let run = |position: u64, tag: u8| {
        let covered = [&vec![7; 1 << 20][..], &position.to_le_bytes(), &[tag]].concat();
        [&[tag, 0, 0, 0x10][..], &crc32fast::hash(&covered).to_le_bytes(), &[7]].concat()
    };
    let start = 9 << 30;
    let wire = [run(start, 0x19), run(start + (1 << 20), 0x99)].concat();
    let report = recover(&wire[..], io::sink(), DecodeOptions::new()).unwrap();
    assert_eq!((report.losses[0].output.clone(), report.written), (0..start, start + (2 << 20)));
    let error =
        recover(&wire[..], io::sink(), DecodeOptions::new().max_output(1 << 30)).unwrap_err();
    assert!(error.to_string().contains("the limit"));
}

#[test]
fn noise_and_false_headers_give_nothing_and_hide_nothing() {
    let data = samples::text(9000, 9);
    let planes_of_runs = b"\x1D\0\0\x10\x0B\0\0crc!\x01\x01\x01\0\0a\x01\x01\0\0b";
    for junk in [
        samples::noise(3 << 20, 9),
        vec![0; 3 << 20],
        b"\x18\0\0\x10".repeat(1 << 19),
        b"\x19\0\0\x10".repeat(1 << 18),
        planes_of_runs.repeat(50_000),
    ] {
        let (output, report) = recovered(&[&junk[..], &pack(&data, blocks_of(1000))].concat());
        assert!(output == data && report.losses.len() == 1, "{:?}", report.losses.first());
        assert_eq!(report.losses[0].input, 0..junk.len() as u64);
    }
    assert!(!recovered(b"").1.is_complete());
}

#[test]
fn damage_across_a_join_is_never_called_complete() {
    let [first, second] =
        [(1100, 1), (4000, 2)].map(|(len, seed)| pack(&samples::text(len, seed), blocks_of(1024)));
    let mut wire = [&first[..], &second].concat();
    wire[blocks(&first)[1].bytes.start..first.len() + 20].fill(0);
    assert!(!recovered(&wire).1.is_complete());
}

#[test]
fn streams_after_a_writer_killed_in_a_stored_block_survive_a_second_fault() {
    let (killed, appended) = (compress(&samples::noise(200_000, 1)), samples::text(5000, 1));
    let wire = [&killed[..17_000], &compress(&appended).repeat(3), b"\n"].concat();
    assert!(recovered(&wire).0 == appended.repeat(3));
}

#[test]
fn blocks_that_come_twice_are_written_once() {
    let data = samples::text(20_000, 3);
    let stream = pack(&data, blocks_of(1024));
    let (output, report) = recovered(&[&stream[..9000], &stream[2000..]].concat());
    assert!(output == data && report.losses.len() == 1);
}

#[test]
fn a_flipped_bit_in_a_header_of_the_last_chain_moves_no_later_stream() {
    let balanced = || EncodeOptions::new().level(Level::Balanced);
    let (log, beats) = (samples::log(1500, 1), samples::log(100, 2).repeat(800));
    let (long, mixed) = (samples::log(9000, 3), [&log[..], &samples::noise(500, 4), &log].concat());
    let later = b"the next stream";
    for (data, stream) in [
        (&log, flushed(lines(&log), balanced())),
        (&log, flushed(lines(&log), balanced().dictionary(log_dictionary()))),
        (&beats, flushed(beats.chunks(8000), balanced())),
        (&long, flushed(long.chunks(100), balanced())),
        (&mixed, flushed(mixed.chunks(250), balanced())),
    ] {
        let layout = blocks(&stream);
        let links = &layout[..layout.len() - 1];
        for block in links.iter().take(8).chain(links.iter().rev().take(3)) {
            for bit in 8 * block.bytes.start..8 * (block.bytes.start + 9).min(block.bytes.end) {
                let mut wire = [&stream[..], &compress(later)].concat();
                wire[bit / 8] ^= 1 << (bit % 8);
                let (mut output, options) = (Vec::new(), DecodeOptions::new());
                let report =
                    recover(&wire[..], &mut output, options.dictionary(log_dictionary())).unwrap();
                let whole = [&data[..], later].concat();
                assert_eq!(output.len(), whole.len(), "{block:?} {bit}: {report:?}");
                assert!(output == without_losses(&whole, &report) && output.ends_with(later));
            }
        }
    }
}

#[test]
fn a_message_from_a_dictionary_keeps_its_length_if_only_its_checksum_is_damaged() {
    let line = samples::log(120, 1);
    let stream = pack(&line, EncodeOptions::new().dictionary(log_dictionary()));
    for (at, is_known) in [(4, false), (6, true), (9, true)] {
        let mut wire = [&stream[..], &compress(b"later")].concat();
        wire[at] ^= 1;
        let options = DecodeOptions::new().dictionary(log_dictionary());
        let report = recover(&wire[..], io::sink(), options).unwrap();
        let zeros = if is_known { line.len() as u64 } else { 0 };
        assert_eq!((report.losses[0].is_length_known, report.written), (is_known, zeros + 5));
    }
}
