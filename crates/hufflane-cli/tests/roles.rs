//! Saying what a file means, and the doubts that `hufflane-solve` shows where nothing says it.

mod solving;

use serde_json::{Value, json};
use solving::run;

/// The JSON, and standard error.
fn cover(flags: &str, files: &[(&str, &str)]) -> (Value, String) {
    let (status, stdout, stderr) = run(&format!("set-cover {flags} --json"), files);
    assert_eq!(status, 0, "{flags}: {stderr}");
    (serde_json::from_str(&stdout).unwrap(), stderr)
}

fn refusal(flags: &str, files: &[(&str, &str)]) -> String {
    let (status, stdout, stderr) = run(&format!("set-cover {flags}"), files);
    assert!(status == 1 && stdout.is_empty(), "{flags}: {stderr}");
    stderr
}

#[test]
fn roles_that_rest_on_position_get_a_warning_whose_flags_settle_it() {
    for (flags, text, as_written, turned) in [
        ("f", "mutant,t1,t2\nm1,1,1\nm2,1,0\n", "m1", "t1"),
        ("f --within 5", "shop,van,distance\nd1,t1,1\nd1,t2,1\nd2,t1,1\n", "d1", "t1"),
    ] {
        let (answer, stderr) = cover(flags, &[("f", text)]);
        assert_eq!(answer["chosen"], json!([as_written]));
        assert!(stderr.contains("warning") && stderr.contains("--transpose"), "{stderr}");
        let (answer, stderr) = cover(&format!("{flags} --transpose"), &[("f", text)]);
        assert_eq!(answer["chosen"], json!([turned]));
        assert!(!stderr.contains("warning"), "{stderr}");
    }
}

#[test]
fn a_matrix_is_mirrored_only_where_a_whole_triangle_is_empty() {
    let cost = |rows: &str| {
        let text = format!(",A,B,C\n{rows}");
        cover("f --within 5 --no-edge 999 --forbid B --budget 9", &[("f", &text)]).0["covered"]
            .clone()
    };
    assert_eq!(cost("A,0,,\nB,1,0,\nC,9,9,0\n"), 3);
    for none in ["", "inf", "999"] {
        assert_eq!(cost(&format!("A,0,{none},9\nB,1,0,9\nC,9,9,0\n")), 2, "{none}");
    }
}

#[test]
fn places_apart_from_the_sites_are_served_by_the_nearest() {
    let files = [
        ("sites", "name,x,y,cost\nwest,0,0,1\nmiddle,5,0,9\neast,10,0,1\n"),
        ("homes", "home,e,n,beds\na,-1,0,5\nb,4,0,1\nc,6,0,1\nd,11,0,70\n"),
    ];
    let flags = "sites --within 6 --places homes --place-columns name=home,x=e,y=n";
    let served = json!({"a": "west", "b": "west", "c": "east", "d": "east"});
    assert_eq!(cover(flags, &files).0["served_by"], served);
    assert_eq!(cover(&format!("{flags} --times 2"), &files).0["cost"], 11);
    assert!(refusal(&format!("{flags} --times 3"), &files).contains("\"a\" needs 3 sets"));
    let flags = format!("{flags} --budget 1 --weights homes");
    assert!(refusal(&flags, &files).contains("--weight-columns"));
    let (answer, _) = cover(&format!("{flags} --weight-columns name=home,weight=beds"), &files);
    assert_eq!((&answer["chosen"], &answer["covered_weight"]), (&json!(["east"]), &json!(72)));
}

#[test]
fn towns_of_one_name_take_weights_only_from_their_own_file() {
    let files = [
        ("towns", "name,x,y,population\nNewport,0,0,5\nNewport,90,0,700\n"),
        ("other", "name,population\nNewport,700\nNewport,5\n"),
    ];
    let flags = "towns --within 5 --budget 1 --weights";
    assert_eq!(cover(&format!("{flags} towns"), &files).0["chosen"], json!(["Newport (2)"]));
    assert!(refusal(&format!("{flags} other"), &files).contains("Newport"));
}

#[test]
fn coverage_without_tests_or_cut_short_is_refused() {
    let named = "TN:a\nSF:x.c\nDA:1,1\nDA:2,0\nBRDA:1,0,0,1\nend_of_record\nTN:b\nSF:x.c\nDA:1,3\nBRDA:1,0,1,2\n";
    assert!(refusal("f", &[("f", named)]).contains("cut short"));
    assert_eq!(cover("f", &[("f", &format!("{named}end_of_record\n"))]).0["cost"], 2);
    assert!(refusal("f", &[("f", "TN:\nSF:x.c\nDA:1,1\nend_of_record\n")]).contains("--test-name"));
    let bare = r#"{"meta": {}, "files": {"x.py": {"executed_lines": [1]}}}"#;
    assert!(refusal("f", &[("f", bare)]).contains("--show-contexts"));
}

#[test]
fn a_triangle_of_no_edges_gets_a_warning_whose_flag_settles_it() {
    for none in ["inf", "99"] {
        let text = format!(",A,B,C\nA,0,{none},{none}\nB,5,0,{none}\nC,50,5,0\n");
        let flags = "f --within 6 --no-edge 99";
        assert!(cover(flags, &[("f", &text)]).1.contains("--columns set=1"), "{none}");
        assert_eq!(cover(&format!("{flags} --columns set=1"), &[("f", &text)]).0["cost"], 2);
    }
}

#[test]
fn a_matrix_under_two_rows_of_headings_is_refused() {
    for header in ["Area,lang,lang,db\nName", "name,lang,,db\n"] {
        let text = format!("{header},python,rust,sql\nann,x,,x\nbob,,x,\n");
        for flags in ["f", "f --header"] {
            assert!(refusal(flags, &[("f", &text)]).contains("two rows"), "{text}");
        }
    }
}

#[test]
fn a_year_can_head_the_weights() {
    let files = [("sets", "a: x\nb: y\n"), ("weights", "name,2010,2020\nx,5,1\ny,1,7\n")];
    let flags = "sets --budget 1 --weights weights --weight-columns name=name,weight=2020";
    assert_eq!(cover(flags, &files).0["covered_weight"], 7);
}
