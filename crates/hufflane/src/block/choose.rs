//! Choosing the form of a body.
//!
//! The forms are tried in the order of their list, each only where its plan gives it a chance. The
//! effort says which of them still get a turn once one has been written.

use super::contest::Contest;
use super::effort::{Effort, Rivals};
use super::form::Form;
use super::forms::{self, Visitor};
use super::job::Job;
use super::part::Part;
use super::survey::Outlook;
use crate::EncodeOptions;
use crate::arena::Arena;
use crate::code::Counts;
use crate::fields::Body;
use crate::kind::Kind;

/// Writes a block's body that fits in `out`, and returns its length and kind, or `None` if the bytes
/// are better stored. `counts` are the exact ones, where the caller has them.
pub(crate) fn encode(
    (options, effort): (&EncodeOptions, &Effort),
    data: &[u8],
    counts: Option<&Counts>,
    out: &mut [u8],
    arena: Arena,
) -> Option<(usize, Kind)> {
    choose(&Job { counts, ..block_job(options, effort, data) }, out, arena)
}

/// A length that the body is most unlikely to be below, from the first plan alone.
pub(crate) fn least_bytes(options: &EncodeOptions, effort: &Effort, data: &[u8]) -> f32 {
    let mut first = FirstPlan { job: block_job(options, effort, data), outlook: Outlook::new() };
    forms::visit(&mut first).unwrap_or(0.8 * data.len() as f32)
}

fn block_job<'a>(options: &'a EncodeOptions, effort: &'a Effort, data: &'a [u8]) -> Job<'a> {
    let (forms, shape) = (options.block_forms().within(effort.block_forms), options.shape);
    Job {
        options,
        effort,
        data,
        shape,
        part: Part::BLOCK,
        is_block: true,
        forms,
        counts: None,
        choose,
    }
}

struct FirstPlan<'a> {
    job: Job<'a>,
    outlook: Outlook,
}

impl Visitor for FirstPlan<'_> {
    type Output = f32;

    fn form<F: Form>(&mut self) -> Option<f32> {
        let plan = self.job.forms.has(F::KIND).then(|| F::plan(&self.job, &mut self.outlook))??;
        Some(plan.estimate().least())
    }
}

fn choose(job: &Job, out: &mut [u8], arena: Arena) -> Option<(usize, Kind)> {
    let mut outlook = Outlook::new();
    let mut turns = Turns { job, outlook: &mut outlook, contest: Contest::new(out), arena };
    forms::visit(&mut turns);
    turns.contest.winner()
}

struct Turns<'a, 'b> {
    job: &'a Job<'a>,
    outlook: &'a mut Outlook,
    contest: Contest<'a, Kind>,
    arena: Arena<'b>,
}

impl Visitor for Turns<'_, '_> {
    /// The contest is over.
    type Output = ();

    #[inline(never)]
    fn form<F: Form>(&mut self) -> Option<()> {
        let job = self.job;
        let plan = job.forms.has(F::KIND).then(|| F::plan(job, self.outlook))??;
        if self.contest.winner().is_some_and(|(len, _)| plan.estimate().least() > len as f32) {
            return None;
        }
        let tagged = if F::KIND.needs_escape() { Kind::Escape } else { F::KIND };
        let has_won = self.contest.enter(tagged, self.arena.lend(), |buffer, arena| {
            let mut body = Body::new(buffer);
            body.bytes(&[F::KIND as u8][..usize::from(F::KIND.needs_escape())])?;
            plan.write(job, &mut body, arena).map(|()| body.len())
        });
        (has_won && (job.effort.rivals == Rivals::None || F::KIND == Kind::Run)).then_some(())
    }
}
