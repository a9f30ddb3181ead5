//! Threads that take turns to read, work side by side, and write in the order in which they read.

use core::num::NonZeroUsize;
use core::sync::atomic::{AtomicBool, Ordering};
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Whether another batch comes after this one.
#[derive(PartialEq, Eq)]
pub(super) enum More {
    Follows,
    None,
}

/// One end of the pipeline, and the number of the batch that it handles next.
struct End<F> {
    call: F,
    next: u64,
    result: io::Result<()>,
    is_done: bool,
}

impl<F> End<F> {
    fn new(call: F) -> Mutex<Self> {
        Mutex::new(Self { call, next: 0, result: Ok(()), is_done: false })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a closure if its thread unwinds.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            (self.0)();
        }
    }
}

/// Passes batches through the three stages. Those before an error are drained, and none after it.
pub(super) fn relay<B: Default>(
    threads: NonZeroUsize,
    fill: impl FnMut(&mut B) -> io::Result<More> + Send,
    work: impl Fn(&mut B) + Sync,
    drain: impl FnMut(&mut B) -> io::Result<()> + Send,
) -> io::Result<()> {
    let (source, sink) = (End::new(fill), End::new(drain));
    let (turn_changed, stopped) = (Condvar::new(), AtomicBool::new(false));
    let is_stopped = || -> bool { stopped.load(Ordering::Relaxed) };

    // Takes one batch through, and says whether to go on.
    let step = |batch: &mut B, on_more: &mut dyn FnMut()| -> bool {
        let _wake_the_others = OnPanic(|| {
            stopped.store(true, Ordering::Relaxed);
            drop(lock(&sink));
            turn_changed.notify_all();
        });
        let mut source = lock(&source);
        if source.is_done || is_stopped() {
            return false;
        }
        source.is_done = true;
        match (source.call)(batch) {
            Ok(more) => source.is_done = more == More::None,
            Err(error) => {
                source.result = Err(error);
                return false;
            }
        }
        let (number, has_more) = (source.next, !source.is_done);
        source.next += 1;
        drop(source);
        if has_more {
            on_more();
        }

        work(batch);

        let turn =
            turn_changed.wait_while(lock(&sink), |sink| sink.next != number && !is_stopped());
        let mut sink = turn.unwrap_or_else(PoisonError::into_inner);
        if !is_stopped() {
            sink.result = (sink.call)(batch);
            sink.next += 1;
            stopped.fetch_or(sink.result.is_err(), Ordering::Relaxed);
        }
        turn_changed.notify_all();
        has_more
    };

    thread::scope(|scope| {
        let helper = || {
            let mut batch = B::default();
            while step(&mut batch, &mut || ()) {}
        };
        // Helpers start once there is a second batch. If the system has none to give, fewer will do.
        let mut helpers = 1..threads.get();
        let mut start_helpers = || {
            helpers.by_ref().for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, helper)));
        };
        let mut batch = B::default();
        while step(&mut batch, &mut start_helpers) {}
    });
    let source_result = core::mem::replace(&mut lock(&source).result, Ok(()));
    core::mem::replace(&mut lock(&sink).result, Ok(())).and(source_result)
}
