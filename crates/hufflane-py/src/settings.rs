//! From Python's arguments to the codec's options.

use std::num::NonZeroUsize;

use hufflane::{ByteOrder, DecodeOptions, EncodeOptions, Level};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::counts::{count, size};
use crate::errors::{invalid, released};
use crate::layout::Layout;
use crate::reference::reference;
use crate::trained::{SharedTable, dictionaries};

/// 0 is one for each core.
pub fn threads(threads: i128) -> PyResult<NonZeroUsize> {
    let all = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    Ok(NonZeroUsize::new(size("threads", threads)?).unwrap_or_else(all))
}

#[derive(Default)]
pub struct Encoding<'a, 'py> {
    pub level: Option<&'a str>,
    pub table: Option<&'a SharedTable>,
    /// Of several, the last is used.
    pub dictionary: Option<&'a Bound<'py, PyAny>>,
    pub element_width: Option<i128>,
    pub row_length: Option<i128>,
    pub record_width: Option<i128>,
    pub byte_order: Option<&'a str>,
    pub block_size: Option<i128>,
    pub format_version: Option<u8>,
    pub history: Option<bool>,
    pub window: Option<i128>,
    pub reference: Option<&'a Bound<'py, PyAny>>,
}

impl Encoding<'_, '_> {
    /// The options, with what an array has `shown` unless the caller has said otherwise.
    pub fn options(&self, shown: Layout) -> PyResult<EncodeOptions> {
        let mut options = EncodeOptions::new().level(match self.level {
            Some("fast") => Level::Fast,
            None | Some("balanced") => Level::Balanced,
            Some("best") => Level::Best,
            Some("max") => Level::Max,
            Some(other) => {
                return Err(PyValueError::new_err(format!(
                    "level is {other:?}, and must be 'fast', 'balanced' or 'best', or else 'max'"
                )));
            }
        });
        let has_widths = self.element_width.is_some() || self.record_width.is_some();
        let shown = if has_widths { Layout::default() } else { shown };
        let stated =
            |name: &str, value: Option<i128>| value.map(|value| size(name, value)).transpose();
        if let Some(width) = stated("element_width", self.element_width)?.or(shown.element_width) {
            options = options.element_width(width).map_err(invalid)?;
        }
        if let Some(row) = stated("row_length", self.row_length)?.or(shown.row_length) {
            options = options.row_length(row);
        }
        if let Some(width) = stated("record_width", self.record_width)?.or(shown.record_width) {
            options = options.record_width(width).map_err(invalid)?;
        }
        if !shown.fields.is_empty() && self.byte_order.is_none() {
            options = options.record_fields(shown.fields).map_err(invalid)?;
        }
        if let Some(order) = self.byte_order.map(byte_order).transpose()?.or(shown.byte_order) {
            options = options.byte_order(order);
        }
        if let Some(size) = stated("block_size", self.block_size)? {
            options = options.block_size(size).map_err(invalid)?;
        }
        if let Some(version) = self.format_version {
            options = options.format_version(version).map_err(invalid)?;
        }
        options = self.history.into_iter().fold(options, EncodeOptions::history);
        if let Some(window) = stated("window", self.window)? {
            if self.history == Some(false) {
                return Err(PyValueError::new_err(
                    "a window is a history, so history cannot be False",
                ));
            }
            options = options.window(window).map_err(invalid)?;
        }
        if let Some(argument) = self.reference {
            if self.dictionary.is_some() {
                return Err(PyValueError::new_err("a dictionary cannot be used with a reference"));
            }
            let reference = reference(argument)?;
            options = released(argument.py(), || Ok(options.reference(reference)))?;
            options.check().map_err(invalid)?;
        }
        if let Some(dictionary) = dictionaries(self.dictionary)?.pop() {
            if self.format_version.is_some_and(|version| version < 3) {
                return Err(PyValueError::new_err("a dictionary needs format_version 3"));
            }
            options = options.dictionary(dictionary);
        }
        Ok(self.table.into_iter().fold(options, |options, table| options.table(table.0.clone())))
    }
}

fn byte_order(name: &str) -> PyResult<ByteOrder> {
    match name {
        "little" => Ok(ByteOrder::Little),
        "big" => Ok(ByteOrder::Big),
        _ => Err(PyValueError::new_err(format!(
            "byte_order is {name:?}, and must be 'little' or 'big'"
        ))),
    }
}

pub struct Decoding<'a, 'py> {
    pub max_output: Option<i128>,
    pub max_window: Option<i128>,
    pub table: Option<&'a SharedTable>,
    pub dictionary: Option<&'a Bound<'py, PyAny>>,
    pub reference: Option<&'a Bound<'py, PyAny>>,
}

impl Decoding<'_, '_> {
    pub fn options(&self) -> PyResult<DecodeOptions> {
        let mut options = dictionaries(self.dictionary)?
            .into_iter()
            .fold(DecodeOptions::new(), DecodeOptions::dictionary);
        if let Some(limit) = self.max_output {
            options = options.max_output(count("max_output", limit)?);
        }
        if let Some(limit) = self.max_window {
            options = options.max_window(size("max_window", limit)?);
        }
        if let Some(argument) = self.reference {
            options = options.reference(reference(argument)?);
        }
        Ok(self.table.into_iter().fold(options, |options, table| options.table(table.0.clone())))
    }
}
