//! What a form uses to read its body.

mod old_formats;
pub(super) mod outline;
pub(super) mod reader;
