//! The choices that a map's file may leave open.

use std::str::FromStr;

use super::MapFormat;
use crate::{Error, Result};

/// What the coordinates of a WKT or GeoJSON file measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Lengths in a plane, in the unit of the robots' radius.
    Planar,
    /// Longitude and latitude, which are projected to metres.
    Degrees,
}

impl FromStr for Units {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "planar" => Ok(Self::Planar),
            "degrees" => Ok(Self::Degrees),
            _ => Err(Error::invalid(
                "",
                format!("the units are planar or degrees, not {name:?}"),
            )),
        }
    }
}

/// How to read a map. The defaults suit most files.
///
/// A selector picks GeoJSON features, DXF layers or SVG elements. It is a list of names such as `wall,column`,
/// or of values of one property such as `type=wall,column`. Case does not matter, and `*` stands for any text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct MapOptions {
    pub(super) units: Option<Units>,
    pub(super) walkable: Vec<String>,
    pub(super) obstacles: Vec<String>,
    pub(super) ignored: Vec<String>,
}

impl MapOptions {
    /// Leaves every choice to the file's own content.
    pub fn new() -> Self {
        Self::default()
    }

    /// States the units, whatever the file says.
    #[must_use]
    pub fn with_units(mut self, units: Units) -> Self {
        self.units = Some(units);
        self
    }

    /// Adds a selector for the walkable area. Only what is selected is then walkable.
    #[must_use]
    pub fn with_walkable(mut self, selector: impl Into<String>) -> Self {
        self.walkable.push(selector.into());
        self
    }

    /// Adds a selector for obstacles. Only what is selected then blocks.
    #[must_use]
    pub fn with_obstacles(mut self, selector: impl Into<String>) -> Self {
        self.obstacles.push(selector.into());
        self
    }

    /// Adds a selector for what is left out.
    #[must_use]
    pub fn with_ignored(mut self, selector: impl Into<String>) -> Self {
        self.ignored.push(selector.into());
        self
    }

    /// Refuses a choice that would have no effect on `format`.
    pub(super) fn ensure_suit(&self, format: MapFormat) -> Result<()> {
        let has_units = matches!(format, MapFormat::Wkt | MapFormat::GeoJson);
        if self.units == Some(Units::Degrees) && !has_units {
            return Err(Error::invalid(
                "--units",
                format!("only WKT and GeoJSON can be in degrees, and this is {format}"),
            ));
        }
        let selects = [&self.walkable, &self.obstacles, &self.ignored]
            .iter()
            .any(|selectors| !selectors.is_empty());
        if selects && !has_units && !matches!(format, MapFormat::Dxf | MapFormat::Svg) {
            return Err(Error::invalid(
                "",
                format!("{format} has no layers or features to choose from"),
            ));
        }
        Ok(())
    }
}
