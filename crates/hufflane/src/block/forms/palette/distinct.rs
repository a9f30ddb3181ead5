//! How many distinct elements there are, from a sample.

use core::f32::consts::LN_2;
use core::hint::select_unpredictable as select;

use crate::block::analyze::analysis::Analysis;
use crate::block::analyze::sampling::golden_places;
use crate::block::analyze::steps::{factor, steps};
use crate::block::analyze::structure::Structure;
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::Layout;
use crate::kernel::log2;
use crate::sort;

/// What passes a first look gets a closer one, since a palette that does not pay takes long to write.
const CLOSE_LOOK: usize = 1024;
/// The list costs about as much as one use of each value gains.
const FEWEST_USES: f32 = 3.0;

/// A difference takes about so many bits more than its length, for its sign and that length itself.
const SIGN_AND_LENGTH: f32 = 2.0;

/// How a sample's places are spread.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    /// It passes over near twins, which in a smooth signal are better left to differences.
    Even,
    /// It meets twins at any distance, where an even one never meets those at most distances.
    Random,
}

/// Random 256ths.
static GAPS: [u8; CLOSE_LOOK] = {
    let (mut gaps, mut index) = ([0; _], 0);
    while index < CLOSE_LOOK {
        gaps[index] = (hash(hash(index as u64 + 1)) >> 56) as u8;
        index += 1;
    }
    gaps
};

/// Fibonacci hashing, whose top bits depend on every bit of an element.
#[inline(always)]
pub(super) const fn hash(element: u64) -> u64 {
    (element ^ element >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[inline(always)]
pub(super) fn widen<const W: usize>(element: [u8; W]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..W].copy_from_slice(&element);
    u64::from_le_bytes(bytes)
}

/// Chao's estimate of the distinct values that a sample was drawn from, if it has twins enough to tell.
/// The lowest `shift` bits of each are left out.
fn estimate(sample: &[u64], shift: u32) -> Option<f32> {
    const SLOTS: usize = 2048;
    /// With fewer, there may as well be no end to the values.
    const FEWEST_TWINS: usize = 4;
    // A slot has a value's hash above its count. A value that finds another there is left out.
    let (mut slots, mut reached) = ([0_u32; SLOTS], 0_u64);
    for element in sample {
        let hash = hash(element >> shift);
        let (slot, mark) = (&mut slots[(hash >> 53) as usize], (hash >> 21) as u32 & !3);
        let count = select((*slot == 0) | (*slot & !3 == mark), *slot & 3, 3);
        *slot = select(count < 3, mark | (count + 1), *slot);
        reached += 1 << (16 * count);
    }
    let [distinct, twice, thrice] = [0, 16, 32].map(|field| usize::from((reached >> field) as u16));
    let (singles, twins) = ((distinct - twice) as f32, (twice - thrice) as f32);
    (twice >= FEWEST_TWINS.min(distinct))
        .then_some(distinct as f32 + singles * singles / (2.0 * (twins + 1.0)))
}

/// The layout in which the values are few, and so far apart that their ranks take fewer bits than they do.
#[inline(never)]
pub(super) fn suit_a_palette(
    writer: &SectionWriter,
    analysis: &mut Analysis,
    found: Structure,
) -> Option<Layout> {
    let mut layout = found.layout;
    let step_bits =
        if found.is_local { Some(coarse_step_bits(writer, layout, found.stride())?) } else { None };
    // Only wide elements gain from a palette of many thousands of values.
    let glance = writer.effort.distinct_sample / if layout.width > 2 { 1 } else { 4 };
    let mut room = [0; CLOSE_LOOK];
    let mut values = |layout: Layout, spacing: Spacing| -> Option<f32> {
        estimate(sample(writer, layout, spacing, &mut room[..glance]), 0)
    };
    let mut spacing = if found.is_local { Spacing::Even } else { Spacing::Random };
    let mut glanced = values(layout, spacing);
    // Where a difference leaves over four bytes, near twins have so much to gain that they get a second look.
    if glanced.is_none() && step_bits.is_some_and(|bits| bits > 32.0) {
        (spacing, glanced) = (Spacing::Random, values(layout, Spacing::Random));
    }
    // Values that are drawn at random show where they start only by how few they are.
    let aligned = Layout { head: 0, ..layout };
    if let Some(fewer) = (layout.head > 0).then(|| values(aligned, spacing)).flatten()
        && glanced.is_none_or(|values| fewer < values)
    {
        (layout, glanced) = (aligned, Some(fewer));
    }
    let glanced = glanced.filter(|&values| values > 1.0)?;
    // With so few twins, the first look often finds half as many values again as there are.
    let fewest =
        Some(glanced / 1.5).filter(|&values| values <= most(writer, layout, FEWEST_USES))?;
    let histograms = analysis.stats(writer).histograms;
    let plane_bits = histograms.map(|counts| counts.element_bits(writer.kernels(), layout.width));
    let to_beat_planes = plane_bits.and_then(|bits| to_beat_planes(writer, bits, step_bits));
    let plane_bits = plane_bits.unwrap_or(8.0 * layout.width as f32);
    let pays = |values: f32| pays_for_its_time(writer, layout, values, plane_bits, step_bits);
    pays(fewest).then_some(())?;

    let most_values = most(writer, layout, FEWEST_USES);
    let shift =
        to_beat_planes.is_none_or(|limit| glanced <= limit).then(|| crowd_bits(writer, layout))?;
    let are_apart = |sample: &[u64], values: f32| {
        values <= writer.effort.most_crowding * estimate(sample, shift).unwrap_or(values)
    };
    are_apart(sample(writer, layout, spacing, &mut room[..glance]), glanced).then_some(())?;
    let sample = sample(writer, layout, spacing, &mut room);
    let close = estimate(sample, 0)
        .filter(|&values| values <= most_values.min(to_beat_planes.unwrap_or(f32::MAX)))?;
    pays(close).then_some(())?;
    if writer.effort.doubts_palettes {
        /// With a long tail of rare values, the close look falls short by such a factor.
        const DOUBT: f32 = 4.0;
        // An estimate that has grown with its sample would do so once more.
        let likely = close * close / glanced;
        (to_beat_planes.is_none_or(|limit| likely <= limit) && pays(likely)).then_some(())?;
        // A smooth signal gains even if each value is used only twice.
        let most = if to_beat_planes.is_some() { most_values } else { most(writer, layout, 2.0) };
        if close * DOUBT > most || !pays(close * DOUBT) {
            Some(count(writer, layout)).filter(|&values| values <= most && pays(values))?;
        }
    }
    are_apart(sample, close).then_some(layout)
}

/// Whether a palette of so many `values` is worth ranking the elements. An element takes `plane_bits`
/// without one, or its steps have `step_bits`.
fn pays_for_its_time(
    writer: &SectionWriter,
    layout: Layout,
    values: f32,
    plane_bits: f32,
    step_bits: Option<f32>,
) -> bool {
    // In nanoseconds. Elements that lie close are ranked through a table, and others are hashed and sorted.
    let (for_an_element, for_a_value) = if plane_bits <= 16.0 { (0.5, 5.0) } else { (1.2, 30.0) };
    // Planes and differences do well on such elements and on signals, and a sample flatters a palette there.
    let doubt = if plane_bits <= 16.0 || step_bits.is_some() { 1.4 } else { 1.0 };
    let (elements, rank_bits) = (most(writer, layout, 1.0), log2(values.max(1.0)));
    // A rank spares the bits between one value and the next, which the list of values pays once.
    let spacing_bits = (plane_bits - rank_bits).max(0.0);
    let (bits, rival_bits) = match step_bits.map(|bits| bits + SIGN_AND_LENGTH) {
        // The values of a smooth signal are evenly spaced, and their list takes next to nothing.
        Some(bits) if bits + SIGN_AND_LENGTH < plane_bits => ((bits - spacing_bits).max(1.0), bits),
        _ => (rank_bits + (spacing_bits + SIGN_AND_LENGTH) * values / elements, plane_bits),
    };
    let nanoseconds = for_an_element * elements + for_a_value * values;
    writer.affords(nanoseconds, doubt * bits / rival_bits)
}

/// The most values for each to have so many `uses`.
fn most(writer: &SectionWriter, layout: Layout, uses: f32) -> f32 {
    (writer.data.len() / layout.width) as f32 / uses
}

/// The most values whose ranks save a bit on the planes, which already pass over what seldom occurs.
/// `None` if the ranks will gain from their differences instead.
fn to_beat_planes(writer: &SectionWriter, bits: f32, step_bits: Option<f32>) -> Option<f32> {
    let values = (1 << (bits.min(17.0) + 0.5) as u32) as f32 / 2.0;
    let Some(step_bits) = step_bits else { return Some(values) };
    // Long differences gain too little to wait for, unless a rank takes a single byte.
    (writer.effort.doubts_palettes && bits < step_bits + SIGN_AND_LENGTH)
        .then_some(values.max(256.0))
}

/// How many distinct elements there are, within about 2%, from the slots that their hashes leave empty.
/// That takes a fortieth of the time that ranking them does.
#[inline(never)]
fn count(writer: &SectionWriter, layout: Layout) -> f32 {
    const SLOTS: usize = 1 << 14;
    fn mark<const W: usize>(elements: &[u8], is_used: &mut [u8; SLOTS]) {
        for &element in elements.as_chunks::<W>().0 {
            // Once would spread evenly spaced values more or less than chance does.
            is_used[(hash(hash(widen(element))) >> (64 - SLOTS.ilog2())) as usize] = 1;
        }
    }
    let (elements, mut is_used) = (layout.elements(writer.data), [0; SLOTS]);
    match layout.width {
        2 => mark::<2>(elements, &mut is_used),
        4 => mark::<4>(elements, &mut is_used),
        _ => mark::<8>(elements, &mut is_used),
    }
    let empty = SLOTS - writer.kernels().count_from(1, &is_used);
    SLOTS as f32 * LN_2 * log2(SLOTS as f32 / empty.max(1) as f32)
}

/// Fills `room` with elements from all over, but with no more than a quarter of them.
fn sample<'a>(
    writer: &SectionWriter,
    layout: Layout,
    spacing: Spacing,
    room: &'a mut [u64],
) -> &'a [u64] {
    let elements = layout.elements(writer.data);
    let count = elements.len() / layout.width;
    let len = room.len().min(count / 4);
    let (longest_gap, mut index) = ((2 * count / len.max(1)).saturating_sub(2), 0);
    let random = GAPS.iter().map(|&gap| {
        index += 1 + ((usize::from(gap) * longest_gap) >> 8);
        index -= if index >= count { count } else { 0 };
        index
    });
    let (slots, fill) = (room[..len].iter_mut(), |(slot, index): (&mut u64, usize)| {
        *slot = layout.get(elements, index)
    });
    match spacing {
        Spacing::Even => slots.zip(golden_places(count)).for_each(fill),
        Spacing::Random => slots.zip(random).for_each(fill),
    }
    &room[..len]
}

/// The mean bit length of the steps between neighbours. `None` if they often differ by the least that
/// they can, so that ranks would be no closer.
fn coarse_step_bits(writer: &SectionWriter, layout: Layout, stride: usize) -> Option<f32> {
    /// Fewer may be seams in the data. So many are met where one step in 20 is fine.
    const ENOUGH: usize = 3;
    const SAMPLED: usize = 128;
    if writer.data.len() / layout.width <= stride + 1 {
        return Some(0.0);
    }
    let (unit, mut fine, mut bits) = (factor(layout, writer.data, stride), 0, 0);
    for step in steps(layout, writer.data, stride).take(SAMPLED) {
        // Two bytes in the other order step by 256.
        fine += usize::from(step == unit || layout.width == 2 && step == 256);
        bits += u64::BITS - step.leading_zeros();
        if fine == ENOUGH {
            return None;
        }
    }
    Some(bits as f32 / SAMPLED as f32)
}

/// The low bits in which values differ that lie within 8 steps of each other.
fn crowd_bits(writer: &SectionWriter, layout: Layout) -> u32 {
    // Differences divide a common factor out at less cost, and planes pass over bytes that seldom change.
    let (steps, mut zeros) = (steps(layout, writer.data, 0).take(CLOSE_LOOK / 4), [0; 16]);
    let moves = steps.filter(|&step| step != 0);
    zeros.iter_mut().zip(moves).for_each(|(zeros, step)| *zeros = step.trailing_zeros());
    sort::ascending(&mut zeros);
    (factor(layout, writer.data, 0).ilog2().max(zeros[2]) + 3).min(63)
}
