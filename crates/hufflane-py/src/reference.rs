//! The old version of some data, for patches.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};

use crate::errors::released;
use crate::input::Input;
use crate::memory::reserve;
use crate::packed::bytes_from;

/// An old version of some data, of up to 1 GiB. What is compressed with it is a patch.
///
/// `reference=` takes any buffer too, but then copies and hashes it in every call.
#[pyclass(module = "hufflane", frozen, eq)]
#[derive(PartialEq)]
pub struct Reference(hufflane::Reference);

#[pymethods]
impl Reference {
    #[new]
    fn new(data: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, data) = (data.py(), Input::to_compress(data)?.whole()?);
        let (bytes, mut copy) = (data.bytes(), Vec::new());
        if bytes.len() > hufflane::Reference::MAX_LEN {
            let message =
                format!("a reference of {} bytes is over the limit of 1 GiB", bytes.len());
            return Err(PyValueError::new_err(message));
        }
        reserve(&mut copy, bytes.len())?;
        released(py, || {
            copy.extend_from_slice(bytes);
            Ok(Self(hufflane::Reference::new(copy)))
        })
    }

    /// The XXH64 by which a patch names it.
    #[getter]
    fn hash(&self) -> u64 {
        self.0.hash()
    }

    fn __hash__(&self) -> u64 {
        self.0.hash()
    }

    fn __repr__(&self) -> String {
        format!("<hufflane.Reference {:016x}>", self.0.hash())
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))> {
        Ok((py.get_type::<Self>(), (bytes_from(py, self.0.as_bytes())?,)))
    }
}

/// What a `reference=` argument stands for.
pub fn reference(argument: &Bound<'_, PyAny>) -> PyResult<hufflane::Reference> {
    match argument.cast::<Reference>() {
        Ok(reference) => Ok(reference.get().0.clone()),
        Err(_) => Ok(Reference::new(argument)?.0),
    }
}
