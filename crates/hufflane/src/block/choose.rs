//! Choosing the form of a body.
//!
//! The forms are tried from the most specific to the most general, each only where the counts give
//! it a chance. `Fast` keeps the first that fits its budget, and `Best` the smallest.

use super::pairs::{self, Alphabet};
use super::planes::{self, Layout};
use super::survey::{Survey, estimate_bytes, stride, tally};
use super::{Kind, LENGTH_BYTES, Nesting, SECTION_HEADER_BYTES, coded};
use crate::fields::Body;
use crate::scratch::carve;
use crate::table::Counts;
use crate::{EncodeOptions, Level, Planes};

/// Stored bytes decode several times as fast, so a code must save 1 part in 128.
pub(super) const WORTH_CODING: f32 = 127.0 / 128.0;
/// Pairs decode faster than a plain code, so they may be this much larger.
const PAIRS_ALLOWANCE: f32 = 1.01;
/// Up to here a table of its own seldom beats a shared one, and counting would double the time.
const SHARED_UNCOUNTED_BYTES: usize = 512;
/// How many bytes `Fast` aims to count in a block. A section, being a part of one, gets a quarter.
const SAMPLE_BYTES: usize = 8192;

/// Bytes to encode.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    options: &'a EncodeOptions,
    data: &'a [u8],
    nesting: Nesting,
    /// The exact counts of `data`, where the caller has them.
    counts: Option<&'a Counts>,
}

impl<'a> Job<'a> {
    pub fn block(options: &'a EncodeOptions, data: &'a [u8], counts: Option<&'a Counts>) -> Self {
        Self { options, data, nesting: Nesting::Block, counts }
    }

    pub(super) fn section(options: &'a EncodeOptions, data: &'a [u8], nesting: Nesting) -> Self {
        Self { options, data, nesting, counts: None }
    }

    /// A section is half of its block or less, and can afford the lanes of one twice as long.
    fn lanes(&self) -> usize {
        coded::lanes_for(self.data.len() << usize::from(self.nesting != Nesting::Block))
    }

    fn stride(&self) -> usize {
        match (self.nesting, self.options.level) {
            (Nesting::Block, _) => stride(self.data.len(), SAMPLE_BYTES),
            (_, Level::Fast) => stride(self.data.len(), SAMPLE_BYTES / 4),
            (_, Level::Best) => 1,
        }
    }
}

/// A body at the start of the caller's buffer.
#[derive(Clone, Copy)]
pub(crate) struct Encoded {
    pub kind: Kind,
    pub len: usize,
}

/// The best body so far, in `out`.
struct Contest<'a> {
    level: Level,
    out: &'a mut [u8],
    arena: &'a mut [u8],
    winner: Option<Encoded>,
}

impl Contest<'_> {
    /// The most bytes that another body may take, or `None` if the contest is over.
    fn budget(&self) -> Option<usize> {
        match self.winner {
            None => Some(self.out.len()),
            Some(winner) => (self.level == Level::Best).then(|| winner.len - 1),
        }
    }

    fn enter(
        &mut self,
        kind: Kind,
        most_bytes: usize,
        write: impl FnOnce(&mut Body, &mut [u8]) -> Option<()>,
    ) {
        let Some(budget) = self.budget().map(|budget| budget.min(most_bytes)) else { return };
        let attempt = |buffer: &mut [u8], arena: &mut [u8]| -> Option<usize> {
            let mut body = Body::new(buffer);
            write(&mut body, arena).map(|()| body.len())
        };
        let len = if self.winner.is_none() {
            attempt(&mut self.out[..budget], self.arena)
        } else {
            let (rival, arena) = carve(self.arena, budget);
            attempt(rival, arena).inspect(|&len| self.out[..len].copy_from_slice(&rival[..len]))
        };
        self.winner = len.map(|len| Encoded { kind, len }).or(self.winner);
    }
}

/// Writes a body that fits in `out`, or returns `None` if the bytes are better stored.
pub(crate) fn encode(job: Job, out: &mut [u8], arena: &mut [u8]) -> Option<Encoded> {
    let Job { options, data, nesting, .. } = job;
    if is_run(data) {
        *out.first_mut()? = *data.first()?;
        return Some(Encoded { kind: Kind::Run, len: 1 });
    }
    let kernels = options.kernels;
    let mut contest = Contest { level: options.level, out, arena, winner: None };
    let planes_forced =
        nesting == Nesting::Block && !matches!(options.planes, Planes::Auto | Planes::Off);
    let mut shared =
        options.table.as_ref().filter(|_| nesting.allows(Kind::Shared) && !planes_forced);
    if let Some(table) = shared.take_if(|_| data.len() <= SHARED_UNCOUNTED_BYTES) {
        contest.enter(Kind::Shared, data.len(), |body, arena| {
            coded::write_shared(kernels, table, data, body, arena)
        });
        if contest.budget().is_none() {
            return contest.winner;
        }
    }

    let stride = job.stride();
    let mut survey = Survey::EMPTY;
    survey.count(kernels, data, stride, |word| word);
    let (counts, counts_stride) = job.counts.map_or((&survey.counts, stride), |all| (all, 1));
    let tally = tally(kernels, counts);
    // The bytes are no run, whatever the sample says, so each takes a bit at least.
    let plain_bytes = estimate_bytes(tally, data.len()).max(data.len() as f32 / 8.0);

    if nesting.allows(Kind::Planes)
        && let Some(layout) = Layout::choose(options, data, (&survey, stride), tally, plain_bytes)
    {
        contest.enter(Kind::Planes, data.len(), |body, arena| {
            planes::write(options, data, &layout, body, arena)
        });
        if planes_forced {
            return contest.winner;
        }
    }
    if let Some(table) = shared {
        let bytes_each = table.lengths().cost_bits(counts) as f32 / 8.0 / tally.total as f32;
        if bytes_each * data.len() as f32 <= plain_bytes || options.level == Level::Best {
            contest.enter(Kind::Shared, data.len(), |body, arena| {
                coded::write_shared(kernels, table, data, body, arena)
            });
        }
    }
    if nesting.allows(Kind::Pairs)
        && contest.budget().is_some()
        && let Some(alphabet) = Alphabet::choose(counts, data.len(), plain_bytes, options.level)
    {
        let allowance = (coded::true_bytes(counts, tally, data.len()).unwrap_or(plain_bytes)
            * PAIRS_ALLOWANCE) as usize;
        contest.enter(Kind::Pairs, allowance, |body, arena| {
            pairs::write(options, data, &alphabet, body, arena)
        });
    }
    let worth_bytes =
        if options.level == Level::Fast { WORTH_CODING } else { 1.0 } * data.len() as f32;
    if contest.budget().is_some_and(|budget| plain_bytes < worth_bytes.min(budget as f32)) {
        contest.enter(Kind::Coded, data.len(), |body, arena| {
            if counts_stride == 1 {
                return coded::write(options, data, counts, job.lanes(), body, arena);
            }
            coded::write(
                options,
                data,
                &coded::complete(kernels, counts, stride, data),
                job.lanes(),
                body,
                arena,
            )
        });
    }
    contest.winner
}

/// Whether every byte equals the next. Nearly always the first few settle it.
pub(super) fn is_run(data: &[u8]) -> bool {
    data.len() < 2 || data[1..] == data[..data.len() - 1]
}

/// Appends a section in its best form.
pub(super) fn write_section(job: Job, body: &mut Body, arena: &mut [u8]) -> Option<()> {
    let room = body.spare().get_mut(SECTION_HEADER_BYTES..)?;
    let budget = room.len().min(job.data.len().saturating_sub(1));
    let Some(encoded) = encode(job, &mut room[..budget], arena) else {
        return write_stored_section(job.data, body);
    };
    body.number(encoded.kind as usize, 1)?;
    body.number(encoded.len, LENGTH_BYTES)?;
    body.claim(encoded.len).map(|_| ())
}

pub(super) fn write_stored_section(data: &[u8], body: &mut Body) -> Option<()> {
    body.number(Kind::Stored as usize, 1)?;
    body.number(data.len(), LENGTH_BYTES)?;
    body.bytes(data)
}
