//! What the two commands share. This is not an API: it changes without notice.
#![forbid(unsafe_code)]
#![doc(hidden)]

pub mod documents;
pub mod messages;
pub mod signals;
