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
        json!({"cost": 4, "lower_bound": 4, "optimal": true, "chosen": ["left", "right"]})
    );
    assert_eq!(as_json("set-cover --algorithm greedy --format sets", sets, 0)["cost"], 4.5);
    assert_eq!(
        run("set-cover -", sets, 0).0,
        "cost 4, lower bound 4: optimal\n2 chosen:\nleft\nright\n"
    );

    let star = "10 20 1\n30 10 -2\n10 40 9223372036854775807\n40 50 9223372036854775807\n50 60 9223372036854775807\n7 7 1\n";
    assert_eq!(as_json("vertex-cover", star, 0)["chosen"], json!([10, 50]));
    assert_eq!(
        as_json("vertex-cover --algorithm greedy", star, 0)["matching"],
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
        json!({"weight": 1.5, "components": 1, "edges": [["a", "b", 0.5], ["b", "c", 1]]})
    );
    assert_eq!(as_json("mst", "p td 2000000000 1\n1 2", 0)["components"], 1_999_999_999);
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
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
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
