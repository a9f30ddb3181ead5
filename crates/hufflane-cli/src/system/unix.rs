//! All of the commands' `unsafe`: what only the C library can say or do about signals, descriptors
//! and memory.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CString, c_char, c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, Ordering::SeqCst};
use std::time::Duration;

use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXFSZ};
use rustix::event::{PollFd, PollFlags, poll};

static WAS_SIGPIPE_IGNORED: AtomicBool = AtomicBool::new(false);
/// The last request to stop that was passed on, or zero.
static STOPPED_BY: AtomicI32 = AtomicI32::new(0);
/// The file that a fatal signal removes, or null. Whoever swaps it out owns it.
static UNFINISHED: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

/// Before `main`, Rust ignores SIGPIPE and opens /dev/null for any standard stream that is closed.
/// This runs earlier still.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = {
    extern "C" fn look_around() {
        WAS_SIGPIPE_IGNORED.store(is_ignored(SIGPIPE), SeqCst);
        // Opened the wrong way round, a closed stream fails when it is used, and loses nothing.
        for (descriptor, mode) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY)] {
            // SAFETY: the path is a C string. `open` takes the lowest free number, which is this.
            unsafe {
                if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                    libc::open(c"/dev/null".as_ptr(), mode);
                }
            }
        }
    }
    look_around
};

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
    }
}

/// The signals that can be caught, and that end a process which does not.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::{SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    let others = [SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGCONT, SIGCHLD, SIGURG, SIGWINCH];
    #[cfg(any(target_os = "linux", target_os = "android"))]
    let all = (1..32).chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    // On the BSDs, 29 is SIGINFO. It and SIGIO are harmless there.
    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    let all = (1..32).filter(|&signal| signal != 29 && signal != libc::SIGIO);
    all.filter(move |signal| !others.contains(signal))
}

/// Catches every fatal signal that was not ignored when the process began. It needs no thread.
pub fn start() {
    for signal in fatal_signals() {
        if if signal == SIGPIPE { WAS_SIGPIPE_IGNORED.load(SeqCst) } else { is_ignored(signal) } {
            continue;
        }
        // SAFETY: zeros are a valid `sigaction`, and the handler has the type that SA_SIGINFO says.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART | libc::SA_ONSTACK;
            libc::sigfillset(&mut action.sa_mask);
            libc::sigaction(signal, &action, null_mut());
        }
    }
}

/// Uses only atomics and calls that POSIX allows in a handler.
extern "C" fn on_signal(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    let is_handled = match signal {
        // When a write of ours is the cause, it fails too, and its caller knows more.
        // SAFETY: the system passes a valid `info`.
        SIGPIPE | SIGXFSZ => unsafe { [0, libc::getpid()].contains(&(*info).si_pid()) },
        SIGINT | SIGTERM | SIGHUP | SIGQUIT => {
            STOPPED_BY.store(signal, SeqCst);
            super::pass_on_stop()
        }
        _ => false,
    };
    if !is_handled {
        die(signal);
    }
}

fn die(signal: c_int) {
    static IS_DYING: AtomicBool = AtomicBool::new(false);
    // SAFETY: a path that is swapped out here is a C string that nobody will free.
    unsafe {
        // A second signal, on another thread, must not end the process before the file is gone.
        while IS_DYING.swap(true, SeqCst) {
            libc::pause();
        }
        let path = UNFINISHED.swap(null_mut(), SeqCst);
        if !path.is_null() {
            libc::unlink(path);
        }
        libc::signal(signal, SIG_DFL);
        let mut only: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&mut only);
        libc::sigaddset(&mut only, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &only, null_mut());
        libc::raise(signal);
        // The first process of a container is spared the default action.
        libc::_exit(128 + signal);
    }
}

/// Ends the process by SIGPIPE. It returns if that signal was ignored at the start.
pub fn die_of_closed_pipe() {
    if !WAS_SIGPIPE_IGNORED.load(SeqCst) {
        without_signals(|| die(SIGPIPE));
    }
}

/// Ends the process by the signal that has set the stop flag, if one has.
pub fn die_if_stopped() {
    if let signal @ 1.. = STOPPED_BY.load(SeqCst) {
        without_signals(|| die(signal));
    }
}

/// Holds this thread's signals back until `work` is done.
pub fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are a valid `sigset_t`, and both sets outlive the calls.
    unsafe {
        let (mut all, mut before): (libc::sigset_t, libc::sigset_t) = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        let result = work();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, null_mut());
        result
    }
}

/// While it lives, a fatal signal removes its file. There is one at a time.
pub struct Unfinished(());

impl Unfinished {
    /// Marks the file at `path`.
    pub fn new(path: &Path) -> io::Result<Self> {
        UNFINISHED.store(CString::new(path.as_os_str().as_bytes())?.into_raw(), SeqCst);
        Ok(Self(()))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let path = UNFINISHED.swap(null_mut(), SeqCst);
        if !path.is_null() {
            // SAFETY: it came from `into_raw`, and the swap has made it ours alone.
            drop(unsafe { CString::from_raw(path) });
        }
    }
}

/// A new descriptor for what the one with this number has open.
pub fn duplicate(number: c_int) -> io::Result<File> {
    // SAFETY: the call fails for a number that is not open, and a new descriptor is ours alone.
    unsafe {
        match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
            -1 => Err(io::Error::last_os_error()),
            new => Ok(File::from_raw_fd(new)),
        }
    }
}

/// Waits until a non-blocking `file` can be written, or else read.
pub fn wait_until_ready(file: &File, is_for_writing: bool) -> io::Result<()> {
    let flags = if is_for_writing { PollFlags::OUT } else { PollFlags::IN };
    Ok(rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(file, flags)], None)).map(drop)?)
}

/// Whether a read of `file` would return at once, after waiting up to `time` for that. A signal ends the wait.
/// `None` means that the system cannot tell.
pub fn has_input_within(file: &File, time: Duration) -> io::Result<Option<bool>> {
    let time = time.try_into().map_err(io::Error::other)?;
    match poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&time)) {
        Err(rustix::io::Errno::INTR) => Ok(Some(false)),
        count => Ok(Some(count? > 0)),
    }
}

/// Whether `file` is a regular one, which has a length and can seek.
pub fn is_seekable(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// The system's allocator, but running out is an error with status 1, and no abort.
pub struct ExitingAllocator;

fn or_exit(memory: *mut u8) -> *mut u8 {
    const MESSAGE: &[u8] =
        b"hufflane-solve: out of memory: the problem needs more than this process may have\n";
    if memory.is_null() {
        // SAFETY: the message has that length, and the path is a C string that nobody will free.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            let path = UNFINISHED.swap(null_mut(), SeqCst);
            if !path.is_null() {
                libc::unlink(path);
            }
            libc::_exit(1);
        }
    }
    memory
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for ExitingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
