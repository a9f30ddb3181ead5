//! Passing a chain's history from the thread that has one share of its blocks to the thread that has the next.

use alloc::vec::Vec;
use std::sync::{Condvar, Mutex, PoisonError};

use super::relay::lock;
use super::room::list_for_one_thread;
use crate::error::OutOfMemory;

/// What stands ready at the start of a share, by its offset in the input. `None` is for what will never get there.
pub(super) struct Handover<T> {
    waiting: Mutex<Vec<(u64, Option<T>)>>,
    has_changed: Condvar,
}

impl<T> Handover<T> {
    pub fn new() -> Result<Self, OutOfMemory> {
        Ok(Self { waiting: Mutex::new(list_for_one_thread()?), has_changed: Condvar::new() })
    }

    pub fn promise(&self, offset: u64) -> Promise<'_, T> {
        Promise { handover: self, offset, value: None }
    }

    /// Waits until the promise for `offset` is kept or broken.
    pub fn take(&self, offset: u64) -> Option<T> {
        /// A few hundred microseconds, which is a block's time. A thread that sleeps takes a third of that to wake.
        const SPINS: usize = 1000;
        let mut waiting = lock(&self.waiting);
        for turn in 0.. {
            if let Some(place) = waiting.iter().position(|&(at, _)| at == offset) {
                return waiting.swap_remove(place).1;
            }
            waiting = if turn < SPINS {
                drop(waiting);
                std::thread::yield_now();
                lock(&self.waiting)
            } else {
                self.has_changed.wait(waiting).unwrap_or_else(PoisonError::into_inner)
            };
        }
        None
    }
}

/// Dropping it unkept breaks it, so that no thread waits for ever, however the work ends.
pub(super) struct Promise<'a, T> {
    handover: &'a Handover<T>,
    offset: u64,
    value: Option<T>,
}

impl<T> Promise<'_, T> {
    pub fn keep(mut self, value: T) {
        self.value = Some(value);
    }
}

impl<T> Drop for Promise<'_, T> {
    fn drop(&mut self) {
        lock(&self.handover.waiting).push((self.offset, self.value.take()));
        self.handover.has_changed.notify_all();
    }
}
