//! The distance at which bytes are most alike, from a sample.
//!
//! Bytes are compared one by one, so a single pass serves every width of element, wherever a header
//! leaves them. It is what turns text and weights away, and must cost them next to nothing.

use crate::block::survey::{POSITIONS, is_run};
use crate::kernel::{COST_RUN, Kernels};

/// The most interleaved channels that are looked for. Each more is another lag for every block.
const MOST_STRIDE: usize = 16;
pub(super) const LONGEST_LAG: usize = MOST_STRIDE * POSITIONS;
/// With so many, the costs of two lags that are alike differ by under 2%.
pub(super) const MOST_RUNS: usize = 16;
/// A run with the bytes before it that the lags reach.
const SPAN: usize = LONGEST_LAG + COST_RUN;
/// Two runs, so that each has an unrelated one to be compared with.
pub(super) const FEWEST_BYTES: usize = 2 * SPAN;
/// A run that is all one byte says nothing, so up to this many other places are tried for it.
const RETRIES: usize = 6;

/// Each stride at each width, in rising order, and then the distance to another run.
const LAGS: [usize; 41] = {
    let (mut lags, mut count, mut lag) = ([SPAN; 41], 0, 1_usize);
    while lag <= LONGEST_LAG {
        if lag <= MOST_STRIDE << lag.trailing_zeros() {
            lags[count] = lag;
            count += 1;
        }
        lag += 1;
    }
    assert!(count == lags.len() - 1);
    lags
};

pub(super) struct Lags {
    /// Where the runs start: multiples of 8, and none before the longest lag.
    starts: [usize; MOST_RUNS],
    runs: usize,
    costs: [u32; LAGS.len()],
}

impl Lags {
    /// `data` has at least [`FEWEST_BYTES`].
    pub fn measure(kernels: Kernels, data: &[u8], most_runs: usize) -> Self {
        // At most a quarter of a short block is looked at.
        let runs = (data.len() / (4 * SPAN)).clamp(2, most_runs);
        let mut this = Self { starts: [0; _], runs, costs: [0; _] };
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
        kernels.lag_costs(spans.as_flattened(), &starts[..runs], &LAGS, &mut this.costs);
        this
    }

    pub fn starts(&self) -> &[usize] {
        &self.starts[..self.runs]
    }

    /// The mean bit length of the difference between unrelated bytes at one position.
    pub fn unrelated_bits(&self) -> f32 {
        self.bits(self.costs[LAGS.len() - 1])
    }

    /// The best lag for elements of `width` bytes, and the mean bit length of its differences.
    pub fn best(&self, width: usize) -> (usize, f32) {
        let (mut best_lag, mut best_cost) = (width, u32::MAX);
        for (&lag, &cost) in LAGS.iter().zip(&self.costs) {
            // A longer lag must win by more than the noise of the sample.
            if lag & (width - 1) == 0 && lag <= MOST_STRIDE * width && cost + cost / 64 < best_cost
            {
                (best_lag, best_cost) = (lag, cost);
            }
        }
        (best_lag, self.bits(best_cost))
    }

    /// The least that any lag costs.
    pub fn least_bits(&self) -> f32 {
        self.bits(self.costs[..LAGS.len() - 1].iter().copied().fold(u32::MAX, u32::min))
    }

    fn bits(&self, cost: u32) -> f32 {
        cost as f32 / (self.runs * COST_RUN) as f32
    }
}

/// Where elements of `width` bytes start: after the byte that changes least, and at one that
/// changes most.
pub(super) fn head(costs_by_position: [u32; POSITIONS], width: usize) -> usize {
    let cost = |position: usize| -> i64 {
        costs_by_position
            .iter()
            .skip(position % width)
            .step_by(width)
            .map(|&cost| i64::from(cost))
            .sum()
    };
    (0..width).min_by_key(|&head| cost(head + width - 1) - cost(head)).unwrap_or(0)
}

/// The distance in elements, beyond any stride, at which `data` is most alike: the length of a row.
pub(super) fn row_length(kernels: Kernels, data: &[u8], width: usize) -> Option<usize> {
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
