//! Decoding, with the halves of 16 lanes in two registers. Lanes past the count hold nothing of use.

use core::arch::x86_64::*;

use crate::code::{DecodeTable, SLOT_BITS, SLOTS};
use crate::kernel::avx2::{Avx2Table, both_halves, mask_of_length, two_halves};
use crate::kernel::memory::{load256, store128, store256};
use crate::kernel::{Lanes, Progress, at, rows_forwards};

/// Looks each word's slot up, in steps that do not wait for each other. High bytes give 0.
#[inline]
#[target_feature(enable = "avx2")]
fn by_slot(table: &Avx2Table<{ SLOTS / 16 }>, slots: __m256i) -> __m256i {
    let found = |row: usize| -> __m256i {
        let offset = i16::from_le_bytes([(16 * row as u8).wrapping_neg(), 0x80]);
        _mm256_shuffle_epi8(table.0[row], _mm256_add_epi8(slots, _mm256_set1_epi16(offset)))
    };
    _mm256_xor_si256(_mm256_xor_si256(found(0), found(1)), _mm256_xor_si256(found(2), found(3)))
}

/// 2^(16 - length) for each word.
#[inline]
#[target_feature(enable = "avx2")]
fn scales_to_drop(lengths: __m256i) -> __m256i {
    let bits = both_halves(&[128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0]);
    let twice = _mm256_or_si256(lengths, _mm256_slli_epi16::<8>(lengths));
    _mm256_shuffle_epi8(bits, _mm256_sub_epi8(twice, _mm256_set1_epi16(0x0109)))
}

/// The shuffle that deals words to the `short` lanes of each half. A sum is quicker than a table.
#[inline]
#[target_feature(enable = "avx2")]
fn dealing(short: __m256i) -> __m256i {
    let twos = _mm256_add_epi8(short, _mm256_slli_si256::<2>(short));
    let fours = _mm256_add_epi8(twos, _mm256_slli_si256::<4>(twos));
    let minus_count = _mm256_add_epi8(fours, _mm256_slli_si256::<8>(fours));
    let first_word = _mm256_set1_epi16(i16::from_le_bytes([-2_i8 as u8, -1_i8 as u8]));
    _mm256_sub_epi8(first_word, _mm256_add_epi8(minus_count, minus_count))
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn decode<const LANES: usize>(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let (length_of_slot, base_of_slot) =
        (Avx2Table::new(&table.length), Avx2Table::new(&table.base));
    let mask_of_length = mask_of_length();
    let mut bits = [0; 32];
    for (bits, &high) in bits.as_chunks_mut::<2>().0.iter_mut().zip(lanes.high.as_chunks().0) {
        bits[0] = (u16::from_le_bytes(high) | 1).ilog2() as u8;
    }
    let (mut low, mut high) = (load256(at(&lanes.low, 0)), load256(at(&lanes.high, 0)));
    let mut high_bits = load256(&bits);
    let done = rows_forwards(LANES, words, out, |window, row| {
        let slots = _mm256_and_si256(low, _mm256_set1_epi16(SLOTS as i16 - 1));
        let lengths = by_slot(&length_of_slot, slots);
        let short = _mm256_cmpgt_epi16(lengths, high_bits);
        high_bits = _mm256_and_si256(_mm256_sub_epi16(high_bits, lengths), _mm256_set1_epi16(15));

        let suffixes = _mm256_srli_epi16::<{ SLOT_BITS as i32 }>(low);
        let offsets = _mm256_and_si256(suffixes, _mm256_shuffle_epi8(mask_of_length, lengths));
        let ranks = _mm256_add_epi8(by_slot(&base_of_slot, slots), offsets);
        let mut bytes = [0; 16];
        store128(
            &mut bytes,
            _mm_packus_epi16(_mm256_castsi256_si128(ranks), _mm256_extracti128_si256::<1>(ranks)),
        );
        row.copy_from_slice(&bytes[..LANES]);

        let scales = scales_to_drop(lengths);
        let rest =
            _mm256_or_si256(_mm256_mulhi_epu16(low, scales), _mm256_mullo_epi16(high, scales));
        let short_bytes = _mm256_movemask_epi8(short) as u32;
        let first_half = (short_bytes & 0xFFFF).count_ones() as usize;
        let source = match LANES {
            8 => both_halves(at(window, 0)),
            _ => two_halves(at(window, 0), at(window, first_half)),
        };
        low = _mm256_blendv_epi8(rest, _mm256_shuffle_epi8(source, dealing(short)), short);
        high = _mm256_blendv_epi8(_mm256_mulhi_epu16(high, scales), rest, short);
        if LANES == 8 { first_half } else { short_bytes.count_ones() as usize }
    });
    for (halves, register) in [(&mut lanes.low, low), (&mut lanes.high, high)] {
        let mut bytes = [0; 32];
        store256(&mut bytes, register);
        halves[..2 * LANES].copy_from_slice(&bytes[..2 * LANES]);
    }
    match table.reach {
        ..=96 => ranks_to_symbols::<6>(table, &mut out[..done.written]),
        _ => ranks_to_symbols::<16>(table, &mut out[..done.written]),
    }
    done
}

#[target_feature(enable = "avx2")]
fn ranks_to_symbols<const ROWS: usize>(table: &DecodeTable, ranks: &mut [u8]) {
    let (symbol_of_rank, (whole, rest)) =
        (Avx2Table::<ROWS>::new(&table.symbols), ranks.as_chunks_mut());
    for ranks in whole {
        store256(ranks, symbol_of_rank.look_up(load256(ranks)));
    }
    rest.iter_mut().for_each(|rank| *rank = table.symbols[usize::from(*rank)]);
}
