use fastrand::Rng;
use hufflane_logic::horn::{self, Answer, Class, Formula, Literal, Solver, Step, Variable, check};

type Clauses = Vec<Vec<i32>>;

fn literal(number: i32) -> Literal {
    Literal::from_dimacs(number).unwrap()
}

fn formula(clauses: &[Vec<i32>]) -> Formula {
    let mut formula = Formula::new();
    clauses.iter().for_each(|clause| _ = formula.add_clause(clause.iter().copied().map(literal)));
    formula
}

const VARIABLES: i32 = 6;

fn holds(literal: i32, assignment: u32) -> bool {
    (assignment >> (literal.abs() - 1) & 1 == 1) == (literal > 0)
}

fn models(clauses: &[Vec<i32>]) -> Vec<u32> {
    (0..1 << VARIABLES)
        .filter(|&bits| clauses.iter().all(|clause| clause.iter().any(|&l| holds(l, bits))))
        .collect()
}

fn class_by_brute_force(clauses: &[Vec<i32>]) -> Option<Class> {
    let proper = clauses.iter().filter(|clause| !clause.iter().any(|l| clause.contains(&-l)));
    let sets: Vec<_> = proper.map(std::collections::BTreeSet::from_iter).collect();
    let is_horn_keeping =
        |bits| sets.iter().all(|set| set.iter().filter(|l| holds(***l, bits)).count() < 2);
    if is_horn_keeping(u32::MAX) {
        Some(Class::Horn)
    } else if (0..1 << VARIABLES).any(is_horn_keeping) {
        Some(Class::RenamableHorn)
    } else {
        sets.iter().all(|set| set.len() <= 2).then_some(Class::TwoSat)
    }
}

fn random_clauses(rng: &mut Rng) -> Clauses {
    let (style, flips) = (rng.u8(..4), rng.u32(..));
    let clauses = (0..rng.usize(..18)).map(|_| {
        let len = if rng.u8(..) == 0 {
            0
        } else if style == 2 {
            1 + (rng.u8(..) > 20) as usize
        } else {
            rng.usize(1..5)
        };
        let head = rng.usize(..=len);
        let literals = (0..len).map(|at| {
            let variable = rng.i32(1..=VARIABLES);
            let is_positive = if style >= 2 {
                rng.bool()
            } else {
                (at == head) ^ (style == 1 && holds(variable, flips))
            };
            if is_positive { variable } else { -variable }
        });
        literals.collect()
    });
    clauses.collect()
}

fn clauses_of(steps: &[Step], clauses: &[Vec<i32>]) -> Clauses {
    let used = std::collections::BTreeSet::from_iter(steps.iter().filter_map(|step| step.clause()));
    used.into_iter().map(|index| clauses[index].clone()).collect()
}

fn is_minimally_unsatisfiable(core: &[Vec<i32>]) -> bool {
    models(core).is_empty()
        && (0..core.len()).all(|at| !models(&[&core[..at], &core[at + 1..]].concat()).is_empty())
}

#[test]
fn classes_answers_and_reasons_agree_with_brute_force() {
    let (mut rng, mut seen) = (Rng::with_seed(1), std::collections::BTreeSet::new());
    for _ in 0..6000 {
        let clauses = random_clauses(&mut rng);
        let (formula, models) = (formula(&clauses), models(&clauses));
        let result = horn::solve(&formula);
        assert_eq!(
            result.as_ref().ok().map(|solution| solution.class()),
            class_by_brute_force(&clauses),
            "{clauses:?}"
        );
        seen.insert((
            result.as_ref().ok().map(|solution| solution.class().to_string()),
            models.is_empty(),
        ));
        let solution = match result {
            Ok(solution) => solution,
            Err(error) => {
                let first = clauses.iter().position(|clause| {
                    class_by_brute_force(std::slice::from_ref(clause)) != Some(Class::Horn)
                });
                assert_eq!(Some(error.clause), first);
                continue;
            }
        };
        check::answer(&formula, solution.answer()).unwrap();
        match solution.answer() {
            Answer::Unsatisfiable(refutation) => assert!(
                is_minimally_unsatisfiable(&clauses_of(refutation.steps(), &clauses)),
                "{clauses:?}"
            ),
            Answer::Satisfiable(model) => {
                let bits = model.iter().map(|variable| 1 << (variable.number() - 1)).sum();
                assert!(models.contains(&bits));
                assert!(
                    solution.class() != Class::Horn
                        || bits == models.iter().fold(u32::MAX, |all, one| all & one)
                );
                for variable in (1..=VARIABLES).map(|number| literal(number).variable()) {
                    let why = solution.why(variable);
                    assert!(
                        solution.class() != Class::Horn || why.is_some() == model.is_true(variable)
                    );
                    let Some(steps) = why else { continue };
                    check::derivation(&formula, &steps, variable).unwrap();
                    assert!(is_minimally_unsatisfiable(
                        &[clauses_of(&steps, &clauses), vec![vec![-(variable.number() as i32)]]]
                            .concat()
                    ));
                }
            }
        }
    }
    // Each class, satisfiable and not; but a model of a 2-SAT formula is a renaming that makes it Horn.
    assert_eq!(seen.len(), 7, "{seen:?}");
}

#[test]
fn adding_clause_by_clause_gives_what_solving_afresh_gives() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let mut solver = Solver::new();
        for number in 0..25 {
            let premises: Vec<u8> = (0..rng.usize(..4)).map(|_| rng.u8(..12)).collect();
            let added = if rng.u8(..10) == 0 {
                solver.add_constraint(premises)
            } else {
                solver.add_rule(premises, rng.u8(..12))
            };
            let (answer, afresh) = (solver.answer(), horn::solve(solver.formula()).unwrap());
            check::answer(solver.formula(), &answer).unwrap();
            assert_eq!(
                (added, solver.is_satisfiable()),
                (number, matches!(afresh.answer(), Answer::Satisfiable(_)))
            );
            assert!(!solver.is_satisfiable() || answer == *afresh.answer());
            assert!((0..12).all(|atom| solver.is_true(&atom)
                == solver.variable(&atom).and_then(|v| afresh.why(v)).is_some()));
        }
    }
}

#[test]
fn the_textbook_s_formulas() {
    let mut solver = Solver::new();
    solver.add_rule(["y", "z", "w"], "x");
    solver.add_rule(["x", "z"], "w");
    solver.add_rule(["x"], "y");
    solver.add_fact("x");
    solver.add_rule(["x", "y"], "w");
    solver.add_constraint(["z"]);
    assert!(solver.is_satisfiable() && solver.true_atoms().eq(&["y", "w", "x"]));
    solver.add_constraint(["x", "y", "w"]);
    let conflict = solver.conflict().unwrap();
    let order: Vec<_> =
        conflict.iter().map(|reason| (reason.rule, reason.conclusion.copied())).collect();
    assert_eq!(order, [(3, Some("x")), (2, Some("y")), (4, Some("w")), (6, None)]);
    assert_eq!(conflict[2].premises, [&"x", &"y"]);

    let second = formula(&[
        vec![-1, -2, 4],
        vec![-3, 2],
        vec![-1, 3],
        vec![-5, -1, 3],
        vec![-2, -6, 5],
        vec![1],
    ]);
    assert_eq!(
        *horn::solve(&second).unwrap().answer(),
        Answer::Satisfiable((1..=4).filter_map(Variable::new).collect())
    );
}

#[test]
fn long_chains_need_no_stack() {
    let chain = |len: i32, ends: &[Vec<i32>]| {
        let mut formula = formula(ends);
        (1..len)
            .rev()
            .for_each(|number| _ = formula.add_clause([literal(-number), literal(number + 1)]));
        formula
    };
    const LONG: i32 = 10_000_000;
    const SHORTER: i32 = 300_000;
    let cases = [
        (chain(LONG, &[vec![1], vec![-LONG]]), Class::Horn),
        (
            chain(SHORTER, &[vec![1], vec![-SHORTER], vec![SHORTER + 1, SHORTER + 2]]),
            Class::RenamableHorn,
        ),
        (chain(SHORTER, &[vec![1, 2], vec![1, -2], vec![-SHORTER, -1]]), Class::TwoSat),
    ];
    for (formula, class) in cases {
        let solution = horn::solve(&formula).unwrap();
        check::answer(&formula, solution.answer()).unwrap();
        assert!(
            matches!(solution.answer(), Answer::Unsatisfiable(refutation) if refutation.steps().len() >= SHORTER as usize)
        );
        assert_eq!(solution.class(), class);
    }
}

#[test]
fn the_checker_refuses_wrong_answers() {
    let formula = formula(&[vec![1], vec![-1, 2], vec![-2, -3]]);
    let force = |clause, number| Step::Force { clause, literal: literal(number) };
    let refused = |answer| check::answer(&formula, &answer).unwrap_err().to_string();
    let steps = |steps: &[Step]| Answer::Unsatisfiable(steps.iter().copied().collect());
    assert_eq!(
        refused(Answer::Satisfiable(Variable::new(1).into_iter().collect())),
        "clause 2 is false in the model"
    );
    assert_eq!(
        refused(steps(&[force(1, 2)])),
        "step 1 uses a clause that could still hold in another way"
    );
    assert!(refused(steps(&[force(0, 1), force(1, 3)])).starts_with("step 2 uses"));
    assert!(
        refused(steps(&[force(0, 1), force(1, 2), Step::Conflict { clause: 2 }]))
            .starts_with("step 3 uses")
    );
    assert_eq!(refused(steps(&[force(9, 1)])), "step 1 names no clause of the formula");
    let under_assumption =
        [Step::Assume(literal(3)), force(0, 1), force(1, 2), Step::Conflict { clause: 2 }];
    assert_eq!(refused(steps(&under_assumption)), "the steps end without a contradiction");
    assert!(
        refused(steps(&[&under_assumption[..], &[Step::Conflict { clause: 2 }]].concat()))
            .starts_with("step 5 uses")
    );
    assert!(check::derivation(&formula, &under_assumption[..1], literal(3).variable()).is_err());
    assert!(check::derivation(&formula, &[force(0, 1)], literal(2).variable()).is_err());
}

#[test]
fn a_rule_waits_for_every_one_of_many_premises() {
    for premises in [254, 255, 256, 1000] {
        let mut solver = Solver::new();
        solver.add_fact(0);
        solver.add_rule(0..premises, -1);
        for atom in 1..premises {
            assert!(!solver.is_true(&-1));
            solver.add_fact(atom);
        }
        assert_eq!(solver.why(&-1).unwrap().len(), premises as usize + 1);
    }
}
