//! What the commands share. This is not an API: it changes without notice.
#![doc(hidden)]

pub mod documents;
pub mod ending;
pub mod identity;
pub mod links;
pub mod messages;
pub mod streams;
pub mod system;
pub mod unpack;
