//! Floor plans, and the scenes made from them.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::picture::Picture;
use super::values::{coordinates, floats, text};
use super::work;
use super::work::Effort;
use crate::error::{Error, Result};
use crate::formats::{self, MapFormat, MapOptions, Projection, Units};
use crate::free_space::FreeSpace;
use crate::generate::{Placement, scatter};
use crate::geometry::Point;
use crate::render;
use crate::scene::{self, Obstacle, Polygon, Workspace};
use crate::shortest_path::TangentGraph;

type Ring = Vec<[f64; 2]>;

/// An obstacle as an object with the attributes of its kind.
#[derive(FromPyObject)]
enum Shape {
    Polygon { rings: Vec<Ring> },
    Disc { center: [f64; 2], radius: f64 },
    Wall { wall: Ring },
}

/// What the caller says about the robots, which overrides what a file says.
#[derive(FromPyObject)]
struct Robots {
    radius: Option<f64>,
    starts: Option<Positions>,
    goals: Option<Positions>,
    robots: Option<usize>,
    seed: u64,
    labeled: Option<bool>,
    speed: Option<f64>,
    snap: bool,
}

/// Starts or goals, in the map's coordinates.
#[derive(FromPyObject)]
enum Positions {
    Table(PathBuf),
    Points(Ring),
}

/// The keywords that say how to read a map, from `discplan._scene`.
#[derive(FromPyObject)]
struct Reading {
    units: Option<String>,
    walkable: Vec<String>,
    obstacles: Vec<String>,
    ignore: Vec<String>,
    level: Option<String>,
    unknown: Option<String>,
    keepout: Vec<PathBuf>,
    despeckle: usize,
}

impl Reading {
    fn into_options(self) -> Result<MapOptions> {
        let mut options = MapOptions::new().with_despeckle(self.despeckle);
        if let Some(units) = self.units {
            options = options.with_units(units.parse()?);
        }
        if let Some(level) = self.level {
            options = options.with_level(level);
        }
        if let Some(unknown) = self.unknown {
            options = options.with_unknown(unknown.parse()?);
        }
        for mask in self.keepout {
            options = options.with_keepout(mask);
        }
        for selector in self.walkable {
            options = options.with_walkable(selector);
        }
        for selector in self.obstacles {
            options = options.with_obstacles(selector);
        }
        for selector in self.ignore {
            options = options.with_ignored(selector);
        }
        Ok(options)
    }
}

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Map(formats::Map);

#[pymethods]
impl Map {
    /// `floor` is the rings of one polygon, or the GeoJSON of several.
    #[new]
    fn new(py: Python<'_>, floor: Option<Floor>, obstacles: Vec<Shape>) -> PyResult<Self> {
        work::run(py, move || {
            let mut obstacles: Vec<Obstacle> = obstacles.into_iter().map(Obstacle::from).collect();
            let boundary = match floor {
                None => None,
                Some(Floor::Rings(rings)) => Some(polygon(rings)),
                Some(Floor::GeoJson(json)) => {
                    let parts = formats::parse_map(
                        json.as_bytes(),
                        &MapOptions::new().with_units(Units::Planar),
                    )?;
                    obstacles.extend_from_slice(parts.workspace.obstacles());
                    parts.workspace.boundary().cloned()
                }
            };
            Ok(Self(formats::Map::bare(
                MapFormat::Scene,
                Workspace::new(boundary, obstacles)?,
            )))
        })
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        work::run(py, move || {
            formats::parse_map(text.as_bytes(), &MapOptions::new()).map(Self)
        })
    }

    #[staticmethod]
    fn read(py: Python<'_>, file: PathBuf, reading: Reading) -> PyResult<Self> {
        let options = reading.into_options()?;
        work::run(py, move || formats::read_map(file, &options).map(Self))
    }

    fn files(&self) -> Vec<PathBuf> {
        self.0.files.clone()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    /// The scene, and the warnings that placing its robots gave.
    fn scene(&self, py: Python<'_>, robots: Robots) -> PyResult<(Scene, Vec<String>)> {
        let mut map = self.0.clone();
        map.warnings.clear();
        work::run(py, move || {
            robots.place_on(&mut map)?;
            let warnings = std::mem::take(&mut map.warnings);
            let projection = map.projection;
            Ok((Scene(Arc::new(map.into_scene()?), projection), warnings))
        })
    }
}

#[derive(FromPyObject)]
enum Floor {
    GeoJson(String),
    Rings(Vec<Ring>),
}

fn polygon(rings: Vec<Ring>) -> Polygon {
    let mut rings = rings.into_iter();
    let outer = Polygon::new(rings.next().unwrap_or_default());
    rings.fold(outer, Polygon::with_hole)
}

impl From<Shape> for Obstacle {
    fn from(shape: Shape) -> Self {
        match shape {
            Shape::Polygon { rings } => polygon(rings).into(),
            Shape::Disc { center, radius } => Self::Disc {
                center: center.into(),
                radius,
            },
            Shape::Wall { wall } => Self::Wall(wall.into_iter().map(Point::from).collect()),
        }
    }
}

impl Robots {
    fn place_on(self, map: &mut formats::Map) -> Result<()> {
        map.radius = self.radius.or(map.radius);
        map.labeled = self.labeled.unwrap_or(map.labeled);
        map.speed = self.speed.unwrap_or(map.speed);
        match self.starts {
            Some(Positions::Table(file)) => map.read_starts(file)?,
            Some(Positions::Points(points)) => map.starts = Some(projected("starts", points, map)?),
            None => {}
        }
        match self.goals {
            Some(Positions::Table(file)) => map.read_goals(file)?,
            Some(Positions::Points(points)) => map.goals = Some(projected("goals", points, map)?),
            None => {}
        }
        let radius = map
            .radius
            .ok_or_else(|| Error::invalid("radius", "missing"))?;
        if let Some(count) = self.robots {
            let placement = Placement::new(count).with_seed(self.seed);
            let scattered = scatter(&map.workspace, radius, &placement)?;
            map.starts = Some(scattered.starts().to_vec());
            map.goals = Some(scattered.goals().to_vec());
        }
        for (key, points) in [("starts", &map.starts), ("goals", &map.goals)] {
            if points.is_none() {
                let cause = "missing; give `starts` and `goals`, or `robots`";
                return Err(Error::invalid(key, cause));
            }
        }
        map.pair_by_name()?;
        if self.snap {
            map.snap_positions();
        }
        Ok(())
    }
}

/// The list called `key` in the workspace's coordinates, which are metres for a map in degrees.
fn projected(key: &str, points: Ring, map: &formats::Map) -> Result<Vec<Point>> {
    let project = |(index, point): (usize, [f64; 2])| match map.projection {
        Some(projection) => (projection.to_metres(point.into()))
            .map_err(|cause| Error::invalid(format!("{key}[{index}]"), cause)),
        None => Ok(point.into()),
    };
    points.into_iter().enumerate().map(project).collect()
}

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Scene(pub Arc<scene::Scene>, pub Option<Projection>);

/// The position at fault, its neighbour unless that is a wall, the distance, and the distance
/// needed.
type Violation = (String, Option<String>, f64, f64);

#[pymethods]
impl Scene {
    /// The radius, whether it is labeled, and the speed.
    fn terms(&self) -> (f64, bool, f64) {
        (self.0.radius(), self.0.is_labeled(), self.0.speed())
    }

    fn starts(&self) -> Vec<u8> {
        coordinates(self.0.starts())
    }

    fn goals(&self) -> Vec<u8> {
        coordinates(self.0.goals())
    }

    fn to_json(&self) -> PyResult<String> {
        text(|out| formats::write_projected_scene(out, &self.0, self.1.as_ref()))
    }

    fn save(&self, py: Python<'_>, file: PathBuf) -> PyResult<()> {
        let json = self.to_json()?;
        Ok(py.detach(|| formats::write_atomically(&file, |out| out.write_all(json.as_bytes())))?)
    }

    fn separation(&self, py: Python<'_>) -> PyResult<(f64, Vec<Violation>)> {
        let scene = self.0.clone();
        let separation = work::run(py, move || Ok(scene.separation()))?;
        let violations = separation.violations.iter().map(|fault| {
            (
                fault.position.to_string(),
                fault.other.map(|other| other.to_string()),
                fault.distance,
                fault.needed,
            )
        });
        Ok((separation.largest_radius, violations.collect()))
    }

    fn free_area(&self, py: Python<'_>) -> PyResult<f64> {
        let scene = self.0.clone();
        work::run(py, move || Ok(FreeSpace::of(&scene).area()))
    }

    fn distances(&self, py: Python<'_>, effort: Effort) -> PyResult<Vec<u8>> {
        let scene = self.0.clone();
        effort.run(py, move |budget| {
            let rows = TangentGraph::new(FreeSpace::of(&scene)).distances(
                scene.starts(),
                scene.goals(),
                budget,
            )?;
            Ok(floats(
                rows.into_iter()
                    .flatten()
                    .map(|distance| distance.unwrap_or(f64::INFINITY)),
            ))
        })
    }

    #[pyo3(signature = (title, roles = false))]
    fn picture(&self, py: Python<'_>, title: String, roles: bool) -> PyResult<Picture> {
        let scene = self.0.clone();
        Picture::draw(py, title, move || {
            let picture = render::Picture::of_scene(&scene, None)?;
            Ok(if roles {
                picture.with_roles(scene.workspace())
            } else {
                picture
            })
        })
    }
}
