//! What the solver says.

use std::fmt;
use std::io::{self, Write};

use super::formula::{Literal, Variable};

/// The first of these that a formula belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// No clause has two positive literals. The model is the least one.
    Horn,
    /// Horn once some variables are negated throughout.
    RenamableHorn,
    /// No clause has more than two literals.
    TwoSat,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Horn => "horn",
            Self::RenamableHorn => "renamable-horn",
            Self::TwoSat => "2sat",
        })
    }
}

/// Whether a formula can be satisfied, with the evidence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It holds in this model.
    Satisfiable(Model),
    /// These steps lead to a contradiction.
    Unsatisfiable(Refutation),
}

/// The variables that are true; all others are false. It collects from them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model(Vec<Variable>);

impl Model {
    /// The value of `variable`.
    pub fn is_true(&self, variable: Variable) -> bool {
        self.0.binary_search(&variable).is_ok()
    }

    /// The true variables, in order of number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Variable> + DoubleEndedIterator {
        self.0.iter().copied()
    }
}

impl FromIterator<Variable> for Model {
    fn from_iter<I: IntoIterator<Item = Variable>>(variables: I) -> Self {
        let mut variables = Vec::from_iter(variables);
        variables.sort_unstable();
        variables.dedup();
        Self(variables)
    }
}

/// One step of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// All other literals of the clause are false by now, so this one holds.
    Force {
        /// The clause's index.
        clause: usize,
        /// What it forces.
        literal: Literal,
    },
    /// All literals of the clause are false by now. That ends the argument or, after an
    /// assumption, takes back all since then and establishes its opposite.
    Conflict {
        /// The clause's index.
        clause: usize,
    },
    /// Suppose that this holds. Only 2-SAT needs to.
    Assume(Literal),
}

impl Step {
    /// The index of the clause that it uses.
    pub fn clause(self) -> Option<usize> {
        match self {
            Self::Force { clause, .. } | Self::Conflict { clause } => Some(clause),
            Self::Assume(_) => None,
        }
    }

    pub(super) fn map(
        self,
        clause_of: impl Fn(usize) -> usize,
        literal_of: impl Fn(Literal) -> Literal,
    ) -> Self {
        match self {
            Self::Force { clause, literal } => {
                Self::Force { clause: clause_of(clause), literal: literal_of(literal) }
            }
            Self::Conflict { clause } => Self::Conflict { clause: clause_of(clause) },
            Self::Assume(literal) => Self::Assume(literal_of(literal)),
        }
    }
}

/// The clauses that force a contradiction, in order. It collects from steps.
///
/// None is to spare: without any one of them the rest can be satisfied. For 2-SAT, where making
/// sure of that takes quadratic time, this is promised for up to 2,000 clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation(Vec<Step>);

impl Refutation {
    /// The steps. The last is a conflict.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    /// Writes it as a DRAT proof in text form. A checker finds the forced steps again by itself,
    /// so the proof has only what was learnt from assumptions, and the empty clause.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_drat(&self, mut out: impl Write) -> io::Result<()> {
        for step in &self.0 {
            if let &Step::Assume(literal) = step {
                writeln!(out, "{} 0", (!literal).to_dimacs())?;
            }
        }
        writeln!(out, "0")
    }
}

impl FromIterator<Step> for Refutation {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        Self(Vec::from_iter(steps))
    }
}

/// The formula is not Horn, cannot be renamed to Horn, and is not 2-SAT.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NotHorn {
    /// The index of the first clause that is not Horn.
    pub clause: usize,
    /// Its line, if it came from a file.
    pub line: Option<u64>,
    /// Two of its positive literals.
    pub positive: [Variable; 2],
}

impl fmt::Display for NotHorn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        let [first, second] = self.positive.map(Variable::number);
        write!(
            f,
            "clause {} is not Horn, as both {first} and {second} are positive in it; no renaming makes \
             the formula Horn and it is not 2-SAT, so it needs a general SAT solver",
            self.clause + 1
        )
    }
}

impl std::error::Error for NotHorn {}
