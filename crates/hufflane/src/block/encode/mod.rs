//! What a form uses to write its body.

pub(super) mod contest;
pub(super) mod spec;
pub(super) mod writer;
