//! Errors as JavaScript gets them.

use alloc::string::ToString;

use hufflane::{Error, ErrorKind};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "#errors")]
extern "C" {
    pub type HufflaneError;

    #[wasm_bindgen(constructor)]
    fn new(code: &str, message: &str, offset: Option<f64>) -> HufflaneError;
}

impl HufflaneError {
    /// For a fault in the bytes of an option, whose offset would be taken for one in the input.
    #[cold]
    pub fn of_option(name: &str, error: Error) -> Self {
        match error.kind() {
            ErrorKind::OutOfMemory => error.into(),
            kind => {
                Self::new("options", &alloc::format!("the {name} cannot be loaded: {kind}"), None)
            }
        }
    }
}

impl From<Error> for HufflaneError {
    #[cold]
    fn from(error: Error) -> Self {
        let code = match error.kind() {
            ErrorKind::Truncated => "truncated",
            ErrorKind::NotHufflane { .. } => "not-hufflane",
            ErrorKind::UnsupportedVersion { .. } => "version",
            ErrorKind::Corrupt(_)
            | ErrorKind::ChecksumMismatch { .. }
            | ErrorKind::TrailingData => "damaged",
            ErrorKind::OutputLimit { .. }
            | ErrorKind::WindowLimit { .. }
            | ErrorKind::ReferenceTooLarge { .. } => "limit",
            ErrorKind::DictionaryNeeded { .. }
            | ErrorKind::ReferenceNeeded { .. }
            | ErrorKind::TableNeeded { .. } => "missing",
            ErrorKind::OutOfMemory => "memory",
            _ => "options",
        };
        Self::new(code, &error.to_string(), error.offset().map(|offset| offset as f64))
    }
}
