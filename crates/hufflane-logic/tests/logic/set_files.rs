use hufflane_logic::input::{Column, ReadErrorKind, Role, Setting};
use hufflane_logic::set_cover::{self, Format};

use crate::set_cover::steps;
use crate::{as_saved, input, warnings};

/// Each set as `label(cost)[elements]`, and the warnings.
fn read(text: &(impl AsRef<[u8]> + ?Sized)) -> (String, String) {
    let mut input = input(text);
    let problem = set_cover::read(&mut input, None)
        .unwrap_or_else(|error| panic!("{error}: {}", String::from_utf8_lossy(text.as_ref())));
    let sets =
        (0..).map_while(|set| problem.instance().set(set).map(|found| (problem.label(set), found)));
    let sets = sets.map(|(label, (cost, members))| {
        format!("{label}({}){members:?}", problem.in_file_units(cost))
    });
    (sets.collect::<Vec<_>>().join(" "), warnings(&input))
}

fn all_give(expected: &str, texts: &[&str]) {
    for text in texts {
        for (sets, warnings) in as_saved(text).iter().map(read) {
            assert_eq!(sets, expected, "{text}");
            assert!(
                warnings.lines().all(|line| line.contains("nothing but the layout")),
                "{warnings}"
            );
        }
    }
}

#[test]
fn the_benchmark_formats_are_told_apart() {
    all_give(
        "1(5)[0] 2(6)[0, 1] 3(7)[1]",
        &[" 2 3\n 5 6 7\n 2\n 1 2\n 2 2 3\n", "2 3\n5 1 1\n6 2 1 2\n7 1 2\n"],
    );
    all_give(
        "1(1)[0] 2(1)[0, 1] 3(1)[0, 1] 9(1)[1]",
        &["9 2\n1 2 3\n2 3 9\n", "c x\np hs 2000000000 2\n1 2 3 \nc y\n2 3 9\n"],
    );
}

#[test]
fn named_sets_as_people_write_them() {
    all_give(
        "north(2.5)[0, 1] far south(1)[1, 2]",
        &[
            "# crews\nnorth (2.5): a b\nfar south: b c  # cheap\n",
            "north(2,5): New York, b\nfar south (1): {b; \"c, d\"}\n",
            "universe: a b c\nnorth (2.5): a\nfar south: b c\nnorth: b\n",
            "set,cost,elements\nnorth,2.5,a b\nfar south,1,\"b,c\"\n",
            "Name;Cost (€);Members;;\nnorth;2,5;a;b;\n;;;;\n\"far south\";1;b;c;\n",
            "Crews,,\n\nSET,ELEMENT,WEIGHT\nnorth,1,2.5\nnorth,2,2.5\nfar south,2,1\nfar south,3,1\n",
            "north (2.5): [a, b]\t# dear\nfar south: (b, c)\n",
            "supplier,cost,products\nnorth,2.5,\"a, b\"\nfar south,1,\"b, c\"\n",
            "elements,cost,set\na b,2.5,north\nb c,1,far south\n",
            ",set,cost,elements\n0,north,2.5,a b\n1,far south,1,b c\n",
        ],
    );
    all_give(
        "s1(1)[0, 1] s2(1)[1, 2]",
        &["s1,a,b\ns2,b,c\n", "set\telements\ns1\t1\t2\ns2\t2\t3\n"],
    );
    all_give("08:00 shift(1)[0, 1]", &["08:00 shift: a b\n"]);
    assert_eq!(read("Set A,item a,name\nSet B,item a,x\n").0, "Set A(1)[0, 1] Set B(1)[0, 2]");
    assert_eq!(
        read("name,elements,notes\ns,a b,old\n"),
        ("s(1)[0, 1]".into(), "the column \"notes\" is not used; `column` gives it a role".into())
    );
    assert!(
        read("s: New York, Rome\nt: New York\n")
            .1
            .starts_with("line 2: this list is cut at its blanks")
    );
    assert!(read("s1,3,a,b\ns2,4,b\n").1.contains("taken for the costs"));
    assert_eq!(
        read("*: a\ns: a b\n"),
        (
            "s(1)[0]".into(),
            "line 1: 1 elements of the sets are not in the universe, and need no cover".into()
        )
    );
}

#[test]
fn any_two_marks_make_a_matrix() {
    all_give("s(1)[0] t(1)[1]", &["a,b,name\nx,,s\n,x,t\n"]);
    for [yes, no] in [
        ["1.0", "0.0"],
        ["✓", ""],
        ["✓", "x"],
        ["x", "o"],
        ["ja", "nein"],
        ["member", ""],
        ["T", "F"],
    ] {
        let table = format!("who,a,b,c\ns,{yes},{yes},{no}\nt,{no},{yes},{yes}\n");
        all_give("s(1)[0, 1] t(1)[1, 2]", &[&table]);
    }
    all_give(
        "s(2)[0, 1] t(1)[1, 2]",
        &["{\"s\": {\"cost\": 2, \"elements\": [1, 2]},\n\"t\": [2, 3]}\n"],
    );
}

#[test]
fn decimal_costs_sum_exactly_or_give_up_the_proof() {
    let solved = |text| {
        let problem = set_cover::read(&mut input(text), None).unwrap();
        let cover = set_cover::search(problem.instance(), &steps(9)).unwrap();
        (problem.cost(&cover), problem.in_file_units(cover.lower_bound), problem.is_optimal(&cover))
    };
    assert_eq!(solved("a (0.1): x\nb (0.2): y"), (0.3, 0.3, true));
    assert_eq!(solved("a (1e300): x\nb (0): y"), (1e300, 1e300, true));
    let (cost, bound, is_optimal) = solved("a (0.30000000000000004): x\nb (1000): y");
    assert!(cost == 1000.3 && bound <= cost && bound > 1000.29 && !is_optimal);
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let cases = [
        ("universe: a b\ns: a", "line 1: no set covers element \"b\""),
        ("2000000000 1\n1 2 1 3", "no set covers element 2"),
        ("p hs 3 3\n1\n\n2\n", "line 3: no set covers element 2"),
        ("p hs 3 1\n1 4\n", "line 2: expected a vertex from 1 to 3, found 4"),
        ("2 2\n1 x", "line 2: expected a whole number"),
        ("s (-1): a", "line 1: the cost -1 is negative"),
        ("s (1): a\ns (2): b", "line 2: set \"s\" had the cost 1 before"),
        ("s: a\nt: b\noops", "line 3: expected `name: elements`"),
        ("set,cost,elements\ns,,a", "line 2: expected a cost"),
        ("set,a,b,c\ns,x,,Yes\nt,,x,No", "this looks like a matrix"),
        ("s,1,2\nt,2,3", "the second column could be costs or elements"),
        ("set,a,b,c\ns,1,0,0\nt,0,1,0", "line 1: no set covers element \"c\""),
        ("a,b,c\n1,0,1\n1,1,0\n0,1,1", "the rows of this matrix have no names"),
        ("{\"s\": [\"a\", null]}", "at \"s\": expected"),
        (
            "4000000000 4000000000\n1 1",
            "the numbers fit no format\n  as orlib: line 2: the file ends where a cost should be",
        ),
    ];
    for (text, message) in cases {
        let error = set_cover::read(&mut input(text), None).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn numbers_that_fit_two_formats_need_one_named() {
    let text = "1 1\n1 1 1\n";
    assert_eq!(
        set_cover::read(&mut input(text), None).unwrap_err().kind(),
        ReadErrorKind::UnknownFormat
    );
    assert_eq!(set_cover::read(&mut input(text), Some(Format::Rail)).unwrap().instance().sets(), 1);
}

#[test]
fn a_warning_suggests_typed_settings_unless_headings_give_the_roles() {
    let mut doubtful = input("mutant,t1,t2\nm1,1,1\nm2,1,0\n");
    set_cover::read(&mut doubtful, None).unwrap();
    let confirmed = Setting::Columns(vec![(Role::Set, Some(Column::Number(1)))]);
    assert!(doubtful.warnings()[0].settings().eq(&[Setting::Transpose, confirmed]));
    assert_eq!(read("set,t1,t2\nm1,1,1\nm2,1,0\n").1, "");
}

#[test]
fn coverage_as_tools_write_it() {
    all_give(
        "a(1)[0] b(1)[0, 1]",
        &[
            "TN:a\nSF:x.c\nDA:1,1\nDA:2,0\nLH:1\nend_of_record\nTN:b\nSF:x.c\nDA:1,4,Zm9v\nDA:2,1\nend_of_record\n",
            "{\"meta\": {},\n\"files\": {\"x.py\": {\"contexts\": {\"1\": [\"a|run\", \"b|setup\"], \"2\": [\"b|run\"], \"3\": [\"\"]}}}}\n",
        ],
    );
}
