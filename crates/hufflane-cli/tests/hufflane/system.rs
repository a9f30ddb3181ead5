//! Signals, closed and non-blocking streams, and a machine that is short of something.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;

use crate::{Folder, half_done, mode, packed};

const SOLVE: &str = env!("CARGO_BIN_EXE_hufflane-solve");
const FATAL: [&str; 16] = [
    "HUP", "INT", "QUIT", "ILL", "TRAP", "ABRT", "BUS", "FPE", "USR1", "SEGV", "PIPE", "ALRM",
    "TERM", "XCPU", "XFSZ", "VTALRM",
];

fn signals() -> impl Iterator<Item = &'static str> {
    FATAL
        .into_iter()
        .chain(["PWR", "RTMIN", "RTMAX"].into_iter().filter(|_| cfg!(target_os = "linux")))
}

/// Whoever runs the tests may have had signals ignored, which a shell cannot undo.
fn with_default_signals() -> &'static str {
    if cfg!(target_os = "linux") { "env --default-signal" } else { "" }
}

#[test]
fn a_signal_leaves_no_partial_file_and_the_temporary_one_was_private() {
    let folder = Folder::new();
    folder.write("b", "older");
    for signal in signals() {
        let script = format!("ulimit -c 0; exec {} hufflane -f -o b", with_default_signals());
        let (mut child, temporary) = half_done(&folder, &script);
        assert_eq!(mode(&folder, &temporary), 0o600);
        let _keep_it_waiting = child.stdin.take();
        let number = folder.ok(&format!("kill -s {signal} {}; kill -l {signal}", child.id()));
        let ended_by = child.wait().unwrap().signal().unwrap();
        assert_eq!(format!("{ended_by}\n").as_bytes(), number);
        assert!(folder.names() == "a b" && folder.read("b") == b"older", "{signal}");
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::new();
    let all = signals().collect::<Vec<_>>().join(" ");
    let (mut child, _) = half_done(&folder, &format!("trap '' {all}; exec hufflane -o b"));
    folder.ok(&format!("for signal in {all}; do kill -s $signal {}; done", child.id()));
    assert!(child.wait().unwrap().success() && folder.read("b") == packed(&folder.a.repeat(2)));
}

fn commands_that_print() -> Vec<String> {
    let rest = [
        "-dc a.hfl a.hfl",
        "-c a a",
        "-l a.hfl",
        "--explain a",
        "--train a",
        "--range 5: a.hfl",
        "--recover -c a.hfl",
        "--man",
        "--help",
    ];
    let solving = format!("'{SOLVE}' mst edges");
    rest.into_iter().map(|rest| format!("hufflane {rest}")).chain([solving]).collect()
}

#[test]
fn a_closed_pipe_ends_it_quietly_by_sigpipe() {
    let folder = Folder::new();
    folder.ok("hufflane a; echo a,b,2 > edges");
    for command in commands_that_print() {
        let run = |script: String| {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            folder.shell(&script).stdout(writer).output().unwrap()
        };
        let said = |output: &std::process::Output| {
            String::from_utf8_lossy(&output.stderr).contains("Broken pipe")
        };
        let output = run(format!("exec {command}"));
        assert_eq!(
            (output.status.signal(), said(&output)),
            (Some(libc::SIGPIPE), false),
            "{command}"
        );
        let output = run(format!("trap '' PIPE; exec {command}"));
        assert_eq!((output.status.code(), said(&output)), (Some(1), true), "{command}");
    }
}

#[test]
fn a_closed_standard_stream_is_an_error_only_if_it_is_used() {
    let folder = Folder::new();
    folder.ok("hufflane -v a <&- >&- 2>&-; echo a,b,2 > edges");
    for command in commands_that_print().into_iter().chain(["hufflane -o b <&-".into()]) {
        folder.says(&format!("{command} >&-"), 1, "Bad file descriptor");
    }
    if cfg!(target_os = "linux") {
        folder.says("hufflane a -o /dev/stdout >&-", 1, "not open for writing");
        folder.says("hufflane -c /dev/stdin <&-", 1, "not open for reading");
    }
    assert_eq!(folder.names(), "a a.hfl edges");
}

#[test]
fn it_waits_on_non_blocking_standard_streams() {
    let folder = Folder::new();
    let packed = packed(&folder.a);
    for (flags, input, expected) in [
        ("", &folder.a, &packed[..]),
        ("-d", &packed, &folder.a),
        ("--range 9:", &packed, &folder.a[9..]),
    ] {
        let [(mut feed, stdin), (mut drain, stdout)] =
            [(); 2].map(|()| UnixStream::pair().unwrap());
        stdin.set_nonblocking(true).and(stdout.set_nonblocking(true)).unwrap();
        let mut child = folder
            .shell(&format!("exec hufflane {flags}"))
            .stdin(OwnedFd::from(stdin))
            .stdout(OwnedFd::from(stdout))
            .spawn()
            .unwrap();
        let mut output = Vec::new();
        std::thread::scope(|scope| {
            let pause = || std::thread::sleep(std::time::Duration::from_millis(100));
            scope.spawn(move || {
                pause();
                feed.write_all(input).unwrap();
            });
            (0..2).for_each(|_| pause());
            drain.read_to_end(&mut output).unwrap();
        });
        assert!(child.wait().unwrap().success() && output == expected, "{flags}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn short_of_memory_or_threads_it_uses_fewer_or_fails_cleanly() {
    let folder = Folder::new();
    folder.write("a", folder.a.repeat(60));
    folder.ok("ulimit -d 100000; hufflane -T64 a; hufflane -T64 -d a.hfl -o b; cmp a b; rm b");
    // How little the last thread leaves depends on the limit, so these step through one thread's needs.
    for kib in (70_000..76_000).step_by(100) {
        folder.ok(&format!("ulimit -d {kib}; hufflane -T64 -c a > b; cmp b a.hfl"));
    }
    for kib in (1000..15_000).step_by(1700) {
        for rest in ["a", "--best a", "-d a.hfl", "--recover a.hfl", "--range 9M:1M a.hfl"] {
            let output = folder
                .shell(&format!("ulimit -d {kib}; exec hufflane -T1024 -f -o b {rest}"))
                .output()
                .unwrap();
            let said = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.success()
                    || (output.status.code() == Some(1) && said.contains("not enough memory")),
                "{kib} {rest}: {said}"
            );
        }
    }
    let user = folder.as_plain_user();
    folder.ok(&format!("{user} prlimit --nproc=1 ./hufflane -T4 a -o c; cmp c a.hfl"));
    assert_eq!(folder.names(), "a a.hfl b c hufflane");
}

#[test]
#[cfg(target_os = "linux")]
fn a_descriptor_is_written_where_it_stands() {
    let folder = Folder::new();
    folder.ok("hufflane a; ln -s /dev/stdout link");
    for out in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link", "/dev/fd/7 7>&1"] {
        folder.ok(&format!("{{ echo HEAD; hufflane -d a.hfl -o {out}; echo TAIL; }} > out"));
        assert!(folder.read("out") == [b"HEAD\n", &folder.a[..], b"TAIL\n"].concat(), "{out}");
    }
    folder.write("f.cnf", "p cnf 1 2\n1 0\n-1 0\n");
    folder.run(&format!("{{ echo HEAD; '{SOLVE}' horn f.cnf --proof /dev/stdout; }} > out"), 20);
    assert!(folder.read("out").starts_with(b"HEAD\n0\nc class horn\ns UNSATISFIABLE\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_socket_can_be_named_by_its_descriptor() {
    let folder = Folder::new();
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    ours.write_all(&packed(b"over a socket")).unwrap();
    ours.shutdown(std::net::Shutdown::Write).unwrap();
    let [stdin, stdout] = [theirs.try_clone().unwrap(), theirs].map(OwnedFd::from);
    let status =
        folder.shell("hufflane -d /dev/stdin -o /dev/stdout").stdin(stdin).stdout(stdout).status();
    assert!(status.unwrap().success());
    assert_eq!(std::io::read_to_string(ours).unwrap(), "over a socket");
}

#[test]
#[cfg(target_os = "linux")]
fn it_works_below_a_folder_that_it_may_not_search() {
    let folder = Folder::new();
    let user = folder.as_plain_user();
    folder.ok(&format!(
        "mkdir -p closed/open; mv a hufflane closed/open; cd closed/open; chmod 777 .
         ln -s b link; ln -s /dev/stdout out; echo older > b; chmod 666 b; run='{user} ./hufflane'
         trap 'chmod 700 ..' EXIT; chmod 0 ..
         $run a; $run -qf a; $run -qdf a.hfl -o link; cmp a b; $run -o c < a; $run -d --rm c -o d
         $run -d a.hfl -o out | cmp - a"
    ));
    assert!(folder.read("closed/open/d") == folder.a && !folder.names().contains(".hufflane"));
}
