//! A bitonic sorting network over vectors of keys, which has no branch on the keys.

/// Sorts `vectors`, each of which is sorted in itself.
///
/// `cross` orders a vector against another's mirror image, `order` against another as it is, and
/// `settle` sorts a vector that rises and then falls. Each step puts the lesser keys first, so the
/// vectors that a power of two lacks count as infinite and are skipped.
#[inline(always)]
pub fn merge_all<V>(
    vectors: &mut [V],
    cross: impl Fn(&mut V, &mut V),
    order: impl Fn(&mut V, &mut V),
    settle: impl Fn(&mut V),
) {
    let mut half = 1;
    while half < vectors.len() {
        for run in vectors.chunks_mut(2 * half).filter(|run| run.len() > half) {
            let (front, back) = run.split_at_mut(half);
            front.iter_mut().rev().zip(back).for_each(|(low, high)| cross(low, high));
            for gap in (0..half.ilog2()).rev().map(|log| 1 << log) {
                for part in run.chunks_mut(2 * gap).filter(|part| part.len() > gap) {
                    let (front, back) = part.split_at_mut(gap);
                    front.iter_mut().zip(back).for_each(|(low, high)| order(low, high));
                }
            }
            run.iter_mut().for_each(&settle);
        }
        half *= 2;
    }
}
