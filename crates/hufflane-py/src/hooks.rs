//! What the native module asks of `hufflane._hooks`.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple};

use crate::buffer::call;

/// The module is first imported with this one, since nothing can be imported while Python exits.
pub fn module(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static HOOKS: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(HOOKS.get_or_try_init(py, || py.import("hufflane._hooks").map(Bound::unbind))?.bind(py))
}

/// Calls the module's function of this name.
pub fn hook<'py>(
    name: &Bound<'py, PyString>,
    arguments: impl IntoPyObject<'py, Target = PyTuple, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    call(&module(name.py())?.getattr(name)?, arguments)
}
