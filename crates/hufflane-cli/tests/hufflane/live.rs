//! Idle pipes, appending and following.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use hufflane::{EncodeOptions, HuffmanReader, HuffmanWriter, Level, decompress};
use hufflane_tests::{live_log, samples};
use rustix::process::{Pid, Signal, kill_process};

use crate::{Folder, eventually, mode, packed};

/// A command that is killed when the test ends.
struct Running(Child);

impl Running {
    fn new(folder: &Folder, command: &str) -> Self {
        // A test runner may have been started with SIGINT ignored.
        Self(
            folder
                .shell(&format!("exec env --default-signal {command}"))
                .stdin(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    fn feed(&self, bytes: &[u8]) {
        self.0.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    fn stop(&mut self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
        eventually(|| self.0.try_wait().unwrap().is_some());
        assert_eq!(self.0.wait().unwrap().signal(), Some(signal.as_raw()));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and(self.0.wait()).unwrap();
    }
}

fn decodes_to(folder: &Folder, name: &str, expected: &[u8]) {
    eventually(|| {
        let (log, mut read) = (fs::read(folder.path(name)).unwrap_or_default(), Vec::new());
        HuffmanReader::new(&log[..]).read_to_end(&mut read).is_err() && read == expected
    });
}

fn shows(folder: &Folder, name: &str, expected: &[u8]) {
    eventually(|| fs::read(folder.path(name)).is_ok_and(|read| read.len() >= expected.len()));
    assert!(folder.read(name) == expected);
}

#[test]
fn an_idle_pipe_is_flushed_and_a_signal_ends_the_stream_with_all_that_came() {
    for (signal, output) in
        [(Signal::TERM, "-o log"), (Signal::INT, "> log"), (Signal::HUP, "--fast --append -o log")]
    {
        let folder = Folder::new();
        let mut command = Running::new(&folder, &format!("hufflane --flush-timeout 20 {output}"));
        command.feed(b"one\n");
        decodes_to(&folder, "log", b"one\n");
        command.feed(&folder.a);
        command.stop(signal);
        assert!(decompress(&folder.read("log")).unwrap() == [b"one\n", &folder.a[..]].concat());
        assert_eq!(folder.names(), "a log");
    }
}

#[test]
fn a_pipe_that_never_idles_is_flushed_too() {
    let folder = Folder::new();
    let command = Running::new(&folder, "hufflane --flush-timeout=200 -o log");
    eventually(|| {
        command.feed(b"x");
        fs::read(folder.path("log")).is_ok_and(|log| !log.is_empty())
    });
}

#[test]
fn a_live_log_is_not_overwritten_and_a_timeout_of_zero_changes_nothing() {
    let folder = Folder::new();
    let command = Running::new(&folder, "hufflane --flush-timeout 1 -o log");
    command.feed(b"one");
    decodes_to(&folder, "log", b"one");
    folder.says("hufflane --flush-timeout 1 -o log a", 1, "--append goes on with it");
    folder.says("hufflane -f --flush-timeout 1 -o log a", 1, "another writer");
    folder.says("hufflane --append -o log a", 1, "another writer");
    drop(command);
    decodes_to(&folder, "log", b"one");
    assert!(
        folder.ok("hufflane -f --flush-timeout 1 -o log a; hufflane -dc --flush-timeout 1 log")
            == folder.a
    );
    assert!(folder.ok("hufflane --flush-timeout 0 --progress < a") == packed(&folder.a));
}

#[test]
fn appending_mends_a_log_and_refuses_what_is_none() {
    let folder = Folder::new();
    let (log, _) = live_log(&[b"kept ", &folder.a[..]], EncodeOptions::new());
    for flag in ["--append", "--append=tail"] {
        folder.write("log", &log[..log.len() - 10]);
        folder.says(&format!("printf next | hufflane -v {flag} -o log"), 0, "goes on at byte 5");
        assert_eq!(folder.ok("hufflane -t log; hufflane -dc log"), b"kept next");
        folder.says(&format!("echo | hufflane {flag} -o a"), 1, "cannot append to a");
        folder.says(&format!("hufflane {flag} -o log log"), 1, "the input itself");
        folder.says(&format!("echo | hufflane {flag} -o /dev/null"), 1, "not a regular file");
    }
    assert!(folder.read("a") == folder.a);
    folder.ok("chmod 600 a; hufflane --append a; hufflane --append --rm a");
    assert_eq!((folder.names().as_str(), mode(&folder, "a.hfl")), ("a.hfl log", 0o600));
    assert!(folder.ok("hufflane -dc a.hfl") == folder.a.repeat(2));
    for wrong in
        ["--append", "--append -c log", "-d --append log", "--follow log", "-d --follow log log"]
    {
        folder.run(&format!("hufflane {wrong} < /dev/null"), 2);
    }
}

#[test]
fn following_goes_on_across_crashes_and_prints_no_torn_message() {
    for level in [Level::Fast, Level::Balanced] {
        let (folder, options) = (Folder::new(), EncodeOptions::new().level(level));
        let long = samples::log(1_500_000, 1);
        let (torn, _) = live_log(&[b"one ", &long[..]], options.clone());
        folder.write("log", b"");
        let _follower = Running::new(&folder, "hufflane -d --follow log > out");
        let _late = Running::new(&folder, "hufflane --range 6000: --follow log -o late");
        let add = |bytes: &[u8]| {
            fs::File::options()
                .append(true)
                .open(folder.path("log"))
                .unwrap()
                .write_all(bytes)
                .unwrap()
        };
        add(&torn[..torn.len() - 10]);
        shows(&folder, "out", b"one ");
        assert_eq!(folder.run("timeout 0.3 hufflane --range 6000: --follow log", 124).stdout, b"");

        let mut writer = HuffmanWriter::append(folder.path("log"), options).unwrap();
        writer.write_message(&long).and(writer.write_all(b"two ")).and(writer.flush()).unwrap();
        drop(writer.abandon());
        shows(&folder, "out", &[b"one ", &long[..], b"two "].concat());
        add(&[0; 4096]);
        folder.ok("sleep 0.1; printf three | hufflane --append -o log");
        let all = [b"one ", &long[..], b"two three"].concat();
        shows(&folder, "out", &all);
        shows(&folder, "late", &all[6000..]);
        assert_eq!(folder.ok("hufflane --range 0:3 --follow log"), b"one");
    }
}

#[test]
fn following_ends_with_an_error_at_damage_or_in_another_log() {
    let folder = Folder::new();
    folder.says("hufflane -d --follow a", 1, "a: ");
    let mut log = packed(&folder.a).repeat(2);
    log[5000] ^= 1;
    folder.write("log", log);
    folder.says("hufflane -d --follow log", 1, "log: at byte");
    folder.says("hufflane a; hufflane -d --follow --max-output 9 a.hfl", 1, "limit");
    for other in ["echo x", "cat a"] {
        let script = format!(
            "rm -f out; echo first | hufflane > log; hufflane -d --follow log > out &
             until [ -s out ]; do sleep 0.01; done; {other} | hufflane > log; wait $!"
        );
        folder.says(&script, 1, "cut or overwritten");
    }
}
