//! The real `hufflane-solve` binary.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

fn start(arguments: &str, input: &[u8]) -> Child {
    start_with(Command::new(env!("CARGO_BIN_EXE_hufflane-solve")), arguments, input)
}

fn start_with(mut command: Command, arguments: &str, input: &[u8]) -> Child {
    command
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // On wrong usage it ends without reading.
    let _ = child.stdin.take().unwrap().write_all(input);
    child
}

/// Standard output and standard error.
fn run(arguments: &str, input: impl AsRef<[u8]>, status: i32) -> (String, String) {
    let output = start(arguments, input.as_ref()).wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{arguments}: {stderr}");
    (stdout, stderr)
}

fn as_json(arguments: &str, input: impl AsRef<[u8]>, status: i32) -> Value {
    serde_json::from_str(&run(&format!("{arguments} - --json"), input, status).0).unwrap()
}

const SATISFIABLE: &str = "p cnf 4 3\n1 0\n-1 3 0\n-3 -2 0\n";

#[test]
fn dimacs_follows_the_competition_s_convention() {
    assert_eq!(run("horn -", SATISFIABLE, 10).0, "c class horn\ns SATISFIABLE\nv 1 -2 3 -4 0\n");
    assert!(run("horn - --why 3", SATISFIABLE, 10).0.ends_with(
        "c 3 is true, because:\nc   line 2: 1 0  forces 1\nc   line 3: -1 3 0  forces 3\n"
    ));
    let refuted = "c class horn\ns UNSATISFIABLE\nc because:\nc   line 2: 1 0  forces 1\nc   line 4: -1 0  is violated\n";
    assert_eq!(run("horn -", "p cnf 2 3\n1 0\n2 0\n-1 0\n", 20).0, refuted);
    assert!(
        run("horn -", "p cnf 2000000000 1\n1999999999 0\n", 10)
            .0
            .ends_with("left out\nv 1999999999 0\n")
    );

    let long = run("horn -", "p cnf 100 0\n", 10).0;
    let values = long
        .lines()
        .skip(2)
        .flat_map(|line| line.strip_prefix("v ").filter(|_| line.len() <= 78).unwrap().split(' '));
    assert!(values.eq((1..=100).map(|number| format!("-{number}")).chain(["0".into()])));
}

#[test]
fn rules_are_answered_by_name() {
    let rules = "rain\nrain & outside -> \"very wet\"\noutside\ndry -> happy\n";
    let answer = "satisfiable; true in the least model:\n  rain\n  outside\n  \"very wet\"\nhappy is false: no rule for it has all its premises true\n";
    assert_eq!(run("horn - --why happy", rules, 10).0, answer);
    assert_eq!(
        run("horn -", "a\nb\na -> c\nnot c\n", 20).0,
        "unsatisfiable, because:\n  line 1: a\n  line 3: a -> c\n  line 4: c -> false\n"
    );
    let why = json!({"atom": "rain", "steps": [{"clause": 1, "line": 1, "text": "rain", "forces": "rain"}]});
    let expected = json!({"satisfiable": true, "class": "horn", "model": ["rain", "outside", "very wet"], "why": why});
    assert_eq!(as_json("horn --why rain", rules, 10), expected);
    assert!(run("horn - --why snow", rules, 1).1.contains("no atom \"snow\""));
}

#[test]
fn a_proof_is_written_but_never_over_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let [formula, proof] =
        ["f.cnf", "f.drat"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&formula, "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n").unwrap();
    assert!(
        run(&format!("horn {formula} --proof {formula}"), "", 1).1.contains("the input itself")
    );
    assert!(
        run(&format!("horn {formula} --proof {proof}"), "", 20)
            .0
            .contains("is violated, so -1 holds instead")
    );
    assert_eq!(std::fs::read_to_string(proof).unwrap(), "-1 0\n0\n");
}

#[test]
fn compressed_input_is_known_by_its_first_bytes() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    gzip.write_all(SATISFIABLE.as_bytes()).and(xz.write_all(SATISFIABLE.as_bytes())).unwrap();
    for packed in
        [gzip.finish().unwrap(), xz.finish().unwrap(), hufflane::compress(SATISFIABLE.as_bytes())]
    {
        assert_eq!(as_json("horn", &packed, 10)["model"], json!([1, 3]));
        assert_eq!(run("horn -", &packed[..packed.len() - 1], 1).0, "");
    }
}

#[test]
fn taint_prints_each_path() {
    let code = "a = http.read_response();\nb = a + c;\nd = sql_command(b);";
    let paths = "line 3: tainted data reaches sql_command\n  http.read_response (line 1) -> a (line 1) -> b (line 2) -> sql_command (line 3)\n";
    assert_eq!(run("taint -", code, 0).0, paths);
    assert_eq!(as_json("taint --no-defaults", code, 0), json!({"tainted": false, "findings": []}));
    assert!(run("taint - --sink a..b", code, 2).1.contains("expected a name"));
    assert_eq!(
        run("taint - --no-defaults --source read_response() --sink sql_command()", code, 0).0,
        paths
    );
    let report = as_json("taint --source c --max-paths 1", code, 0);
    assert_eq!(
        (&report["findings"][0]["more_paths"], &report["findings"][0]["sink"]["line"]),
        (&json!(true), &json!(3))
    );
}

#[test]
fn covers_and_trees_use_the_file_s_labels() {
    let sets = "all but d (2.5): a b c\nleft (2): a b\nright (2): c d\n";
    assert_eq!(
        as_json("set-cover", sets, 0),
        json!({"cost": 4, "lower_bound": 4, "optimal": true, "chosen": ["left", "right"], "read": "3 sets, 4 elements: a line for each set"})
    );
    assert_eq!(as_json("set-cover --algorithm greedy --format sets", sets, 0)["cost"], 4.5);
    assert_eq!(
        run("set-cover -", sets, 0).0,
        "cost 4, lower bound 4: optimal\n2 chosen:\nleft\nright\n"
    );

    let star = "10 20 1\n30 10 -2\n10 40 9223372036854775807\n40 50 9223372036854775807\n50 60 9223372036854775807\n7 7 1\n";
    assert_eq!(as_json("vertex-cover", star, 0)["chosen"], json!([7, 10, 50]));
    assert_eq!(as_json("vertex-cover --ignore-loops", star, 0)["chosen"], json!([10, 50]));
    assert_eq!(
        as_json("vertex-cover --algorithm greedy --ignore-loops", star, 0)["matching"],
        json!([[10, 20], [40, 50]])
    );
    assert_eq!(
        as_json("vertex-cover --complement", "p edge 4 3\ne 1 2\ne 2 3\ne 1 3\n", 0)["chosen"],
        json!([4])
    );
    let (tree, warning) = run("mst - --json", star, 0);
    assert!(
        tree.starts_with(
            r#"{"weight":27670116110564327420,"components":2,"edges":[[10,20,1],[30,10,-2],"#
        ) && warning.contains("self-loops")
    );
    assert_eq!(
        as_json("mst", "a;b;0,5\nb;c;1\na;c;2", 0),
        json!({"weight": 1.5, "components": 1, "edges": [["a", "b", 0.5], ["b", "c", 1]], "read": "3 vertices, 3 edges: from=1, to=2, weight=3"})
    );
    assert_eq!(as_json("mst", "p td 2000000000 1\n1 2", 0)["components"], 1_999_999_999);
}

#[test]
fn flags_settle_what_a_table_leaves_open() {
    let cases = [
        ("mst", "0 5 9\n5 0 3\n9 3 0\n", "--format matrix", "weight", 8),
        ("mst", "from,to,km,lanes\na,b,4,2\nb,c,2,2\n", "--columns weight=km", "weight", 6),
        ("mst", "0,0.5\n3,4.5\n", "--columns x=1,y=2", "weight", 5),
        ("mst", "x,y,height\n0,0,0\n2,3,6\n", "--columns x=x,y=y,z=height", "weight", 7),
        ("mst", ",0,1,2\n0,1,2,4\n1,2,3,2\n2,1,3,7\n", "--columns from=2,to=3", "weight", 6),
        ("vertex-cover", "a -> b\nc -> d\n", "--columns from=1,to=3", "cost", 2),
        ("vertex-cover", "a likes b\nb likes c\n", "--columns from=1,to=3", "cost", 1),
        (
            "set-cover",
            "name,cost,team,skills\nann,5,red,\"a, b\"\nbo,1,red,a\n",
            "--columns elements=skills",
            "cost",
            5,
        ),
        (
            "set-cover",
            "name,pay,a,b\nann,5,x,x\nbo,2,x,\ncy,2,,x\n",
            "--columns cost=pay",
            "cost",
            4,
        ),
        ("set-cover", "s,1,2\nt,2,3\nu,1\n", "--columns elements=2", "cost", 2),
    ];
    for (problem, table, flags, key, right) in cases {
        let refusal = run(&format!("{problem} -"), table, 1).1;
        assert!(
            refusal.contains("column 2: ") && refusal.contains(flags.split(' ').next().unwrap()),
            "{refusal}"
        );
        assert_eq!(as_json(&format!("{problem} {flags}"), table, 0)[key], right, "{table}");
    }
    assert_eq!(as_json("set-cover --universe U", "U: 1 2\ns: 1\nt: 2\n", 0)["cost"], 2);
    assert_eq!(
        as_json("set-cover --list-separator /", "set,elements\ns,a/b c\nt,b c\n", 0)["cost"],
        1
    );
    assert_eq!(as_json("mst --header --delimiter :", "0:1:2\n1:2:4\n", 0)["weight"], 4);
    assert_eq!(as_json("mst --zero-edges", ",a,b,c\na,0,0,5\nb,0,0,5\nc,5,5,0\n", 0)["weight"], 5);
    assert!(
        run("mst - --columns weight=km", "from,to,w\na,b,1\n", 1)
            .1
            .contains("no column is headed \"km\"")
    );
    assert!(
        run("mst -", "id,x,y\na,1,2\nTotal,1,2\n", 1)
            .1
            .contains("line 3: this row looks like totals")
    );
    assert!(run("mst - --columns set=1", "a,b,1\n", 1).1.contains("has no role set"));
    assert!(run("mst - --header", "p td 2 1\n1 2\n", 1).1.contains("no header row"));
    let said = run("set-cover -", "name,cost,skills\nann,5,\"a, b\"\n", 0).1;
    assert_eq!(
        said,
        "hufflane-solve: standard input: read 1 set, 2 elements: set=name, cost=cost, elements=skills\n"
    );
}

#[test]
fn taint_s_output_is_bounded_and_can_set_the_status() {
    let long = format!("a = input()\n{}", "a = a + 1\neval(a)\n".repeat(8000));
    let (found, _) = run("taint - --fail-on-findings", long, 3);
    assert!(found.len() < 4 << 20 && found.matches("reaches eval").count() == 8000);
    run("taint - --fail-on-findings --sink execute:1", "db.execute('?', [input()])", 0);
    run("taint - --fail-on-findings --format python", "eval(4 // input())", 3);
}

/// Too hard to be proved optimal.
fn hard_graph() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..30_000).map(|_| format!("{} {}\n", rng.u32(..2000), rng.u32(..2000))).collect()
}

#[test]
fn a_seed_with_a_step_limit_repeats() {
    let covers = [1, 1, 2]
        .map(|seed| as_json(&format!("vertex-cover --steps 5000 --seed {seed}"), hard_graph(), 0));
    assert!(covers[0] == covers[1] && covers[0] != covers[2]);
    assert_eq!(as_json("vertex-cover --time-limit 0.05", hard_graph(), 0)["optimal"], false);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_so_far() {
    use rustix::process::{Pid, Signal, kill_process};
    // Whoever runs the tests may have had the signal ignored.
    let mut command = Command::new("env");
    command.args(["--default-signal", env!("CARGO_BIN_EXE_hufflane-solve")]);
    let child =
        start_with(command, "vertex-cover - --json --time-limit 3600", hard_graph().as_bytes());
    let is_caught = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> (Signal::INT.as_raw() - 1) & 1 == 1
    };
    while !is_caught() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    // Two that arrive together are one request, as those of `timeout` are.
    for signal in [Signal::STOP, Signal::INT, Signal::TERM, Signal::CONT] {
        kill_process(Pid::from_child(&child), signal).unwrap();
    }
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success()
            && serde_json::from_slice::<Value>(&output.stdout).unwrap()["cost"].as_u64().unwrap()
                > 1000
    );
}

#[test]
fn bad_input_exits_with_1_and_wrong_usage_with_2() {
    let general = "p cnf 3 3\n-1 0\n1 2 3 0\n-1 -2 -3 0\n";
    assert!(
        run("horn -", general, 1)
            .1
            .starts_with("hufflane-solve: standard input: line 3: clause 2 is not Horn")
    );
    assert!(run("mst -", "3 3\n2 3\n1 3\n1 2\n", 1).1.contains("--format"));
    assert!(
        run("vertex-cover - --complement", "p td 10001 0", 1)
            .1
            .contains("a limit of 10000 vertices")
    );
    assert!(run("mst missing.gr", "", 1).1.contains("missing.gr: "));
    assert!(!run("horn -", "a -> \x1b[2J", 1).1.contains('\x1b'));
    for arguments in [
        "",
        "horn",
        "mst - --format cnf",
        "set-cover - --time-limit nan",
        "set-cover - --algorithm magic",
    ] {
        assert_eq!(run(arguments, "", 2).0, "");
    }
    assert!(
        run("--man", "", 0).0.contains(".TH hufflane-solve")
            && run("--completions fish", "", 0).0.contains("vertex-cover")
    );
}

const STATIONS: &str = "a (2.5): 1 2 3 4\nb (1): 4 5\nc (1): 6\nuniverse: 1 2 3 4 5 6 7\n";

#[test]
fn a_cover_may_leave_elements_out() {
    assert!(run("set-cover -", STATIONS, 1).1.contains("no set covers element"));
    let most = "cost 3.5, lower bound 3.5: optimal\ncovered 5 of 7\n2 chosen:\n";
    assert!(run("set-cover - --at-least 57.2%", STATIONS, 0).0.starts_with(most));
    assert_eq!(as_json("set-cover --at-least 57.1%", STATIONS, 0)["chosen"], json!(["a"]));
    assert!(run("set-cover - --at-least 7", STATIONS, 1).1.contains("all sets together cover 6"));
    let steps = run("set-cover - --at-least 6 --algorithm greedy", STATIONS, 0).0;
    assert!(steps.ends_with("in the order taken:\nb adds 2\na adds 3\nc adds 1\n"), "{steps}");

    let answer = as_json("set-cover --budget 3.49", STATIONS, 0);
    let figures = ["covered", "upper_bound", "cost", "optimal"].map(|key| answer[key].to_string());
    assert_eq!(figures, ["4", "4", "2.5", "true"]);
    assert_eq!(
        as_json("set-cover --budget 3.5 --algorithm greedy", STATIONS, 0)["added"],
        json!([2, 3])
    );
    assert!(
        run("set-cover - --budget 0", STATIONS, 0)
            .0
            .starts_with("covered 0 of 7, upper bound 0: optimal")
    );
    for (text, elements) in [("p hs 2 3\n1\n\n2\n", 3), ("3 1\n5\n1 1\n0\n0\n", 3)] {
        assert_eq!(as_json("set-cover --at-least 1", text, 0)["elements"], elements);
    }
    for wrong in [
        "--at-least 101%",
        "--at-least 1.5",
        "--at-least %",
        "--budget -1",
        "--budget nan",
        "--budget 1 --at-least 1",
    ] {
        run(&format!("set-cover - {wrong}"), STATIONS, 2);
    }
}

#[test]
fn vertex_weights_come_from_the_graph_s_file() {
    let graphml = r#"<graphml><key id="k" for="node" attr.name="cost"><default>1</default></key><graph>
        <node id="1"/><node id="2"><data key="k">2.5</data></node><node id="3"/>
        <edge source="1" target="2"/><edge source="2" target="3"/></graph></graphml>"#;
    let dimacs = "p edge 3 2\nn 2 2.5\ne 1 2\ne 2 3\n";
    for (text, flags) in
        [(dimacs, ""), ("3 2 110\n9 1 2\n9 3 1 3\n9 1 2\n", "--format metis"), (graphml, "")]
    {
        assert_eq!(
            as_json(&format!("vertex-cover --weighted {flags}"), text, 0)["chosen"],
            json!([1, 3])
        );
        let (answer, warnings) = run(&format!("vertex-cover - {flags}"), text, 0);
        assert!(answer.starts_with("cost 1,") && warnings.contains("--weighted"), "{warnings}");
    }
    assert!(
        run("vertex-cover - --weighted", dimacs, 0)
            .1
            .contains("and 1 other; such a vertex weighs 1")
    );
    for (text, message) in [
        ("a,b\n", "--weights"),
        ("p edge 2 1\nn 1 -1\ne 1 2\n", "line 2: the weight -1 is negative"),
        ("p edge 2 1\nn 1 1\nn 1 2\ne 1 2\n", "had the weight 1 on line 2"),
        ("p edge 2 1\nn 3 1\ne 1 2\n", "line 2"),
    ] {
        assert!(run("vertex-cover - --weighted", text, 1).1.contains(message), "{text}");
    }
    let two_each = run("vertex-cover - --weighted --format metis", "2 1 10 2\n1 1 2\n1 1 1\n", 1).1;
    assert!(two_each.contains("2 weights"));
}

#[test]
fn rounded_costs_never_pass_a_budget() {
    for (sets, budget, covered) in [
        (
            "a (9007199254740996): x\nb (1): y\n",
            "9007199254740996",
            "covered 1 of 2, upper bound 2",
        ),
        ("a (0.30000000000000004): x\nb (0.2): y\nc (5): z\n", "0.5", "covered 1 of 3"),
        (
            "a (0.30000000000000004): x\nb (0.2): y\nc (5): z\n",
            "0.5000000000000001",
            "covered 2 of 3",
        ),
        ("a (1e15): x\nb (0.2): y\n", "0", "covered 0 of 2"),
    ] {
        for algorithm in ["greedy", "search"] {
            let arguments = format!("set-cover - --budget {budget} --algorithm {algorithm}");
            let (answer, warnings) = run(&arguments, sets, 0);
            assert!(answer.starts_with(covered), "{arguments}: {answer}");
            assert!(warnings.contains("rounded down to multiples of 1e"));
        }
    }
}

#[test]
fn a_bad_weight_in_a_graph_file_is_named() {
    let graphml = r#"<graphml><key id="w" for="node" attr.name="weight"/><graph>
        <node id="a"><data key="w">1</data></node><node id="b"/><edge source="a" target="b"/>
        </graph></graphml>"#;
    for (format, text, message) in [
        ("graphml", graphml, "no weight is given for vertex \"b\""),
        ("metis", "2 1 10\n2.5 2\n1 1\n", "whole in METIS"),
    ] {
        let errors = run(&format!("vertex-cover - --weighted --format {format}"), text, 1).1;
        assert!(errors.contains(message), "{errors}");
    }
}

#[test]
fn vertex_weights_come_from_a_second_table() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("links.csv");
    std::fs::write(&path, "from,to\nann,bob\nbob,cy\n").unwrap();
    let arguments = format!("vertex-cover {} --weights -", path.display());
    for table in [
        "ann 0.1\nbob 1\ncy 0.2\n",
        "cost;who\n0,1;ann\n1;bob\n0,2;cy\n",
        "age,name,weight\n9,ann,0.1\n0,bob,1\n9,cy,0.2\n",
        "Prices of 2024,\n,\nvertex,weight\nann,0.1\nbob,1\ncy,0.2\n",
        ",age,weight\nann,9,0.1\nbob,0,1\ncy,9,0.2\n",
    ] {
        assert_eq!(
            run(&arguments, table, 0).0,
            "cost 0.3, lower bound 0.3: optimal\n2 chosen:\nann\ncy\n"
        );
    }
    assert!(run(&arguments, "ann,1\nbob,1\ncy,1\ndee,1\n", 0).1.contains("is no vertex"));
    for (table, message) in [
        ("ann,1\nbob,1\n", "no weight is given for vertex"),
        ("ann,1\nbob,x\ncy,1\n", "line 2"),
        ("ann,1,2\nbob,1,2\ncy,1,2\n", "expected two columns"),
        (",who,weight\n0,ann,1\n1,bob,1\n2,cy,1\n", "expected two columns"),
        ("vertex,weight\n,1\n,2\n", "line 2: column 1 names no vertex"),
        ("ann,x\nbob,1\ncy,1\n", "line 1: expected a vertex's weight"),
        ("ann,\nbob,1\ncy,1\n", "line 1: expected a vertex's weight"),
        ("Ann,1\nbob,1\ncy,1\n", "line 1 has \"Ann\", which is no vertex"),
        ("# x\n", "expected two columns"),
        ("", "the input is empty"),
    ] {
        assert!(run(&arguments, table, 1).1.contains(message), "{table}");
    }
}

#[test]
fn a_tree_can_be_the_heaviest() {
    assert_eq!(as_json("mst --maximum", "a,b,1\nb,c,2\na,c,4\n", 0)["weight"], 6);
    assert_eq!(as_json("mst --maximum", "x,y\n0,0\n3,0\n0,4\n", 0)["weight"], 9);
}
