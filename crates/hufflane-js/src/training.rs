//! Training a dictionary.

use hufflane::Dictionary;
use wasm_bindgen::prelude::*;

use crate::buffer::at_least;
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
    let mut rest = &joined[..];
    let samples = lengths.iter().map_while(|&len| rest.split_off(..len as usize));
    let saved = Dictionary::train(samples, size as usize).to_bytes();
    at_least(&mut workspace.output, saved.len())?.copy_from_slice(&saved);
    Ok(saved.len())
}
