//! Results in the plain forms in which they cross to Python.

use std::io;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::formats;
use crate::geometry::Point;

/// Numbers as the bytes of a numpy array of `float64`.
pub(super) fn floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_ne_bytes).collect()
}

/// Points as the bytes of a numpy array with two columns.
pub(super) fn coordinates(points: &[Point]) -> Vec<u8> {
    floats(points.iter().flat_map(|point| [point.x, point.y]))
}

/// What one of the writers in [`formats`](crate::formats) writes.
pub(super) fn text(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> PyResult<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Writes a file whole or not at all.
#[pyfunction]
pub(super) fn save_text(py: Python<'_>, file: PathBuf, text: &str) -> PyResult<()> {
    Ok(py.detach(|| formats::write_atomically(&file, |out| out.write_all(text.as_bytes())))?)
}
