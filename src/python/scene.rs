//! Floor plans, and the scenes made from them.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::picture::Picture;
use super::values::{coordinates, floats, text};
use super::work;
use super::work::Effort;
use crate::formats::{self, MapFormat, MapOptions, Projection, Units};
use crate::free_space::FreeSpace;
use crate::generate::{Placement, scatter};
use crate::shortest_path::TangentGraph;
use crate::{Error, Obstacle, Point, Polygon, Result, Workspace, render};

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
    starts: Option<Ring>,
    goals: Option<Ring>,
    robots: Option<usize>,
    seed: u64,
    labeled: Option<bool>,
    speed: Option<f64>,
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
    fn read(
        py: Python<'_>,
        file: PathBuf,
        units: Option<&str>,
        selectors: [Vec<String>; 3],
    ) -> PyResult<Self> {
        let [walkable, obstacles, ignored] = selectors;
        let units = units.map(str::parse::<Units>).transpose()?;
        let options = units
            .into_iter()
            .fold(MapOptions::new(), MapOptions::with_units);
        let options = walkable
            .into_iter()
            .fold(options, MapOptions::with_walkable);
        let options = obstacles
            .into_iter()
            .fold(options, MapOptions::with_obstacles);
        let options = ignored.into_iter().fold(options, MapOptions::with_ignored);
        work::run(py, move || formats::read_map(file, &options).map(Self))
    }

    #[staticmethod]
    fn read_positions(py: Python<'_>, file: PathBuf) -> PyResult<Ring> {
        work::run(py, || {
            Ok(formats::read_positions(file)?
                .into_iter()
                .map(Into::into)
                .collect())
        })
    }

    fn files(&self) -> Vec<PathBuf> {
        self.0.files.clone()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    fn scene(&self, py: Python<'_>, robots: Robots) -> PyResult<Scene> {
        let (map, projection) = (self.0.clone(), self.0.projection);
        work::run(py, move || {
            Ok(Scene(Arc::new(robots.place_on(map)?), projection))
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
    fn place_on(self, mut map: formats::Map) -> Result<crate::Scene> {
        map.radius = self.radius.or(map.radius);
        map.labeled = self.labeled.unwrap_or(map.labeled);
        map.speed = self.speed.unwrap_or(map.speed);
        if let (Some(count), Some(radius)) = (self.robots, map.radius) {
            let scattered = scatter(
                &map.workspace,
                radius,
                &Placement::new(count).with_seed(self.seed),
            )?;
            (map.starts, map.goals) = (
                Some(scattered.starts().to_vec()),
                Some(scattered.goals().to_vec()),
            );
        }
        for (key, given, points) in [
            ("starts", self.starts, &mut map.starts),
            ("goals", self.goals, &mut map.goals),
        ] {
            let project = |(index, point): (usize, [f64; 2])| {
                let metres = map.projection.map_or(Ok(point.into()), |projection| {
                    projection.to_metres(point.into())
                });
                metres.map_err(|cause| Error::invalid(format!("{key}[{index}]"), cause))
            };
            if let Some(given) = given {
                *points = Some(
                    given
                        .into_iter()
                        .enumerate()
                        .map(project)
                        .collect::<Result<_>>()?,
                );
            } else if points.is_none() && map.radius.is_some() {
                return Err(Error::invalid(
                    key,
                    "missing; give `starts` and `goals`, or `robots`",
                ));
            }
        }
        map.into_scene()
    }
}

#[pyclass(frozen, module = "discplan._core")]
pub(super) struct Scene(pub Arc<crate::Scene>, pub Option<Projection>);

/// The position at fault, its neighbour unless that is a wall, the distance, and the distance needed.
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

    fn picture(&self, py: Python<'_>, title: String) -> PyResult<Picture> {
        let scene = self.0.clone();
        Picture::draw(py, title, move || render::Picture::of_scene(&scene, None))
    }
}
