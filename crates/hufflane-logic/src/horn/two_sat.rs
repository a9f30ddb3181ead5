//! 2-SAT in linear time, by strongly connected components (Aspvall, Plass and Tarjan, 1979).
//!
//! The clause `a or b` is the implications `!a -> b` and `!b -> a`. The formula is unsatisfiable
//! just when some variable and its negation imply each other.

use super::answer::Step;
use super::formula::{Literal, Variable};
use crate::lists::Lists;

/// A clause of one literal has it twice.
pub(super) type Pair = [Literal; 2];

/// Up to here, a refutation is made minimal by trying to do without each clause.
const MOST_CLAUSES_TO_MINIMISE: usize = 2000;
const UNSEEN: u32 = u32::MAX;

/// For each literal, those that it implies, each with the index of the clause that says so.
pub(super) struct Implications(Lists<(u32, u32)>);

impl Implications {
    pub fn new(variables: u32, pairs: &[Pair]) -> Self {
        let edges = pairs
            .iter()
            .zip(0..)
            .flat_map(|(&[a, b], clause)| [((!a).0, (b.0, clause)), ((!b).0, (a.0, clause))]);
        Self(Lists::group(2 * variables as usize, edges))
    }

    /// A value for each variable, or a variable that contradicts itself.
    pub fn solve(&self) -> Result<Vec<bool>, Variable> {
        let component = self.components();
        let values =
            component.as_chunks().0.iter().zip(0..).map(|([positive, negative], variable)| {
                // The literal that comes later among the implications is the safe one to make true.
                if positive == negative { Err(Variable(variable)) } else { Ok(positive > negative) }
            });
        values.collect()
    }

    /// Kosaraju's two searches. Components are numbered in the direction of the implications.
    fn components(&self) -> Vec<u32> {
        let literals = self.0.len();
        let (mut finished, mut is_seen, mut stack) =
            (Vec::with_capacity(literals), vec![false; literals], Vec::new());
        for root in 0..literals as u32 {
            if !std::mem::replace(&mut is_seen[root as usize], true) {
                stack.push((root, 0_u32));
            }
            while let Some((literal, next)) = stack.pop() {
                let Some(&(implied, _)) = self.0[literal].get(next as usize) else {
                    finished.push(literal);
                    continue;
                };
                stack.push((literal, next + 1));
                if !std::mem::replace(&mut is_seen[implied as usize], true) {
                    stack.push((implied, 0));
                }
            }
        }

        // What implies a literal is the negation of what its negation implies.
        let (mut component, mut stack) = (vec![UNSEEN; literals], Vec::new());
        for (&root, number) in finished.iter().rev().zip(0..) {
            stack.push(root);
            while let Some(literal) = stack.pop() {
                if component[literal as usize] == UNSEEN {
                    component[literal as usize] = number;
                    stack.extend(self.0[literal ^ 1].iter().map(|&(implied, _)| implied ^ 1));
                }
            }
        }
        component
    }

    /// The steps from `start`, which implies its own negation, to the nearest conflict.
    fn contradict(&self, start: Literal) -> Vec<Step> {
        let mut cause = vec![(UNSEEN, 0); self.0.len()];
        cause[start.index()] = (start.0, 0);
        let (mut reached, mut next) = (vec![start.0], 0);
        let (conflict, ends) = 'search: loop {
            let literal = reached[next];
            next += 1;
            for &(implied, clause) in &self.0[literal] {
                if cause[implied as usize ^ 1].0 != UNSEEN {
                    break 'search (clause, [literal, implied ^ 1]);
                }
                if cause[implied as usize].0 == UNSEEN {
                    cause[implied as usize] = (literal, clause);
                    reached.push(implied);
                }
            }
        };
        let mut is_needed = vec![false; cause.len()];
        for mut literal in ends {
            while !std::mem::replace(&mut is_needed[literal as usize], true) {
                literal = cause[literal as usize].0;
            }
        }
        let needed = reached[1..].iter().filter(|&&literal| is_needed[literal as usize]);
        let forced = needed.map(|&literal| Step::Force {
            clause: cause[literal as usize].1 as usize,
            literal: Literal(literal),
        });
        forced.chain([Step::Conflict { clause: conflict as usize }]).collect()
    }

    /// Supposes that `variable` is true, finds that it must be false, and refutes that too.
    fn refute(&self, variable: Variable) -> Vec<Step> {
        let assumed = variable.is(true);
        [vec![Step::Assume(assumed)], self.contradict(assumed), self.contradict(!assumed)].concat()
    }
}

/// A value for each variable, or a refutation in the indices of `pairs`.
pub(super) fn solve(variables: u32, pairs: &[Pair]) -> Result<Vec<bool>, Vec<Step>> {
    let implications = Implications::new(variables, pairs);
    let steps = match implications.solve() {
        Ok(values) => return Ok(values),
        Err(variable) => implications.refute(variable),
    };
    let mut core: Vec<usize> = steps.iter().filter_map(|step| step.clause()).collect();
    core.sort_unstable();
    core.dedup();
    Err(if core.len() > MOST_CLAUSES_TO_MINIMISE { steps } else { minimal_refutation(pairs, core) })
}

fn minimal_refutation(pairs: &[Pair], mut core: Vec<usize>) -> Vec<Step> {
    // Numbered afresh, so that each try costs the size of the core and not of the formula.
    let mut variables: Vec<Variable> =
        core.iter().flat_map(|&clause| pairs[clause]).map(Literal::variable).collect();
    variables.sort_unstable();
    variables.dedup();
    let renumber = |literal: Literal| -> Literal {
        Variable(variables.partition_point(|&other| other < literal.variable()) as u32)
            .is(literal.is_positive())
    };
    let mut small: Vec<Pair> = core.iter().map(|&clause| pairs[clause].map(renumber)).collect();
    for at in (0..core.len()).rev() {
        let pair = small.remove(at);
        match Implications::new(variables.len() as u32, &small).solve() {
            Ok(_) => small.insert(at, pair),
            Err(_) => _ = core.remove(at),
        }
    }
    let implications = Implications::new(variables.len() as u32, &small);
    let steps =
        implications.refute(implications.solve().expect_err("the core stays unsatisfiable"));
    let restore = |literal: Literal| -> Literal {
        variables[literal.variable().index()].is(literal.is_positive())
    };
    steps.into_iter().map(|step| step.map(|clause| core[clause], restore)).collect()
}
