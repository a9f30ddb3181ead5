//! Weights, required and forbidden sets and distances, through the real `hufflane-solve`.

mod solving;

use serde_json::{Value, json};
use solving::run;

const TOWNS: &str =
    "name,x,y,population\nAyr,0,0,10\nBath,3,4,20\nCork,6,8,5\nDover,50,0,900\nEly,90,0,7.5\n";

fn site(flags: &str) -> (i32, String, String) {
    run(format!("set-cover towns.csv --within 5 {flags}").trim(), &[("towns.csv", TOWNS)])
}

#[test]
fn weights_reach_people_and_not_towns() {
    let answer =
        |flags: &str| serde_json::from_str::<Value>(&site(&format!("{flags} --json")).1).unwrap();
    assert_eq!(answer("--budget 1")["uncovered"], json!(["Dover", "Ely"]));
    let people = answer("--budget 1 --weights towns.csv");
    let keys = ["chosen", "covered", "covered_weight", "total_weight", "upper_bound", "optimal"];
    assert_eq!(
        Value::from_iter(keys.map(|key| people[key].clone())),
        json!([["Dover"], 1, 900, 942.5, 900, true])
    );
    assert_eq!(answer("--at-least 935.1 --weights towns.csv")["cost"], 3);
    assert_eq!(
        answer("--forbid Bath --require Ely")["chosen"],
        json!(["Ayr", "Cork", "Dover", "Ely"])
    );
    let (_, stdout, stderr) = site("--at-least 99% --weights towns.csv");
    assert_eq!(
        stdout,
        "cost 2, lower bound 2: optimal\ncovered 4 of 5, weight 935 of 942.5\n2 chosen:\nBath\nDover\n"
    );
    assert!(stderr.ends_with("1 left uncovered: Ely\n"), "{stderr}");
}

#[test]
fn what_cannot_be_had_is_named() {
    for (flags, status, part) in [
        ("--require bath", 1, "no set is named \"bath\", but one is named \"Bath\""),
        ("--require Ely --forbid Ely", 1, "\"Ely\" is both required and forbidden"),
        ("--forbid Ely", 1, "only forbidden sets cover element \"Ely\""),
        ("--require Ely --budget 0.5", 1, "the required sets alone cost more"),
        (
            "--at-least 943 --weights towns.csv",
            1,
            "a weight of 943 is asked for, and all sets together cover 942.5",
        ),
        ("--at-least 1.5", 2, "whole number"),
        ("--weights towns.csv", 2, "--budget"),
        ("--format orlib", 2, "holds no distances"),
    ] {
        let (found, stdout, stderr) = site(flags);
        assert!(found == status && stdout.is_empty() && stderr.contains(part), "{flags}: {stderr}");
    }
}

#[test]
fn the_flag_that_a_warning_names_settles_it() {
    let files = [
        ("m.csv", "city,A,B,C\nA,0,4,-1\nB,4,0,6\nC,-1,6,0\n"),
        ("e.csv", "from,to,cost\na,b,4\nb,c,-1\na,c,6\n"),
    ];
    for (name, _) in files {
        assert!(run(&format!("mst {name}"), &files).2.contains("--no-edge -1"));
        let (_, stdout, stderr) = run(&format!("mst {name} --no-edge -1"), &files);
        assert!(stdout.starts_with("weight 10,") && !stderr.contains("warning"), "{stderr}");
    }
}

#[test]
fn a_proof_replaces_only_a_proof_unless_it_is_forced() {
    let files = [("f.cnf", "p cnf 1 2\n1 0\n-1 0\n"), ("notes", "1 2 0\n"), ("old", "-1 2 0\n0\n")];
    let status = |flags: &str| run(&format!("horn f.cnf --proof {flags}"), &files).0;
    assert_eq!(["notes", "notes --force", "old", "new"].map(status), [1, 20, 20, 20]);
}
