//! Every back end against the portable one, with each buffer against an unmapped page.

mod fenced;
#[cfg(all(target_os = "linux", target_env = "gnu", any(x86_vectors, neon_vectors)))]
mod floats;
mod layouts;
mod models;
mod tables;

use alloc::vec::Vec;

use fastrand::Rng;
use fenced::Fenced;

use super::{ESCAPE_SLACK, Kernels, Lanes, MAX_LANES, Twist, WINDOW};
use crate::Backend;
use crate::code::{CodeLengths, SymbolSet};
use crate::table::Fit;

/// Runs `kernel` on each back end against both fences, and expects what the portable one gives.
fn agree<T: PartialEq>(
    case: core::fmt::Arguments,
    mut kernel: impl FnMut(Kernels, bool) -> T,
) -> T {
    let expected = kernel(Kernels::detect(Backend::Portable).unwrap(), false);
    for kernels in Backend::ALL.iter().filter_map(|&backend| Kernels::detect(backend)) {
        for at_end in [false, true] {
            assert!(kernel(kernels, at_end) == expected, "{kernels:?} differs: {case}");
        }
    }
    expected
}

/// Every length up to past the widest step, and those around a page.
fn lengths() -> impl Iterator<Item = usize> {
    (0..=2 * WINDOW + 2).chain(4096 - 66..=4096 + 66)
}

fn skewed_bytes(rng: &mut Rng, len: usize, distinct: usize) -> Vec<u8> {
    (0..len).map(|_| (rng.usize(..distinct) >> rng.u32(0..4)) as u8).collect()
}

fn code_for(rng: &mut Rng, distinct: usize) -> CodeLengths {
    let counts = core::array::from_fn(|byte| if byte < distinct { 1 << rng.u32(0..14) } else { 0 });
    CodeLengths::for_counts(Kernels::best(), &counts, Fit::Quick)
}

/// A code from which some symbols were dropped, so that not every word is valid in it.
fn code_with_gaps(rng: &mut Rng, distinct: usize) -> CodeLengths {
    let (full, mut symbols, mut lengths) =
        (code_for(rng, distinct), SymbolSet::default(), [0; 256]);
    for (symbol, &length) in full.lengths().iter().enumerate() {
        if symbol == 0 || rng.u8(..) > 20 {
            lengths[symbols.len()] = length;
            symbols.0[symbol / 64] |= 1 << (symbol % 64);
        }
    }
    CodeLengths::new(Kernels::best(), symbols, lengths).unwrap()
}

fn random_lanes(seed: u64, count: usize) -> Lanes {
    let mut rng = Rng::with_seed(seed);
    let mut lanes = Lanes::new(count);
    rng.fill(&mut lanes.low);
    lanes.high.as_chunks_mut().0.fill_with(|| (rng.u16(..) >> rng.u32(..16)).max(1).to_le_bytes());
    lanes
}

fn live(lanes: &Lanes) -> Vec<u8> {
    [&lanes.low[..2 * lanes.count], &lanes.high[..2 * lanes.count]].concat()
}

/// Each side of every alphabet size at which a kernel changes.
const ALPHABETS: [usize; 13] = [2, 17, 64, 65, 80, 81, 96, 97, 128, 129, 176, 177, 256];

#[test]
fn rows_encode_alike_and_decode_back() {
    let (mut rng, [mut a, mut b]) = (Rng::with_seed(1), [Fenced::new(), Fenced::new()]);
    for (count, distinct) in
        (0..=MAX_LANES.ilog2()).flat_map(|log| ALPHABETS.map(|distinct| (1 << log, distinct)))
    {
        let code = code_for(&mut rng, distinct);
        let (encode, decode) =
            (Kernels::best().encode_table(&code), Kernels::best().decode_table(&code));
        for len in [0, 1, 2, 3, 9, 16_384 / count].map(|rows| rows * count) {
            let symbols = skewed_bytes(&mut rng, len, distinct);
            let (mut words, states) =
                agree(format_args!("encode {count} {distinct} {len}"), |kernels, at_end| {
                    let (mut lanes, words) =
                        (random_lanes(7, count), b.empty((WINDOW + len * 3 / 2 + 1) & !1, at_end));
                    let start = kernels.encode_rows(
                        &encode,
                        &mut lanes,
                        a.holding(&symbols, at_end),
                        words,
                    );
                    (words[start..].to_vec(), live(&lanes))
                });
            let words_len = words.len();
            words.resize(words_len + WINDOW, 0);
            let decoded =
                agree(format_args!("decode {count} {distinct} {len}"), |kernels, at_end| {
                    let (mut lanes, out) = (random_lanes(8, count), b.empty(len, at_end));
                    lanes.low[..2 * count].copy_from_slice(&states[..2 * count]);
                    lanes.high[..2 * count].copy_from_slice(&states[2 * count..]);
                    let done =
                        kernels.decode_rows(&decode, &mut lanes, a.holding(&words, at_end), out);
                    (out.to_vec(), done.read, live(&lanes))
                });
            assert!(decoded == (symbols, words_len, live(&random_lanes(7, count))));
        }
    }
}

#[test]
fn any_words_decode_alike_under_codes_with_gaps() {
    let (mut rng, [mut a, mut b]) = (Rng::with_seed(2), [Fenced::new(), Fenced::new()]);
    for len in lengths().flat_map(|len| [len; 3]) {
        let (distinct, count) =
            (rng.choice(ALPHABETS).unwrap(), 1 << rng.u32(..=MAX_LANES.ilog2()));
        let table = Kernels::best().decode_table(&code_with_gaps(&mut rng, distinct));
        let words: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
        let out_len = rng.choice([count, 8 * count, 16_384]).unwrap();
        agree(format_args!("{count} {distinct} {len}"), |kernels, at_end| {
            let (mut lanes, out) = (random_lanes(len as u64, count), b.empty(out_len, at_end));
            let done = kernels.decode_rows(&table, &mut lanes, a.holding(&words, at_end), out);
            (out.to_vec(), done.read, done.written, live(&lanes))
        });
    }
}

#[test]
fn the_bytes_present_are_found() {
    let (mut rng, mut fenced) = (Rng::with_seed(3), Fenced::new());
    for len in lengths() {
        let data: Vec<u8> =
            (0..len).map(|_| if rng.u8(..) < 4 { rng.u8(..) } else { b'e' }).collect();
        let present = agree(format_args!("{len}"), |kernels, at_end| {
            let mut present = core::array::from_fn(|byte| byte == 200);
            kernels.mark_present(fenced.holding(&data, at_end), &mut present);
            present
        });
        assert_eq!(
            present,
            core::array::from_fn(|byte| byte == 200 || data.contains(&(byte as u8)))
        );
    }
}

#[test]
fn pairs_pack_alike_and_unpack_back() {
    let (mut rng, [mut a, mut b, mut c]) = (Rng::with_seed(4), [(); 3].map(|()| Fenced::new()));

    for (len, distinct) in
        lengths().step_by(2).flat_map(|len| [(len & !1, 15), (len & !1, 17), (len & !1, 256)])
    {
        // Letters on both sides of 128.
        let first = rng.choice([0_u8, 0, 120]).unwrap();
        let nibbles = core::array::from_fn(|byte| (byte as u8).wrapping_sub(first).min(15));
        let alphabet = core::array::from_fn(|nibble| first + nibble as u8);
        let data = Vec::from_iter(
            skewed_bytes(&mut rng, len, distinct).iter().map(|byte| byte.wrapping_add(first)),
        );
        let (pairs, mut escapes) = agree(format_args!("pack {len}"), |kernels, at_end| {
            let (pairs, escapes) = (b.empty(len / 2, at_end), c.empty(len + ESCAPE_SLACK, at_end));
            let escaped = kernels.pack_pairs(&nibbles, a.holding(&data, at_end), pairs, escapes);
            (pairs.to_vec(), escapes[..escaped].to_vec())
        });
        let escaped = escapes.len();
        escapes.resize(len + ESCAPE_SLACK, 0);
        let unpacked = agree(format_args!("unpack {len}"), |kernels, at_end| {
            let out = a.empty(len, at_end);
            let used = kernels.unpack_pairs(
                &alphabet,
                b.holding(&pairs, at_end),
                c.holding(&escapes, at_end),
                out,
            );
            (out.to_vec(), used)
        });
        assert!(unpacked == (data, escaped));
    }
}

#[test]
fn planes_split_alike_and_join_back() {
    let (mut rng, mut whole, mut parts) =
        (Rng::with_seed(5), Fenced::new(), [(); 8].map(|()| Fenced::new()));
    for (elements, width) in
        (0..=260).flat_map(|elements| [1, 2, 4, 8].map(|width| (elements, width)))
    {
        let (data, rotation) = (skewed_bytes(&mut rng, elements * width, 256), rng.u32(0..2));
        let (planes, joined) = agree(format_args!("{elements} {width}"), |kernels, at_end| {
            let mut planes: Vec<_> =
                parts[..width].iter_mut().map(|part| part.empty(elements, at_end)).collect();
            kernels.split_planes(whole.holding(&data, at_end), rotation, &mut planes);
            let (planes, out) = (
                Vec::from_iter(planes.iter().map(|plane| &**plane)),
                whole.empty(data.len(), at_end),
            );
            kernels.join_planes(&planes, Twist::Rotation(rotation), out);
            (planes.concat(), out.to_vec())
        });
        assert_eq!(joined, data);
        assert!(
            rotation == 1
                || (0..data.len()).all(|at| planes[at % width * elements + at / width] == data[at])
        );
    }
}

#[test]
fn estimates_round_alike() {
    let mut rng = Rng::with_seed(6);
    for case in 0..100 {
        let tables =
            core::array::from_fn(|_| core::array::from_fn(|_| rng.u32(..500) >> rng.u32(..12)));
        let (counts, log_sum, _) = agree(format_args!("{case}"), |kernels, _| {
            let mut counts = [0; 256];
            let unevenness = kernels.pool(&tables, &mut counts);
            (counts, kernels.tally(&tables, 1).log_sum, unevenness)
        });
        let exact: f64 =
            counts.iter().filter(|&&count| count > 0).map(|&c| c as f64 * (c as f64).log2()).sum();
        assert!((log_sum as f64 - exact).abs() < 2e-4 * counts.iter().sum::<u32>() as f64);
    }
}

#[test]
fn a_checksum_is_the_plain_crc() {
    let mut data = alloc::vec![0; 1 << 17];
    Rng::with_seed(7).fill(&mut data);
    for len in (0..2600).chain(9300..9600).chain(17_500..17_800).chain([data.len()]) {
        assert_eq!(super::crc_of(&data[..len]), crc32fast::hash(&data[..len]), "{len}");
    }
}
