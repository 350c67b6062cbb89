//! What the commands that draw have in common.

use std::path::{Path, PathBuf};

use discplan::render::Format;

/// Parses a picture's file name, so that a wrong one is refused before any planning.
pub fn file(name: &str) -> Result<PathBuf, &'static str> {
    Format::of(name)
        .map(|_| name.into())
        .map_err(|_| "a picture's name must end in .svg, .png or .html")
}

/// The title for a picture of `input`.
pub fn title(input: &Path) -> String {
    input
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
