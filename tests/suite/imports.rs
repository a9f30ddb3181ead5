//! No file imports itself by way of others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Module = Vec<String>;

/// The code of each module in a folder, without comments and tests.
fn modules(folder: &Path, parent: &[String], found: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = match &name[..] {
            "tests" | "bin" => continue,
            "mod" | "lib" | "main" => parent.to_vec(),
            _ => [parent, &[name]].concat(),
        };
        if path.is_dir() {
            modules(&path, &module, found);
        } else {
            let text = fs::read_to_string(path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            found.insert(module, Vec::from_iter(code).join(" "));
        }
    }
}

/// Each path of two or more names in some code. A list in braces gives one for each of its items.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:*".contains(letter);
    let mut paths = Vec::new();
    for word in code.split(|letter| !is_in_path(letter)).filter(|word| word.contains("::")) {
        let after = &code[word.as_ptr().addr() - code.as_ptr().addr() + word.len()..];
        let list = after.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        for item in list.split(',') {
            let names = word.split("::").chain(item.trim().split("::"));
            paths.push(names.filter(|name| !name.is_empty()).collect());
        }
    }
    paths
}

fn imports(module: &Module, all: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let target = |path: Vec<&str>| -> Option<Module> {
        let mut target = module.clone();
        for name in path {
            match name {
                "crate" => target.clear(),
                "super" => drop(target.pop()),
                _ if all.contains_key(&[&target[..], &[name.to_owned()]].concat()) => {
                    target.push(name.to_owned())
                }
                _ => break,
            }
        }
        (target != *module).then_some(target)
    };
    paths(&all[module]).into_iter().filter_map(target).collect()
}

#[test]
fn there_are_no_circles() {
    let mut circles = Vec::new();
    for (folder, within) in [
        ("hufflane/src", &["block", "chain", "levels", "lz"][..]),
        ("hufflane-bench/src", &[]),
        ("hufflane-c/src", &[]),
        ("hufflane-cli/src", &[]),
        ("hufflane-cli/src/bin/hufflane", &[]),
        ("hufflane-cli/src/bin/hufflane-solve", &[]),
        ("hufflane-logic/src", &[]),
        ("hufflane-py/src", &[]),
        ("hufflane-tokio/src", &[]),
    ] {
        let mut all = BTreeMap::new();
        modules(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(folder),
            &[],
            &mut all,
        );
        let counts = |module: &&Module| {
            within.is_empty() || module.first().is_some_and(|top| within.contains(&&top[..]))
        };
        let mut left =
            BTreeMap::from_iter(all.keys().filter(counts).map(|one| (one, imports(one, &all))));
        assert!(left.values().flatten().count() > 3, "{folder}");
        // What imports nothing that is left, or is imported by nothing that is, lies on no circle.
        while let Some(&free) = left.keys().find(|&&module| {
            left[module].iter().all(|other| !left.contains_key(other))
                || left.values().all(|others| !others.contains(module))
        }) {
            left.remove(free);
        }
        for (module, others) in &left {
            let others = others.iter().filter(|other| left.contains_key(other));
            circles.push(format!("{folder}: {module:?} uses {:?}", Vec::from_iter(others)));
        }
    }
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}
