//! The kernels of records, fill values, palettes and machine code.

use alloc::vec;
use alloc::vec::Vec;

use fastrand::Rng;

use super::models::{elements, noise};
use super::{Fenced, agree};
use crate::kernel::{ECHO_RUN, Filler, LAG_TILE, Machine};
use crate::shape::{ByteOrder, Field};

/// Counts on either side of every vector's length.
fn counts() -> impl Iterator<Item = usize> {
    (0..70).chain([127, 128, 129, 511, 512, 513, 1500])
}

#[test]
fn a_field_is_taken_as_its_number_and_put_back_alone() {
    let (mut rng, [mut a, mut b]) = (Rng::with_seed(20), [Fenced::new(), Fenced::new()]);
    let orders = |width| [ByteOrder::Little, ByteOrder::Big].map(|order| Field::new(width, order));
    for field in Field::WIDTHS.into_iter().flat_map(orders) {
        let (width, wide) = (field.width, field.element_width());
        for (step, count) in
            counts().flat_map(|count| [width, width + 1, 2 * width, 28].map(|step| (step, count)))
        {
            // The last record ends with the field.
            let records = noise(&mut rng, (count * step + width).saturating_sub(step));
            let (taken, put) = agree(format_args!("{field} {step} {count}"), |kernels, at_end| {
                let taken = b.empty(count * wide, at_end);
                kernels.take_field(field, step, a.holding(&records, at_end), taken);
                let put = a.empty(records.len(), at_end);
                put.fill(0);
                kernels.put_field(field, step, taken, put);
                (taken.to_vec(), put.to_vec())
            });
            for (record, element) in records.chunks(step).zip(taken.chunks(wide)) {
                let mut expected = record[..width].to_vec();
                if field.order == ByteOrder::Big {
                    expected.reverse();
                }
                expected.resize(wide, (expected[width - 1] as i8 >> 7) as u8);
                assert_eq!(element, expected);
            }
            let alone =
                (0..).zip(&records).map(|(at, &byte)| if at % step < width { byte } else { 0 });
            assert_eq!(put, Vec::from_iter(alone));
        }
    }
}

#[test]
fn gaps_close_and_open_again() {
    let (mut rng, [mut a, mut b, mut c]) = (Rng::with_seed(21), [(); 3].map(|()| Fenced::new()));
    let shares = |(width, count)| [0, 5, 128, 250, 256].map(|share| (width, count, share));
    for (width, count, share) in
        counts().flat_map(|count| [1, 2, 4, 8].map(|width| (width, count))).flat_map(shares)
    {
        let (fill, mut data) = (noise(&mut rng, width), noise(&mut rng, count * width));
        data.chunks_mut(width)
            .filter(|_| rng.u32(..256) < share)
            .for_each(|gap| gap.copy_from_slice(&fill));
        let filler = Filler { width, value: elements(&fill, width)[0] };
        let others =
            Vec::from_iter(data.chunks(width).filter(|&one| one != fill).flatten().copied());
        let gaps = count - others.len() / width;
        agree(format_args!("{width} {count} {share}"), |kernels, at_end| {
            let (bitmap, held) = (b.empty(count.div_ceil(8), at_end), a.holding(&data, at_end));
            kernels.mark_fill(filler, held, bitmap);
            assert_eq!([kernels.count_ones(bitmap), kernels.count_fill(filler, held)], [gaps; 2]);
            let out = c.empty(data.len(), at_end);
            kernels.close_gaps(width, bitmap, held, out);
            assert_eq!(out[..others.len()], others);
            out[gaps * width..].copy_from_slice(&others);
            kernels.open_gaps(filler, bitmap, gaps, out);
            assert_eq!(out, data);

            kernels.bridge_gaps(Filler { value: !filler.value, width }, 3, bitmap, out);
            assert_eq!(kernels.count_fill(filler, out), 0);
            let bridged = out.to_vec();
            kernels.fill_gaps(filler, bitmap, out);
            assert_eq!(out, data);
            (bitmap.to_vec(), bridged, kernels.extremes(width, held))
        });
    }
}

#[test]
fn ranks_are_looked_up_unless_one_is_too_high() {
    let mut rng = Rng::with_seed(22);
    for (width, distinct) in [2, 4, 8]
        .into_iter()
        .flat_map(|width| [1, 255, 256, 257, 900].map(|distinct| (width, distinct)))
    {
        let (values, rank_bytes) =
            (noise(&mut rng, width * distinct), if distinct > 256 { 2 } else { 1 });
        let pack = |ranks: &[usize]| {
            Vec::from_iter(
                ranks.iter().flat_map(|rank| rank.to_le_bytes().into_iter().take(rank_bytes)),
            )
        };
        let mut ranks = Vec::from_iter((0..300).map(|_| rng.usize(..distinct)));
        let look_up = |ranks: &[usize]| {
            agree(format_args!("{width} {distinct}"), |kernels, _| {
                let mut out = vec![0; ranks.len() * width];
                kernels.look_up_ranks(width, &values, &pack(ranks), &mut out).then_some(out)
            })
        };
        let expected = ranks.iter().flat_map(|rank| &values[rank * width..][..width]);
        assert_eq!(look_up(&ranks), Some(expected.copied().collect()));
        ranks[rng.usize(..300)] = distinct;
        assert_eq!(look_up(&ranks).is_some(), distinct == 256, "256 wraps to 0 in a byte");
    }
}

#[test]
fn echoes_peak_at_the_period() {
    let (mut rng, mut fenced) = (Rng::with_seed(23), Fenced::new());
    let data = noise(&mut rng, 200).repeat(4);
    let places = [0, 77, data.len() - 2 * LAG_TILE - ECHO_RUN];
    let echoes = agree(format_args!("echoes"), |kernels, at_end| {
        let mut echoes = [[0; LAG_TILE]; 2];
        kernels.count_echoes(fenced.holding(&data, at_end), &places, 7, &mut echoes);
        echoes
    });
    let full =
        (1..).zip(echoes.as_flattened()).filter(|&(_, &count)| usize::from(count) == 3 * ECHO_RUN);
    assert_eq!(Vec::from_iter(full.map(|(lag, _)| lag)), [200]);
}

#[test]
fn absolute_addresses_become_relative_again_in_any_bytes() {
    let (mut rng, mut fenced) = (Rng::with_seed(29), Fenced::new());
    let machines = (0..4).map(|head| Machine::Arm64 { head }).chain([Machine::X86; 20]);
    for (machine, len) in machines.flat_map(|machine| counts().map(move |len| (machine, len))) {
        // Mostly the bytes that mark an instruction, so that those overlap.
        let bytes = [0xE8, 0xE8, 0x8B, 0x8D, 0x05, 0x00, 0x00, 0xFF, 0x94, 0x90, rng.u8(..)];
        let code = Vec::from_iter((0..len).map(|_| rng.choice(bytes).unwrap()));
        let (absolute, back) = agree(format_args!("{machine:?} {len}"), |kernels, at_end| {
            let bytes = fenced.empty(len, at_end);
            bytes.copy_from_slice(&code);
            kernels.make_absolute(machine, bytes);
            let absolute = bytes.to_vec();
            kernels.make_relative(machine, bytes);
            (absolute, bytes.to_vec())
        });
        assert!(back == code && (len < 500 || absolute != code), "{machine:?} {len}");
    }
}
