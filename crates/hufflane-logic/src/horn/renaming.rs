//! Recognising formulas that are Horn once some variables are negated.
//!
//! Let a variable's value say "keep its sign". A literal then ends up positive just when it is
//! true, and each clause needs at most one true literal: a 2-SAT problem (Lewis, 1978). Forbidding
//! each pair would be quadratic, so a chain of new variables says "one so far" (Aspvall, 1980).

use super::formula::{Formula, Literal, Variable};
use super::two_sat::{Implications, Pair};

/// Puts the distinct literals of `clause` in `distinct`, and says whether it can be false at all.
/// `seen_in` notes for each literal the `number` of the last clause that had it.
fn simplify(
    clause: &[Literal],
    number: u32,
    seen_in: &mut [u32],
    distinct: &mut Vec<Literal>,
) -> bool {
    distinct.clear();
    distinct.extend(
        clause
            .iter()
            .filter(|literal| std::mem::replace(&mut seen_in[literal.index()], number) != number),
    );
    distinct.iter().all(|&literal| seen_in[(!literal).index()] != number)
}

/// Calls `visit` with the index and distinct literals of each clause that is no tautology.
pub(super) fn each_proper_clause(formula: &Formula, mut visit: impl FnMut(usize, &[Literal])) {
    let (mut seen_in, mut distinct) = (vec![0; 2 * formula.highest_variable as usize], Vec::new());
    for (index, clause) in formula.clauses().enumerate() {
        if simplify(clause, index as u32 + 1, &mut seen_in, &mut distinct) {
            visit(index, &distinct);
        }
    }
}

/// For each variable, whether it keeps its sign in a renaming that makes the formula Horn.
pub(super) fn find(formula: &Formula) -> Option<Vec<bool>> {
    let mut pairs: Vec<Pair> = Vec::new();
    let mut variables = formula.highest_variable;
    each_proper_clause(formula, |_, clause| {
        let &[mut one_so_far, ref middle @ .., last] = clause else { return };
        for &literal in middle {
            let one_up_to_here = Variable(variables).is(true);
            variables += 1;
            pairs.extend([
                [!one_so_far, !literal],
                [!one_so_far, one_up_to_here],
                [!literal, one_up_to_here],
            ]);
            one_so_far = one_up_to_here;
        }
        pairs.push([!one_so_far, !last]);
    });
    Implications::new(variables, &pairs).solve().ok()
}
