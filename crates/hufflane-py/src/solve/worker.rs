//! A solver runs on a thread of its own, so that the calling thread can hear Ctrl-C.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use hufflane_logic::search::{Answer, Options};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Too short for a person to notice, and long enough to leave the GIL to other threads.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// What the command has on Linux.
const STACK_BYTES: usize = 8 << 20;

/// The answer of `work`, unless a signal's handler raises an exception that `on_signal` passes on. The work
/// is then left to end by itself.
fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
    mut on_signal: impl FnMut(PyErr) -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || _ = sender.send(work()))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(answer) => return Ok(answer),
            Err(RecvTimeoutError::Timeout) => py.check_signals().or_else(&mut on_signal)?,
            Err(RecvTimeoutError::Disconnected) => return Err(our_fault("the solver failed")),
        }
    }
}

/// For work that has no answer before its end.
pub fn exactly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    wait_for(py, work, Err)
}

pub fn our_fault(cause: impl Display) -> PyErr {
    PyRuntimeError::new_err(format!("this is a bug in Hufflane: {cause}"))
}

#[derive(FromPyObject)]
pub struct Search {
    is_greedy: bool,
    seconds: f64,
    steps: u64,
    seed: u64,
}

impl Search {
    /// The answer, and whether Ctrl-C ended the search. `work` asks for the options once it has built its
    /// problem, which takes some of the time. The greedy algorithm has none.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&dyn Fn() -> Option<Options>) -> T + Send + 'static,
    ) -> PyResult<(T, bool)> {
        let (start, stop) = (Instant::now(), Arc::new(AtomicBool::new(false)));
        let limit = Duration::try_from_secs_f64(self.seconds).ok();
        let options = Options::new().step_limit(self.steps).seed(self.seed).stop_flag(stop.clone());
        let options = move || {
            let left = limit.map(|limit| limit.saturating_sub(start.elapsed()));
            (!self.is_greedy).then(|| options.clone().time_limit(left))
        };
        let on_signal = |raised: PyErr| {
            let is_first = !stop.swap(true, Ordering::Relaxed);
            let is_absorbed = is_first && raised.is_instance_of::<PyKeyboardInterrupt>(py);
            if is_absorbed { Ok(()) } else { Err(raised) }
        };
        let answer = wait_for(py, move || work(&options), on_signal)?;
        Ok((answer, stop.load(Ordering::Relaxed)))
    }
}

/// The fields of `hufflane.solve.Cover`, with indexes for names.
pub fn cover_fields(
    py: Python<'_>,
    answer: Answer,
    is_interrupted: bool,
) -> PyResult<Bound<'_, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("cost", answer.cost)?;
    fields.set_item("lower_bound", answer.lower_bound)?;
    fields.set_item("optimal", answer.is_optimal)?;
    fields.set_item("chosen", answer.chosen)?;
    fields.set_item("interrupted", is_interrupted)?;
    Ok(fields)
}
