//! The distinct values of some elements in order, and each element's rank among them.

use super::distinct::{hash, widen};
use crate::arena::Arena;
use crate::block::analyze::floats::is_everyday;
use crate::block::layout::Layout;
use crate::kernel::Kernels;

/// Fills `ranks` and the start of `sorted`, and returns how many values that has. `None` if they are too
/// many.
pub(super) fn rank<const W: usize>(
    kernels: Kernels,
    elements: &[[u8; W]],
    sorted: &mut [[u8; W]],
    ranks: &mut [[u8; 2]],
    mut arena: Arena,
) -> Option<usize> {
    const GROUP: usize = 8;
    let layout = Layout { width: W, head: 0 };
    let [lowest, highest, _] = kernels.extremes(W, elements.as_flattened());
    let span = layout.signed(highest).abs_diff(layout.signed(lowest));
    // Integers that lie close need no hashing, and are listed nearly in order.
    if span > elements.len() as u64 {
        return by_hashing(elements, sorted, ranks, arena);
    }
    let (table, mut count) =
        (arena.take_items::<2>((span as usize + 1).next_multiple_of(GROUP)).ok()?, 0);
    let place = |&element: &[u8; W]| {
        (widen(element).wrapping_sub(lowest) & u64::MAX >> (64 - 8 * W)) as usize
    };
    table.fill([0; 2]);
    elements.iter().for_each(|element| table[place(element)] = [1; 2]);
    // A few outliers leave most of the table empty.
    for (first, group) in (0..)
        .step_by(GROUP)
        .zip(table.as_chunks::<GROUP>().0)
        .filter(|(_, group)| **group != [[0; 2]; _])
    {
        for (step, slot) in (first..).zip(group) {
            // Written whether it is used or not, since a branch here would often be mispredicted.
            let value = lowest.wrapping_add(step);
            sorted.get_mut(count)?.copy_from_slice(&value.to_le_bytes()[..W]);
            count += usize::from(*slot != [0; 2]);
        }
    }
    // Values that span over half of the range may be unsigned, so `sort` picks their order.
    if span >> (8 * W - 1) != 0 {
        sort(&mut sorted[..count]);
    }
    for (rank, value) in sorted[..count].iter().enumerate() {
        table[place(value)] = (rank as u16).to_le_bytes();
    }
    ranks.iter_mut().zip(elements).for_each(|(rank, element)| *rank = table[place(element)]);
    Some(count)
}

fn by_hashing<const W: usize>(
    elements: &[[u8; W]],
    sorted: &mut [[u8; W]],
    ranks: &mut [[u8; 2]],
    mut arena: Arena,
) -> Option<usize> {
    let slots = arena.take(sorted.len() * Numbering::<W>::SLOT_BYTES).ok()?;
    let mut numbering = Numbering::<W>::new(slots, arena.take(sorted.len() * W).ok()?);
    for (rank, &element) in ranks.iter_mut().zip(elements) {
        *rank = numbering.number(element)?.to_le_bytes();
    }
    let sorted = &mut sorted[..numbering.values().len()];
    sorted.copy_from_slice(numbering.values());
    sort(sorted);
    let rank_of = arena.take_items(sorted.len()).ok()?;
    for (rank, &value) in sorted.iter().enumerate() {
        rank_of[usize::from(numbering.number(value)?)] = (rank as u16).to_le_bytes();
    }
    ranks.iter_mut().for_each(|rank| *rank = rank_of[usize::from(u16::from_le_bytes(*rank))]);
    Some(sorted.len())
}

/// Puts the values in the order of their sizes, whether they are floats, signed or unsigned.
fn sort<const W: usize>(values: &mut [[u8; W]]) {
    let floats = values.iter().filter(|value| is_everyday(W, value[W - 1])).count();
    let (are_floats, unused) = (2 * floats > values.len(), 64 - 8 * W);
    // At the top of a word. Below 0, floats fall as their bits rise.
    let key = |value: &[u8; W]| -> u64 {
        let bits = widen(*value) << unused;
        if are_floats { bits ^ ((bits as i64 >> 63) as u64 >> 1) } else { bits }
    };
    crate::sort::by_key(values, key);
    // The numbers wrap around, and the widest gap between them is where they start.
    let gap = |index: usize| {
        key(&values[index])
            .wrapping_sub(key(&values[index.checked_sub(1).unwrap_or(values.len() - 1)]))
    };
    let first_negative = || Some(values.partition_point(|value| value[W - 1] < 128));
    let lowest = if are_floats {
        first_negative()
    } else {
        (0..values.len()).max_by_key(|&index| gap(index))
    };
    values.rotate_left(lowest.unwrap_or(0));
}

/// A hash table that gives each distinct element a number, in the order in which they are met.
struct Numbering<'a, const W: usize> {
    /// A number plus 1, or 0.
    slots: &'a mut [[u8; 2]],
    values: &'a mut [[u8; W]],
    count: usize,
}

impl<'a, const W: usize> Numbering<'a, W> {
    /// The bytes of `slots` for each of the `values`, so that at least half stay empty.
    const SLOT_BYTES: usize = 4;

    fn new(slots: &'a mut [u8], values: &'a mut [u8]) -> Self {
        slots.fill(0);
        Self { slots: slots.as_chunks_mut().0, values: values.as_chunks_mut().0, count: 0 }
    }

    /// `None` if the values are too many, or are made to collide.
    #[inline(always)]
    fn number(&mut self, element: [u8; W]) -> Option<u16> {
        /// In a table that is half empty, chance all but never makes so long a search.
        const MOST_PROBES: usize = 96;
        let mut slot = (((hash(widen(element)) >> 32) * self.slots.len() as u64) >> 32) as usize;
        for _ in 0..MOST_PROBES {
            let Some(number) = u16::from_le_bytes(self.slots[slot]).checked_sub(1) else {
                *self.values.get_mut(self.count)? = element;
                self.count += 1;
                self.slots[slot] = (self.count as u16).to_le_bytes();
                return Some(self.count as u16 - 1);
            };
            if self.values[usize::from(number)] == element {
                return Some(number);
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        None
    }

    fn values(&self) -> &[[u8; W]] {
        &self.values[..self.count]
    }
}
