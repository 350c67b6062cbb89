//! DXF drawings: the model space seen from above, in the drawing's own units.
//!
//! The groups are read here, since the `dxf` crate drops hatches and unknown entities without a
//! word.

mod binary;
mod curves;
mod document;
mod encoding;
mod expand;
mod hatch;
mod polyline;
mod records;
mod shapes;

use self::document::Document;
use super::Map;
use super::format::{BINARY_DXF, MapFormat};
use super::options::MapOptions;
use crate::error::Result;

/// The values of `$INSUNITS` that a floor plan may have, apart from metres.
const UNITS: [(i16, &str); 8] = [
    (1, "inches"),
    (2, "feet"),
    (4, "millimetres"),
    (5, "centimetres"),
    (7, "kilometres"),
    (10, "yards"),
    (14, "decimetres"),
    (21, "US survey feet"),
];

pub(super) fn parse(bytes: &[u8], options: &MapOptions) -> Result<Map> {
    let converted = bytes
        .starts_with(BINARY_DXF)
        .then(|| binary::to_text(bytes))
        .transpose()?;
    let text = encoding::decode(converted.as_deref().unwrap_or(bytes));
    let document = Document::parse(&text)?;
    let mut sketch = expand::sketch(&document)?;
    if let Some((_, name)) = UNITS.into_iter().find(|&(code, _)| code == document.units) {
        let note = format!(
            "the header says {name}; the radius and the positions are in the drawing's units"
        );
        sketch.warnings.push(note);
    }
    sketch.into_map(MapFormat::Dxf, options)
}
