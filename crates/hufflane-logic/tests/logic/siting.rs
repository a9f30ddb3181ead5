//! Weights, required and forbidden sets, distances and costs of many digits, against brute force.

use fastrand::Rng;
use hufflane_logic::graph::{self, ReadOptions};
use hufflane_logic::set_cover::partial::{self, Goal};
use hufflane_logic::set_cover::{self, Error, Instance, Problem, Question};
use hufflane_logic::vertex_cover::weighted;

use crate::input;
use crate::set_cover::{random_instance, steps};

/// The cost and the covered elements, as bits, of every choice.
fn choices(sets: &[(i128, u32)], required: u32, forbidden: u32) -> Vec<(i128, u32)> {
    let masks =
        (0..1 << sets.len()).filter(|mask| mask & required == required && mask & forbidden == 0);
    masks
        .map(|mask| total(sets, (0..sets.len() as u32).filter(|set| mask >> set & 1 == 1)))
        .collect()
}

fn total(sets: &[(i128, u32)], chosen: impl Iterator<Item = u32>) -> (i128, u32) {
    chosen.map(|set| sets[set as usize]).fold((0, 0), |all, one| (all.0 + one.0, all.1 | one.1))
}

fn weigh(weights: &[i128], bits: u32) -> i128 {
    (0..)
        .zip(weights)
        .filter(|(element, _)| bits >> element & 1 == 1)
        .map(|(_, weight)| weight)
        .sum()
}

fn as_bits(instance: &Instance) -> Vec<(i128, u32)> {
    let sets = (0..).map_while(|set| instance.set(set));
    sets.map(|(cost, members)| (cost.into(), members.iter().map(|member| 1 << member).sum()))
        .collect()
}

#[test]
fn weights_and_rules_give_what_brute_force_gives() {
    let mut rng = Rng::with_seed(1);
    for case in 0..1500 {
        let (elements, sets) = (rng.u32(1..=14), rng.u32(1..=11));
        let mut instance =
            random_instance(&mut rng, elements, sets, 5, [1..=1, 0..=4, 1..=60][case % 3].clone());
        let heaviest = [1, 3, 100, 1 << 45][case % 4];
        let weights = Vec::from_iter((0..elements).map(|_| rng.u64(..=heaviest) >> rng.u32(..3)));
        instance.set_weights(weights.clone()).unwrap();
        let weights = Vec::from_iter(weights.into_iter().map(i128::from));
        let (mut required, mut forbidden) = (0, 0);
        for set in 0..sets {
            match rng.u32(..12) {
                0 => (instance.require(set).unwrap(), required |= 1 << set),
                1 => (instance.forbid(set).unwrap(), forbidden |= 1 << set),
                _ => continue,
            };
        }
        let all = choices(&as_bits(&instance), required, forbidden);
        let cheapest = |wanted: &dyn Fn(u32) -> bool| {
            all.iter().filter(|choice| wanted(choice.1)).map(|choice| choice.0 as u64).min()
        };

        let whole = set_cover::search(&instance, &steps(2000)).ok();
        assert_eq!(
            whole.as_ref().map(|cover| (cover.cost, cover.lower_bound)),
            cheapest(&|bits| bits.count_ones() == elements).map(|cost| (cost, cost))
        );
        whole
            .into_iter()
            .chain(set_cover::greedy(&instance))
            .for_each(|cover| set_cover::check(&instance, &cover).unwrap());

        let (wanted, count) = (rng.u64(..=weigh(&weights, !0) as u64), rng.u32(..=elements));
        let limit = rng.u64(..=all.iter().map(|choice| choice.0 as u64).max().unwrap() / 2);
        let most = all
            .iter()
            .filter(|choice| choice.0 <= limit.into())
            .map(|choice| weigh(&weights, choice.1))
            .max();
        for (goal, cost) in [
            (Goal::AtLeastWeight(wanted), cheapest(&|bits| weigh(&weights, bits) >= wanted.into())),
            (Goal::AtLeast(count), cheapest(&|bits| bits.count_ones() >= count)),
            (
                Goal::Budget(limit),
                most.and_then(|most| cheapest(&|bits| weigh(&weights, bits) >= most)),
            ),
        ] {
            let found = partial::search(&instance, goal, &steps(2000)).ok();
            assert_eq!(found.as_ref().map(|found| found.cost), cost, "case {case}: {goal:?}");
            let Some(found) = found else { continue };
            let (quick, picks) = partial::greedy(&instance, goal).unwrap();
            [&found, &quick]
                .into_iter()
                .for_each(|selection| partial::check(&instance, selection).unwrap());
            assert!(
                found.is_optimal() && quick.weight_bound >= found.covered_weight,
                "case {case}: {found:?}"
            );
            assert_eq!(picks.iter().map(|pick| pick.added).sum::<u32>(), quick.covered);
            match goal {
                Goal::Budget(_) => {
                    assert_eq!(Some(found.covered_weight.into()), most, "case {case}")
                }
                _ => assert!(quick.lower_bound <= found.cost, "case {case}"),
            }
        }
    }
}

#[test]
fn the_checker_knows_the_rules_and_the_weights() {
    let mut instance = Instance::new(2);
    [(1, vec![0, 1]), (5, vec![0])]
        .into_iter()
        .for_each(|(cost, members)| _ = instance.add_set(cost, members).unwrap());
    let cover = set_cover::greedy(&instance).unwrap();
    let (selection, _) = partial::greedy(&instance, Goal::AtLeastWeight(2)).unwrap();
    let [mut requiring, mut forbidding, mut lighter] = [(); 3].map(|()| instance.clone());
    requiring.require(1).unwrap();
    forbidding.forbid(0).unwrap();
    lighter.set_weights([1, 0]).unwrap();
    assert!([&requiring, &forbidding].iter().all(|other| set_cover::check(other, &cover).is_err()));
    assert!(
        [&requiring, &forbidding, &lighter]
            .iter()
            .all(|other| partial::check(other, &selection).is_err())
    );
    assert_eq!(
        (requiring.forbid(1), requiring.require(2)),
        (Err(Error::Contradiction(1)), Err(Error::NoSuchSet(2)))
    );
    assert_eq!(lighter.set_weights([1]), Err(Error::InvalidWeights));
    assert_eq!(partial::greedy(&requiring, Goal::Budget(4)).err(), Some(Error::OverBudget));
}

/// Numbers with all of a float's digits, near ties and "never" among them, and each in units of 1e-18.
fn long_number(rng: &mut Rng, has_giants: bool) -> (String, i128) {
    let value = match rng.u32(..12) {
        0 if has_giants => 1e18,
        1..5 => [0.1, 0.2, 0.1 + 0.2, 0.3, 1.0 / 3.0, 2.0 / 3.0][rng.usize(..6)],
        _ => 0.1 + 3.0 * rng.f64(),
    };
    let text = format!("{value}");
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let exact = format!("{whole}{fraction:0<18}").parse().unwrap();
    (text, exact)
}

#[test]
fn numbers_of_many_digits_give_the_true_optimum_and_no_false_proof() {
    let (mut rng, mut proofs, mut answers) = (Rng::with_seed(2), 0, 0);
    for case in 0..400 {
        let (mut text, mut sets) = (String::from("*: e0 e1 e2 e3 e4 e5\n"), Vec::new());
        for set in 0..8 {
            let ((cost, exact), bits) =
                (long_number(&mut rng, true), (rng.u32(..64) & rng.u32(..64)) | 1 << (set % 6));
            let members = (0..6)
                .filter(|element| bits >> element & 1 == 1)
                .map(|element| format!(" e{element}"));
            text += &format!("s{set} ({cost}):{}\n", String::from_iter(members));
            sets.push((exact, bits));
        }
        let mut problem = set_cover::read(&mut input(&text), None).unwrap();
        let mut weights = vec![10_i128.pow(18); 6];
        if case % 2 == 1 {
            let table: String;
            (table, weights) = (0..6)
                .map(|element| (element, long_number(&mut rng, false)))
                .map(|(element, (text, exact))| (format!("e{element},{text}\n"), exact))
                .unzip();
            problem.read_weights(&mut input(&table)).unwrap();
        }
        let all = choices(&sets, 0, 0);
        let (budget, exact_budget) = long_number(&mut rng, false);
        for question in [
            Question::All,
            Question::Share(2, 3),
            Question::Share(1, 1),
            Question::Budget(budget.parse().unwrap()),
        ] {
            // The lower the better, and `None` for a choice that misses the goal.
            let score = |(cost, bits): (i128, u32)| match question {
                Question::Share(parts, whole) => (weigh(&weights, bits) * whole as i128
                    >= weigh(&weights, 63) * parts as i128)
                    .then_some(cost),
                Question::Budget(_) => (cost <= exact_budget).then(|| -weigh(&weights, bits)),
                _ => (bits == 63).then_some(cost),
            };
            let best = all.iter().copied().filter_map(score).min().unwrap();
            let (answer, coverage) = problem.answer(question, Some(&steps(500))).unwrap();
            let own = score(total(&sets, answer.chosen.iter().copied())).unwrap();
            assert!(own == best || !answer.is_optimal, "case {case}: {question:?}\n{text}");
            assert!(own == best || question != Question::All, "case {case}\n{text}");
            let slack = match coverage.and_then(|coverage| coverage.upper_bound) {
                Some(most) => most + best as f64 / 1e18,
                None => best as f64 / 1e18 - answer.lower_bound,
            };
            assert!(slack >= -1e-15 * (best as f64 / 1e18).abs(), "case {case}: {question:?}");
            (proofs, answers) = (proofs + u32::from(answer.is_optimal), answers + 1);
        }
    }
    assert!(100 * proofs >= 95 * answers, "{proofs} of {answers}");
}

#[test]
fn one_giant_weight_leaves_a_vertex_cover_its_digits() {
    let file = graph::read(&mut input("a b\nb c\nc d\n"), None).unwrap();
    let weights =
        graph::read_vertex_weights(&mut input("a,1e18\nb,4\nc,0.1234567890123456\nd,2\n"), &file)
            .unwrap();
    let answer = weighted::answer(&file.unweighted(), &weights, Some(&steps(100))).unwrap();
    assert_eq!((&answer.chosen[..], answer.is_optimal), (&[1, 2][..], true));
}

fn within(text: &str, reach: f64) -> Problem {
    set_cover::read_within(&mut input(text), reach, ReadOptions::new(None))
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn near_pairs(problem: &Problem) -> Vec<(String, String)> {
    let members =
        |set: u32| problem.instance().set(set).unwrap().1.iter().map(move |&place| (set, place));
    let names =
        |(set, place)| (problem.label(set).to_string(), problem.element_label(place).to_string());
    let mut pairs = Vec::from_iter((0..problem.instance().sets()).flat_map(members).map(names));
    pairs.sort();
    pairs
}

#[test]
fn every_shape_of_distances_gives_the_same_sites() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let (count, reach) = (rng.usize(3..9), f64::from(rng.u32(..12)));
        let places = Vec::from_iter((0..count).map(|_| [0; 2].map(|_| f64::from(rng.u32(..12)))));
        let apart = |a: usize, b: usize| {
            ((places[a][0] - places[b][0]).powi(2) + (places[a][1] - places[b][1]).powi(2)).sqrt()
        };
        let pairs = || (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
        let expected = |sites: usize, prefix: &str| {
            Vec::from_iter(
                pairs()
                    .filter(|&(a, b)| a < sites && apart(a, b) <= reach)
                    .map(|(a, b)| (format!("{prefix}{a}"), format!("t{b}"))),
            )
        };
        let row = |a: usize| String::from_iter((0..count).map(|b| format!(",{}", apart(a, b))));
        let matrix = |sites: usize, prefix: &str| {
            String::from_iter(
                (0..count)
                    .map(|b| format!(",t{b}"))
                    .chain((0..sites).map(|a| format!("\n{prefix}{a}{}", row(a)))),
            )
        };
        let list = |header: &str, prefix: &str, has: &dyn Fn(usize, usize) -> bool| {
            String::from_iter(
                [header.to_owned()].into_iter().chain(
                    pairs()
                        .filter(|&(a, b)| has(a, b))
                        .map(|(a, b)| format!("{prefix}{a},t{b},{}\n", apart(a, b))),
                ),
            )
        };
        let points =
            String::from_iter((0..).zip(&places).map(|(at, [x, y])| format!("t{at},{x},{y},9\n")));
        for text in [
            format!("name,x,y,population\n{points}"),
            matrix(count, "t"),
            list("from,to,km\n", "t", &|a, b| a < b),
            list("site,place,distance\n", "t", &|_, _| true),
        ] {
            assert_eq!(near_pairs(&within(&text, reach)), expected(count, "t"), "{text}");
        }
        for text in [
            matrix(2, "d"),
            list("site,place,distance\n", "d", &|a, _| a < 2),
            list("", "d", &|a, _| a < 2),
            list("clinic,village,walk\n", "d", &|a, _| a < 2),
        ] {
            let problem = within(&text, reach);
            assert_eq!(
                (near_pairs(&problem), problem.instance().elements()),
                (expected(2, "d"), count as u32),
                "{text}"
            );
        }
    }
}

#[test]
fn sites_have_costs_and_a_place_out_of_reach_is_named() {
    for text in [
        "name,lat,lon,cost\na,60,10,$7\nb,60,10.1,$3\n",
        "place,site,km,cost\np,a,5,7\np,b,6,3\n",
        ",p,cost\na,5,7\nb,6,3\n",
    ] {
        assert_eq!(within(text, 6.0).answer(Question::All, None).unwrap().0.cost, 3.0, "{text}");
    }
    let error = within("site,place,km\na,p,1\na,q,7\n", 6.0).check_coverable().unwrap_err();
    assert_eq!(error.to_string(), "line 3: no set covers element \"q\": no site is within 6 of it");
    let unknown = "site,place,km\na,p,-1\nb,p,2\n";
    let read = |options| set_cover::read_within(&mut input(unknown), 6.0, options);
    assert!(read(ReadOptions::new(None)).unwrap_err().to_string().contains("`no_edge(-1)`"));
    assert_eq!(
        near_pairs(&read(ReadOptions::new(None).no_edge(-1.0)).unwrap()),
        [("b".into(), "p".into())]
    );
}

#[test]
fn sites_are_told_from_places_and_from_other_figures() {
    let mut faults = Vec::new();
    for (text, chosen) in [
        ("depot,1,2,3\n1,40,1,9\n2,3,40,3\n3,9,9,80\n", "1 2"),
        ("customer,1,2,3\n1,1,9,9\n2,1,4,9\n3,1,9,2\n", "1"),
        ("site,A,B,C\nS1,1,2,9\nS2,9,9,2\nAverage,4,4,4\n", "S1 S2"),
        ("site,A,B,capacity,fixed_cost\nS1,1,2,3,100\nS2,1,9,9,1\nS3,9,2,9,1\n", "S2 S3"),
        ("town,hospital,minutes\nA,H1,3\nB,H1,4\nA,H2,9\nB,H2,2\n", "H1"),
        ("town,S1,S2\nA,1,9\nB,1,2\nC,1,9\n", "S1"),
        ("site,101,102\nS1,4,9\nS2,9,1\nS3,9,9\n", "S1 S2"),
        ("site,101,102,103\nS1,4,9,1\nS2,9,1,9\n", "S1 S2"),
        ("9 9 1 1 1\n1 2 9 9 9\n", "1 2"),
        ("Store,Zip,Drive\nS1,10001,3\nS2,10001,9\nS1,10002,8\nS2,10002,4\n", "S1 S2"),
        ("from,to,km\nA,A,0\nA,B,3\nB,B,0\nB,C,3\nA,C,6\nC,C,0\n", "B"),
        (",A,B,C,cost\nA,0,2,2,100\nB,2,0,9,1\nC,2,9,,1\n", "B C"),
        ("site,place,km,Fixed Cost\na,p,1,9\na,q,1,\nb,p,1,2\nb,q,1,\n", "b"),
        ("name,easting,northing\nA,0,0\nB,3,0\nC,6,0\n", "B"),
    ] {
        let problem = within(text, 4.0);
        let answer = problem.answer(Question::All, Some(&steps(100))).map(|answer| answer.0.chosen);
        let names = answer.map(|sets| {
            Vec::from_iter(sets.iter().map(|&set| problem.label(set).to_string())).join(" ")
        });
        faults.extend((names.as_deref() != Ok(chosen)).then(|| format!("{text}=> {names:?}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn weights_go_by_the_column_that_names_the_elements() {
    let text = "name,id,x,y,population\nBath,1,0,0,9\nYork,2,50,0,20\n";
    let mut problem = within(text, 4.0);
    problem.read_weights(&mut input(text)).unwrap();
    assert_eq!(problem.answer(Question::Budget(1.0), None).unwrap().1.unwrap().weight, 20.0);
}

#[test]
fn a_giant_budget_still_buys_the_cheapest() {
    let text = "a (1): 2 4\nb (1): 3\nc (3): 0 2 5\nd (1e18): 2 3 5\ne (0.2): 2 3\n";
    let problem = set_cover::read(&mut input(text), None).unwrap();
    assert_eq!(problem.answer(Question::Budget(1e18), Some(&steps(100))).unwrap().0.cost, 4.2);
}
