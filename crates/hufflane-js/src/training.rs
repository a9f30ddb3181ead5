//! Training a dictionary.

use hufflane::Dictionary;
use wasm_bindgen::prelude::*;

use crate::buffer::{at_least, check_room};
use crate::error::HufflaneError;
use crate::workspace::Workspace;

/// The workspace's argument is the samples in a row. Returns the length of the saved dictionary, which is then its output.
#[wasm_bindgen]
pub fn train(
    workspace: &mut Workspace,
    lengths: &[u32],
    size: f64,
) -> Result<usize, HufflaneError> {
    let joined = workspace.take_argument();
    // Training has tables of 48 MiB, and a few words for each byte of the 8 MiB that it looks at.
    check_room((64 << 20) + 16 * joined.len().min(8 << 20) + 16 * lengths.len())?;
    let mut rest = &joined[..];
    let samples = lengths.iter().map_while(|&len| rest.split_off(..len as usize));
    let saved = Dictionary::train(samples, size as usize).to_bytes();
    at_least(&mut workspace.output, saved.len())?.copy_from_slice(&saved);
    Ok(saved.len())
}
