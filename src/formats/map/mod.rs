//! Floor plans in the formats that users have. `docs/formats.md` describes each.

mod discopygal;
mod drawing;
#[cfg(feature = "maps")]
mod dxf;
mod format;
mod geojson;
mod model;
mod options;
mod raster;
mod robots;
#[cfg(feature = "maps")]
mod ros;
mod sections;
#[cfg(feature = "maps")]
mod svg;
mod units;
mod wkt;

use std::path::Path;

pub use format::MapFormat;
pub use model::Map;
pub use options::{MapOptions, Units, UnknownSpace};

use super::file::read_bytes;
use super::graph::movingai;
use super::{scene, text};
#[cfg(not(feature = "maps"))]
use crate::error::Error;
use crate::error::Result;

/// Reads a map in any [format](MapFormat), which is recognised by content.
///
/// # Errors
/// If the file cannot be read or is no valid map.
pub fn read_map(file: impl AsRef<Path>, options: &MapOptions) -> Result<Map> {
    let file = file.as_ref();
    let bytes = read_bytes(file)?;
    let mut map = parse(&bytes, Some(file), options).map_err(|error| error.in_file(file))?;
    map.files.insert(0, file.to_owned());
    map.warnings = text::summed_up(map.warnings);
    Ok(map)
}

/// Parses a map as [`read_map`] does. It opens no file, so it refuses a ROS map, whose image is
/// one.
///
/// ```
/// use discplan::formats::{MapOptions, parse_map};
/// let mut map = parse_map(b"POLYGON ((0 0, 9 0, 9 4, 0 4, 0 0))", &MapOptions::new())?;
/// (map.radius, map.starts, map.goals) = (Some(0.5), Some(vec![[2.0, 2.0].into()]), Some(vec![[7.0, 2.0].into()]));
/// assert!(map.into_scene()?.separation().holds());
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the bytes are no valid map.
pub fn parse_map(bytes: &[u8], options: &MapOptions) -> Result<Map> {
    let mut map = parse(bytes, None, options)?;
    map.warnings = text::summed_up(map.warnings);
    Ok(map)
}

fn parse(bytes: &[u8], file: Option<&Path>, options: &MapOptions) -> Result<Map> {
    let format = MapFormat::of(bytes)?;
    options.ensure_suit(format)?;
    let text = || text::decode(bytes);
    match format {
        MapFormat::Scene => scene::parse_map(&text()?),
        MapFormat::Wkt => wkt::parse(&text()?, options),
        MapFormat::GeoJson => geojson::parse(&text()?, options),
        MapFormat::DiscoPygal => discopygal::parse(&text()?),
        MapFormat::Sections => sections::parse(&text::decode_any(bytes)),
        MapFormat::MovingAi => {
            let (width, free) = movingai::parse_cells(&text()?)?;
            Ok(Map::bare(format, raster::trace(width, free)?))
        }
        #[cfg(feature = "maps")]
        MapFormat::Ros => ros::parse(&text()?, file, options),
        #[cfg(feature = "maps")]
        MapFormat::Dxf => dxf::parse(bytes, options),
        #[cfg(feature = "maps")]
        MapFormat::Svg => svg::parse(&text()?, options),
        #[cfg(not(feature = "maps"))]
        MapFormat::Ros | MapFormat::Dxf | MapFormat::Svg => {
            let error = Error::invalid(
                "",
                format!("reading {format} needs the crate's feature `maps`"),
            );
            Err(file.into_iter().fold(error, Error::in_file))
        }
    }
}
