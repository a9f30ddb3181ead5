//! Choosing the form of a body.
//!
//! The forms are tried in the order of their list, each only where its plan gives it a chance. The
//! effort says which of them still get a turn once one has been written.

use core::cell::Cell;

use super::contest::Contest;
use super::effort::{Effort, Rivals};
use super::form::{Estimate, Form};
use super::forms::{self, Visitor, declared};
use super::job::Job;
use super::outlook::Outlook;
use super::part::Part;
use crate::EncodeOptions;
use crate::arena::Arena;
use crate::code::Counts;
use crate::fields::Body;
use crate::kernel::Ahead;
use crate::kind::{Kind, Kinds};
use crate::limits::BUDGET;

/// A thorough effort writes a form unless it is likely to be this much longer than the winner.
const HOPELESS: f32 = 1.25;
/// A model may be this much longer than a plain form before that is worth writing too. It leaves a
/// little of the 5% that the manual promises.
const TOLERATED: f32 = 1.04;

/// Writes a block's body that fits in `out`, and returns its length and kind, or `None` if the bytes
/// are better stored. `counts` are the exact ones, where the caller has them.
pub(crate) fn encode(
    (options, effort): (&EncodeOptions, &Effort),
    data: &[u8],
    (counts, ahead): (Option<&Counts>, Ahead),
    out: &mut [u8],
    arena: Arena,
) -> Option<(usize, Kind)> {
    let shared = (Cell::new(BUDGET * data.len()), Cell::new(ahead));
    choose(&Job { counts, ..block_job(options, effort, data, &shared) }, out, arena)
}

/// The estimate of the first form that applies.
pub(crate) fn estimate(options: &EncodeOptions, effort: &Effort, data: &[u8]) -> Estimate {
    let shared = Default::default();
    let mut first =
        FirstPlan { job: block_job(options, effort, data, &shared), outlook: Outlook::new() };
    forms::visit(&mut first).unwrap_or(Estimate::about(data.len() as f32))
}

fn block_job<'a>(
    options: &'a EncodeOptions,
    effort: &'a Effort,
    data: &'a [u8],
    (budget, ahead): &'a (Cell<usize>, Cell<Ahead>),
) -> Job<'a> {
    let (forms, shape) = (options.block_forms().within(effort.block_forms), options.shape);
    Job {
        options,
        effort,
        data,
        shape,
        part: Part::BLOCK,
        section_forms: options.section_forms().within(effort.section_forms),
        depth: 0,
        budget,
        ahead,
        is_in_plain: true,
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
    type Output = Estimate;

    fn form<F: Form>(&mut self) -> Option<Estimate> {
        let plan = self.job.forms.has(F::KIND).then(|| F::plan(&self.job, &mut self.outlook))??;
        Some(plan.estimate(&self.job))
    }
}

fn choose(job: &Job, out: &mut [u8], arena: Arena) -> Option<(usize, Kind)> {
    let mut outlook = Outlook::new();
    let (contest, budget) = (Contest::new(out), job.budget.get());
    let (outlook, forms) = (&mut outlook, job.forms);
    let mut turns = Turns { job, outlook, forms, contest, arena, budget, left: budget };
    forms::visit(&mut turns);
    job.budget.set(turns.left);
    turns.contest.winner()
}

struct Turns<'a, 'b> {
    job: &'a Job<'a>,
    outlook: &'a mut Outlook,
    /// Those that may still get a turn.
    forms: Kinds,
    contest: Contest<'a, Kind>,
    arena: Arena<'b>,
    /// What each form starts with, and what the winner has left of it.
    budget: usize,
    left: usize,
}

impl Visitor for Turns<'_, '_> {
    /// The contest is over.
    type Output = ();

    #[inline(never)]
    fn form<F: Form>(&mut self) -> Option<()> {
        let job = self.job;
        if !self.forms.has(F::KIND) {
            return None;
        }
        job.fetch_ahead();
        let plan = F::plan(job, self.outlook)?;
        let is_plain = Kinds::PLAIN.has(F::KIND);
        if let Some((len, _)) = self.contest.winner() {
            // What a model must not lose to is the form as it would be with no models at all.
            let plain = Job { section_forms: job.section_forms.within(Kinds::PLAIN), ..*job };
            match job.effort.rivals {
                Rivals::All if plan.estimate(job).likely > HOPELESS * len as f32 => return None,
                Rivals::Plain if !is_plain && plan.estimate(job).likely > len as f32 => {
                    return None;
                }
                // The later forms are more general, and this one was judged against them.
                Rivals::Plain
                    if is_plain && TOLERATED * plan.estimate(&plain).least > len as f32 =>
                {
                    return Some(());
                }
                _ => {}
            }
        }
        let tagged = if F::KIND.needs_escape() { Kind::Escape } else { F::KIND };
        job.budget.set(self.budget);
        let has_won = self.contest.enter(tagged, self.arena.lend(), |buffer, arena| {
            let mut body = Body::new(buffer);
            body.bytes(&[F::KIND as u8][..usize::from(F::KIND.needs_escape())])?;
            let job = Job { is_in_plain: job.is_in_plain && is_plain, ..*job };
            plan.write(&job, &mut body, arena).map(|()| body.len())
        });
        let (len, _) = self.contest.winner().filter(|_| has_won)?;
        self.left = job.budget.get();
        if job.effort.rivals == Rivals::Plain {
            self.forms = self.forms.without(plan.covers(job, self.outlook));
        }
        let is_over = match job.effort.rivals {
            Rivals::All => F::KIND == Kind::Run,
            Rivals::Plain if !job.is_in_plain => true,
            Rivals::Plain if is_plain => !declared::<F>().leans_on_models(job.section_forms),
            Rivals::Plain => self.is_below_plain_forms(len),
        };
        is_over.then_some(())
    }
}

impl Turns<'_, '_> {
    /// A quick test, which spares the other forms their plans wherever a model does well.
    fn is_below_plain_forms(&mut self, len: usize) -> bool {
        let job = self.job;
        // A code spends a bit on each pair at least.
        let in_pairs = job.data.len() as f32 / 16.0;
        !job.forms.has(Kind::Coded)
            || len as f32
                <= TOLERATED * self.outlook.of(job).least_plain_bytes(job).unwrap_or(in_pairs)
    }
}
