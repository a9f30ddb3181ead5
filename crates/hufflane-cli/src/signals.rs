//! Ctrl-C and its kin.

use std::io;

/// What to do once the handler has run.
#[derive(PartialEq, Eq)]
pub enum Then {
    /// End as the signal would have ended the process.
    Die,
    /// Go on.
    Continue,
}

/// Runs `handler` on a thread of its own each time the process is asked to stop.
#[cfg(unix)]
pub fn on_stop(mut handler: impl FnMut() -> Then + Send + 'static) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    for signal in [SIGHUP, SIGQUIT].into_iter().filter(|&signal| is_known_to_be_heeded(signal)) {
        signals.add_signal(signal)?;
    }
    std::thread::Builder::new().spawn(move || {
        // Caught, a file size limit becomes an ordinary error of `write`.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            if handler() == Then::Die {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    })?;
    Ok(())
}

/// `nohup` has a signal ignored, and catching it would undo that. Only Linux tells safe code.
#[cfg(unix)]
fn is_known_to_be_heeded(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|ignored| ignored >> (signal - 1) & 1 == 0)
}

/// Runs `handler` on a thread of its own each time the process is asked to stop.
#[cfg(not(unix))]
pub fn on_stop(mut handler: impl FnMut() -> Then + Send + 'static) -> io::Result<()> {
    let handle = move || {
        if handler() == Then::Die {
            std::process::exit(1);
        }
    };
    ctrlc::set_handler(handle).map_err(io::Error::other)
}
