//! Samples of the differences between elements.

use super::sampling::golden_places;
use crate::block::layout::Layout;

/// The sizes of the differences at `stride`, or for 0 from the first element, all over the data.
pub(crate) fn steps(layout: Layout, data: &[u8], stride: usize) -> impl Iterator<Item = u64> {
    let elements = layout.elements(data);
    golden_places(elements.len() / layout.width - stride).map(move |index| {
        let before = layout.get(elements, if stride == 0 { 0 } else { index });
        layout.distance(layout.get(elements, index + stride), before)
    })
}

/// The greatest common divisor of a sample of the differences, or 1 if too few of them are not 0.
pub(crate) fn factor(layout: Layout, data: &[u8], stride: usize) -> u64 {
    /// Half as many steps are all even by chance once in 65,536 times.
    const ENOUGH: usize = 32;
    let (mut divisor, mut count) = (0, 0);
    for mut step in
        steps(layout, data, stride).take(8 * ENOUGH).filter(|&step| step != 0).take(ENOUGH)
    {
        while divisor != 0 {
            (step, divisor) = (divisor, step % divisor);
        }
        (divisor, count) = (step, count + 1);
        if divisor == 1 {
            break;
        }
    }
    if count < ENOUGH / 2 { 1 } else { divisor }
}
