//! Nothing is lost, whatever goes wrong.

use std::fs;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::{Folder, eventually};

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o7777
}

/// Starts a command that reads a pipe, and waits until its temporary file has bytes in it.
fn half_done(folder: &Folder, script: &str) -> (Child, String) {
    let mut child =
        folder.shell(script).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(&folder.a).unwrap();
    let temporary =
        || folder.names().split(' ').find(|name| name.starts_with('.')).map(str::to_owned);
    eventually(|| {
        temporary().is_some_and(|name| !folder.read(&name).is_empty())
            || child.try_wait().unwrap().is_some()
    });
    (child, temporary().unwrap())
}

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
fn a_signal_leaves_no_partial_file_and_the_temporary_one_was_private() {
    for signal in [Signal::INT, Signal::TERM] {
        let folder = Folder::new();
        folder.write("b", "older");
        let (mut child, temporary) = half_done(&folder, "exec hufflane -f -o b");
        assert_eq!(mode(&folder, &temporary), 0o600);
        let _keep_it_waiting = child.stdin.take();
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert!(folder.names() == "a b" && folder.read("b") == b"older");
    }
}

#[test]
fn nohup_is_respected() {
    let folder = Folder::new();
    let (mut child, _) = half_done(&folder, "trap '' HUP; exec hufflane -o b");
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    assert!(child.wait().unwrap().success() && folder.read("b") == hufflane::compress(&folder.a));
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
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new();
    folder.ok("hufflane a; hufflane -dc a.hfl a.hfl | head -c 1; hufflane -c a a | head -c 1; hufflane --explain a | true");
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
    folder.says("hufflane -f -D d/table a -o d/table", 1, "the output is the shared table");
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
