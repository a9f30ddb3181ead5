//! With a terminal on the other side.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::{Folder, eventually};

/// Runs a script on a new terminal, into which `typed` is typed. Returns its status and the screen.
fn on_terminal(folder: &Folder, script: &str, typed: &str) -> (i32, String) {
    on_terminal_after(folder, script, "a", typed)
}

/// The typing waits until the file `cue` exists.
fn on_terminal_after(folder: &Folder, script: &str, cue: &str, typed: &str) -> (i32, String) {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).and(unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap();
    let end = || {
        File::from(
            rustix::fs::open(&name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())
                .unwrap(),
        )
    };
    let mut child: Child = folder
        .shell(script)
        .env("TERM", "xterm")
        .stdin(end())
        .stdout(end())
        .stderr(end())
        .spawn()
        .unwrap();
    let (mut controller, mut screen) = (File::from(controller), Vec::new());
    eventually(|| folder.path(cue).exists());
    controller.write_all(typed.as_bytes()).unwrap();
    // Linux reports the other side's closing as an error.
    let _ = controller.read_to_end(&mut screen);
    (child.wait().unwrap().code().unwrap(), String::from_utf8_lossy(&screen).into_owned())
}

#[test]
fn compressed_bytes_pass_a_terminal_only_by_force() {
    let folder = Folder::new();
    for script in ["hufflane -c a", "hufflane", "hufflane -d", "hufflane --train a"] {
        let (status, screen) = on_terminal(&folder, script, "");
        assert!(status == 1 && screen.contains("a terminal; -f forces it"), "{script}: {screen}");
    }
    let (status, screen) = on_terminal(&folder, "echo hello | hufflane -f", "");
    assert!(status == 0 && screen.contains("hello"));
}

#[test]
fn it_asks_before_overwriting_but_never_when_standard_input_is_the_data() {
    let folder = Folder::new();
    folder.write("a.hfl", "older");
    for (script, typed, asks) in [
        ("hufflane a", "n\n", true),
        ("hufflane -o a.hfl", "y\n", false),
        ("hufflane -q a", "y\n", false),
    ] {
        let (status, screen) = on_terminal(&folder, script, typed);
        assert_eq!(
            (status, screen.contains("[y/N]"), folder.read("a.hfl")),
            (1, asks, b"older".to_vec())
        );
    }
    assert_eq!(on_terminal(&folder, "hufflane a", "y\n").0, 0);
    assert!(folder.read("a.hfl") == hufflane::compress(&folder.a));
}

#[test]
fn a_source_that_changes_meanwhile_is_not_removed() {
    let folder = Folder::new();
    // The question comes after the source is opened, and the answer after it has grown.
    let script = "echo older > a.hfl; mkfifo asked; hufflane --rm a 2> asked < /dev/stdin & \
                  { head -c 1 > /dev/null; echo more >> a; touch grown; cat; } < asked; wait $!";
    let (status, screen) = on_terminal_after(&folder, script, "grown", "y\n");
    assert!(status == 1 && screen.contains("not removed, as it changed"), "{screen}");
    assert!(folder.path("a").exists());
}

#[test]
fn long_work_shows_progress_on_a_terminal_only() {
    let folder = Folder::new();
    let slow = "(for _ in 1 2 3 4 5 6 7 8; do cat a; sleep 0.2; done) | hufflane -o /dev/null";
    assert!(on_terminal(&folder, slow, "").1.contains("iB/s"));
    assert_eq!(on_terminal(&folder, &format!("{slow} -q"), "").1, "");
    folder.ok(slow);
}
