//! Decoding by limits, after Moffat and Turpin (1997).
//!
//! Codewords of one length that follow each other form a *run*; a canonical code has one for each
//! length. The next 64 bits, taken as a number, fall in the first run whose limit is not below
//! them, and a subtraction gives the place in it. A table on the first bits says where to look.

use alloc::vec::Vec;

use super::{Bits, CodeError, Codeword};

/// 16 KiB of table at most, so that it stays in the L1 cache.
const MOST_TABLE_BITS: u32 = 12;

#[derive(Clone)]
struct Run {
    first: Codeword,
    limit: u64,
    first_index: usize,
}

#[derive(Clone)]
pub(super) struct Runs {
    runs: Vec<Run>,
    /// For each value of the first `table_bits` bits, the first run that they can be in.
    table: Vec<u32>,
    table_bits: u32,
}

impl Runs {
    /// The codewords are in order, and none is the start of another.
    pub fn new(codewords: &[Codeword]) -> Self {
        let mut runs: Vec<Run> = Vec::new();
        for (index, &codeword) in codewords.iter().enumerate() {
            match runs.last_mut() {
                Some(run) if run.first.len == codeword.len && run.limit + 1 == codeword.aligned => {
                    run.limit = codeword.limit();
                }
                _ => {
                    runs.push(Run { first: codeword, limit: codeword.limit(), first_index: index })
                }
            }
        }
        let table_bits =
            runs.iter().map(|run| run.first.len.into()).fold(1, u32::max).min(MOST_TABLE_BITS);
        let mut run = 0;
        let table = (0..1_u64 << table_bits).map(|start| {
            run += runs[run..]
                .iter()
                .take_while(|run| run.limit >> (u64::BITS - table_bits) < start)
                .count();
            run as u32
        });
        Self { table: table.collect(), table_bits, runs }
    }

    /// Calls `found` with the index of each codeword in `bits`.
    #[inline]
    pub fn decode(&self, bits: &Bits, mut found: impl FnMut(usize)) -> Result<(), CodeError> {
        let mut position = 0;
        while position < bits.len() {
            let window = bits.window(position);
            let candidates = &self.runs
                [self.table[(window >> (u64::BITS - self.table_bits)) as usize] as usize..];
            let run = match candidates {
                [run, ..] if window <= run.limit => Some(run),
                _ => candidates.get(candidates.partition_point(|run| run.limit < window)),
            };
            let Some(run) = run else { return Err(CodeError::InvalidBits { position }) };
            let (len, left) = (u64::from(run.first.len), bits.len() - position);
            if window < run.first.aligned || len > left {
                let may_go_on =
                    left < 64 && run.first.aligned >> (64 - left) <= window >> (64 - left);
                return Err(if may_go_on {
                    CodeError::Truncated { position }
                } else {
                    CodeError::InvalidBits { position }
                });
            }
            found(run.first_index + ((window - run.first.aligned) >> (64 - len)) as usize);
            position += len;
        }
        Ok(())
    }
}
