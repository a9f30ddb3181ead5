//! Variables, literals and formulas.

use std::fmt;
use std::ops::Not;

use crate::lists::Lists;

/// A variable, numbered from 1 as in DIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(super) u32);

impl Variable {
    /// The highest number.
    pub const MAX: u32 = i32::MAX as u32;

    /// `None` for 0 and above [`MAX`](Self::MAX).
    pub fn new(number: u32) -> Option<Self> {
        (1..=Self::MAX).contains(&number).then(|| Self(number - 1))
    }

    /// Its number.
    pub fn number(self) -> u32 {
        self.0 + 1
    }

    /// The literal that says it has this value.
    pub fn is(self, value: bool) -> Literal {
        Literal(2 * self.0 + u32::from(!value))
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable or, with `!`, its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(pub(super) u32);

impl Literal {
    /// `k` is variable k and `-k` its negation. `None` for 0 and `i32::MIN`.
    pub fn from_dimacs(number: i32) -> Option<Self> {
        Variable::new(number.unsigned_abs()).map(|variable| variable.is(number > 0))
    }

    /// Its number in DIMACS.
    pub fn to_dimacs(self) -> i32 {
        let number = self.variable().number() as i32;
        if self.is_positive() { number } else { -number }
    }

    /// Its variable.
    pub fn variable(self) -> Variable {
        Variable(self.0 / 2)
    }

    /// Whether it says that the variable is true.
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(f)
    }
}

/// Clauses, numbered from 0, and what a file said about them.
///
/// Memory follows the clauses, however high their variables' numbers are.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub(super) clauses: Lists<Literal>,
    pub(super) highest_variable: u32,
    /// The clauses that are not on the line after their predecessor's, with their lines.
    line_jumps: Vec<(u32, u64)>,
    pub(super) names: Option<Vec<Box<str>>>,
}

impl Formula {
    /// The most literals in a formula, and the most clauses.
    pub const MAX_SIZE: usize = 1 << 29;

    /// A formula with no clauses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the clause "one of these holds", and returns its index.
    ///
    /// # Panics
    /// If the formula grows past [`MAX_SIZE`](Self::MAX_SIZE).
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) -> usize {
        let mut highest = self.highest_variable;
        self.clauses.push(
            literals
                .into_iter()
                .inspect(|literal| highest = highest.max(literal.variable().number())),
        );
        self.highest_variable = highest;
        assert!(self.has_room_for(0), "a formula has at most 2^29 literals and clauses");
        self.len() - 1
    }

    fn has_room_for(&self, more: usize) -> bool {
        self.literal_count().max(self.len()) + more <= Self::MAX_SIZE
    }

    /// Adds a clause that starts on `line` of a file.
    #[inline]
    pub(super) fn add_read(&mut self, literals: &[Literal], line: u64) -> Result<(), String> {
        if !self.has_room_for(literals.len().max(1)) {
            return Err(format!(
                "the formula is over the limit of {} literals or clauses",
                Self::MAX_SIZE
            ));
        }
        let clause = self.add_clause(literals.iter().copied()) as u32;
        if self
            .line_jumps
            .last()
            .is_none_or(|&(from, first)| first + u64::from(clause - from) != line)
        {
            self.line_jumps.push((clause, line));
        }
        Ok(())
    }

    /// Ends the part that came from a file.
    pub(super) fn end_of_file(mut self) -> Self {
        self.line_jumps.push((self.len() as u32, 0));
        self
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    /// Whether there are no clauses.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of literals in all clauses.
    pub fn literal_count(&self) -> usize {
        self.clauses.items().len()
    }

    /// The highest number of a variable that was used or declared, or 0.
    pub fn highest_variable(&self) -> u32 {
        self.highest_variable
    }

    /// The clause with this index.
    pub fn clause(&self, index: usize) -> Option<&[Literal]> {
        (index < self.len()).then(|| &self.clauses[index as u32])
    }

    /// All clauses in order.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Literal]> {
        self.clauses.iter()
    }

    /// The line on which a clause starts, if it came from a file.
    pub fn line(&self, clause: usize) -> Option<u64> {
        let jumps = self.line_jumps.partition_point(|&(from, _)| from as usize <= clause);
        let &(from, line) = self.line_jumps[..jumps].last().filter(|jump| jump.1 > 0)?;
        Some(line + (clause - from as usize) as u64)
    }

    /// The variables' names, in order of number, if the formula came from rules.
    pub fn names(&self) -> Option<&[Box<str>]> {
        self.names.as_deref()
    }

    /// The variable with this name or, if there are no names, this number.
    pub fn variable_named(&self, name: &str) -> Option<Variable> {
        let Some(names) = &self.names else {
            return Variable::new(
                name.parse().ok().filter(|&number| number <= self.highest_variable)?,
            );
        };
        let name = crate::labels::normalised(name);
        names.iter().position(|known| *known == name).map(|index| Variable(index as u32))
    }
}
