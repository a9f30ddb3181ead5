//! Decoding by limits, after Moffat and Turpin (1997).
//!
//! Codewords of one length that follow each other form a *run*; a canonical code has one for each
//! length. The next 64 bits, taken as a number, fall in the first run whose limit is not below
//! them, and a subtraction gives the place in it. A table on the first bits says where to look.

use alloc::vec::Vec;

use super::{Bits, CodeError, Codeword};

/// 20 KiB of tables at most, so that they stay in the L1 cache.
const MOST_TABLE_BITS: u32 = 12;

#[derive(Clone)]
struct LengthRun {
    first: Codeword,
    limit: u64,
    first_index: usize,
}

#[derive(Clone)]
pub(super) struct Runs {
    runs: Vec<LengthRun>,
    /// For each value of the first `table_bits` bits, the first run that they can be in.
    table: Vec<u32>,
    /// The length of that run's codewords if it takes in all that starts so, and otherwise 0.
    sure_lengths: Vec<u8>,
    table_bits: u32,
    /// So many codewords always fit in 64 bits.
    per_window: u32,
}

impl Runs {
    /// The codewords are in order, and none is the start of another.
    pub fn new(codewords: &[Codeword]) -> Self {
        let mut runs: Vec<LengthRun> = Vec::new();
        for (index, &codeword) in codewords.iter().enumerate() {
            match runs.last_mut() {
                Some(run) if run.first.len == codeword.len && run.limit + 1 == codeword.aligned => {
                    run.limit = codeword.limit();
                }
                _ => runs.push(LengthRun {
                    first: codeword,
                    limit: codeword.limit(),
                    first_index: index,
                }),
            }
        }
        let longest = runs.iter().map(|run| run.first.len.into()).fold(1, u32::max);
        let table_bits = longest.min(MOST_TABLE_BITS);
        let mut run = 0;
        let entries = (0..1_u64 << table_bits).map(|start| {
            let lowest = start << (u64::BITS - table_bits);
            run += runs[run..].iter().take_while(|run| run.limit < lowest).count();
            let sure = runs.get(run).filter(|run| {
                run.first.aligned <= lowest && lowest | u64::MAX >> table_bits <= run.limit
            });
            (run as u32, sure.map_or(0, |run| run.first.len))
        });
        let (table, sure_lengths) = entries.unzip();
        Self { runs, table, sure_lengths, table_bits, per_window: u64::BITS / longest }
    }

    /// Calls `found` with the index of each codeword in `bits`.
    #[inline]
    pub fn decode(&self, bits: &Bits, mut found: impl FnMut(usize)) -> Result<(), CodeError> {
        let mut position = 0;
        while position < bits.len() {
            let mut window = bits.window(position);
            for _ in 0..if bits.len() - position < 64 { 1 } else { self.per_window } {
                let (start, left) =
                    ((window >> (u64::BITS - self.table_bits)) as usize, bits.len() - position);
                let candidates = &self.runs[self.table[start] as usize..];
                // The next codeword then waits for one load, not for the run.
                let (run, len) = match self.sure_lengths[start] {
                    len @ 1.. if u64::from(len) <= left => (&candidates[0], len),
                    _ => search(candidates, window, position, left)
                        .map(|run| (run, run.first.len))?,
                };
                found(run.first_index + ((window - run.first.aligned) >> (64 - len)) as usize);
                window = window.wrapping_shl(len.into());
                position += u64::from(len);
            }
        }
        Ok(())
    }
}

/// The run of the codeword that `window` starts with, when only `left` bits are left.
#[cold]
fn search(
    runs: &[LengthRun],
    window: u64,
    position: u64,
    left: u64,
) -> Result<&LengthRun, CodeError> {
    let Some(run) = runs.get(runs.partition_point(|run| run.limit < window)) else {
        return Err(CodeError::InvalidBits { position });
    };
    if window >= run.first.aligned && u64::from(run.first.len) <= left {
        Ok(run)
    } else if left < 64 && run.first.aligned >> (64 - left) <= window >> (64 - left) {
        Err(CodeError::Truncated { position })
    } else {
        Err(CodeError::InvalidBits { position })
    }
}
