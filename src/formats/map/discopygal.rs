//! The scenes of DiscoPygal, Tel Aviv University's motion planning library: labeled robots in an open plane.

use serde::Deserialize;

use super::{Map, MapFormat};
use crate::formats::json;
use crate::formats::text::quoted;
use crate::{Error, Obstacle, Point, Polygon, Result, Workspace};

#[derive(Deserialize)]
#[serde(expecting = "a DiscoPygal scene")]
struct SceneFile {
    obstacles: Vec<ObstacleEntry>,
    robots: Vec<RobotEntry>,
}

#[derive(Deserialize)]
#[serde(expecting = "an obstacle")]
struct ObstacleEntry {
    #[serde(rename = "__class__")]
    class: String,
    poly: Option<Vec<Point>>,
    location: Option<Point>,
    radius: Option<f64>,
}

/// Only the class is typed: a rod's start has an angle too, and must not hide the reason for refusing it.
#[derive(Deserialize)]
#[serde(expecting = "a robot")]
struct RobotEntry {
    #[serde(rename = "__class__")]
    class: String,
    radius: Option<f64>,
    start: serde_json::Value,
    end: serde_json::Value,
}

pub(super) fn parse(text: &str) -> Result<Map> {
    json::ensure_small(text)?;
    let SceneFile { obstacles, robots } = json::parse(text)?;
    let (mut starts, mut goals, radius) = (
        Vec::new(),
        Vec::new(),
        robots.first().and_then(|robot| robot.radius),
    );
    for (index, robot) in robots.iter().enumerate() {
        let at = |key: &str, cause: String| Error::invalid(format!("robots[{index}]{key}"), cause);
        let kind = match robot.class.as_str() {
            "RobotDisc" => None,
            "RobotRod" => Some("a rod robot (RobotRod)".to_owned()),
            "RobotPolygon" => Some("a polygon robot (RobotPolygon)".to_owned()),
            other => Some(format!("a {}", quoted(other))),
        };
        if let Some(kind) = kind {
            return Err(at(
                "",
                format!("this is {kind}; only disc robots can be planned"),
            ));
        }
        let (first, own) = radius
            .zip(robot.radius)
            .ok_or_else(|| at(".radius", "missing".into()))?;
        if own != first {
            let cause = format!(
                "the robots are of mixed sizes, {own} here and {first} at robots[0]; all must have one radius"
            );
            return Err(at(".radius", cause));
        }
        let point = |key, value| {
            Point::deserialize(value).map_err(|_| at(key, "expected two numbers".into()))
        };
        starts.push(point(".start", &robot.start)?);
        goals.push(point(".end", &robot.end)?);
    }
    let obstacle = |(index, entry): (usize, ObstacleEntry)| match (
        entry.class.as_str(),
        entry.poly,
        entry.location.zip(entry.radius),
    ) {
        ("ObstaclePolygon", Some(ring), _) => Ok(Polygon::new(ring).into()),
        ("ObstacleDisc", _, Some((center, radius))) => Ok(Obstacle::Disc { center, radius }),
        _ => {
            let cause = "expected an ObstaclePolygon with `poly`, or an ObstacleDisc with `location` and `radius`";
            Err(Error::invalid(format!("obstacles[{index}]"), cause))
        }
    };
    let workspace = Workspace::new(
        None,
        obstacles
            .into_iter()
            .enumerate()
            .map(obstacle)
            .collect::<Result<Vec<_>>>()?,
    )?;
    Ok(Map {
        radius,
        starts: Some(starts),
        goals: Some(goals),
        labeled: true,
        ..Map::bare(MapFormat::DiscoPygal, workspace)
    })
}
