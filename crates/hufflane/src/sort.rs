//! Sorting, which takes 3 KB of a download for each type that the standard library sorts.

/// Items with equal keys must be alike, so that every build gives the same order.
#[inline]
pub(crate) fn by_key<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if cfg!(hufflane_js) { shell_sort(items, key) } else { items.sort_unstable_by_key(key) }
}

#[inline]
pub(crate) fn ascending<T: Copy + Ord>(items: &mut [T]) {
    by_key(items, |&item| item);
}

fn shell_sort<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let mut gap = items.len();
    while gap > 1 {
        // An odd gap has no factor of 2 in common with the next.
        gap = (gap / 3) | 1;
        for start in gap..items.len() {
            let (item, mut place) = (items[start], start);
            let wanted = key(&item);
            while place >= gap && key(&items[place - gap]) > wanted {
                items[place] = items[place - gap];
                place -= gap;
            }
            items[place] = item;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn the_small_sort_agrees_with_the_standard_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in (0..300).chain([5000]) {
            let mut items = Vec::from_iter((0..len).map(|_| rng.u16(..500)));
            let mut expected = items.clone();
            expected.sort_unstable_by_key(|item| !item);
            super::shell_sort(&mut items, |item| !item);
            assert_eq!(items, expected);
        }
    }
}
