//! Numbers that arrive as the bytes of an array, in this machine's byte order.

use hufflane_logic::spanning_tree::{Metric, Points};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn unpack<T, const WIDTH: usize>(
    array: &Bound<'_, PyAny>,
    number: fn([u8; WIDTH]) -> T,
) -> PyResult<Vec<T>> {
    let (numbers, _) = array.extract::<&[u8]>()?.as_chunks();
    Ok(numbers.iter().copied().map(number).collect())
}

pub fn indexes(array: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    unpack(array, u32::from_ne_bytes)
}

pub fn integers(array: &Bound<'_, PyAny>) -> PyResult<Vec<i32>> {
    unpack(array, i32::from_ne_bytes)
}

pub fn floats(array: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    unpack(array, f64::from_ne_bytes)
}

/// From three coordinates for each, and whether they are on the earth.
pub fn points(packed: &Bound<'_, PyAny>) -> PyResult<Points> {
    let (coordinates, are_on_earth): (Bound<'_, PyAny>, bool) = packed.extract()?;
    let mut points = Points::new(if are_on_earth { Metric::Earth } else { Metric::Euclidean });
    for (row, &place) in floats(&coordinates)?.as_chunks().0.iter().enumerate() {
        points.push(place).map_err(|error| PyValueError::new_err(format!("row {row}: {error}")))?;
    }
    Ok(points)
}

/// The cells of a matrix that are not empty, or the edges of a graph.
#[derive(FromPyObject)]
pub struct Cells(
    #[pyo3(from_py_with = indexes)] Vec<u32>,
    #[pyo3(from_py_with = indexes)] Vec<u32>,
    #[pyo3(from_py_with = floats)] Vec<f64>,
);

impl Cells {
    /// Each row, column and value.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        let places = self.0.iter().zip(&self.1);
        places.zip(&self.2).map(|((&row, &column), &value)| (row, column, value))
    }
}
