//! Files as people and their tools write them: each gets the right answer, or says why not.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

#[test]
fn each_case_is_right_or_says_what_would_settle_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/tables");
    let cases = std::fs::read_to_string(folder.join("cases.tsv")).unwrap();
    assert!(cases.lines().count() > 40);
    for case in cases.lines().skip(1) {
        let [file, arguments, key, right, must_be] = case.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{case}")
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_hufflane-solve"));
        let output = command
            .args(arguments.split(' '))
            .current_dir(&folder)
            .arg(file)
            .arg("--json")
            .output()
            .unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        if output.status.code() == Some(1) {
            assert!(must_be.contains("refused") && output.stdout.is_empty(), "{case}: {stderr}");
            continue;
        }
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        let value =
            answer[key].as_array().map_or(answer[key].to_string(), |list| list.len().to_string());
        let is_warned = stderr.lines().any(|line| line.contains("warning") && line.contains(" --"));
        assert!(
            value == right || (must_be.contains("warned") && is_warned),
            "{case}: {value} {stderr}"
        );
    }
}
