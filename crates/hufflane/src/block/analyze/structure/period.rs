//! The distance from a value to the nearest like one, and a longer one that may be a row.

use crate::block::analyze::lags::{Lags, MOST_STRIDE};
use crate::block::effort::MOST_SCANNED_LAGS;
use crate::block::encode::writer::SectionWriter;
use crate::kernel::{COST_RUN, Differences, ECHO_RUN, LAG_TILE};
use crate::sort;

pub(crate) struct Period {
    pub period: usize,
    pub row: Option<usize>,
    /// The mean bit length of the differences between bytes, at the better of the two.
    pub bits: f32,
    /// Whether the period can be no row of a grid: it is short, or neighbours are far less alike.
    pub is_sharp: bool,
}

/// A lag, and the mean bit length of its differences.
type Lag = (usize, f32);

/// Only if it `scans` does it find a lag that [`Lags`] does not have.
pub(crate) fn find(writer: &SectionWriter, lags: &Lags, scans: bool) -> Period {
    /// A row whose differences are more than this much longer than a neighbour's adds nothing to them.
    const LIKELY_ROW: f32 = 1.1;
    let at = |lag: usize| -> Lag { (lag, lags.bits_at(writer.kernels(), writer.data, lag)) };
    let step = writer.shape.width.unwrap_or(1);
    if let Some(width) = writer
        .options
        .stated
        .record_width
        .map(usize::from)
        .filter(|&width| width <= writer.data.len() / 4)
    {
        // Records as narrow as numbers may still be interleaved channels.
        let multiples = lags.all().filter(|(lag, _)| width <= 4 && lag.is_multiple_of(width));
        let (period, bits) = shortest_near_best([at(width)].into_iter().chain(multiples));
        return Period { period, row: None, bits, is_sharp: true };
    }
    let short = lags.all();
    let near = shortest_near_best(short.clone());
    let scanned = scans.then(|| scan(writer, lags, step)).flatten();
    let Some(far) = scanned.map(at).filter(|far| far.1 < LIKELY_ROW * near.1) else {
        return Period { period: near.0, row: None, bits: near.1, is_sharp: true };
    };
    let (period, bits) = if is_near(near, far.1) {
        near
    } else if let Some(lag) = smooth_lag(writer, lags, near, far) {
        (lag, near.1)
    } else {
        // Where the fields are noise, each multiple of a record is as good as the record.
        let divisors = (1..=far.0.isqrt()).filter(|&divisor| far.0.is_multiple_of(divisor));
        let divisors = divisors.flat_map(|divisor| [divisor, far.0 / divisor]);
        shortest_near_best(short.chain(divisors.filter(|lag| lag.is_multiple_of(step)).map(at)))
    };
    let row = (far.0 > period && far.0.is_multiple_of(period) && far.1 < LIKELY_ROW * bits)
        .then_some(far.0);
    Period {
        period,
        row,
        bits: bits.min(far.1),
        is_sharp: period <= 4 * MOST_STRIDE || 4.0 * bits < near.1,
    }
}

/// A short lag at which elements foretell the next about as well as `far` bytes do. The low byte of a
/// counter comes round again, and a wave does, but neither is made of records.
fn smooth_lag(writer: &SectionWriter, lags: &Lags, near: Lag, far: Lag) -> Option<usize> {
    const RUNS: usize = 4;
    let (kernels, mut run) = (writer.kernels(), [0; COST_RUN]);
    let bits = |(width, lag): (usize, usize)| -> Lag {
        let model = Differences { width, strides: [lag / width; 2], base: 0, factor: 1 };
        let starts = lags.starts().iter().step_by(lags.starts().len().div_ceil(RUNS));
        let bytes = starts.len() * COST_RUN;
        let sums = starts.map(|&start| {
            kernels.residues(&model, writer.data, start, &mut run);
            kernels.residue_bits(width, &run)
        });
        // The costs of bytes count no sign and no length.
        (lag, (sums.sum::<u32>() as f32 / bytes as f32 - 2.0 / width as f32).max(0.0))
    };
    let widths =
        [2, 4, 8].into_iter().filter(|&width| writer.shape.width.is_none_or(|told| told == width));
    let models = widths.flat_map(|width| [(width, width), (width, near.0.next_multiple_of(width))]);
    let (lag, bits) = models.map(bits).min_by(|a, b| a.1.total_cmp(&b.1))?;
    // The far lag may be the better by half, since it is still tried as a row.
    (bits < 0.8 * near.1 && bits <= 1.5 * far.1 + 0.1).then_some(lag)
}

/// Whether a lag is as good as the `best`, but for the noise of the sample.
fn is_near((_, bits): Lag, best: f32) -> bool {
    bits <= 1.04 * best + 0.02
}

fn shortest_near_best(lags: impl Iterator<Item = Lag> + Clone) -> Lag {
    let best = lags.clone().map(|(_, bits)| bits).fold(f32::MAX, f32::min);
    lags.filter(|&lag| is_near(lag, best))
        .min_by_key(|&(lag, _)| lag)
        .expect("the best is among them")
}

/// The multiple of `step` at which the most bytes have an echo, beyond the nearest neighbours.
fn scan(writer: &SectionWriter, lags: &Lags, step: usize) -> Option<usize> {
    /// With 48 bytes, a lag at which a fifth more of them are alike stands out among thousands.
    const PLACES: usize = 6;
    /// So many of the best tiles have their best lag measured properly.
    const FINALISTS: usize = 4;
    let (data, mut echoes) = (writer.data, [[0; LAG_TILE]; MOST_SCANNED_LAGS / LAG_TILE]);
    // Fewer than 8 rows gain nothing, and a short block should not take longer to scan than to code.
    let tiles = writer.effort.scanned_lags.min(data.len() / 8) / LAG_TILE;
    let (echoes, starts) = (&mut echoes[..tiles], lags.starts());
    let last = data.len().checked_sub(tiles * LAG_TILE + ECHO_RUN)?;
    // The sample's runs are varied where they can be, and these places differ within a record too.
    let places: [usize; PLACES] = core::array::from_fn(|place| {
        let start = starts[place * starts.len() / PLACES] + place * ECHO_RUN;
        if start <= last { start } else { start - tiles * LAG_TILE }
    });
    let mut peaks = [(0, 0); MOST_SCANNED_LAGS / LAG_TILE];
    // Within 7, noise passes one time in 17. Where next to all bytes do, only equal ones tell anything.
    for tolerance in [7, 0] {
        writer.kernels().count_echoes(data, &places, tolerance, echoes);
        // Those are measured already, and in smooth data they would hide a row.
        echoes.first_mut()?[..MOST_STRIDE].fill(0);
        for (tile, (peak, counts)) in peaks.iter_mut().zip(&*echoes).enumerate() {
            *peak = (!counts.iter().copied().fold(0, u8::max), tile);
        }
        sort::ascending(&mut peaks[..tiles]);
        if usize::from(!peaks[0].0) < PLACES * ECHO_RUN {
            break;
        }
    }
    let finalists = peaks[..tiles.min(FINALISTS)].iter().filter_map(|&(inverse, tile)| {
        let lag = 1 + tile * LAG_TILE + echoes[tile].iter().position(|&count| count == !inverse)?;
        lag.is_multiple_of(step).then_some(lag)
    });
    let bits = |lag: usize| -> Lag { (lag, lags.bits_at(writer.kernels(), data, lag)) };
    let lower = |a: Lag, b: Lag| -> Lag { if b.1 < a.1 { b } else { a } };
    let mut best = finalists.map(bits).reduce(lower)?;
    // In a smooth grid the lags beside a row's are nearly as good, so the peak is climbed.
    let near = lags.best();
    for forwards in [false, true] {
        while let Some(next) =
            (if forwards { best.0.checked_add(near) } else { best.0.checked_sub(near) })
                .filter(|&lag| lag > MOST_STRIDE && lag <= tiles * LAG_TILE)
                .map(bits)
                .filter(|next| next.1 < best.1)
        {
            best = next;
        }
    }
    Some(best.0)
}
