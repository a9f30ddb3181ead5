//! What both sides hold, so that short messages need not carry it.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyTuple, PyType};

use crate::buffer::call;
use crate::errors::{raised, released};
use crate::input::Buffer;
use crate::memory::reserve;
use crate::packed::bytes_from;

/// Gives `train` the bytes of each of an iterable of buffers, with the GIL released.
fn trained<T: Send>(
    samples: &Bound<'_, PyAny>,
    train: impl FnOnce(Vec<&[u8]>) -> T + Send,
) -> PyResult<T> {
    let py = samples.py();
    // Made a list first, since an iterator may run Python code.
    let listed: Bound<PyList> = call(&py.get_type::<PyList>(), (samples,))?.cast_into()?;
    let (mut buffers, mut samples) = (Vec::new(), Vec::new());
    reserve(&mut buffers, listed.len())?;
    reserve(&mut samples, listed.len())?;
    for sample in listed {
        buffers.push(Buffer::of(&sample)?);
    }
    samples.extend(buffers.iter().map(Buffer::bytes));
    released(py, || Ok(train(samples)))
}

/// A code that both sides hold, so that short messages need not carry one.
///
/// `SharedTable(saved)` loads what `to_bytes` gave. Keep it for as long as you keep anything that
/// was compressed with it.
#[pyclass(module = "hufflane", frozen, eq)]
#[derive(PartialEq)]
pub struct SharedTable(pub hufflane::SharedTable);

#[pymethods]
impl SharedTable {
    #[new]
    fn new(saved: &Bound<'_, PyAny>) -> PyResult<Self> {
        hufflane::SharedTable::from_bytes(Buffer::of(saved)?.bytes())
            .map(Self)
            .map_err(|error| raised(saved.py(), &error))
    }

    /// Builds the code for the byte frequencies of an iterable of typical messages.
    #[staticmethod]
    fn train(samples: &Bound<'_, PyAny>) -> PyResult<Self> {
        trained(samples, |samples| Self(hufflane::SharedTable::train(samples)))
    }

    /// The table as it is saved, which `hufflane -D` reads too.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes_from(py, &self.0.to_bytes())
    }

    /// The number by which blocks name this table.
    #[getter]
    fn id(&self) -> u32 {
        self.0.id()
    }

    fn __hash__(&self) -> u64 {
        self.0.id().into()
    }

    fn __repr__(&self) -> String {
        format!("<hufflane.SharedTable {:04x}>", self.0.id())
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))> {
        Ok((py.get_type::<Self>(), (self.to_bytes(py)?,)))
    }
}

/// Strings and codes from sample messages, for messages that must stand alone.
///
/// `Dictionary(saved)` loads what `to_bytes` gave. Keep it for as long as you keep anything that
/// was compressed with it.
#[pyclass(module = "hufflane", frozen, eq)]
#[derive(PartialEq)]
pub struct Dictionary(pub hufflane::Dictionary);

#[pymethods]
impl Dictionary {
    #[new]
    fn new(saved: &Bound<'_, PyAny>) -> PyResult<Self> {
        hufflane::Dictionary::from_bytes(Buffer::of(saved)?.bytes())
            .map(Self)
            .map_err(|error| raised(saved.py(), &error))
    }

    /// Takes up to `size` bytes of what recurs most in an iterable of typical messages. The most is 128 KiB.
    #[staticmethod]
    #[pyo3(signature = (samples, size=16384))]
    fn train(samples: &Bound<'_, PyAny>, size: i128) -> PyResult<Self> {
        let size = crate::counts::size("size", size)?;
        trained(samples, |samples| Self(hufflane::Dictionary::train(samples, size)))
    }

    /// The dictionary as it is saved, which `hufflane -D` reads too.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes_from(py, &self.0.to_bytes())
    }

    /// The number by which streams name this dictionary.
    #[getter]
    fn id(&self) -> u32 {
        self.0.id()
    }

    fn __hash__(&self) -> u64 {
        self.0.id().into()
    }

    fn __repr__(&self) -> String {
        format!("<hufflane.Dictionary {:08x}>", self.0.id())
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))> {
        Ok((py.get_type::<Self>(), (self.to_bytes(py)?,)))
    }
}

/// The dictionaries of a `dictionary=` argument: none, one, or a list or tuple of them.
pub fn dictionaries(argument: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<hufflane::Dictionary>> {
    let one = |item: Bound<'_, PyAny>| -> PyResult<hufflane::Dictionary> {
        let wrong = |_| {
            PyTypeError::new_err(
                "dictionary must be a hufflane.Dictionary, or a list or tuple of them",
            )
        };
        Ok(item.cast::<Dictionary>().map_err(wrong)?.get().0.clone())
    };
    let Some(argument) = argument else { return Ok(Vec::new()) };
    match (argument.cast::<PyList>(), argument.cast::<PyTuple>()) {
        (Ok(list), _) => list.iter().map(one).collect(),
        (_, Ok(tuple)) => tuple.iter().map(one).collect(),
        _ => Ok(vec![one(argument.clone())?]),
    }
}
