//! Arguments that count something.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A count that may not be negative.
pub fn count(name: &str, value: i128) -> PyResult<u64> {
    if value < 0 {
        return Err(PyValueError::new_err(format!("{name} is {value}, and must not be negative")));
    }
    Ok(value.try_into().unwrap_or(u64::MAX))
}

pub fn size(name: &str, value: i128) -> PyResult<usize> {
    Ok(count(name, value)?.try_into().unwrap_or(usize::MAX))
}
