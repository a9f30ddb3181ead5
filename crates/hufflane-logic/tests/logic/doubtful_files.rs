//! Files that could be taken for something else: each is read rightly, or refused for its real cause.

use hufflane_logic::graph::{self, Content, ReadOptions, Weighted};
use hufflane_logic::set_cover::{self, Question};
use hufflane_logic::spanning_tree;
use hufflane_logic::taint::{self, Policy};

use crate::set_cover::steps;
use crate::{as_saved, input, warnings};

/// The optimum and the warnings, or the error.
type Outcome = Result<(f64, String), String>;

fn cover(name: &str, text: &[u8]) -> Outcome {
    let mut input = input(text).named(name);
    let problem = set_cover::read(&mut input, None).map_err(|error| error.to_string())?;
    Ok((problem.answer(Question::All, Some(&steps(100))).unwrap().0.cost, warnings(&input)))
}

fn tree(name: &str, text: &[u8]) -> Outcome {
    let mut input = input(text).named(name);
    let weight = match graph::read_with(&mut input, ReadOptions::new(None))
        .map_err(|error| error.to_string())?
    {
        Content::Points(file) => file.points().minimum_tree(|_| {}).weight,
        Content::Graph(file) => match file.graph() {
            Weighted::Integers(graph) => spanning_tree::minimum(graph).unwrap().weight as f64,
            Weighted::Floats(graph) => spanning_tree::minimum(graph).unwrap().weight,
            _ => spanning_tree::minimum(&file.unweighted()).unwrap().edges.len() as f64,
        },
        _ => unreachable!(),
    };
    Ok((weight, warnings(&input)))
}

/// Each case has a file's name, its text, its optimum unless it is refused, and a part of what is said.
fn check(solve: fn(&str, &[u8]) -> Outcome, cases: &[(&str, &str, Option<f64>, &str)]) {
    let mut faults = Vec::new();
    for &(name, text, optimum, part) in cases {
        let is_wrong = |outcome: &Outcome| match outcome {
            Ok((value, said)) => {
                optimum != Some(*value)
                    || !said.contains(part)
                    || said.is_empty() != part.is_empty()
            }
            Err(said) => optimum.is_some() || !said.contains(part),
        };
        let wrong = as_saved(text).iter().map(|saved| solve(name, saved)).find(is_wrong);
        faults.extend(wrong.map(|outcome| format!("{text}=> {outcome:?}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn headers_names_and_lists_of_sets() {
    check(
        cover,
        &[
            ("", "employee_id,skill\n1,weld\n2,weld\n", Some(1.0), "`header(false)`"),
            ("", "Source,Target\na,x\nb,y\n", Some(2.0), "taken for a header"),
            ("", "wer,was\na,x\na,y\nb,y\n", Some(1.0), "taken for a header"),
            (
                "",
                "Engineer,Technology\nann,sql\nbob,go\ncy,go\ndi,sql\n",
                Some(2.0),
                "taken for a header",
            ),
            ("", "name,go,sql\nann,H,L\nbob,L,M\n", None, "levels"),
            ("", "s1,x\ns2,y\ns2,z\ns3,z\n", Some(2.0), "taken for the set"),
            (
                "",
                "name,town\nA,San Jose\nB,San Diego\nC,Jose\n",
                Some(3.0),
                "`list_separator(space)`",
            ),
            ("", "name,skills\nA,Go Rust\nB,Rust\n", Some(1.0), "cut at its blanks"),
            ("", "name,tag\na,x|y\na,z\nb,x\nb,y\n", Some(2.0), "part of a name"),
            ("", "a: x|y, z\nb: x|y\nc: x\n", Some(2.0), "part of a name"),
            ("", "a: New York|Oslo\nb: Oslo\nc: New York|Rome\n", Some(2.0), "cut at its bars"),
            ("", "t.py::a[1,2]: p q\nt.py::b[3,4]: q\n", Some(1.0), ""),
            ("", "t.py::a f.py:1\nt.py::b f.py:2\n", None, "expected `name: elements`"),
            (
                "",
                "name,skill,level\nann,go,high\nann,c,high\nbob,go,low\n",
                Some(1.0),
                "\"level\" is not used",
            ),
            ("", "name,cost,Go,C\nann,5,3,0\nbob,3,0,2\n", None, "matrix"),
            ("", "name,Go,C\nann,expert,basic\nbob,,advanced\n", None, "levels"),
            ("x.gmt", "a\tfirst\tg1\tg2\nb\tsecond\tg2\n", Some(1.0), ""),
            ("", "a\thttp://x/a\tg1\tg2\nb\thttp://x/b\tg2\n", Some(1.0), ""),
            ("", "milk bread\nbread eggs milk\n", Some(1.0), ""),
            ("", "3 4\n1 1 1 1\n2 1 2\n", None, "`format(rows)`"),
        ],
    );
}

#[test]
fn money_and_thousands() {
    check(
        cover,
        &[
            ("", "a ($1,200): x\nb ($ 5.50): y\n", Some(1205.5), ""),
            ("", "set;cost;elements\na;1.200 €;x\nb;1.000,50 €;y\n", Some(2200.5), ""),
            (
                "",
                "set,cost,elements\na,\"1,200\",x\nb,\"1,000,000\",y\nc,1 000,z\n",
                Some(1_002_200.0),
                "",
            ),
            ("", "a ($5): x\nb (£5): y\n", None, "one currency"),
            ("", "a (1.200 €): x\n", None, "thousands or a fraction"),
            ("", "a (1,200): x\nb (1,000,000): y\n", None, "different marks"),
            ("", "a (12,34,5): x\n", None, "expected a cost"),
        ],
    );
}

#[test]
fn json_loses_nothing() {
    check(
        cover,
        &[
            (
                "",
                "{\"a\": {\"elements\": [1], \"elements\": [2]}, \"b\": [2], \"c\": [1]}\n",
                Some(1.0),
                "",
            ),
            (
                "",
                "{\"a\": {\"cost\": 1, \"cost\": 2, \"elements\": [1]}}\n",
                None,
                "had the cost 1",
            ),
            ("", "[[1, 0, 0], [0, 1, 1]]\n", None, "row of a matrix"),
            (
                "",
                "[{\"employee\": \"a\", \"skill\": \"x\"}, {\"employee\": \"a\", \"skill\": \"y\"}]\n",
                Some(1.0),
                "",
            ),
            ("", "[[1, 2], [2, 3],\n[3]]\n", Some(2.0), ""),
            ("", "[\n{\"who\": \"a\", \"skills\": [\"x\"], \"cost\": 1e20}]\n", Some(1e20), ""),
            (
                "",
                "{\"set\": \"a\", \"element\": 1}\n{\"set\": \"a\", \"element\": 2}\n",
                Some(1.0),
                "",
            ),
            (
                "",
                "[{\"name\": \"a\", \"salary\": 4, \"elements\": [1]}]\n",
                None,
                "\"salary\" has no role",
            ),
        ],
    );
}

#[test]
fn edges_points_and_matrices() {
    check(
        tree,
        &[
            ("", "x,y,cost\n1,2,5\n2,3,4\n", Some(9.0), "`column(x=1,y=2)`"),
            ("", "x,y,z\n1,2,0\n2,4,2\n", Some(3.0), "`column(from=1,to=2)`"),
            ("", "name,lat1,lon1,lat2,lon2\na,1,2,3,4\nb,5,6,7,8\n", None, "more than one pair"),
            ("", "from_x,from_y,to_x,to_y\n1,2,3,4\n2,1,7,8\n", None, "more than one pair"),
            ("", "from,to,km\na,b,4\nb,c,-999\na,c,5\n", Some(-995.0), "`no_edge(-999)`"),
            ("", "Road distances in km  A B C\nA 0 1 2\nB 1 0 4\nC 2 4 0\n", Some(3.0), ""),
            ("", "2024,A,B,C\nA,0,1,2\nB,1,0,4\nC,2,4,0\n", Some(3.0), ""),
            ("", ",A,B,A\nA,0,1,2\nB,1,0,4\nA,2,4,0\n", Some(3.0), "\"A (2)\""),
            (
                "",
                ",A,B,C\nA,0,1,2\nB,1,0,4o\nC,2,4,0\n",
                None,
                "line 3: expected a weight in column 3, found \"4o\"",
            ),
            ("", ",Ayr,Bath,Cork\nAyr,0,1,2\nBaht,1,0,4\nCork,2,4,0\n", None, "the row \"Baht\""),
            ("", ",A,B,C\nA,0,1,2\nB,1,0,4\n", None, "the column \"C\""),
            ("", "# a\nb 1\nc 2\n# b\nc 3\n", None, "LGL"),
            ("", "a|x b 4\nb c|y 2\nc|y a|x 9\n", Some(6.0), "part of a name"),
            ("", "a|x,b|y,4\nb|y,c|z,2\n", Some(6.0), "part of a name"),
            ("", "New York|Bath|4\nBath|San Jose|2\n", Some(6.0), ""),
            ("", "# edges\n1 2\n# more\n2 3\n", Some(2.0), ""),
            ("", "p edge 3 2\nd 2 L2\nv 0.5 0.5\nx SEED 4\ne 1 2\ne 2 3\n", Some(2.0), ""),
            (
                "",
                "<graphml><key id='w' for='edge'/><graph><edge source='a' target='b'><data key='w'>1&#46;&#x35;</data></edge>\n<o:edge xmlns:o='urn:o' source='b' target='c'/></graph></graphml>\n",
                Some(1.5),
                "",
            ),
        ],
    );
}

#[test]
fn tsplib_in_all_its_kinds() {
    let matrix = |format: &str, numbers: &str| {
        format!(
            "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{numbers}\nEOF\n"
        )
    };
    let points = |kind: &str, rest: &str| {
        format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rest}\n")
    };
    check(
        tree,
        &[
            ("", &matrix("UPPER_ROW", "0 1 8 2 9 7"), Some(8.0), ""),
            ("", &matrix("LOWER_ROW", "0 1 2 8 9 7"), Some(8.0), ""),
            ("", &matrix("LOWER_DIAG_ROW", "0 0 0 1 2 0\n8 9 7 0"), Some(8.0), ""),
            ("", &matrix("LOWER_DIAG_COL", "0 0 1 8 0 2 9 0 7 0"), Some(8.0), ""),
            ("", &matrix("UPPER_ROW", "0 1 8 2"), None, "ends in row 2"),
            // The first two places of burma14 and of att48, whose distances are published.
            ("", &points("GEO", "1 16.47 96.10\n2 16.47 94.44"), Some(153.0), ""),
            ("", &points("ATT", "1 6734 1453\n2 2233 10"), Some(1495.0), ""),
            ("", &points("CEIL_2D", "1 0 0\n2 1 1"), Some(2.0), ""),
            ("", &points("MAN_2D", "1 0 0\n2 1 1"), None, "\"MAN_2D\""),
            (
                "",
                "DIMENSION: 4\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n2 3 -1\n-1\n",
                Some(2.0),
                "",
            ),
        ],
    );
}

#[test]
fn braces_carry_taint_and_are_no_block() {
    let findings = |code: &str| {
        taint::analyse(&mut input(code), Policy::default())
            .map(|analysis| analysis.findings().count())
            .ok()
    };
    assert_eq!(findings("x = {}\nx['k'] = input()\nexec({'a': x, **y})\nexec({1, 2})\n"), Some(1));
    assert_eq!(findings("{ a = input() }\nexec(a)\n"), None);
}
