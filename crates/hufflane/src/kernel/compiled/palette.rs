//! From ranks to the elements of a palette.

/// Fills `out` with the value of each rank. Ranks have one byte for up to 256 values, and otherwise
/// two. Returns whether all were in the palette, and does nothing if not.
#[inline(always)]
pub fn look_up_ranks(width: usize, values: &[u8], ranks: &[u8], out: &mut [u8]) -> bool {
    for_width!(width, |Element, Signed| {
        let values: &[[u8; size_of::<Element>()]] = values.as_chunks().0;
        let out = out.as_chunks_mut().0;
        if values.len() <= 256 {
            look_up(values, ranks.iter().copied(), out)
        } else {
            look_up(values, ranks.as_chunks().0.iter().map(|&rank| u16::from_le_bytes(rank)), out)
        }
    })
}

#[inline(always)]
fn look_up<T: Copy, R: Copy + Ord + Default + Into<usize>>(
    values: &[T],
    ranks: impl Iterator<Item = R> + Clone,
    out: &mut [T],
) -> bool {
    let highest = ranks.clone().fold(R::default(), R::max).into();
    let Some(values) = values.get(..=highest) else { return false };
    // The minimum changes nothing, but spares each element a branch.
    out.iter_mut().zip(ranks).for_each(|(out, rank)| *out = values[rank.into().min(highest)]);
    true
}
