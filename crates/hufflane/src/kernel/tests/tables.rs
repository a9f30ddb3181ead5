//! Ranking, and building tables.

use super::*;
use crate::fields::{Body, Fields};
use crate::table::Ranking;

#[test]
fn bytes_are_ranked_by_falling_count_and_then_by_value() {
    let mut rng = Rng::with_seed(11);
    for distinct in (0..=256).flat_map(|distinct| [distinct; 4]) {
        let mut counts = [0; 256];
        counts[..distinct]
            .fill_with(|| rng.u32(..1 << 24).checked_shr(rng.u32(..26)).unwrap().max(1));
        rng.shuffle(&mut counts);
        let ranked = agree(format_args!("{distinct}"), |kernels, _| {
            let ranking = Ranking::of(kernels, &counts);
            Vec::from_iter(ranking.iter().map(|(at, count)| (ranking.symbols.list()[at], count)))
        });
        let mut expected = Vec::from_iter((0..=255).zip(counts).filter(|&(_, count)| count > 0));
        expected.sort_by_key(|&(_, count)| !count);
        assert_eq!(ranked, expected);
    }
}

#[test]
fn tables_are_built_alike_from_lengths_that_were_written_and_read() {
    let mut rng = Rng::with_seed(12);
    for distinct in (2..=256).flat_map(|distinct| [distinct; 6]) {
        let code = if rng.bool() {
            code_for(&mut rng, distinct)
        } else {
            code_with_gaps(&mut rng, distinct)
        };
        let mut buffer = [0; 200];
        let mut body = Body::new(&mut buffer);
        code.write(&mut body).unwrap();
        agree(format_args!("{distinct}"), |kernels, _| {
            let mut fields = Fields(body.written());
            let read = CodeLengths::read(kernels, &mut fields).unwrap();
            assert!(fields.0.is_empty() && read.symbols() == code.symbols());
            assert_eq!(read.lengths(), code.lengths());
            let (encode, decode) = (kernels.encode_table(&read), kernels.decode_table(&read));
            let slots = (decode.length, decode.base, decode.mask, decode.symbols, decode.reach);
            (encode.low, encode.high, encode.reach, slots)
        });
    }
}
