//! Pictures.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::work;
use crate::error::Result;
use crate::formats;
use crate::render::{self, Format};

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Picture(Arc<render::Picture>);

impl Picture {
    pub fn draw(
        py: Python<'_>,
        title: String,
        draw: impl FnOnce() -> Result<render::Picture> + Send + 'static,
    ) -> PyResult<Self> {
        work::run(py, || Ok(Self(Arc::new(draw()?.with_title(title)))))
    }
}

#[pymethods]
impl Picture {
    /// The bytes of a file called `name`.
    fn encode(&self, py: Python<'_>, name: PathBuf, animated: bool) -> PyResult<Vec<u8>> {
        let picture = self.0.clone();
        let format = match Format::of(name)? {
            Format::Svg if animated => Format::AnimatedSvg,
            format => format,
        };
        work::run(py, move || picture.encode(format))
    }

    fn save(&self, py: Python<'_>, file: PathBuf, animated: bool) -> PyResult<()> {
        let bytes = self.encode(py, file.clone(), animated)?;
        Ok(py.detach(|| formats::write_atomically(&file, |out| out.write_all(&bytes)))?)
    }
}
