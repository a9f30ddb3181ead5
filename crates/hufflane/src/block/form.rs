//! What every form provides.

use super::job::Job;
use super::kind::Kind;
use super::source::Source;
use super::survey::Outlook;
use crate::ErrorKind;
use crate::fields::Body;

/// A way to write a body. A value of the type is the plan for one run of bytes.
pub(super) trait Form: Sized {
    const KIND: Kind;

    /// The plan for the job, if this form applies and looks better than those after it in the list.
    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self>;

    /// About how many bytes the body will take.
    fn estimate(&self) -> f32;

    /// Writes the body. `None` means that it does not fit, and so does not pay.
    fn write(&self, job: &Job, body: &mut Body, arena: &mut [u8]) -> Option<()>;

    /// Fills `out` from a body.
    fn read(source: Source, out: &mut [u8], arena: &mut [u8]) -> Result<(), ErrorKind>;
}
