//! The distance at which bytes are most alike, from a sample.
//!
//! Bytes are compared one by one, so a single pass serves every width of element, wherever a header
//! leaves them.

use super::stats::is_run;
use crate::block::layout::POSITIONS;
use crate::kernel::{COST_RUN, Kernels};

/// So many lags are measured for every block and section. A block is scanned for longer ones.
pub(crate) const MOST_STRIDE: usize = 16;
const LONGEST_LAG: usize = MOST_STRIDE * POSITIONS;
/// With so many, the costs of two lags that are alike differ by under 2%.
const MOST_RUNS: usize = 16;
/// A run with the bytes before it that the lags reach.
const SPAN: usize = LONGEST_LAG + COST_RUN;
/// Two runs, so that each has an unrelated one to be compared with.
const FEWEST_BYTES: usize = 2 * SPAN;
/// A run that is all one byte says nothing, so up to this many other places are tried for it.
const RETRIES: usize = 6;

#[derive(Clone)]
pub(crate) struct Lags {
    /// Where the runs start: multiples of 8, and none before the longest lag.
    starts: [usize; MOST_RUNS],
    runs: usize,
    step: usize,
    /// At each multiple of the step, and then at the distance to another run.
    costs: [u32; MOST_STRIDE + 1],
}

impl Lags {
    /// Measures the first multiples of `step`, which is at most 8. `None` if the bytes are too few.
    pub fn measure(kernels: Kernels, data: &[u8], step: usize) -> Option<Self> {
        if data.len() < FEWEST_BYTES {
            return None;
        }
        // At most a quarter of a short block is looked at.
        let runs = (data.len() / (4 * SPAN)).clamp(2, MOST_RUNS);
        let mut this = Self { starts: [0; _], runs, step, costs: [0; _] };
        // Side by side, with the last one in front too, each run is one lag from an unrelated one.
        let mut spans = [[0; SPAN]; 1 + MOST_RUNS];
        let (share, mut phase) = ((data.len() - SPAN) / runs, 0_u16);
        for (run, span) in spans[1..=runs].iter_mut().enumerate() {
            for _ in 0..=RETRIES {
                phase = phase.wrapping_add(40_503);
                let place = (run * share + ((usize::from(phase) * (share / 8)) >> 13)) & !7;
                this.starts[run] = place + LONGEST_LAG;
                span.copy_from_slice(&data[place..][..SPAN]);
                if span[SPAN - 1] != span[SPAN - 17] || !is_run(&span[LONGEST_LAG..]) {
                    break;
                }
            }
        }
        spans[0] = spans[runs];
        let starts: [usize; MOST_RUNS] = core::array::from_fn(|run| (run + 1) * SPAN + LONGEST_LAG);
        let lags: [usize; MOST_STRIDE + 1] =
            core::array::from_fn(
                |index| if index < MOST_STRIDE { (index + 1) * step } else { SPAN },
            );
        kernels.lag_costs(spans.as_flattened(), &starts[..runs], &lags, &mut this.costs);
        Some(this)
    }

    pub fn starts(&self) -> &[usize] {
        &self.starts[..self.runs]
    }

    /// The mean bit length of the difference between unrelated bytes at one position.
    pub fn unrelated_bits(&self) -> f32 {
        self.bits(self.costs[MOST_STRIDE])
    }

    /// The best of those lags.
    pub fn best(&self) -> usize {
        // A longer lag must win by more than the noise of the sample.
        let best =
            self.all().reduce(|best, next| if next.1 * 1.016 < best.1 { next } else { best });
        best.map_or(self.step, |(lag, _)| lag)
    }

    /// Each lag that was measured, in rising order, with the mean bit length of its differences.
    pub fn all(&self) -> impl Iterator<Item = (usize, f32)> + Clone {
        (1..=MOST_STRIDE).map(|stride| (stride * self.step, self.bits(self.costs[stride - 1])))
    }

    /// The same for any other lag of up to a quarter of `data`, from the same runs.
    pub fn bits_at(&self, kernels: Kernels, data: &[u8], lag: usize) -> f32 {
        let (starts, mut cost) =
            (self.starts.map(|start| if start < lag { start + lag } else { start }), [0]);
        kernels.lag_costs(data, &starts[..self.runs], &[lag], &mut cost);
        self.bits(cost[0])
    }

    fn bits(&self, cost: u32) -> f32 {
        cost as f32 / (self.runs * COST_RUN) as f32
    }
}

/// The distance in elements, beyond any stride, at which `data` is most alike: the length of a row.
pub(crate) fn row_length(kernels: Kernels, data: &[u8], width: usize) -> Option<usize> {
    /// A block holds too few longer rows to gain from them.
    const LONGEST_ROW: usize = 8192;
    /// So many lags and their costs fit the stack and the first cache.
    const BATCH: usize = 256;
    let longest = LONGEST_ROW.min(data.len() / width / 4);
    let share = data.len().checked_sub(longest * width + COST_RUN)? / MOST_RUNS;
    let mut starts = [0; MOST_RUNS];
    for (run, start) in starts.iter_mut().enumerate() {
        let places = (0..=RETRIES)
            .map(|retry| longest * width + run * share + retry * share / (RETRIES + 1));
        let is_varied = |&place: &usize| -> bool {
            data[place..][..COST_RUN - width] != data[place + width..][..COST_RUN - width]
        };
        *start = places.clone().find(is_varied).or(places.min())?;
    }
    let best_of_batch = |first: usize| -> Option<(u32, usize)> {
        let (lags, mut costs) =
            (core::array::from_fn::<_, BATCH, _>(|row| (first + row) * width), [0; BATCH]);
        let count = BATCH.min(longest + 1 - first);
        kernels.lag_costs(data, &starts, &lags[..count], &mut costs);
        costs.into_iter().zip(first..first + count).min()
    };
    (MOST_STRIDE + 1..=longest).step_by(BATCH).filter_map(best_of_batch).min().map(|(_, row)| row)
}
