use hufflane_logic::horn::{self, Answer, Formula, check};
use hufflane_logic::input::{Input, ReadErrorKind};

use crate::{as_saved, input, warnings};

fn clauses(formula: &Formula) -> String {
    format!("{:?}", Vec::from_iter(formula.clauses()))
}

/// The clauses and the warnings.
fn read(text: &(impl AsRef<[u8]> + ?Sized)) -> (String, String) {
    let mut input = input(text);
    (clauses(&horn::read(&mut input, None).unwrap()), warnings(&input))
}

fn refusal(text: &(impl AsRef<[u8]> + ?Sized)) -> String {
    Input::new(text.as_ref())
        .and_then(|mut input| horn::read(&mut input, None))
        .unwrap_err()
        .to_string()
}

#[test]
fn dimacs_as_people_have_it() {
    let cases = [
        ("c hello\np  cnf 2  2 \n1\t-2 0\nc between\n\n2\n0\n", ""),
        ("# made by a script\n% and noted\np cnf 2 2\n1 -2 0\n2 0\n", ""),
        ("P CNF 2 2\n+1 -2 0 2 0 c done\n", ""),
        ("p cnf 2 2\n1 -2 0\n2 0\n%\n0\n", ""),
        (
            "p cnf 2 2\n1 -2 0\n2 0\n0\n",
            "line 4: a lone 0 after all declared clauses is not taken for an empty clause",
        ),
        (
            "p cnf 2 2\n1 -2 0\n2\n",
            "line 3: the last clause has no closing 0; the file may be cut short",
        ),
        (
            "p cnf 2 5\n1 -2 0\n2 0\n",
            "the header declares 5 clauses, and the file has 2; it seems cut short",
        ),
        ("p cnf 2 1\n1 -2 0\n2 0\n", "the header declares 1 clauses, and the file has 2"),
        (
            "p cnf 1 2\n1 -2 0\n2 0\n",
            "line 1: the header declares 1 variables, and the file uses number 2",
        ),
        ("p hs 2 2\n1 -2 0\n2 0\n", "line 1: the header says \"hs\", which is read as \"cnf\""),
        ("1 -2 0\n2 0\n", "there is no `p cnf` header"),
    ];
    for (text, warning) in cases {
        as_saved(text).iter().for_each(|saved| {
            assert_eq!(read(saved), ("[[1, -2], [2]]".into(), warning.into()), "{saved:?}")
        });
    }
    assert_eq!(read(b"c caf\xE9\np cnf 0 1\n0\n").0, "[[]]");
    assert_eq!(read("p cnf 1 1\n1 0\n0\n1 0\n").0, "[[1], [], [1]]");
    assert_eq!(read("p cnf 0 0").0, "[]");
}

#[test]
fn bad_dimacs_is_refused_with_its_line() {
    let cases: [(&[u8], &str); 12] = [
        (b" \n", "the input is empty"),
        (b"p cnf 3 3\n1 0\n-1 2", "line 3: clause 2 has no closing 0; the file seems cut short"),
        (b"p cnf 1 1\n1 x 0", "line 2: expected a literal or 0, found \"x\""),
        (b"p cnf 1 1\n1 - 0", "line 2: expected a literal or 0, found \"-\""),
        (b"p cnf 1\n", "line 1: expected the header"),
        (b"p wcnf 1 1\n5 1 0", "line 1: the header says \"wcnf\""),
        (b"p cnf 1 1\np cnf 1 1", "line 2: there is a second header"),
        (b"p cnf 1 2\n1 0\n%\n-1 0", "line 4: there is more after the `%`"),
        (
            b"p cnf 1 1\n-2147483648 0",
            "line 2: a variable's number is over the limit of 2147483647",
        ),
        (b"p cnf 99999999999999999999 1\n", "line 1: a variable's number is over the limit"),
        (b"\x1f\x8b\x08\0", "this is gzip data"),
        (
            &hufflane::compress(b"p cnf 1 1\n1 0\n")[..12],
            "at byte 12: the input ends before the stream does",
        ),
    ];
    cases.iter().for_each(|(text, message)| {
        assert!(refusal(text).starts_with(message), "{}", refusal(text))
    });
}

#[test]
fn lines_are_counted_across_buffers_comments_and_line_ends() {
    let text = format!(
        "p cnf 3 40004\r\n{}c\r\n\r\n1\r\n2 3 0 -1 -2 -3 0\r\n1 -2 3 0\r-1 2 3 0",
        "-1 0\r\n".repeat(40_000)
    );
    for padding in 0..6 {
        let mut formula = horn::read(&mut input(&(" ".repeat(padding) + &text)), None).unwrap();
        let lines = [0, 39_999, 40_000, 40_001, 40_002].map(|clause| formula.line(clause).unwrap());
        assert_eq!(lines, [2, 40_001, 40_004, 40_005, 40_006]);
        assert!(
            horn::solve(&formula)
                .unwrap_err()
                .to_string()
                .starts_with("line 40004: clause 40001 is not Horn, as both 1 and 2")
        );
        let added = formula.add_clause([]);
        assert_eq!(formula.line(added), None);
    }
}

#[test]
fn huge_numbers_cost_nothing() {
    let formula =
        horn::read(&mut input("p cnf 2000000000 2\n2147483647 0\n-2147483647 7 0\n"), None)
            .unwrap();
    let solution = horn::solve(&formula).unwrap();
    check::answer(&formula, solution.answer()).unwrap();
    assert!(
        matches!(solution.answer(), Answer::Satisfiable(model) if model.iter().map(|v| v.number()).eq([7, 2_147_483_647]))
    );
    assert_eq!(solution.why(formula.variable_named("7").unwrap()).unwrap().len(), 2);
}

#[test]
fn the_rule_language() {
    let text = "# facts\nc; -> größe\ntrue → \"two words\"\nc & größe -> x.y, a-b.  // two\nx.y AND c => false\nnot c\n¬(c ∧ 雨)\nc->雨\n";
    for saved in as_saved(text) {
        let formula = horn::read(&mut input(&saved), None).unwrap();
        assert_eq!(
            clauses(&formula),
            "[[1], [2], [3], [-1, -2, 4], [-1, -2, 5], [-4, -1], [-1], [-1, -6], [-1, 6]]"
        );
        assert_eq!(formula.names().unwrap().join("|"), "c|größe|two words|x.y|a-b|雨");
        assert_eq!([1, 3, 4].map(|clause| formula.line(clause)), [2, 4, 4].map(Some));
        assert_eq!(formula.variable_named("gro\u{308}ße").unwrap().number(), 2);
    }
    for rule in ["c -> d", "a-->b", "a⟶b"] {
        assert_eq!(read(rule).0, "[[-1, 2]]", "{rule}");
    }
    assert_eq!(read("⊤→a; a→⊥").0, "[[1], [-1]]");
    assert_eq!(read("7\n7 -> 9").0, "[[1], [-1, 2]]");
}

#[test]
fn errors_in_rules_show_the_line_and_column() {
    assert_eq!(
        refusal("a\nö & -> b"),
        "line 2, column 5: expected a name, found '-'\n  ö & -> b\n      ^"
    );
    let cases = [
        ("a -> b | c", 8, "no \"or\""),
        ("a & not b -> c", 5, "no negation inside"),
        ("not a & b", 7, "expected `;`"),
        ("a b", 3, "expected `&`, `->`"),
        ("a ->", 5, "expected a name, found the end of the line"),
        ("(a & b -> c", 8, "expected `&` or `)`"),
        ("\"a -> b", 1, "not closed"),
        ("b←a", 2, "found '←'"),
        ("a –> b", 3, "found '–'"),
    ];
    for (text, column, message) in cases {
        let error = horn::read(&mut input(text), None).unwrap_err();
        assert!(
            (error.line(), error.column()) == (Some(1), Some(column))
                && error.to_string().contains(message),
            "{error}"
        );
    }
    assert_eq!(
        horn::read(&mut input(b"a\ngr\xF6\xDFe"), None).unwrap_err().kind(),
        ReadErrorKind::Encoding
    );
}

#[test]
fn plain_lines_read_as_lines_with_a_blank_at_the_end_do() {
    let outcome = |text: &str| {
        let mut input = input(text);
        let formula = horn::read(&mut input, None).map_err(|error| error.to_string())?;
        let lines = Vec::from_iter((0..formula.len()).map(|clause| formula.line(clause)));
        Ok::<_, String>((clauses(&formula), lines, warnings(&input)))
    };
    let odd = ["0", "-0", "00", "007", "-", "", "+3", "1-2", "c", "\n", "0\n%", "2147483648"];
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for case in 0..400 {
        let count = if case < 4 { 3000 } else { 12 };
        let mut text = format!("p cnf 2147483647 {}\n", count - case % 3);
        for _ in 0..count {
            for _ in 0..rng.usize(..4) {
                let highest = 10_i32.pow(rng.u32(..10));
                let number = (rng.i32(1..=highest) * [1, -1][rng.usize(..2)]).to_string();
                text +=
                    if case >= 4 && rng.u8(..12) == 0 { rng.choice(odd).unwrap() } else { &number };
                text += " ";
            }
            text += "0\n";
        }
        let expected = outcome(&text.replace('\n', " \n"));
        assert_eq!(outcome(&text), expected, "{text}");
        assert_eq!(outcome(&text.replace('\n', "\r\n")), expected, "{text}");
        refused += usize::from(expected.is_err());
    }
    assert!((50..350).contains(&refused), "{refused}");
}
