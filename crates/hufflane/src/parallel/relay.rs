//! Threads that take turns to read, work side by side, and write in the order in which they read.

use alloc::vec::Vec;
use core::num::NonZeroUsize;
use core::sync::atomic::{AtomicBool, Ordering};
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::room::{MOST_THREADS, has_headroom, list_for_one_thread};
use crate::error::OutOfMemory;
use crate::scratch::Scratch;

/// Long enough that handing over costs little, short enough to stay in the L2 cache.
pub(super) const BATCH_BYTES: usize = 512 << 10;

/// The bytes that a call read and wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// From the source.
    pub read: u64,
    /// To the sink.
    pub written: u64,
}

/// The memory of a thread: two batches, so that it need not wait for a slower one, and its scratch.
pub(super) struct Supply<F> {
    pub batch: F,
    pub scratch_bytes: usize,
}

/// Whether another batch comes after this one.
#[derive(PartialEq, Eq)]
pub(super) enum More {
    Follows,
    None,
}

struct Source<F> {
    fill: F,
    next: u64,
    is_done: bool,
    result: io::Result<()>,
}

struct Drain<F, B> {
    drain: F,
    next: u64,
    /// Batches that were ready before their turn, each with its number.
    early: Vec<(u64, B)>,
    /// So that a thread which is early can go on with another batch. The supply bounds the memory.
    spares: Vec<B>,
    result: io::Result<()>,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a closure unless it is taken out first. `thread::panicking` would not do: the whole call may
/// be made from a destructor during an unwind.
struct OnUnwind<F: Fn()>(Option<F>);

impl<F: Fn()> Drop for OnUnwind<F> {
    fn drop(&mut self) {
        self.0.iter().for_each(|call| call());
    }
}

/// Passes batches through the three stages. Those before an error are drained, and none after it.
pub(super) fn relay<B: Send>(
    threads: NonZeroUsize,
    supply: Supply<impl Fn() -> Result<B, OutOfMemory>>,
    fill: impl FnMut(&mut B) -> io::Result<More> + Send,
    work: impl Fn(&mut B, &mut Scratch) + Sync,
    drain: impl FnMut(&mut B, &mut Scratch) -> io::Result<()> + Send,
) -> io::Result<()> {
    let source = Mutex::new(Source { fill, next: 0, is_done: false, result: Ok(()) });
    let reserve = || -> Result<(B, Scratch), OutOfMemory> {
        Ok(((supply.batch)()?, Scratch::reserved(supply.scratch_bytes)?))
    };
    let (first, early, spares) = (reserve()?, list_for_one_thread()?, list_for_one_thread()?);
    let sink = Mutex::new(Drain { drain, next: 0, early, spares, result: Ok(()) });
    let (spare_returned, stopped) = (Condvar::new(), AtomicBool::new(false));
    let is_stopped = || -> bool { stopped.load(Ordering::Relaxed) };

    // Fills a batch, and returns its number and whether more follow.
    let take = |batch: &mut B| -> Option<(u64, bool)> {
        let source = &mut *lock(&source);
        if core::mem::replace(&mut source.is_done, true) || is_stopped() {
            return None;
        }
        source.is_done =
            (source.fill)(batch).map_err(|error| source.result = Err(error)).ok()? == More::None;
        source.next += 1;
        Some((source.next - 1, !source.is_done))
    };
    // Drains every batch whose turn has come, and returns one to fill next.
    let hand_in = |number: u64, batch: B, scratch: &mut Scratch| -> Option<B> {
        let mut guard = lock(&sink);
        let sink = &mut *guard;
        sink.early.push((number, batch));
        while let Some(due) = sink.early.iter().position(|&(number, _)| number == sink.next)
            && !is_stopped()
        {
            let (_, mut batch) = sink.early.swap_remove(due);
            sink.result = (sink.drain)(&mut batch, scratch);
            stopped.fetch_or(sink.result.is_err(), Ordering::Relaxed);
            sink.next += 1;
            sink.spares.push(batch);
            spare_returned.notify_all();
        }
        let waited =
            spare_returned.wait_while(guard, |sink| sink.spares.is_empty() && !is_stopped());
        waited.unwrap_or_else(PoisonError::into_inner).spares.pop()
    };
    let work_through =
        |(mut batch, mut scratch): (B, Scratch), on_more: &mut dyn FnMut()| -> Option<()> {
            loop {
                let (number, has_more) = take(&mut batch)?;
                if has_more {
                    on_more();
                }
                work(&mut batch, &mut scratch);
                batch = hand_in(number, batch, &mut scratch)?;
            }
        };
    let run = |memory: (B, Scratch), on_more: &mut dyn FnMut()| {
        let mut wake_the_others = OnUnwind(Some(|| {
            stopped.store(true, Ordering::Relaxed);
            drop(lock(&sink));
            spare_returned.notify_all();
        }));
        work_through(memory, on_more);
        wake_the_others.0 = None;
    };

    thread::scope(|scope| {
        let spare = |running: usize| (supply.batch)().ok().filter(|_| has_headroom(running));
        let start_helper = |running: usize| -> Option<()> {
            let (memory, spare) = (reserve().ok()?, spare(running)?);
            thread::Builder::new().spawn_scoped(scope, || run(memory, &mut || ())).ok()?;
            lock(&sink).spares.push(spare);
            Some(())
        };
        // The threads double with each batch that this one takes, so a short input starts few.
        let (mut running, mut most) = (1, threads.get().min(MOST_THREADS));
        run(first, &mut || {
            let wanted = most.min(2 * running);
            while running < wanted {
                if start_helper(running).is_none() {
                    most = running;
                    break;
                }
                if running == 1 {
                    // This thread needs a spare too, now that a slow batch elsewhere can hold it up.
                    let spare = spare(running);
                    lock(&sink).spares.extend(spare);
                }
                running += 1;
            }
        });
    });
    let source_result = core::mem::replace(&mut lock(&source).result, Ok(()));
    core::mem::replace(&mut lock(&sink).result, Ok(())).and(source_result)
}
