//! Floor plans in the formats that users have. `docs/formats.md` describes each.

mod discopygal;
mod drawing;
#[cfg(feature = "maps")]
mod dxf;
mod format;
mod geojson;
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

use std::path::{Path, PathBuf};

pub use format::MapFormat;
pub use options::{MapOptions, Units, UnknownSpace};

use super::graph::movingai;
use super::roster::Rosters;
use super::{Projection, read_bytes, scene, text};
use crate::scene::Risk;
use crate::{Error, Point, Result, Scene, Workspace};

/// A floor plan, with whatever its file says about robots. Fill in the rest, then call [`into_scene`](Self::into_scene).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Map {
    /// The format that the content was recognised as.
    pub format: MapFormat,
    /// The boundary and the obstacles.
    pub workspace: Workspace,
    /// The robots' radius.
    pub radius: Option<f64>,
    /// Where the robots begin, in the workspace's coordinates.
    pub starts: Option<Vec<Point>>,
    /// Where they must end.
    pub goals: Option<Vec<Point>>,
    /// Whether the robot at start `i` must reach goal `i`.
    pub labeled: bool,
    /// The robots' top speed.
    pub speed: f64,
    /// The risky regions that a scene marks.
    pub risk: Option<Risk>,
    /// How the workspace's metres lie on the Earth, if the map came in degrees.
    pub projection: Option<Projection>,
    /// What was skipped, assumed or repaired, including the workspace's own warnings.
    pub warnings: Vec<String>,
    /// Every file that was read for it, such as a ROS map's image. No result should replace one.
    pub files: Vec<PathBuf>,
    /// The names, lines and radii that files give the starts and the goals.
    pub(crate) rosters: Rosters,
}

impl Map {
    /// A map that says nothing about robots.
    pub(crate) fn bare(format: MapFormat, workspace: Workspace) -> Self {
        let warnings = workspace.warnings().to_vec();
        let (radius, starts, goals, projection) = (None, None, None, None);
        Self {
            format,
            workspace,
            radius,
            starts,
            goals,
            labeled: false,
            speed: 1.0,
            risk: None,
            projection,
            warnings,
            files: Vec::new(),
            rosters: Rosters::default(),
        }
    }

    /// The validated scene.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the radius, the starts or the goals are missing or do not fit the workspace.
    pub fn into_scene(mut self) -> Result<Scene> {
        let missing = |key| Error::invalid(key, "missing");
        let radius = self.radius.ok_or_else(|| missing("radius"))?;
        self.ensure_one_radius(radius)?;
        self.pair_by_name()?;
        let starts = self.starts.clone().ok_or_else(|| missing("starts"))?;
        let goals = self.goals.clone().ok_or_else(|| missing("goals"))?;
        let scene = Scene::new(self.workspace.clone(), radius, starts, goals)
            .map_err(|error| self.explain(error))?
            .with_labeled(self.labeled);
        self.risk
            .into_iter()
            .try_fold(scene.with_speed(self.speed)?, Scene::with_risk)
    }
}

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

/// Parses a map as [`read_map`] does. It opens no file, so it refuses a ROS map, whose image is one.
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
