//! What is known of a job's bytes. Each thing is looked for when a form first asks, and only once.

use super::elements::Layout;
use super::job::Job;
use super::lags::Lags;
use super::structure::{self, Structure};
use super::survey::{Counter, Seen};

pub(super) struct Outlook {
    counter: Counter,
    lags: Option<Option<Lags>>,
    structure: Option<Option<Structure>>,
}

impl Outlook {
    pub fn new() -> Self {
        Self { counter: Counter::new(), lags: None, structure: None }
    }

    #[inline]
    pub fn of<'a>(&'a mut self, job: &Job<'a>) -> Seen<'a> {
        self.counter.of(job)
    }

    /// `None` if the bytes are too few.
    pub fn lags(&mut self, job: &Job) -> Option<&Lags> {
        self.lags.get_or_insert_with(|| measure(job)).as_ref()
    }

    /// `None` if the bytes do not look like numbers. A section's elements are what its shape says.
    #[inline]
    pub fn structure(&mut self, job: &Job) -> Option<Structure> {
        if self.structure.is_none() {
            self.structure = Some(self.find_structure(job));
        }
        self.structure.flatten()
    }

    fn find_structure(&mut self, job: &Job) -> Option<Structure> {
        if !job.is_block() {
            let layout = Layout { width: job.shape.width?, head: 0 };
            let lag = self.lags(job).map_or(layout.width, Lags::best);
            return Some(Structure::of_elements(layout, lag, job.shape.row_length));
        }
        let seen = self.counter.of(job);
        if !structure::is_worth_a_look(job, &seen) {
            return None;
        }
        let lags = self.lags.get_or_insert_with(|| measure(job));
        structure::find(job, &seen, lags.as_ref())
    }
}

fn measure(job: &Job) -> Option<Lags> {
    Lags::measure(job.kernels(), job.data, job.shape.width.unwrap_or(1))
}
