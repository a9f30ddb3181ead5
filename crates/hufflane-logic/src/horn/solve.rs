//! Solving a whole formula: finding its class, and translating to and from what that needs.

use std::borrow::Cow;

use super::answer::{Answer, Class, NotHorn, Step};
use super::formula::{Formula, Literal, Variable};
use super::propagation::Propagator;
use super::renaming::{self, each_proper_clause};
use super::two_sat;

/// An answer, and what is needed to give reasons for it.
#[derive(Clone, Debug)]
pub struct Solution<'a> {
    class: Class,
    answer: Answer,
    translation: Translation,
    /// The Horn formula that was solved in the end.
    horn: Option<(Cow<'a, Formula>, Propagator)>,
}

impl Solution<'_> {
    /// Which kind of formula it turned out to be.
    pub fn class(&self) -> Class {
        self.class
    }

    /// The model or the refutation.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// The steps from the facts to `variable` being true, with none to spare.
    ///
    /// `None` if the facts do not lead there. In a Horn formula's least model it is then false; in
    /// the other classes it may be true by choice. A 2-SAT formula has no such steps.
    pub fn why(&self, variable: Variable) -> Option<Vec<Step>> {
        let (formula, propagator) = self.horn.as_ref()?;
        let inner =
            self.translation.inward(variable.is(true)).filter(|inner| inner.is_positive())?;
        Some(self.translation.steps(propagator.why(formula, inner.variable())?).collect())
    }
}

/// Between the caller's literals and those of the formula that is solved.
#[derive(Clone, Debug, Default)]
struct Translation {
    /// The variables that occur, if they had to be numbered afresh.
    originals: Option<Vec<Variable>>,
    /// By the new numbers. Empty if all do.
    keeps_sign: Vec<bool>,
}

impl Translation {
    fn signed(&self, inner: Literal) -> Literal {
        if self.keeps_sign.get(inner.variable().index()) == Some(&false) { !inner } else { inner }
    }

    fn inward(&self, literal: Literal) -> Option<Literal> {
        let Some(originals) = &self.originals else { return Some(self.signed(literal)) };
        Some(
            self.signed(
                Variable(originals.binary_search(&literal.variable()).ok()? as u32)
                    .is(literal.is_positive()),
            ),
        )
    }

    fn outward(&self, inner: Literal) -> Literal {
        let variable = self
            .originals
            .as_ref()
            .map_or(inner.variable(), |originals| originals[inner.variable().index()]);
        variable.is(self.signed(inner).is_positive())
    }

    fn steps(&self, steps: Vec<Step>) -> impl Iterator<Item = Step> {
        steps.into_iter().map(|step| step.map(|clause| clause, |literal| self.outward(literal)))
    }

    fn answer(
        &self,
        variables: u32,
        result: Result<impl Fn(Variable) -> bool, Vec<Step>>,
    ) -> Answer {
        match result {
            Err(steps) => Answer::Unsatisfiable(self.steps(steps).collect()),
            Ok(value_of) => {
                let literals = (0..variables)
                    .map(Variable)
                    .map(|inner| self.outward(inner.is(value_of(inner))));
                Answer::Satisfiable(
                    literals
                        .filter(|literal| literal.is_positive())
                        .map(Literal::variable)
                        .collect(),
                )
            }
        }
    }

    fn apply(&self, formula: &Formula) -> Formula {
        let mut translated = Formula::new();
        for clause in formula.clauses() {
            translated.add_clause(
                clause.iter().map(|&literal| self.inward(literal).expect("the variable occurs")),
            );
        }
        translated
    }
}

/// Solves a Horn, renamable Horn or 2-SAT formula, in time and memory linear in its literals.
/// (If most variable numbers are unused, the used ones are sorted first.)
///
/// # Errors
/// For any other formula.
pub fn solve(original: &Formula) -> Result<Solution<'_>, NotHorn> {
    let mut translation = Translation::default();
    let mut formula = Cow::Borrowed(original);
    if original.highest_variable as usize > original.literal_count() {
        let mut used: Vec<Variable> =
            original.clauses.items().iter().map(|literal| literal.variable()).collect();
        used.sort_unstable();
        used.dedup();
        translation.originals = Some(used);
        formula = Cow::Owned(translation.apply(original));
    }
    let variables = formula.highest_variable;

    let mut class = Class::Horn;
    if let Some((clause, positive)) = first_not_horn(&formula) {
        let Some(keeps_sign) = renaming::find(&formula) else {
            let positive = positive.map(|literal| translation.outward(literal).variable());
            let result = solve_two_sat(&formula).ok_or(NotHorn {
                clause,
                line: original.line(clause),
                positive,
            })?;
            let answer = translation.answer(
                variables,
                result.map(|values| move |variable: Variable| values[variable.index()]),
            );
            return Ok(Solution { class: Class::TwoSat, answer, translation, horn: None });
        };
        (class, translation.keeps_sign) = (Class::RenamableHorn, keeps_sign);
        translation.keeps_sign.truncate(variables as usize);
        formula = Cow::Owned(translation.apply(original));
    }

    let mut propagator = Propagator::default();
    propagator.catch_up(&formula);
    let result =
        propagator.refutation(&formula).map_or(Ok(|variable| propagator.is_true(variable)), Err);
    let answer = translation.answer(variables, result);
    Ok(Solution { class, answer, translation, horn: Some((formula, propagator)) })
}

/// The first clause, tautologies aside, with two positive literals, and those.
fn first_not_horn(formula: &Formula) -> Option<(usize, [Literal; 2])> {
    let count_positive = |clause: &[Literal]| -> usize {
        clause.iter().filter(|literal| literal.is_positive()).count()
    };
    if formula.clauses().all(|clause| count_positive(clause) < 2) {
        return None;
    }
    let mut first = None;
    each_proper_clause(formula, |index, clause| {
        let mut positive = clause.iter().copied().filter(|literal| literal.is_positive());
        first = first.or_else(|| Some((index, [positive.next()?, positive.next()?])));
    });
    first
}

/// `None` if a clause has more than two literals.
fn solve_two_sat(formula: &Formula) -> Option<Result<Vec<bool>, Vec<Step>>> {
    let (mut pairs, mut indices, mut empty, mut is_two_sat) = (Vec::new(), Vec::new(), None, true);
    each_proper_clause(formula, |index, clause| match *clause {
        [] => empty = empty.or(Some(index)),
        [a] | [a, _] => {
            pairs.push([a, clause[clause.len() - 1]]);
            indices.push(index);
        }
        _ => is_two_sat = false,
    });
    is_two_sat.then(|| match empty {
        Some(clause) => Err(vec![Step::Conflict { clause }]),
        None => two_sat::solve(formula.highest_variable, &pairs).map_err(|steps| {
            steps
                .into_iter()
                .map(|step| step.map(|pair| indices[pair], |literal| literal))
                .collect()
        }),
    })
}
