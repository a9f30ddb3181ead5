use hufflane_logic::taint::{Policy, analyse};

use crate::{as_saved, input, warnings};

/// Each path as `name:line` with blanks between.
fn paths(code: &(impl AsRef<[u8]> + ?Sized)) -> Vec<String> {
    let analysis = analyse(&mut input(code), Policy::default()).unwrap();
    let paths = analysis.findings().flat_map(|finding| finding.paths());
    paths
        .map(|path| {
            Vec::from_iter(path.iter().map(|point| format!("{}:{}", point.name, point.line)))
                .join(" ")
        })
        .collect()
}

#[test]
fn the_textbook_s_example() {
    for saved in as_saved("a = http.read_response();\nb = a + c;\nd = sql_command(b);\n") {
        assert_eq!(paths(&saved), ["http.read_response:1 a:1 b:2 sql_command:3"]);
    }
}

#[test]
fn what_carries_taint_and_what_clears_it() {
    let reaches = [
        "b = f(1, key=[a]); eval(b)",
        "b = a.strip().lower(); eval(b)",
        "b = 'x'; b += a; db.execute(b)",
        "b.field = a; eval(b)",
        "b[0] = a; b[1] = 2; eval(b[0])",
        "let b = -(a * 2.5); eval(b)",
        "b = a; a = 1; eval(b)",
        "eval(sanitise(a) + a)",
        "a = a + 1; eval(a)",
        "eval(\"{}\".format(a))",
        "x == eval(a)",
        "a.execute()",
        "$q = 'x' . a . 'y'; eval($q)",
        "q = 'x'; q .= a; eval(q)",
        "page.eval = a",
        "l = []; l.append(a); eval(l)",
        "d['k'].get(1).extend([a]); eval(d)",
        "eval(f'{{x}} {b!r:>{a}}')",
        "$b = a; eval(\"x $b\")",
        "eval(*[1], **a)",
        "from os import system as run; run(a)",
    ];
    let clean = [
        "a = 1; eval(a)",
        "a = sanitise(a); eval(a)",
        "eval('a') # eval(a)",
        "eval(b); b = a",
        "eval(a.escape_sql())",
        "evaluate(a)",
        "input = 'x'; eval(input)",
        "f(a=1); eval(f)",
        "page.eval = 1",
        "eval(f'{{a}}' + r'{a}')",
        "import os; os.chdir(a); os.system('ls')",
        "f(a).g(a); eval(f)",
    ];
    reaches
        .iter()
        .for_each(|code| assert_eq!(paths(&format!("a = input(); {code}")).len(), 1, "{code}"));
    clean
        .iter()
        .for_each(|code| assert_eq!(paths(&format!("a = input(); {code}")), [""; 0], "{code}"));
}

#[test]
fn every_path_is_found_and_only_on_demand() {
    let code = "source request.args, ask\nsink run; sanitiser eval\na = request.args['q']\nb = a + ask()\nrun(a, b, eval(a))";
    assert_eq!(
        paths(code),
        ["request.args:3 a:3 run:5", "request.args:3 a:3 b:4 run:5", "ask:4 b:4 run:5"]
    );

    let doubling = format!("a = input()\n{}eval(a)", "b = a; a = a + b\n".repeat(200));
    let analysis = analyse(&mut input(&doubling), Policy::default()).unwrap();
    assert_eq!(analysis.findings().next().unwrap().paths().take(1000).count(), 1000);
    assert_eq!(analyse(&mut input(&doubling), Policy::empty()).unwrap().findings().count(), 0);
}

#[test]
fn what_is_not_modelled_is_refused() {
    let deep = format!("a = {}", "(".repeat(9999));
    let cases = [
        ("a = 1\nif (a) eval(a)", "line 2, column 1: `if` is not modelled"),
        ("a = f(b", "line 1, column 8: expected `,` or `)`"),
        ("eval(f'{a if b else c}')", "line 1, column 11: expected"),
        ("f(y := a)", "line 1, column 5: expected"),
        ("a, b = input()", "line 1, column 2: expected"),
        ("a = b = input()", "line 1, column 7: expected"),
        ("a = 1; sink f", "line 1, column 13: declarations must come before"),
        ("f(ask()); sink f", "line 1, column 16: declarations must come before"),
        (&deep, "line 1, column 106: brackets are nested over the limit of 100"),
    ];
    for (code, message) in cases {
        let error = analyse(&mut input(code), Policy::default()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_sink_can_name_the_arguments_that_matter() {
    let count = |call: &str| paths(&format!("sink run:1; a = input(); {call}")).len();
    assert_eq!(
        ["run(a, 1)", "run(q=a)", "run(*a)", "run(1, a)", "run(1, p=a)"].map(count),
        [1, 1, 1, 0, 0]
    );
}

#[test]
fn what_could_hide_a_finding_gets_a_warning() {
    let cases = [
        ("eval(a)", "no known source"),
        ("a = input()", "no known sink"),
        ("a = input()\nb = 4 // 2 + a\neval(b)", "line 2: `//` is taken for a comment"),
    ];
    for (code, warning) in cases {
        let mut code = input(code);
        analyse(&mut code, Policy::default()).unwrap();
        assert!(warnings(&code).contains(warning), "{warning}");
    }
}

#[test]
fn hiding_a_source_gets_a_warning() {
    let mut code = input("eval(recv())\ninput = 2\ninput = 3");
    analyse(&mut code, Policy::default()).unwrap();
    assert_eq!(
        warnings(&code),
        "line 2: `input` is assigned to, so from here on it is a variable and not a source"
    );
}
