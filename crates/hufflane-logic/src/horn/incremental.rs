//! A solver that takes facts and rules as they come.

use std::borrow::Borrow;
use std::hash::Hash;

use indexmap::IndexSet;

use super::answer::{Answer, Step};
use super::formula::{Formula, Literal, Variable};
use super::propagation::Propagator;

/// Keeps the least model of a growing Horn formula, over atoms of any type: names, numbers, tuples.
///
/// Each addition costs its own length and what it newly forces, so all together take linear time.
/// Facts, rules and constraints are numbered together from 0, and each `add` returns the number.
/// It panics past [`Formula::MAX_SIZE`].
///
/// ```
/// use hufflane_logic::horn::Solver;
///
/// let mut solver = Solver::new();
/// solver.add_rule([1, 2], 3);
/// let never = solver.add_constraint([3]);
/// solver.add_fact(1);
/// assert!(solver.is_satisfiable());
/// solver.add_fact(2);
/// assert_eq!(solver.conflict().unwrap().last().unwrap().rule, never);
/// ```
#[derive(Clone, Debug)]
pub struct Solver<A> {
    atoms: IndexSet<A>,
    formula: Formula,
    propagator: Propagator,
}

/// A fact, rule or constraint whose premises have all been derived.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason<'a, A> {
    /// The number that adding it returned.
    pub rule: usize,
    /// None for a fact.
    pub premises: Vec<&'a A>,
    /// `None` for a constraint.
    pub conclusion: Option<&'a A>,
}

impl<A: Eq + Hash> Solver<A> {
    /// With nothing known.
    pub fn new() -> Self {
        Self { atoms: IndexSet::new(), formula: Formula::new(), propagator: Propagator::default() }
    }

    /// `atom` holds.
    pub fn add_fact(&mut self, atom: A) -> usize {
        self.add([], Some(atom))
    }

    /// If all `premises` hold, so does `conclusion`.
    pub fn add_rule(&mut self, premises: impl IntoIterator<Item = A>, conclusion: A) -> usize {
        self.add(premises, Some(conclusion))
    }

    /// Not all of `atoms` hold.
    pub fn add_constraint(&mut self, atoms: impl IntoIterator<Item = A>) -> usize {
        self.add(atoms, None)
    }

    fn add(&mut self, premises: impl IntoIterator<Item = A>, conclusion: Option<A>) -> usize {
        let signed = premises
            .into_iter()
            .map(|atom| (atom, false))
            .chain(conclusion.map(|atom| (atom, true)));
        let rule = self.formula.add_clause(
            signed.map(|(atom, sign)| Variable(self.atoms.insert_full(atom).0 as u32).is(sign)),
        );
        self.propagator.catch_up(&self.formula);
        rule
    }

    /// Whether no constraint is violated.
    pub fn is_satisfiable(&self) -> bool {
        self.propagator.conflict().is_none()
    }

    /// Whether the facts and rules force `atom`. Constraints have no say in that.
    pub fn is_true<Q: Eq + Hash + ?Sized>(&self, atom: &Q) -> bool
    where
        A: Borrow<Q>,
    {
        self.variable(atom).is_some_and(|variable| self.propagator.is_true(variable))
    }

    /// All atoms that are forced, in the order of their first mention: the least model.
    pub fn true_atoms(&self) -> impl Iterator<Item = &A> {
        self.propagator.true_variables().map(|variable| &self.atoms[variable.index()])
    }

    /// The facts and rules that force `atom`, in order and with none to spare, if it is true.
    pub fn why<Q: Eq + Hash + ?Sized>(&self, atom: &Q) -> Option<Vec<Reason<'_, A>>>
    where
        A: Borrow<Q>,
    {
        Some(self.reasons(self.propagator.why(&self.formula, self.variable(atom)?)?))
    }

    /// Likewise for the first constraint that was violated, which comes last.
    pub fn conflict(&self) -> Option<Vec<Reason<'_, A>>> {
        Some(self.reasons(self.propagator.refutation(&self.formula)?))
    }

    /// All that was added, as clauses. With [`answer`](Self::answer), it is for the checker.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The answer in terms of [`formula`](Self::formula).
    pub fn answer(&self) -> Answer {
        match self.propagator.refutation(&self.formula) {
            Some(steps) => Answer::Unsatisfiable(steps.into_iter().collect()),
            None => Answer::Satisfiable(self.propagator.true_variables().collect()),
        }
    }

    /// The variable that stands for `atom` there, if it was mentioned.
    pub fn variable<Q: Eq + Hash + ?Sized>(&self, atom: &Q) -> Option<Variable>
    where
        A: Borrow<Q>,
    {
        self.atoms.get_index_of(atom).map(|index| Variable(index as u32))
    }

    fn reasons(&self, steps: Vec<Step>) -> Vec<Reason<'_, A>> {
        let atom = |literal: &Literal| -> &A { &self.atoms[literal.variable().index()] };
        let reasons = steps.into_iter().filter_map(Step::clause).map(|rule| {
            let clause = &self.formula.clauses[rule as u32];
            let premises =
                clause.iter().filter(|literal| !literal.is_positive()).map(atom).collect();
            Reason {
                rule,
                premises,
                conclusion: clause.last().filter(|literal| literal.is_positive()).map(atom),
            }
        });
        reasons.collect()
    }
}

impl<A: Eq + Hash> Default for Solver<A> {
    fn default() -> Self {
        Self::new()
    }
}
