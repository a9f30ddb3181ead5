//! The memory that all encoders and decoders share, so that an idle one holds only its history.

use alloc::vec::Vec;

use hufflane::Dictionary;
use hufflane::raw::Scratch;
use wasm_bindgen::prelude::*;

use crate::buffer::extend;
use crate::error::HufflaneError;

/// Loading a dictionary takes far longer than a short message does. So many stay loaded, which covers a change of them.
const LOADED_DICTIONARIES: usize = 8;

#[wasm_bindgen]
#[derive(Default)]
pub struct Workspace {
    pub(crate) scratch: Scratch,
    /// Starts with the result of the last call.
    pub(crate) output: Vec<u8>,
    /// The bytes of an option, until the next call takes them.
    argument: Vec<u8>,
    /// Each with its saved form, the latest last.
    dictionaries: Vec<(Vec<u8>, Dictionary)>,
}

#[wasm_bindgen]
impl Workspace {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn output_address(&self) -> usize {
        self.output.as_ptr().expose_provenance()
    }

    /// The address of room for an argument.
    pub fn room(&mut self, len: f64) -> Result<usize, HufflaneError> {
        self.argument = Vec::new();
        Ok(extend(&mut self.argument, len)?)
    }
}

impl Workspace {
    pub(crate) fn take_argument(&mut self) -> Vec<u8> {
        core::mem::take(&mut self.argument)
    }

    pub(crate) fn take_dictionary(&mut self) -> Result<Dictionary, HufflaneError> {
        let saved = self.take_argument();
        if let Some((_, dictionary)) = self.dictionaries.iter().find(|(known, _)| *known == saved) {
            return Ok(dictionary.clone());
        }
        let dictionary = Dictionary::from_bytes(&saved)
            .map_err(|error| HufflaneError::of_option("dictionary", error))?;
        if self.dictionaries.len() == LOADED_DICTIONARIES {
            self.dictionaries.remove(0);
        }
        self.dictionaries.push((saved, dictionary.clone()));
        Ok(dictionary)
    }
}
