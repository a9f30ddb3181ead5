//! Choosing the form of a body.
//!
//! The forms are tried in the order of their list, each only where its plan gives it a chance.
//! `Fast` keeps the first that fits, and `Best` the smallest.

use super::form::Form;
use super::forms::{self, Visitor};
use super::job::{Effort, Encoded, Job};
use super::kind::{Kind, Nesting};
use super::survey::Outlook;
use crate::EncodeOptions;
use crate::fields::Body;
use crate::scratch::carve;
use crate::table::Counts;

/// `Best` does not write a form whose estimate is this much above a body that it has.
const HOPELESS: f32 = 1.25;

/// Writes a block's body that fits in `out`, or returns `None` if the bytes are better stored.
/// `counts` are the exact ones, where the caller has them.
pub(crate) fn encode(
    (options, effort): (&EncodeOptions, Effort),
    data: &[u8],
    counts: Option<&Counts>,
    out: &mut [u8],
    arena: &mut [u8],
) -> Option<Encoded> {
    choose(&Job { counts, ..block_job(options, effort, data) }, out, arena)
}

/// About how many bytes the body takes that `Fast` would write.
pub(crate) fn estimate(options: &EncodeOptions, data: &[u8]) -> f32 {
    let mut first =
        FirstPlan { job: block_job(options, Effort::Glance, data), outlook: Outlook::new() };
    forms::visit(&mut first).unwrap_or(data.len() as f32)
}

fn block_job<'a>(options: &'a EncodeOptions, effort: Effort, data: &'a [u8]) -> Job<'a> {
    let width = options.element_width;
    Job { options, effort, data, nesting: Nesting::Block, counts: None, width, choose }
}

struct FirstPlan<'a> {
    job: Job<'a>,
    outlook: Outlook,
}

impl Visitor for FirstPlan<'_> {
    type Output = f32;

    fn form<F: Form>(&mut self) -> Option<f32> {
        self.job
            .allows(F::KIND)
            .then(|| F::plan(&self.job, &mut self.outlook))?
            .map(|plan| plan.estimate())
    }
}

fn choose(job: &Job, out: &mut [u8], arena: &mut [u8]) -> Option<Encoded> {
    let mut outlook = Outlook::new();
    let mut contest = Contest { job, outlook: &mut outlook, out, arena, winner: None };
    forms::visit(&mut contest);
    contest.winner
}

/// The best body so far, in `out`.
struct Contest<'a> {
    job: &'a Job<'a>,
    outlook: &'a mut Outlook,
    out: &'a mut [u8],
    arena: &'a mut [u8],
    winner: Option<Encoded>,
}

impl Visitor for Contest<'_> {
    /// The contest is over.
    type Output = ();

    #[inline(never)]
    fn form<F: Form>(&mut self) -> Option<()> {
        let job = self.job;
        if !job.allows(F::KIND) {
            return None;
        }
        let plan = F::plan(job, self.outlook)?;
        let attempt = |buffer: &mut [u8], arena: &mut [u8]| -> Option<usize> {
            let mut body = Body::new(buffer);
            plan.write(job, &mut body, arena).map(|()| body.len())
        };
        let len = match self.winner {
            None => attempt(self.out, self.arena)?,
            Some(winner) if plan.estimate() > winner.len as f32 * HOPELESS => return None,
            Some(winner) => {
                let (rival, arena) = carve(self.arena, winner.len - 1);
                attempt(rival, arena)
                    .inspect(|&len| self.out[..len].copy_from_slice(&rival[..len]))?
            }
        };
        self.winner = Some(Encoded { kind: F::KIND, len });
        (!job.is_thorough() || F::KIND == Kind::Run).then_some(())
    }
}
