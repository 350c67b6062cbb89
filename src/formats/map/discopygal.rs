//! The scenes of DiscoPygal, Tel Aviv University's motion planning library: labeled robots in an
//! open plane.

use serde::Deserialize;

use super::Map;
use super::format::MapFormat;
use crate::error::{Error, Result};
use crate::formats::json;
use crate::formats::roster::{End, Entry, Roster};
use crate::formats::text::quoted;
use crate::geometry::Point;
use crate::scene::{Obstacle, Polygon, Workspace};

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

/// The positions are not typed: a rod's start has an angle too, and an error about that would hide
/// the reason for refusing it.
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
    let file: SceneFile = json::parse(text)?;
    let mut starts = Roster::default();
    let mut goals = Roster::default();
    for (index, robot) in file.robots.iter().enumerate() {
        let [start, goal] = robot.trip(index)?;
        starts.entries.push(Entry::at(start));
        goals.entries.push(Entry::at(goal));
    }
    // One radius for all is the map's, which a flag may replace.
    let radius = file.robots.first().and_then(|robot| robot.radius);
    let is_mixed = file.robots.iter().any(|robot| robot.radius != radius);
    if is_mixed {
        for (index, robot) in file.robots.iter().enumerate() {
            starts.entries[index].own.radius = robot.radius;
            goals.entries[index].own.radius = robot.radius;
        }
    }
    let mut obstacles = Vec::new();
    for (index, entry) in file.obstacles.into_iter().enumerate() {
        obstacles.push(entry.into_obstacle().ok_or_else(|| {
            let cause = "expected an ObstaclePolygon with `poly`, or an ObstacleDisc with \
                         `location` and `radius`";
            Error::invalid(format!("obstacles[{index}]"), cause)
        })?);
    }
    let mut map = Map::bare(MapFormat::DiscoPygal, Workspace::new(None, obstacles)?);
    map.radius = radius.filter(|_| !is_mixed);
    map.set_roster(End::Start, starts);
    map.set_roster(End::Goal, goals);
    map.labeled = true;
    Ok(map)
}

impl RobotEntry {
    /// The start and the goal of the robot at `index`, if it is a disc.
    fn trip(&self, index: usize) -> Result<[Point; 2]> {
        let fault = |key: &str, cause: &str| Error::invalid(format!("robots[{index}]{key}"), cause);
        if self.class != "RobotDisc" {
            let kind = match self.class.as_str() {
                "RobotRod" => "rod robot (RobotRod)".to_owned(),
                "RobotPolygon" => "polygon robot (RobotPolygon)".to_owned(),
                other => quoted(other),
            };
            let cause = format!("this is a {kind}; only disc robots can be planned");
            return Err(fault("", &cause));
        }
        match self.radius {
            None => return Err(fault(".radius", "missing")),
            Some(radius) if radius <= 0.0 => return Err(fault(".radius", "must be positive")),
            Some(_) => {}
        }
        let point =
            |key, value| Point::deserialize(value).map_err(|_| fault(key, "expected two numbers"));
        Ok([point(".start", &self.start)?, point(".end", &self.end)?])
    }
}

impl ObstacleEntry {
    fn into_obstacle(self) -> Option<Obstacle> {
        match self.class.as_str() {
            "ObstaclePolygon" => Some(Polygon::new(self.poly?).into()),
            "ObstacleDisc" => Some(Obstacle::Disc {
                center: self.location?,
                radius: self.radius?,
            }),
            _ => None,
        }
    }
}
