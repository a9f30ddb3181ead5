//! The kernels of sparse bodies, numbers, decimals and repeats.

use alloc::vec;
use alloc::vec::Vec;

use fastrand::Rng;

use super::{Fenced, agree, lengths, skewed_bytes};
use crate::kernel::{
    CELL_BYTES, COMPARED, Differences, ESCAPE_SLACK, OFFSET_SLACK, Offsets, Scale, Search, Twist,
};

pub(super) fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

pub(super) fn elements(bytes: &[u8], width: usize) -> Vec<u64> {
    bytes
        .chunks(width)
        .map(|bytes| bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
        .collect()
}

#[test]
fn sparse_bytes_pack_alike_and_unpack_back() {
    let (mut rng, [mut a, mut b, mut c]) = (Rng::with_seed(7), [(); 3].map(|()| Fenced::new()));
    for (len, density) in lengths().flat_map(|len| [(len, 2), (len, 90), (len, 256)]) {
        let common = rng.u8(..);
        let data: Vec<u8> = (0..len)
            .map(|_| if rng.u32(..256) < density { common ^ rng.u8(1..) } else { common })
            .collect();
        let (bitmap, mut others) = agree(format_args!("pack {len}"), |kernels, at_end| {
            let (bitmap, others) =
                (b.empty(len.div_ceil(8), at_end), c.empty(len + ESCAPE_SLACK, at_end));
            let count = kernels.pack_sparse(common, a.holding(&data, at_end), bitmap, others);
            assert_eq!(kernels.count_ones(bitmap), count);
            (bitmap.to_vec(), others[..count].to_vec())
        });
        assert!(others.iter().eq(data.iter().filter(|&&byte| byte != common)));
        others.resize(others.len() + ESCAPE_SLACK, 0);
        let unpacked = agree(format_args!("unpack {len}"), |kernels, at_end| {
            let out = a.empty(len, at_end);
            kernels.unpack_sparse(
                common,
                b.holding(&bitmap, at_end),
                c.holding(&others, at_end),
                out,
            );
            out.to_vec()
        });
        assert_eq!(unpacked, data);
    }
}

#[test]
fn running_sums_are_right_at_every_lag() {
    let (mut rng, [mut a, mut b]) = (Rng::with_seed(8), [Fenced::new(), Fenced::new()]);
    for (width, stride) in
        [1, 2, 4, 8].into_iter().flat_map(|width| (1..=140).map(move |stride| (width, stride)))
    {
        for count in [0, 1, rng.usize(..40), rng.usize(..200), rng.usize(200..700)] {
            let terms = noise(&mut rng, count * width);
            let sums = agree(format_args!("{width} {stride} {count}"), |kernels, at_end| {
                let sums = b.empty(terms.len(), at_end);
                kernels.running_sums(width, width * stride, a.holding(&terms, at_end), sums);
                elements(sums, width)
            });
            let mut expected = elements(&terms, width);
            for index in stride..count {
                expected[index] = expected[index].wrapping_add(expected[index - stride])
                    & (u64::MAX >> (64 - 8 * width));
            }
            assert_eq!(sums, expected);
        }
    }
}

#[test]
fn any_element_survives_any_factor_and_zigzag() {
    let mut rng = Rng::with_seed(9);
    for case in 0..2000 {
        let width = 1 << rng.u32(..4);
        let factor =
            (rng.u64(..) >> rng.u32(..64) << rng.u32(..8) & (u64::MAX >> (64 - 8 * width))).max(1);
        let model = Differences {
            width,
            strides: [0, 0],
            base: rng.u64(..),
            factor: if case % 2 == 0 { factor } else { 1 },
        };
        let len = width * rng.usize(..300);
        let data = noise(&mut rng, len);
        let (_, restored) = agree(format_args!("{model:?}"), |kernels, _| {
            let mut residues = vec![0; len];
            kernels.residues(&model, &data, 0, &mut residues);
            let mut restored = residues.clone();
            if model.factor == 1 {
                let planes: Vec<Vec<u8>> = (0..width)
                    .map(|plane| residues.iter().copied().skip(plane).step_by(width).collect())
                    .collect();
                kernels.join_planes(
                    &Vec::from_iter(planes.iter().map(Vec::as_slice)),
                    Twist::Zigzag,
                    &mut restored,
                );
            } else {
                kernels.unfold(&model, &mut restored);
            }
            kernels.add_base(&model, &mut restored);
            (residues, restored)
        });
        assert_eq!(restored, data);
    }
}

#[test]
fn any_bits_survive_as_decimals() {
    let mut rng = Rng::with_seed(10);
    for scale @ Scale { width, .. } in [4, 8]
        .into_iter()
        .flat_map(|width| [(width, false), (width, true)])
        .flat_map(|(width, is_binary)| {
            (0..=Scale::most_places(width, is_binary)).map(move |places| Scale {
                width,
                places,
                is_binary,
            })
        })
    {
        let mut data = skewed_bytes(&mut rng, 200 * width, 256);
        for value in [
            0.0,
            -0.0,
            f64::NAN,
            f64::INFINITY,
            -1.5,
            2.5,
            1e-320,
            1e-42,
            4_194_304.0,
            1.125_899_906_842_624e15,
        ] {
            data.extend(if width == 4 {
                (value as f32).to_le_bytes().to_vec()
            } else {
                value.to_le_bytes().to_vec()
            });
        }
        let (.., restored) = agree(format_args!("{scale:?}"), |kernels, _| {
            let mut integers = data.clone();
            kernels.round_decimals(scale, &data, &mut integers);
            let mut corrections = integers.clone();
            kernels.correct_decimals(scale, &data, &mut corrections);
            let mut restored = integers.clone();
            kernels.join_decimals(scale, &corrections, &mut restored);
            (integers, corrections, restored)
        });
        assert_eq!(restored, data);
    }
}

#[test]
fn lags_cost_alike() {
    let (mut rng, mut fenced) = (Rng::with_seed(11), Fenced::new());
    for case in 0..50 {
        let data = if case == 0 { [0, 128].repeat(500) } else { skewed_bytes(&mut rng, 1000, 256) };
        let starts: Vec<usize> = (0..30).map(|_| rng.usize(200..936)).chain([936]).collect();
        let costs = agree(format_args!("{case}"), |kernels, at_end| {
            let mut costs = [0; 3];
            kernels.lag_costs(fenced.holding(&data, at_end), &starts, &[1, 2, 200], &mut costs);
            let mut by_place = [0; 64];
            let at_lag_1 = starts.iter().map(|&start| {
                by_place.fill(0);
                kernels.add_byte_costs(&data[start..], &data[start - 1..], &mut by_place);
                by_place.map(u32::from).iter().sum::<u32>()
            });
            assert_eq!(at_lag_1.sum::<u32>(), costs[0]);
            costs
        });
        assert!(case > 0 || costs == [31 * 64 * 8, 0, 0]);
    }
}

#[test]
fn offsets_resolve_alike() {
    let mut rng = Rng::with_seed(12);
    let [mut a, mut b, mut c, mut d] = core::array::from_fn(|_| Fenced::new());
    for len in 0..600 {
        let recent_share = rng.u8(..);
        let symbols: Vec<u8> = (0..len)
            .map(|_| if rng.u8(..) < recent_share { rng.u8(..16) } else { rng.u8(200..) })
            .collect();
        let (bytes, recent) =
            (noise(&mut rng, 2 * len + 40), core::array::from_fn(|_| rng.u32(1..1 << 20)));
        agree(format_args!("{len}"), |kernels, at_end| {
            let lows = a.holding(&bytes[..kernels.count_from(16, &symbols) + OFFSET_SLACK], at_end);
            let middles = b
                .holding(&bytes[len..][..kernels.count_from(240, &symbols) + OFFSET_SLACK], at_end);
            let wide = kernels.count_from(255, &symbols) + OFFSET_SLACK;
            let uppers =
                [&*c.holding(&bytes[1..][..wide], at_end), d.holding(&bytes[2..][..wide], at_end)];
            let uppers = (len % 3 > 0).then_some(uppers);
            let (mut state, mut offsets) =
                (Offsets { recent, lows, middles, uppers }, vec![0; len]);
            kernels.resolve_offsets(&mut state, &symbols, &mut offsets);
            assert!(state.lows.len() == OFFSET_SLACK && state.middles.len() == OFFSET_SLACK);
            assert!(state.uppers.iter().flatten().all(|bytes| bytes.len() == OFFSET_SLACK));
            (offsets, state.recent)
        });
    }
}

#[test]
fn a_search_finds_the_first_difference() {
    struct EveryLength;
    impl Search for EveryLength {
        fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
            for len in 0..=COMPARED {
                assert_eq!(
                    common_prefix(
                        &[7; _],
                        &core::array::from_fn(|at| if at == len { 135 } else { 7 })
                    ),
                    len
                );
            }
        }
    }
    agree(format_args!("search"), |kernels, _| kernels.search(EveryLength));
}

#[test]
fn anchors_are_placed_alike() {
    let (mut rng, mut fence) = (Rng::with_seed(12), Fenced::new());
    for cells in 1..70 {
        let len = (cells + 1) * CELL_BYTES;
        for data in [noise(&mut rng, len), (0..len).map(|_| rng.u8(..2)).collect(), vec![0; len]] {
            let placed = agree(format_args!("{cells} cells"), |kernels, at_end| {
                let mut positions =
                    Vec::from_iter((0..cells).map(|cell| (cell * CELL_BYTES) as u32));
                kernels.place_anchors(fence.holding(&data, at_end), &mut positions);
                positions
            });
            assert!(placed.iter().map(|&position| position as usize / CELL_BYTES).eq(0..cells));
        }
    }
}
