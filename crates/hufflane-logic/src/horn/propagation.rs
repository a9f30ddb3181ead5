//! The greedy algorithm for Horn clauses (Dowling and Gallier, 1984).
//!
//! All variables start false. Each clause counts its premises that are still false, and each
//! variable lists the clauses that wait for it. A variable is set only when a count reaches 0, so
//! what is true is true in every model. Each premise is visited once: the time is linear.
//!
//! On large formulas that time is all cache misses. So a variable holds the first link of its list
//! itself, and the conclusion too if that link has no other premise, the lists of all variables set in a round
//! are walked side by side, which lets their misses overlap.

use std::hint::select_unpredictable;

use super::{Formula, Literal, Step, Variable};

const NONE: u32 = u32::MAX;

/// A clause that waits for a variable.
#[derive(Clone, Copy, Debug)]
struct Link {
    /// `NONE` in an empty list.
    clause: u32,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct State {
    waiting: Link,
    /// The conclusion of the first clause in the list, if that has one, and no other premise.
    shortcut: u32,
    /// The clause that set it, or `NONE` while it is false.
    reason: u32,
}

const FALSE: State =
    State { waiting: Link { clause: NONE, next: NONE }, shortcut: NONE, reason: NONE };

#[derive(Clone, Copy, Debug)]
struct Counter {
    unmet: u32,
    /// `NONE` for a constraint.
    conclusion: u32,
}

#[derive(Clone, Copy)]
struct Premise {
    variable: u32,
    clause: u32,
    shortcut: u32,
}

/// Their premises fit in the L1 cache.
const BATCH_CLAUSES: usize = 512;

#[derive(Clone, Debug, Default)]
pub(super) struct Propagator {
    variables: Vec<State>,
    /// The first is the end of a list.
    links: Vec<Link>,
    counters: Vec<Counter>,
    /// The links that are due, and the clauses with all premises met and their conclusions.
    due: Vec<Link>,
    fired: Vec<(u32, u32)>,
    /// The first constraint that was violated.
    conflict: Option<u32>,
}

impl Propagator {
    pub fn is_true(&self, variable: Variable) -> bool {
        self.variables.get(variable.index()).is_some_and(|state| state.reason != NONE)
    }

    pub fn true_variables(&self) -> impl Iterator<Item = Variable> {
        (0..self.variables.len() as u32).map(Variable).filter(|&variable| self.is_true(variable))
    }

    pub fn conflict(&self) -> Option<usize> {
        self.conflict.map(|clause| clause as usize)
    }

    /// Adds the clauses of `formula` that are new, and sets all that they force. Each is Horn, or a
    /// tautology.
    pub fn catch_up(&mut self, formula: &Formula) {
        self.links.resize(self.links.len().max(1), FALSE.waiting);
        self.variables.resize(formula.highest_variable as usize, FALSE);
        let mut premises = Vec::new();
        while self.counters.len() < formula.len() {
            let first = self.counters.len();
            (first..formula.len().min(first + BATCH_CLAUSES))
                .for_each(|clause| self.count(&formula.clauses[clause as u32], &mut premises));
            // No branch here depends on the clause's shape, so the misses overlap.
            for Premise { variable, clause, shortcut } in premises.drain(..) {
                let state = &mut self.variables[variable as usize];
                if state.reason == NONE {
                    self.links.push(state.waiting);
                    (state.waiting, state.shortcut) =
                        (Link { clause, next: self.links.len() as u32 - 1 }, shortcut);
                } else {
                    self.due.push(Link { clause, next: 0 });
                }
            }
        }
        self.propagate();
    }

    /// Gives the next clause its counter, and lists its premises.
    #[inline]
    fn count(&mut self, literals: &[Literal], premises: &mut Vec<Premise>) {
        let (clause, first) = (self.counters.len() as u32, premises.len());
        let (mut conclusion, mut highest, mut kept) = (NONE, 0, first);
        premises.resize(first + literals.len(), Premise { variable: 0, clause, shortcut: NONE });
        for literal in literals {
            let (variable, is_positive) = (literal.variable().0, literal.is_positive());
            premises[kept].variable = variable;
            kept += usize::from(!is_positive);
            conclusion = conclusion.min(select_unpredictable(is_positive, variable, NONE));
            highest = highest.max(select_unpredictable(is_positive, variable, 0));
        }
        // With two conclusions it is a tautology, and must never fire.
        let is_tautology = highest > conclusion;
        let unmet = if is_tautology { 0 } else { kept - first };
        if let Some(premise) = premises.get_mut(first) {
            premise.shortcut = select_unpredictable(unmet == 1, conclusion, NONE);
        }
        premises.truncate(first + unmet);
        self.counters.push(Counter { unmet: unmet as u32, conclusion });
        if unmet == 0 && !is_tautology {
            self.fired.push((clause, conclusion));
        }
    }

    /// Sets all that the clauses so far force. A conflict does not stop it.
    fn propagate(&mut self) {
        while !(self.fired.is_empty() && self.due.is_empty()) {
            // Most conclusions are true already. Dropping those without a branch overlaps the misses.
            let variables = &self.variables;
            keep(&mut self.fired, |&(_, conclusion)| {
                variables.get(conclusion as usize).is_none_or(|state| state.reason == NONE)
            });
            let mut next = 0;
            while let Some(&(clause, conclusion)) = self.fired.get(next) {
                next += 1;
                match self.variables.get_mut(conclusion as usize) {
                    None => _ = self.conflict.get_or_insert(clause),
                    Some(state) if state.reason == NONE => {
                        state.reason = clause;
                        if state.shortcut == NONE {
                            self.due.push(state.waiting);
                        } else {
                            self.fired.push((state.waiting.clause, state.shortcut));
                            self.due.push(self.links[state.waiting.next as usize]);
                        }
                    }
                    Some(_) => {}
                }
            }
            keep(&mut self.due, |link| link.clause != NONE);
            self.fired.resize(self.due.len(), (0, 0));
            let mut fired = 0;
            for link in &self.due {
                let counter = &mut self.counters[link.clause as usize];
                counter.unmet -= 1;
                self.fired[fired] = (link.clause, counter.conclusion);
                fired += usize::from(counter.unmet == 0);
            }
            self.fired.truncate(fired);
            self.due.iter_mut().for_each(|link| *link = self.links[link.next as usize]);
        }
    }

    /// The steps that make `variable` true, if it is.
    pub fn why(&self, formula: &Formula, variable: Variable) -> Option<Vec<Step>> {
        self.is_true(variable).then(|| self.trace(formula, self.variables[variable.index()].reason))
    }

    pub fn refutation(&self, formula: &Formula) -> Option<Vec<Step>> {
        self.conflict.map(|clause| self.trace(formula, clause))
    }

    /// `last`, after the reasons of its premises and of theirs, each once. Every variable has one
    /// reason there, so no step can be left out.
    fn trace(&self, formula: &Formula, last: u32) -> Vec<Step> {
        let (mut steps, mut is_traced) = (Vec::new(), vec![false; self.variables.len()]);
        let mut stack = vec![(last, 0_u32)];
        while let Some((clause, next)) = stack.last_mut() {
            if let Some(&literal) = formula.clauses[*clause].get(*next as usize) {
                *next += 1;
                let premise = literal.variable().index();
                if !literal.is_positive() && !std::mem::replace(&mut is_traced[premise], true) {
                    stack.push((self.variables[premise].reason, 0));
                }
                continue;
            }
            let clause = *clause as usize;
            steps.push(match self.counters[clause].conclusion {
                NONE => Step::Conflict { clause },
                conclusion => Step::Force { clause, literal: Variable(conclusion).is(true) },
            });
            stack.pop();
        }
        steps
    }
}

/// `Vec::retain` without a branch on the test.
#[inline]
fn keep<T: Copy>(items: &mut Vec<T>, is_kept: impl Fn(&T) -> bool) {
    let mut kept = 0;
    for at in 0..items.len() {
        let item = items[at];
        items[kept] = item;
        kept += usize::from(is_kept(&item));
    }
    items.truncate(kept);
}
