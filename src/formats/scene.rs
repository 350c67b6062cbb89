//! Scenes as JSON.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Map, MapFormat, Projection, json, read_text};
use crate::scene::{Risk, RiskyRegion};
use crate::{Error, Obstacle, Point, Polygon, Result, Scene, Workspace};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scene")]
struct SceneFile {
    version: Option<u32>,
    radius: Option<f64>,
    origin: Option<Point>,
    boundary: Option<Shape>,
    #[serde(default)]
    obstacles: Vec<Shape>,
    starts: Option<Vec<Point>>,
    goals: Option<Vec<Point>>,
    #[serde(default)]
    labeled: bool,
    speed: Option<f64>,
    risk: Option<RiskEntry<Shape>>,
}

#[derive(Deserialize, Serialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an object with `regions` and `support_range`"
)]
struct RiskEntry<Area> {
    support_range: f64,
    #[serde(default)]
    support_cost: f64,
    regions: Vec<RegionEntry<Area>>,
}

#[derive(Deserialize, Serialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an object with `area`, `cost` and `supported_cost`"
)]
struct RegionEntry<Area> {
    area: Area,
    cost: f64,
    supported_cost: f64,
}

impl RiskEntry<Shape> {
    fn into_risk(self) -> Result<Risk> {
        let region = |(
            index,
            RegionEntry {
                area,
                cost,
                supported_cost,
            },
        )| match area {
            Shape(Obstacle::Polygon(area)) => Ok(RiskyRegion::new(area, cost, supported_cost)),
            _ => Err(Error::invalid(
                format!("risk.regions[{index}].area"),
                "must be a polygon",
            )),
        };
        let regions = self
            .regions
            .into_iter()
            .enumerate()
            .map(region)
            .collect::<Result<Vec<_>>>()?;
        Ok(Risk::new(regions, self.support_range, self.support_cost))
    }
}

/// A ring, or an object whose keys say what it is.
struct Shape(Obstacle);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ShapeKeys {
    outer: Option<Vec<Point>>,
    holes: Option<Vec<Vec<Point>>>,
    center: Option<Point>,
    radius: Option<f64>,
    wall: Option<Vec<Point>>,
}

// An untagged enum would lose the place of an error inside the shape.
impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ShapeVisitor).map(Self)
    }
}

struct ShapeVisitor;

impl<'de> Visitor<'de> for ShapeVisitor {
    type Value = Obstacle;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of points, or an object with `outer`, `center` or `wall`")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, points: A) -> Result<Obstacle, A::Error> {
        Ok(
            Polygon::new(Vec::<Point>::deserialize(SeqAccessDeserializer::new(
                points,
            ))?)
            .into(),
        )
    }

    fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Obstacle, A::Error> {
        let ShapeKeys {
            outer,
            holes,
            center,
            radius,
            wall,
        } = ShapeKeys::deserialize(MapAccessDeserializer::new(keys))?;
        match (outer, holes, center, radius, wall) {
            (Some(outer), holes, None, None, None) => Ok(Polygon {
                outer,
                holes: holes.unwrap_or_default(),
            }
            .into()),
            (None, None, Some(center), Some(radius), None) => Ok(Obstacle::Disc { center, radius }),
            (None, None, None, None, Some(points)) => Ok(Obstacle::Wall(points)),
            _ => Err(de::Error::custom(
                "expected `outer` with any `holes`, or `center` with `radius`, or `wall` alone",
            )),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum ShapeEntry<'a> {
    Ring(&'a [Point]),
    Polygon {
        outer: &'a [Point],
        holes: &'a [Vec<Point>],
    },
    Disc {
        center: Point,
        radius: f64,
    },
    Wall {
        wall: &'a [Point],
    },
}

impl<'a> ShapeEntry<'a> {
    fn polygon(Polygon { outer, holes }: &'a Polygon) -> Self {
        if holes.is_empty() {
            Self::Ring(outer)
        } else {
            Self::Polygon { outer, holes }
        }
    }

    fn obstacle(obstacle: &'a Obstacle) -> Self {
        match *obstacle {
            Obstacle::Polygon(ref polygon) => Self::polygon(polygon),
            Obstacle::Disc { center, radius } => Self::Disc { center, radius },
            Obstacle::Wall(ref wall) => Self::Wall { wall },
        }
    }
}

/// Reads and validates a scene in JSON.
///
/// # Errors
/// If the file cannot be read or is no valid scene.
pub fn read_scene(file: impl AsRef<Path>) -> Result<Scene> {
    parse_scene(&read_text(file.as_ref())?).map_err(|error| error.in_file(file))
}

/// Parses and validates a scene in JSON.
///
/// ```
/// let scene = discplan::formats::parse_scene(r#"{"radius": 0.5, "starts": [[0, 0]], "goals": [[4, 3]]}"#)?;
/// assert_eq!(scene.starts()[0].distance(scene.goals()[0]), 5.0);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the text is no valid scene. An unknown key is an error.
pub fn parse_scene(text: &str) -> Result<Scene> {
    parse_map(text)?.into_scene()
}

/// A scene whose radius and positions may still be missing or replaced.
pub(super) fn parse_map(text: &str) -> Result<Map> {
    json::ensure_small(text)?;
    let file: SceneFile = json::parse(text)?;
    json::ensure_version(file.version)?;
    let boundary = match file.boundary {
        None => None,
        Some(Shape(Obstacle::Polygon(polygon))) => Some(polygon),
        Some(_) => return Err(Error::invalid("boundary", "must be a polygon")),
    };
    let workspace = Workspace::new(
        boundary,
        file.obstacles.into_iter().map(|Shape(obstacle)| obstacle),
    )?;
    let projection = file
        .origin
        .map(Projection::new)
        .transpose()
        .map_err(|cause| Error::invalid("origin", cause))?;
    let risk = file.risk.map(RiskEntry::into_risk).transpose()?;
    let SceneFile {
        radius,
        starts,
        goals,
        labeled,
        ..
    } = file;
    let speed = file.speed.unwrap_or(1.0);
    Ok(Map {
        radius,
        starts,
        goals,
        labeled,
        speed,
        risk,
        projection,
        ..Map::bare(MapFormat::Scene, workspace)
    })
}

/// Writes a scene as JSON, one obstacle or position to a line.
///
/// # Errors
/// If `out` fails.
pub fn write_scene(out: &mut dyn Write, scene: &Scene) -> io::Result<()> {
    write_projected_scene(out, scene, None)
}

/// [`write_scene`], with the `origin` of a projection, so that results can still be given in degrees.
///
/// # Errors
/// If `out` fails.
pub fn write_projected_scene(
    out: &mut dyn Write,
    scene: &Scene,
    projection: Option<&Projection>,
) -> io::Result<()> {
    let workspace = scene.workspace();
    json::write_opening(out)?;
    json::write_field(out, "radius", scene.radius())?;
    json::write_field(out, "labeled", scene.is_labeled())?;
    json::write_field(out, "speed", scene.speed())?;
    if let Some(projection) = projection {
        json::write_field(out, "origin", projection.origin())?;
    }
    if let Some(boundary) = workspace.boundary() {
        json::write_field(out, "boundary", ShapeEntry::polygon(boundary))?;
    }
    json::write_lines(
        out,
        "obstacles",
        workspace.obstacles().iter().map(ShapeEntry::obstacle),
    )?;
    if let Some(&Risk {
        ref regions,
        support_range,
        support_cost,
    }) = scene.risk()
    {
        let regions = regions.iter().map(
            |&RiskyRegion {
                 ref area,
                 cost,
                 supported_cost,
             }| RegionEntry {
                area: ShapeEntry::polygon(area),
                cost,
                supported_cost,
            },
        );
        json::write_field(
            out,
            "risk",
            RiskEntry {
                support_range,
                support_cost,
                regions: regions.collect(),
            },
        )?;
    }
    json::write_lines(out, "starts", scene.starts())?;
    json::write_lines(out, "goals", scene.goals())?;
    json::write_closing(out)
}
