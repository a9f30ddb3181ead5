//! The greedy algorithm for Horn clauses (Dowling and Gallier, 1984).
//!
//! All variables start false. Each clause counts its premises that are still false, and each
//! variable lists the clauses that wait for it. A variable is set only when a count reaches 0, so
//! what is true is true in every model. Each premise is visited once: the time is linear.
//!
//! On large formulas that time is all cache misses. So a variable holds the first link of its list
//! itself, a clause with one premise needs no count, and the lists of all variables set in a round
//! are walked side by side, which lets their misses overlap.

use super::{Formula, Literal, Step, Variable};

const NONE: u32 = u32::MAX;

/// A clause that waits for a variable.
#[derive(Clone, Copy, Debug)]
struct Link {
    /// `NONE` in an empty list.
    clause: u32,
    /// The conclusion, if this is the clause's only premise and it has one.
    shortcut: u32,
    next: u32,
}

const NO_LINK: Link = Link { clause: NONE, shortcut: NONE, next: NONE };

#[derive(Clone, Copy, Debug)]
struct State {
    waiting: Link,
    /// The clause that set it, or `NONE` while it is false.
    reason: u32,
}

#[derive(Clone, Copy, Debug)]
struct Counter {
    unmet: u32,
    /// `NONE` for a constraint.
    conclusion: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Propagator {
    variables: Vec<State>,
    links: Vec<Link>,
    counters: Vec<Counter>,
    /// The links that are due, and the clauses with all premises met and their conclusions.
    due: Vec<Link>,
    fired: Vec<(u32, u32)>,
    /// The first constraint that was violated.
    conflict: Option<u32>,
}

impl Propagator {
    /// Makes room for variables up to this number.
    pub fn grow_to(&mut self, variables: u32) {
        self.variables.resize(variables as usize, State { waiting: NO_LINK, reason: NONE });
    }

    pub fn is_true(&self, variable: Variable) -> bool {
        self.variables.get(variable.index()).is_some_and(|state| state.reason != NONE)
    }

    pub fn true_variables(&self) -> impl Iterator<Item = Variable> {
        (0..self.variables.len() as u32).map(Variable).filter(|&variable| self.is_true(variable))
    }

    pub fn conflict(&self) -> Option<usize> {
        self.conflict.map(|clause| clause as usize)
    }

    /// Adds the next clause. It is Horn, or has a premise as one of its conclusions.
    #[inline]
    pub fn add(&mut self, literals: &[Literal]) {
        let clause = self.counters.len() as u32;
        let mut conclusions = literals.iter().filter(|literal| literal.is_positive());
        let conclusion = conclusions.next().map_or(NONE, |literal| literal.variable().0);
        if conclusions.any(|other| other.variable().0 != conclusion) {
            return self.counters.push(Counter { unmet: NONE, conclusion });
        }
        let shortcut = if literals.len() == 2 { conclusion } else { NONE };
        let mut unmet = 0;
        for premise in literals.iter().filter(|literal| !literal.is_positive()) {
            let state = &mut self.variables[premise.variable().index()];
            if state.reason == NONE {
                // Pushed even if empty: a branch on what was just loaded would wait for the miss.
                self.links.push(state.waiting);
                state.waiting = Link { clause, shortcut, next: self.links.len() as u32 - 1 };
                unmet += 1;
            }
        }
        self.counters.push(Counter { unmet, conclusion });
        if unmet == 0 {
            self.fired.push((clause, conclusion));
        }
    }

    /// Sets all that the clauses so far force. A conflict does not stop it.
    pub fn propagate(&mut self) {
        while !(self.fired.is_empty() && self.due.is_empty()) {
            for (clause, conclusion) in self.fired.drain(..) {
                match self.variables.get_mut(conclusion as usize) {
                    None => _ = self.conflict.get_or_insert(clause),
                    Some(state) if state.reason == NONE => {
                        state.reason = clause;
                        self.due.push(state.waiting);
                    }
                    Some(_) => {}
                }
            }
            self.due.retain(|link| link.clause != NONE);
            for link in &self.due {
                if link.shortcut != NONE {
                    self.fired.push((link.clause, link.shortcut));
                    continue;
                }
                let counter = &mut self.counters[link.clause as usize];
                counter.unmet -= 1;
                if counter.unmet == 0 {
                    self.fired.push((link.clause, counter.conclusion));
                }
            }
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
