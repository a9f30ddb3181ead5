//! The real `hufflane` binary, as a user runs it.
#![cfg(unix)]

mod cat;
mod explain;
mod habits;
mod live;
mod recovery;
mod safety;
mod system;
mod terminal;
mod windows;

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_hufflane");

/// What the command writes when it is given no flags.
fn packed(data: &[u8]) -> Vec<u8> {
    hufflane_tests::pack(data, hufflane::EncodeOptions::new().level(hufflane::Level::Balanced))
}

/// A folder to work in, which starts with the file `a`.
struct Folder {
    root: tempfile::TempDir,
    a: Vec<u8>,
}

impl Folder {
    fn new() -> Self {
        let folder = Self {
            root: tempfile::tempdir().unwrap(),
            a: hufflane_tests::samples::mixed(700_000, 1),
        };
        folder.write("a", &folder.a);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Everything in it, hidden files too, joined by blanks.
    fn names(&self) -> String {
        let entries =
            walkdir::WalkDir::new(&self.root).min_depth(1).sort_by_file_name().into_iter();
        let names = entries.map(|entry| {
            entry.unwrap().path().strip_prefix(&self.root).unwrap().display().to_string()
        });
        names.collect::<Vec<_>>().join(" ")
    }

    /// A shell script with `hufflane` on its path.
    fn shell(&self, script: &str) -> Command {
        let path = format!(
            "{}:{}",
            PathBuf::from(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-eo", "pipefail", "-c", script])
            .current_dir(&self.root)
            .env("PATH", path)
            .env("LC_ALL", "C");
        command
    }

    fn run(&self, script: &str, status: i32) -> Output {
        let output = self.shell(script).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{script}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    /// Succeeds in silence. Returns standard output.
    fn ok(&self, script: &str) -> Vec<u8> {
        let output = self.run(script, 0);
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{script}");
        output.stdout
    }

    /// Puts the binary here as `./hufflane`, and returns what runs a command without root's rights.
    #[cfg(target_os = "linux")]
    fn as_plain_user(&self) -> &'static str {
        self.ok(&format!("cp '{BINARY}' .; chmod 777 . hufflane a"));
        if rustix::process::geteuid().is_root() {
            "setpriv --reuid 54321 --regid 54321 --clear-groups"
        } else {
            ""
        }
    }

    fn says(&self, script: &str, status: i32, message: &str) {
        let said = String::from_utf8(self.run(script, status).stderr).unwrap();
        assert!(said.contains(message), "{script}: {said}");
    }
}

/// Waits for something that another process is about to do.
fn eventually(mut has_happened: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if has_happened() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o7777
}

/// Starts a command, sends `a` twice to it through a pipe, and waits until its temporary file has bytes in it.
fn half_done(folder: &Folder, script: &str) -> (Child, String) {
    let mut child =
        folder.shell(script).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(&folder.a.repeat(2)).unwrap();
    let temporary =
        || folder.names().split(' ').find(|name| name.starts_with('.')).map(str::to_owned);
    eventually(|| {
        temporary().is_some_and(|name| !folder.read(&name).is_empty())
            || child.try_wait().unwrap().is_some()
    });
    (child, temporary().unwrap())
}
