//! The choices that a map's file may leave open.

use std::path::PathBuf;
use std::str::FromStr;

use super::format::MapFormat;
use crate::error::{Error, Result};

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

/// What to make of the space that a ROS map has not seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnknownSpace {
    /// Robots keep out of it, even where the map's `free_thresh` reads its grey as free.
    Blocked,
    /// Robots may drive through it.
    Free,
}

impl FromStr for UnknownSpace {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "blocked" => Ok(Self::Blocked),
            "free" => Ok(Self::Free),
            _ => Err(Error::invalid(
                "",
                format!("unknown space is blocked or free, not {name:?}"),
            )),
        }
    }
}

/// How to read a map. The defaults suit most files.
///
/// A selector picks GeoJSON features, DXF layers or SVG elements. It is a list of names such as
/// `wall,column`, or of values of one property such as `type=wall,column`. Case does not matter,
/// and `*` stands for any text.
///
/// ```
/// use discplan::formats::{MapOptions, read_map};
/// let file = "tests/samples/maps/room.geojson";
/// let furnished = read_map(file, &MapOptions::new())?;
/// let empty = read_map(file, &MapOptions::new().with_ignored("shelf"))?;
/// assert!(empty.workspace.edge_count() < furnished.workspace.edge_count());
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct MapOptions {
    pub(super) units: Option<Units>,
    pub(super) walkable: Vec<String>,
    pub(super) obstacles: Vec<String>,
    pub(super) ignored: Vec<String>,
    pub(super) level: Option<String>,
    pub(super) unknown: Option<UnknownSpace>,
    pub(super) keepout: Vec<PathBuf>,
    /// The most pixels that a speck has; 0 keeps them all.
    pub(super) speck_size: usize,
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

    /// Reads one level of a GeoJSON map, such as `0` or `-1`, by its features' `level` property.
    #[must_use]
    pub fn with_level(mut self, level: impl ToString) -> Self {
        self.level = Some(level.to_string());
        self
    }

    /// States what the unknown space of a ROS map is, whatever its thresholds say.
    #[must_use]
    pub fn with_unknown(mut self, unknown: UnknownSpace) -> Self {
        self.unknown = Some(unknown);
        self
    }

    /// Adds a Nav2 keep-out mask to a ROS map: a YAML file with an image, whose occupied pixels
    /// block.
    #[must_use]
    pub fn with_keepout(mut self, mask: impl Into<PathBuf>) -> Self {
        self.keepout.push(mask.into());
        self
    }

    /// Removes as noise each obstacle of a ROS map that has at most so many `pixels`.
    #[must_use]
    pub fn with_despeckle(mut self, pixels: usize) -> Self {
        self.speck_size = pixels;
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
        for (flag, is_given, suited) in [
            ("--level", self.level.is_some(), MapFormat::GeoJson),
            ("--unknown", self.unknown.is_some(), MapFormat::Ros),
            ("--keepout", !self.keepout.is_empty(), MapFormat::Ros),
            ("--despeckle", self.speck_size > 0, MapFormat::Ros),
        ] {
            if is_given && format != suited {
                let cause = format!("this is for the format {suited}, but the file is {format}");
                return Err(Error::invalid(flag, cause));
            }
        }
        Ok(())
    }
}
