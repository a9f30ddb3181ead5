//! The greedy algorithm for Horn clauses (Dowling and Gallier, 1984).
//!
//! All variables start false. Each clause counts its premises that are still false, and each
//! variable lists the clauses that wait for it. A variable is set only when a count reaches 0, so
//! what is true is true in every model. Each premise is visited once: the time is linear.
//!
//! On large formulas that time is all cache misses, so they are made few and made to overlap. Counts
//! and values are small enough to stay in the cache. A variable holds the first link of its list
//! itself. All lists that are due are walked side by side, in loops with no branch on what they load.

use std::collections::HashMap;
use std::hint::select_unpredictable;

use super::answer::Step;
use super::formula::{Formula, Literal, Variable};
use crate::cache::preload;

const NONE: u32 = u32::MAX;
/// A count that does not fit in its byte, and is kept in a map.
const MANY: u8 = u8::MAX;
/// Their premises fit in the L1 cache.
const BATCH_CLAUSES: usize = 512;

/// A clause that waits for a variable, and the index of the next such link.
#[derive(Clone, Copy, Debug)]
struct Link {
    clause: u32,
    next: u32,
}

/// Ends every list. It is link 0.
const END: Link = Link { clause: NONE, next: 0 };

#[derive(Clone, Copy, Debug)]
struct State {
    waiting: Link,
    /// The conclusion of the first clause in the list, if that has one, and no other premise.
    shortcut: u32,
    /// The clause that set the variable.
    reason: u32,
}

#[derive(Clone, Copy)]
struct Premise {
    variable: u32,
    clause: u32,
    shortcut: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Propagator {
    variables: Vec<State>,
    is_true: Vec<bool>,
    links: Vec<Link>,
    unmet: Vec<u8>,
    many_unmet: HashMap<u32, u32>,
    /// `NONE` for a constraint.
    conclusions: Vec<u32>,
    /// The links of true variables that are still to be followed.
    due: Vec<Link>,
    /// Clauses with all premises met, each with its conclusion.
    fired: Vec<(u32, u32)>,
    /// The first constraint that was violated.
    conflict: Option<u32>,
}

impl Propagator {
    pub fn is_true(&self, variable: Variable) -> bool {
        self.is_true.get(variable.index()) == Some(&true)
    }

    pub fn true_variables(&self) -> impl Iterator<Item = Variable> {
        (0..self.variables.len() as u32).map(Variable).filter(|&variable| self.is_true(variable))
    }

    pub fn conflict(&self) -> Option<usize> {
        self.conflict.map(|clause| clause as usize)
    }

    /// Adds the clauses of `formula` that are new, and sets all that they force. Each is Horn, or a
    /// tautology. A conflict does not stop it.
    pub fn catch_up(&mut self, formula: &Formula) {
        let variables = formula.highest_variable as usize;
        self.variables.resize(variables, State { waiting: END, shortcut: NONE, reason: NONE });
        self.is_true.resize(variables, false);
        let mut premises = Vec::new();
        for first in (self.unmet.len()..formula.len()).step_by(BATCH_CLAUSES) {
            premises.clear();
            for clause in first..formula.len().min(first + BATCH_CLAUSES) {
                self.count(&formula.clauses[clause as u32], &mut premises);
            }
            self.link(&premises);
        }
        while !(self.fired.is_empty() && self.due.is_empty()) {
            self.set_conclusions();
            self.follow_links();
        }
    }

    /// Gives the next clause its count and conclusion, and lists its premises.
    #[inline]
    fn count(&mut self, literals: &[Literal], premises: &mut Vec<Premise>) {
        let (clause, first) = (self.unmet.len() as u32, premises.len());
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
        premises.truncate(first + unmet);
        if let Some(premise) = premises.get_mut(first) {
            premise.shortcut = select_unpredictable(unmet == 1, conclusion, NONE);
        }
        self.unmet.push(unmet.min(MANY.into()) as u8);
        self.conclusions.push(conclusion);
        if unmet >= MANY.into() {
            self.many_unmet.insert(clause, unmet as u32);
        } else if unmet == 0 && !is_tautology {
            self.fired.push((clause, conclusion));
        }
    }

    /// Puts each premise at the front of its variable's list.
    fn link(&mut self, premises: &[Premise]) {
        preload(
            premises.iter().map(|premise| premise.variable as usize).map(|variable| {
                self.variables[variable].shortcut ^ u32::from(self.is_true[variable])
            }),
        );
        let mut used = self.links.len().max(1);
        self.links.resize(used + premises.len(), END);
        for &Premise { variable, clause, shortcut } in premises {
            if self.is_true[variable as usize] {
                self.due.push(Link { clause, ..END });
                continue;
            }
            let state = &mut self.variables[variable as usize];
            let is_first = state.waiting.clause == NONE;
            self.links[used] = state.waiting;
            state.waiting =
                Link { clause, next: select_unpredictable(is_first, END.next, used as u32) };
            state.shortcut = shortcut;
            used += usize::from(!is_first);
        }
        self.links.truncate(used);
    }

    fn set_conclusions(&mut self) {
        let is_new = |&(_, conclusion): &(u32, u32)| -> bool {
            self.is_true.get(conclusion as usize) != Some(&true)
        };
        preload(self.fired.iter().map(|fired| is_new(fired).into()));
        keep(&mut self.fired, is_new);
        preload(
            self.fired
                .iter()
                .filter_map(|fired| Some(self.variables.get(fired.1 as usize)?.shortcut)),
        );
        let mut next = 0;
        while let Some(&(clause, conclusion)) = self.fired.get(next) {
            next += 1;
            if conclusion == NONE {
                self.conflict.get_or_insert(clause);
            } else if !std::mem::replace(&mut self.is_true[conclusion as usize], true) {
                let state = &mut self.variables[conclusion as usize];
                state.reason = clause;
                if state.shortcut == NONE {
                    self.due.push(state.waiting);
                } else {
                    self.fired.push((state.waiting.clause, state.shortcut));
                    self.due.push(self.links[state.waiting.next as usize]);
                }
            }
        }
        self.fired.clear();
    }

    /// Takes one step along every list that is due.
    fn follow_links(&mut self) {
        keep(&mut self.due, |link| link.clause != NONE);
        preload(self.due.iter().map(|link| {
            self.links[link.next as usize].next ^ u32::from(self.unmet[link.clause as usize])
        }));
        self.fired.resize(self.due.len(), (0, NONE));
        let mut fired = 0;
        for link in &mut self.due {
            let clause = std::mem::replace(link, self.links[link.next as usize]).clause;
            let unmet = &mut self.unmet[clause as usize];
            if *unmet == MANY {
                let many = self.many_unmet.get_mut(&clause).expect("the count is in the map");
                *many -= 1;
                *unmet = (*many).min(MANY.into()) as u8;
            } else {
                *unmet -= 1;
            }
            self.fired[fired].0 = clause;
            fired += usize::from(*unmet == 0);
        }
        self.fired.truncate(fired);
        self.fired
            .iter_mut()
            .for_each(|(clause, conclusion)| *conclusion = self.conclusions[*clause as usize]);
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
            steps.push(match self.conclusions[clause] {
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
