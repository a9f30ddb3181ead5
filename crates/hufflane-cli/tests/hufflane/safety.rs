//! Nothing is lost, whatever goes wrong.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::{Folder, half_done, mode, packed};

#[test]
fn a_failure_leaves_the_source_and_an_older_target_whole() {
    let folder = Folder::new();
    folder.ok("hufflane a; head -c -1 a.hfl > b.hfl; echo older | tee b > c.hfl");
    folder.says("hufflane -f c", 1, "c: No such file");
    folder.says("hufflane -df --rm b.hfl", 1, "the input ends before the stream does");
    folder.says("ulimit -f 100; hufflane -f --rm a -o b", 1, "cannot write b: File too large");
    folder.says("hufflane --rm a -o b", 1, "b exists already; -f overwrites it");
    folder.says("hufflane --rm a -o nowhere/b", 1, "cannot create nowhere/b");
    if cfg!(target_os = "linux") {
        folder.says("hufflane --rm a -o /dev/full", 1, "cannot write /dev/full: No space left");
    }
    assert_eq!(folder.names(), "a a.hfl b b.hfl c.hfl");
    assert!(
        folder.read("a") == folder.a
            && folder.read("b") == b"older\n"
            && folder.read("c.hfl") == b"older\n"
    );
}

#[test]
fn a_target_that_appears_meanwhile_is_not_overwritten() {
    let folder = Folder::new();
    let (mut child, _) = half_done(&folder, "exec hufflane -o b");
    folder.write("b", "newer");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(folder.names() == "a b" && folder.read("b") == b"newer");
}

#[test]
fn the_output_is_never_the_input() {
    let folder = Folder::new();
    folder.ok("ln a hard; ln -s a soft; ln -s a a.hfl");
    for rest in [
        "a -o a",
        "a -o ./hard",
        "a -o soft",
        "soft -o a",
        "a",
        "-o a < a",
        "-c a >> a",
        "--train a -o a",
        "--explain a --tree a",
        "--explain a >> a",
        "--train a >> a",
        "-l a >> a",
        "-c /dev/null a >> a",
        "-cr . >> a",
        "a -o /dev/fd/3 3>> a",
    ] {
        folder.says(&format!("hufflane -f {rest}"), 1, "the output is the input itself");
    }
    assert!(folder.read("a") == folder.a);
}

#[test]
fn rm_needs_an_output_file() {
    let folder = Folder::new();
    folder.says("hufflane --rm -c a > a.hfl", 0, "a: kept");
    folder.says("hufflane --rm a -o /dev/null", 0, "a: kept");
    folder.ok("hufflane --rm -t a.hfl; hufflane --rm -l a.hfl");
    assert_eq!(folder.names(), "a a.hfl");
}

#[test]
fn mode_and_time_carry_over_to_new_regular_files_only() {
    let folder = Folder::new();
    let time = |name| fs::metadata(folder.path(name)).unwrap().modified().unwrap();
    folder.ok("chmod 4751 a; touch -t 200102030405 a; hufflane a; hufflane -d a.hfl -o b; umask 027; hufflane -o c < a");
    assert_eq!(
        [mode(&folder, "a.hfl"), mode(&folder, "b"), mode(&folder, "c")],
        [0o751, 0o751, 0o640]
    );
    assert!(time("b") == time("a") && time("c") != time("a"));

    folder.ok("mkfifo -m 600 pipe; hufflane a -o pipe & cmp pipe a.hfl; wait $!");
    assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
    assert!(mode(&folder, "pipe") == 0o600 && time("pipe") != time("a"));
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let folder = Folder::new();
    folder.ok("hufflane a -o b.hfl; cp b.hfl d.hfl; echo junk > c.hfl");
    folder.says(
        "hufflane -d b.hfl c.hfl missing.hfl d.hfl",
        1,
        "c.hfl: at byte 0: not a Hufflane stream",
    );
    assert!(folder.names() == "a b b.hfl c.hfl d d.hfl" && folder.read("d") == folder.a);
}

#[test]
fn the_shared_table_is_never_removed_or_overwritten() {
    let folder = Folder::new();
    folder.ok("mkdir d; cp a d/b; hufflane --train a -o d/table; cp d/table copy");
    folder.says("hufflane --rm -r -D d/table d", 1, "d/table: this is the shared table");
    for rest in [
        "a -o d/table",
        "--train a -o d/table",
        "--explain a --tree d/table",
        "--explain a >> d/table",
        "-l d/b.hfl >> d/table",
        "-c a >> d/table",
    ] {
        folder.says(&format!("hufflane -f -D d/table {rest}"), 1, "the output is the shared table");
    }
    folder.ok("cmp copy d/table; hufflane -dc -D d/table d/b.hfl | cmp - a");
}

#[test]
fn an_older_target_keeps_its_privacy_and_an_open_one_its_contents() {
    let folder = Folder::new();
    folder.ok("umask 022; echo older | tee secret > log; chmod 600 secret; hufflane -f -o secret < a; hufflane a -o /dev/fd/3 3>> log");
    assert_eq!(mode(&folder, "secret"), 0o600);
    assert!(folder.read("log") == [b"older\n", &folder.read("secret")[..]].concat());
    folder.says(
        "mkfifo pipe; exec 3<> pipe; hufflane pipe -o pipe",
        1,
        "the output is the input itself",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn only_a_descriptor_that_is_open_for_writing_is_written_in_place() {
    let folder = Folder::new();
    folder.write("x", "older");
    for rest in [
        "-o /proc/self/cwd/x",
        "-o /dev/fd/3/x 3< .",
        "-o /dev/fd/3 3< x",
        "-o /dev/stdin < x",
        "-o /proc/self/root/$PWD/x",
    ] {
        folder.says(&format!("hufflane a {rest}"), 1, "exists already; -f overwrites it");
    }
    folder.says("hufflane -f --explain a --tree x >> x", 1, "the tree would replace");
    assert_eq!(folder.read("x"), b"older");
    folder.ok("ln -s /dev/stdout out; hufflane a -o out >> x");
    assert!(folder.read("x") == [b"older", &packed(&folder.a)[..]].concat());
    folder.ok("hufflane -f a -o /proc/self/cwd/x");
    assert!(folder.read("x") == packed(&folder.a));
}

#[test]
fn a_replaced_file_keeps_its_owner_and_loses_its_set_id_bits() {
    let folder = Folder::new();
    // Only root can make a file that is someone else's; others test with their own.
    let give_away = if rustix::process::geteuid().is_root() { "chown 1234:1234 out" } else { ":" };
    folder.ok("chmod 640 a; hufflane a; cp a.hfl out.hfl; ln -s out link");
    let owner = || fs::metadata(folder.path("out")).map(|file| (file.uid(), file.gid())).unwrap();
    for (rest, expected) in [
        ("-d -o out < a.hfl", 0o750),
        ("-d -o link < a.hfl", 0o750),
        ("--train a -o out", 0o750),
        ("--explain a --tree out", 0o750),
        ("-d a.hfl -o out", 0o640),
        ("--recover out.hfl", 0o640),
    ] {
        folder.ok(&format!("echo older > out; {give_away}; chmod 6750 out"));
        let before = owner();
        folder.ok(&format!("hufflane -f {rest}"));
        assert_eq!((mode(&folder, "out"), owner()), (expected, before), "{rest}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn rm_works_into_a_folder_that_cannot_be_read() {
    let folder = Folder::new();
    let user = folder.as_plain_user();
    folder
        .ok(&format!("mkdir -m 333 drop; {user} ./hufflane --rm a -o drop/a.hfl; chmod 755 drop"));
    assert!(!folder.path("a").exists() && folder.read("drop/a.hfl") == packed(&folder.a));
}
