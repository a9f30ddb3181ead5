use alloc::vec;
use alloc::vec::Vec;

use hufflane_tests::samples;

use super::*;
use crate::levels::{FOR_SIZE, FOR_SPEED};
use crate::scratch::Scratch;

fn request<'a>(options: &'a EncodeOptions, effort: &'a Effort, data: &'a [u8]) -> Request<'a> {
    Request { options, effort, data, counts: None, ahead: Prefetch::default(), lead: None }
}

/// The length and the kind of the body, in the memory that the effort declares.
fn chosen(effort: &Effort, data: &[u8], room: usize) -> Option<(usize, Kind)> {
    let (options, mut out, mut scratch) = (EncodeOptions::new(), vec![0; room], Scratch::new());
    let memory =
        scratch.get(effort.memory().bytes(data.len()) + effort.search_bytes(data.len(), false));
    let encode = |arena: Arena| request(&options, effort, data).encode(&mut out, arena);
    Arena::run(memory.unwrap(), encode).unwrap()
}

fn only(kinds: Kinds, effort: Effort) -> Effort {
    Effort { block_forms: effort.block_forms.within(kinds.with(Kinds::of(&[Kind::Run]))), ..effort }
}

fn little_endian_ocean(len: usize, seed: u64) -> Vec<u8> {
    samples::ocean(len, seed).chunks(4).flat_map(|value| value.iter().rev().copied()).collect()
}

#[test]
fn each_kind_of_data_gets_the_form_that_is_for_it() {
    let cases: [(samples::Maker, _); 11] = [
        (samples::noise, None),
        (samples::constant, Some(Kind::Run)),
        (samples::text, Some(Kind::Coded)),
        (samples::dna, Some(Kind::Pairs)),
        (samples::sparse, Some(Kind::Sparse)),
        (samples::floats32, Some(Kind::Planes)),
        (samples::stereo, Some(Kind::Numbers)),
        (samples::decimals64, Some(Kind::Decimals)),
        (samples::records, Some(Kind::Records)),
        (little_endian_ocean, Some(Kind::Fill)),
        (samples::scaled, Some(Kind::Palette)),
    ];
    let kinds =
        cases.map(|(make, _)| chosen(&FOR_SPEED, &make(100_000, 1), 99_999).map(|(_, kind)| kind));
    assert_eq!(kinds, cases.map(|(_, kind)| kind));
}

#[test]
fn a_form_that_the_effort_leaves_out_gives_way_to_a_more_general_one() {
    let (data, mut kinds) = (samples::decimals64(100_000, 2), Kinds::ALL);
    let mut order = Vec::new();
    while let Some((_, kind)) = chosen(&only(kinds, FOR_SPEED), &data, data.len()) {
        kinds = kinds.without(Kinds::of(&[kind]));
        order.push(kind);
    }
    assert_eq!(order, [Kind::Decimals, Kind::Palette, Kind::Numbers, Kind::Planes, Kind::Coded]);
}

#[test]
fn a_model_is_never_much_longer_than_the_plain_forms_and_comparing_all_finds_the_smallest() {
    for (name, make) in samples::ALL {
        let data = make(60_000, 3);
        let len =
            |effort: &Effort| chosen(effort, &data, data.len()).map_or(data.len(), |(len, _)| len);
        let plain = Effort { section_forms: Kinds::PLAIN, ..only(Kinds::PLAIN, FOR_SPEED) };
        assert!(100 * len(&FOR_SPEED) <= 105 * len(&plain), "{name}");
        for kind in [Kind::Coded, Kind::Pairs, Kind::Sparse, Kind::Planes, Kind::Numbers] {
            assert!(len(&FOR_SIZE) <= len(&only(Kinds::of(&[kind]), FOR_SIZE)), "{name} as {kind}");
        }
    }
}

#[test]
fn nothing_is_chosen_that_does_not_fit() {
    let data = samples::text(20_000, 4);
    let (len, kind) = chosen(&FOR_SIZE, &data, data.len()).unwrap();
    assert_eq!(chosen(&FOR_SIZE, &data, len + 100), Some((len, kind)));
    assert_eq!(chosen(&FOR_SIZE, &data, len - 1), None);
}

#[test]
fn an_estimate_s_least_is_no_more_than_what_is_written() {
    for (name, make) in samples::ALL {
        let (data, options) = (make(100_000, 5), EncodeOptions::new());
        let len = chosen(&FOR_SPEED, &data, data.len()).map_or(data.len(), |(len, _)| len);
        assert!(request(&options, &FOR_SPEED, &data).estimate().least <= len as f32, "{name}");
    }
}

#[test]
fn a_slow_form_is_written_only_where_its_gain_pays_for_its_time() {
    // Counters of unlike widths, of which only some are more than noise.
    let records = |fields: usize, noisy_share: f32| {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut field = || (2 << rng.usize(..2), rng.u32(..), rng.f32() < noisy_share);
        let fields = Vec::from_iter((0..fields).map(|_| field()));
        let cells = (0..).flat_map(|row| fields.iter().map(move |field| (row, field)));
        let bytes = cells.flat_map(|(row, &(width, base, is_noisy))| {
            let value = if is_noisy { rng.u32(..) } else { base.wrapping_add(3 * row) };
            value.to_le_bytes().into_iter().take(width)
        });
        Vec::from_iter(bytes.take(128 << 10))
    };
    let is_records = |effort: &Effort, data: &[u8]| {
        chosen(effort, data, data.len()).is_some_and(|(_, kind)| kind == Kind::Records)
    };
    let unhurried = Effort { free_work: f32::INFINITY, ..FOR_SPEED };
    let wide_and_noisy = records(100, 0.8);
    assert!(is_records(&unhurried, &wide_and_noisy) && !is_records(&FOR_SPEED, &wide_and_noisy));
    assert!(
        is_records(&FOR_SPEED, &records(12, 0.8)) && is_records(&FOR_SPEED, &records(100, 0.1))
    );
}
