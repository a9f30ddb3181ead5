//! Sharing a budget among the independent parts of a problem, and between search and proof.

use super::budget::Budget;

/// The work of all parts together: for the first bound, about a tenth of a second; for the first try
/// at a proof; and for a turn of the heuristic.
const FIRST_BOUND: u64 = 50_000_000;
const FIRST_PROOF: u64 = 5_000_000;
const TURN: u64 = 4_000_000;
/// What a part gets, however many others there are.
const LEAST_WORK: u64 = 100_000;

/// A part. Each method works for about `work`.
pub(crate) trait Turns {
    /// Its share of the work is in proportion to this.
    fn size(&self) -> usize;
    /// The best score, and its lower bound.
    fn standing(&self) -> (u64, u64);
    /// Finds a first bound.
    fn bound(&mut self, work: u64, budget: &mut Budget);
    fn prove(&mut self, work: u64, budget: &mut Budget);
    /// Runs the heuristic, and returns the work that the proof should get next.
    fn improve(&mut self, work: u64, budget: &mut Budget) -> u64;
}

/// Works until all parts are solved or the budget ends. Returns the bound of the whole problem, whose
/// score is `offset` more than that of its parts.
pub(crate) fn take_turns<P: Turns>(parts: &mut [P], offset: i64, budget: &mut Budget) -> u64 {
    type Task<P> = fn(&mut P, u64, &mut Budget);
    let turn: Task<P> = |part, work, budget| {
        let share = part.improve(work, budget);
        part.prove(share, budget);
    };
    let opening: [(Task<P>, u64); 2] = [(P::bound, FIRST_BOUND), (P::prove, FIRST_PROOF)];
    let whole = |sum: u64| sum.saturating_add_signed(offset);
    let standings = parts.iter().map(P::standing);
    let (mut score, mut bound) = standings.fold((0, 0), |all, one| (all.0 + one.0, all.1 + one.1));
    let mut open: Vec<&mut P> = parts.iter_mut().collect();
    for (task, work) in opening.into_iter().chain(std::iter::repeat((turn, TURN))) {
        open.retain(|part| part.standing().1 < part.standing().0);
        if open.is_empty() || !budget.spend(0) {
            break;
        }
        let size: u64 = open.iter().map(|part| part.size() as u64).sum();
        for part in &mut open {
            let before = part.standing();
            task(part, (work * part.size() as u64 / size).max(LEAST_WORK), budget);
            let after = part.standing();
            (score, bound) = (score - before.0 + after.0, bound - before.1 + after.1);
            budget.report(whole(score), whole(bound));
            if !budget.spend(0) {
                break;
            }
        }
    }
    whole(bound)
}
