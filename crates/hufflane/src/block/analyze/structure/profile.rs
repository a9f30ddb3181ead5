//! Whether the places within a period are all of one kind, from how much the byte at each one changes.

use super::period::Period;
use crate::block::analyze::floats::{DecimalFit, decimal_fit};
use crate::block::analyze::sampling::golden_places;
use crate::block::analyze::stats::ByteStats;
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::{Layout, POSITIONS};
use crate::shape::Field;
use crate::sort;

/// The places that are looked at. A longer period is too long for a record, and its start will do.
const MOST_PLACES: usize = 1024;
/// Each is compared with the next one and with a far one, and the sums must fit a byte.
const ROWS: usize = 15;

pub(crate) struct Grain {
    /// The period after which the kinds of bytes repeat, as well as any of up to 8 bytes tells.
    pub width: usize,
    /// Whether places differ more than that explains.
    pub is_mixed: bool,
    /// Where a little-endian and a big-endian number would start, if the bytes change as such a one's do.
    pub starts: [Option<usize>; 2],
}

/// The grain, and the period made a multiple of it.
pub(crate) fn grain(writer: &SectionWriter, stats: &ByteStats, found: &Period) -> (usize, Grain) {
    /// Channels whose costs vary less, in square bits, gain under 2% by being kept apart.
    const MIXED: f32 = 0.6;
    /// Planes with so many bits in each byte are not drawn from few values.
    const EVEN_ENOUGH: f32 = 6.0;
    let (period, mut costs) = (found.period, [0.0; MOST_PLACES]);
    let costs = &mut costs[..period.min(MOST_PLACES)];
    measure(writer, period, costs);
    let widths = Field::WIDTHS.into_iter().filter(|&width| {
        period.is_multiple_of(width) && writer.shape.width.is_none_or(|told| told == width)
    });
    let variances = widths.map(|width| (width, variance(costs, width)));
    let Some((widest, least)) = variances.clone().min_by(|a, b| a.1.total_cmp(&b.1)) else {
        return (period, Grain { width: 1, is_mixed: true, starts: [None; 2] });
    };
    // Where little changes, less unevenness matters.
    let scale = (costs.iter().sum::<f32>() / costs.len() as f32 / 2.0).clamp(0.1, 1.0);
    // The columns of a grid differ too, but each is much like the next.
    let is_mixed = least > MIXED * scale && (found.is_sharp || roughness(costs, widest) > MIXED);
    let is_near = |&(_, variance): &(usize, f32)| variance <= 1.2 * least + 0.15 * scale;
    let width = variances.clone().find(is_near).map_or(widest, |(width, _)| width);
    let wider = (width <= 2 && !is_mixed && writer.shape.width.is_none())
        .then(|| small_integers(writer.data));
    if let Some(Layout { width, head }) = wider.flatten() {
        return (
            period.next_multiple_of(width),
            Grain { width, is_mixed, starts: [Some(head), None] },
        );
    }
    if let Some(histograms) =
        stats.uneven().filter(|_| width == 1 && !is_mixed && writer.shape.width.is_none())
    {
        // Values that are drawn from a few, such as ids, show their width in the counts alone.
        // But so, by luck, do channels of bytes that wander, and those gain more from their differences.
        let width = stats.width(writer);
        let plane_bits = histograms.element_bits(writer.kernels(), width) / width as f32;
        let is_luck = plane_bits > EVEN_ENOUGH && 2.0 * found.bits < plane_bits;
        let width = if is_luck { 1 } else { width };
        return (
            period.next_multiple_of(width),
            Grain { width, is_mixed, starts: [Some(0), None] },
        );
    }
    (
        period,
        Grain {
            width,
            is_mixed,
            starts: starts(&class_sums(costs, width)[..width], costs.len() / width),
        },
    )
}

/// Integers that use at most half of their bytes. With either sign, all of those change about as much.
fn small_integers(data: &[u8]) -> Option<Layout> {
    /// Bytes that are mostly zeros fit one time in two.
    const ENOUGH: usize = 12;
    let bits = |layout: Layout| -> Option<u32> {
        let elements = layout.elements(data);
        let places = golden_places(elements.len() / layout.width).take(8 * ENOUGH);
        let sizes = places.map(|index| layout.distance(layout.get(elements, index), 0));
        let (mut sizes, mut sum) = (sizes.filter(|&size| size != 0), 0);
        for _ in 0..ENOUGH {
            sum += sizes.next().filter(|size| size >> (4 * layout.width - 1) == 0)?.ilog2();
        }
        Some(sum)
    };
    [8, 4].into_iter().find_map(|width| {
        let layouts = (0..width).map(|head| Layout { width, head });
        layouts
            .filter_map(|layout| Some((bits(layout)?, layout)))
            .min_by_key(|&(bits, _)| bits)
            .map(|(_, layout)| layout)
    })
}

/// A number's bytes change less and less from its lowest, which follows the quietest of the one before.
fn starts(sums: &[f32], rows: usize) -> [Option<usize>; 2] {
    /// The noise of the sample, in bits.
    const SLACK: f32 = 0.7;
    let width = sums.len();
    [1.0, -1.0].map(|direction: f32| {
        let rise = |place: usize| {
            direction * (sums[place] - sums[(place + width - 1) % width]) / rows as f32
        };
        let start = (0..width).rev().max_by(|&a, &b| rise(a).total_cmp(&rise(b)))?;
        (0..width).all(|place| place == start || rise(place) < SLACK).then_some(start)
    })
}

/// For each place, the mean bit length of its differences from the next period and from far ones.
fn measure(writer: &SectionWriter, period: usize, costs: &mut [f32]) {
    // Whole vectors of a short period at a time.
    let span = if period < 64 { 64 / period * period } else { costs.len() };
    let (data, mut sums) = (writer.data, [0; MOST_PLACES]);
    let Some(rows) = data.len().checked_sub(period + span).map(|room| room / period) else {
        return;
    };
    let is_varied = |&start: &usize| data[start..][..span] != data[start + period..][..span];
    let starts = golden_places(rows).map(|row| row * period);
    let mut starts = starts.clone().take(4 * ROWS).filter(is_varied).chain(starts).take(ROWS + 1);
    let mut before = starts.next().unwrap_or(0);
    for start in starts {
        for other in [start + period, before] {
            writer.kernels().add_byte_costs(
                &data[start..][..span],
                &data[other..][..span],
                &mut sums[..span],
            );
        }
        before = start;
    }
    let weight = 1.0 / (2 * ROWS * (span / costs.len())) as f32;
    for sums in sums[..span].chunks_exact(costs.len()) {
        costs.iter_mut().zip(sums).for_each(|(cost, &sum)| *cost += weight * f32::from(sum));
    }
}

/// The sums over the places which are a multiple of `width` apart.
fn class_sums(costs: &[f32], width: usize) -> [f32; POSITIONS] {
    let mut sums = [0.0; POSITIONS];
    for row in costs.chunks_exact(width) {
        sums.iter_mut().zip(row).for_each(|(sum, cost)| *sum += cost);
    }
    sums
}

/// The variance that is left among such places.
fn variance(costs: &[f32], width: usize) -> f32 {
    let (rows, square) = (costs.len() / width, |cost: &f32| cost * cost);
    let explained = class_sums(costs, width).iter().map(square).sum::<f32>() / rows as f32;
    (costs[..rows * width].iter().map(square).sum::<f32>() - explained) / (rows * width) as f32
}

/// The part of that variance which lies between each place and the next such one.
fn roughness(costs: &[f32], width: usize) -> f32 {
    let steps = costs.iter().zip(&costs[width..]).map(|(a, b)| (a - b) * (a - b));
    steps.sum::<f32>() / (2 * costs.len()) as f32
}

/// Whether some channels have decimal places that others lack, which their differences do not show.
pub(crate) fn has_unlike_floats(writer: &SectionWriter, period: usize, layout: Layout) -> bool {
    /// With so many, a channel seldom seems to have fewer places than it has.
    const VALUES: usize = 4;
    const MOST_CHANNELS: usize = 32;
    let (elements, channels) = (layout.elements(writer.data), period / layout.width);
    if layout.width < 4 || channels < 2 {
        return false;
    }
    let reading = |channel: usize| -> DecimalFit {
        let mut worst = DecimalFit::Silent;
        for row in golden_places(elements.len() / period).take(VALUES) {
            worst = worst
                .max(decimal_fit(layout.width, layout.get(elements, row * channels + channel)));
            if worst == DecimalFit::Misfit {
                break;
            }
        }
        worst
    };
    let (mut readings, count) = ([DecimalFit::Silent; MOST_CHANNELS], channels.min(MOST_CHANNELS));
    readings[..count].iter_mut().enumerate().for_each(|(channel, slot)| *slot = reading(channel));
    sort::ascending(&mut readings[..count]);
    // One channel in 16 may be odd by chance.
    let (low, high) = (readings[count / 16], readings[count - 1 - count / 16]);
    low != high && readings.iter().any(|reading| matches!(reading, DecimalFit::Fit(_)))
}
