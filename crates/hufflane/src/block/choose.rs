//! Choosing the form of a body: this is where a block's fate is decided.
//!
//! The plain method is to write the bytes in every form, and keep the smallest. These are our shortcuts:
//!
//! - Each form first makes a plan from a sample, and stands aside if that gives it no chance.
//! - The forms go from the most specific to the most general, and each gets only the room that would win.
//! - Unless the effort compares all forms, the first that fits ends the contest. If that is a model, the
//!   plain forms that could still be smaller are written too, so that a model never costs much.

use core::cell::Cell;

use super::analyze::analysis::Analysis;
use super::effort::Effort;
use super::encode::contest::Contest;
use super::encode::spec::SectionSpec;
use super::encode::writer::SectionWriter;
use super::entropy;
use super::forms::form::{Estimate, Form};
use super::forms::{self, Visitor, declared};
use crate::EncodeOptions;
use crate::arena::Arena;
use crate::code::Counts;
use crate::fields::Body;
use crate::kernel::Prefetch;
use crate::kind::{Kind, Kinds};
use crate::limits::BUDGET;
use crate::lz::Lead;

/// A thorough effort writes a form unless it is likely to be this much longer than the winner.
const HOPELESS: f32 = 1.25;
/// A model may be this much longer than a plain form before that is worth writing too. It leaves a
/// little of the 5% that the manual promises.
const TOLERATED: f32 = 1.04;

/// A block to encode.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub options: &'a EncodeOptions,
    pub effort: &'a Effort,
    pub data: &'a [u8],
    /// The exact counts of `data`, where the caller has them.
    pub counts: Option<&'a Counts>,
    /// The memory that the next block will use.
    pub ahead: Prefetch,
    /// With one, repeats are written as a windowed body.
    pub lead: Option<Lead<'a>>,
}

impl Request<'_> {
    /// Writes a body that fits in `out`, and returns its length and kind, or `None` if the bytes are better stored.
    pub fn encode(self, out: &mut [u8], arena: Arena) -> Option<(usize, Kind)> {
        self.with_writer(|writer| choose(&writer, out, arena))
    }

    /// The estimate of the first form that applies.
    pub fn estimate(self) -> Estimate {
        self.with_writer(|writer| {
            forms::visit(&mut FirstPlan { writer, analysis: Analysis::new() })
        })
        .unwrap_or(Estimate::about(self.data.len() as f32))
    }

    fn with_writer<T>(self, work: impl FnOnce(SectionWriter) -> T) -> T {
        let Self { options, effort, data, counts, ahead, lead } = self;
        work(SectionWriter {
            options,
            effort,
            data,
            counts,
            lead,
            shape: options.shape,
            spec: SectionSpec::BLOCK,
            forms: options.block_forms().within(effort.block_forms),
            section_forms: options.section_forms().within(effort.section_forms),
            depth: 0,
            budget: &Cell::new(BUDGET * data.len()),
            ahead: &Cell::new(ahead),
            is_in_plain: true,
            choose,
        })
    }
}

struct FirstPlan<'a> {
    writer: SectionWriter<'a>,
    analysis: Analysis,
}

impl Visitor for FirstPlan<'_> {
    type Output = Estimate;

    fn form<F: Form>(&mut self) -> Option<Estimate> {
        let plan =
            self.writer.forms.has(F::KIND).then(|| F::plan(&self.writer, &mut self.analysis))??;
        Some(plan.estimate(&self.writer))
    }
}

fn choose(writer: &SectionWriter, out: &mut [u8], arena: Arena) -> Option<(usize, Kind)> {
    let mut analysis = Analysis::new();
    let (contest, budget) = (Contest::new(out), writer.budget.get());
    let (analysis, forms) = (&mut analysis, writer.forms);
    let mut turns = Turns {
        writer,
        analysis,
        forms,
        contest,
        arena,
        budget,
        left: budget,
        has_met_plain: false,
    };
    forms::visit(&mut turns);
    writer.budget.set(turns.left);
    turns.contest.winner()
}

struct Turns<'a, 'b> {
    writer: &'a SectionWriter<'a>,
    analysis: &'a mut Analysis,
    /// Those that may still get a turn.
    forms: Kinds,
    contest: Contest<'a, Kind>,
    arena: Arena<'b>,
    /// What each form starts with, and what the winner has left of it.
    budget: usize,
    left: usize,
    /// Whether a plain form has been written. The winner is then safe, and others need a likely gain.
    has_met_plain: bool,
}

impl Visitor for Turns<'_, '_> {
    /// The contest is over.
    type Output = ();

    #[inline(never)]
    fn form<F: Form>(&mut self) -> Option<()> {
        let writer = self.writer;
        if !self.forms.has(F::KIND) {
            return None;
        }
        writer.fetch_ahead();
        let plan = F::plan(writer, self.analysis)?;
        let is_plain = Kinds::PLAIN.has(F::KIND);
        if let Some((len, _)) = self.contest.winner() {
            // What a model must not lose to is the form as it would be with no models at all.
            let plain = SectionWriter {
                section_forms: writer.section_forms.within(Kinds::PLAIN),
                ..*writer
            };
            let (len, compares_all) = (len as f32, writer.effort.compares_all_forms);
            if is_plain && !compares_all {
                // The later forms are more general, and this one was judged against them.
                let Estimate { likely, least } = plan.estimate(&plain);
                if TOLERATED * if self.has_met_plain { likely } else { least } > len {
                    return Some(());
                }
            } else if plan.estimate(writer).likely > if compares_all { HOPELESS * len } else { len }
            {
                return None;
            }
        }
        writer.budget.set(self.budget);
        let has_won = self.contest.enter(self.arena.lend(), |buffer, arena| {
            let mut body = Body::new(buffer);
            body.bytes(&[F::KIND as u8][..usize::from(F::KIND.needs_escape())])?;
            let writer = SectionWriter { is_in_plain: writer.is_in_plain && is_plain, ..*writer };
            plan.write(&writer, &mut body, arena).map(|()| (body.len(), F::KIND))
        });
        let (len, _) = self.contest.winner().filter(|_| has_won)?;
        self.left = writer.budget.get();
        if writer.effort.compares_all_forms {
            return (F::KIND == Kind::Run).then_some(());
        }
        let covered = plan.covers(writer, self.analysis);
        self.forms = self.forms.without(covered);
        self.has_met_plain |= is_plain || !covered.is_empty();
        let is_over = !writer.is_in_plain
            || match is_plain {
                true => !declared::<F>().leans_on_models(writer.section_forms),
                false => self.is_below_plain_forms(len),
            };
        if is_over {
            // A rival needs a buffer of its own, which only a body inside no model has.
            self.forms =
                self.forms.within(if writer.is_in_plain { plan.rivals() } else { Kinds::NONE });
        }
        self.forms.is_empty().then_some(())
    }
}

impl Turns<'_, '_> {
    /// A quick test, which spares the other forms their plans wherever a model does well.
    fn is_below_plain_forms(&mut self, len: usize) -> bool {
        let writer = self.writer;
        // A code spends a bit on each pair at least.
        let in_pairs = writer.data.len() as f32 / 16.0;
        writer.forms.within(entropy::KINDS).is_empty()
            || len as f32
                <= TOLERATED
                    * self.analysis.stats(writer).least_plain_bytes(writer).unwrap_or(in_pairs)
    }
}

#[cfg(test)]
mod tests;
