//! Starts or goals, with what their file says about each: the robot's names, its group, its
//! heading, its size and its limits.

use std::path::PathBuf;

use super::text;
use crate::geometry::Point;
use crate::scene::RobotModel;

/// Values that agree to this share are the same, so that one saved in single precision still fits.
const SAME_VALUE: f64 = 1e-6;

/// Which end of their trips a list of positions gives the robots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Start,
    Goal,
}

impl End {
    /// The key of such a list in a scene.
    pub fn key(self) -> &'static str {
        match self {
            Self::Start => "starts",
            Self::Goal => "goals",
        }
    }

    /// What one such position is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Goal => "goal",
        }
    }

    /// The words by which a heading or a name tells this end.
    pub fn words(self) -> &'static [&'static str] {
        match self {
            Self::Start => &["start", "from", "source", "initial"],
            Self::Goal => &["goal", "to", "target", "destination", "end"],
        }
    }
}

/// What a column or a property that names positions is called, the most telling first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NameKind {
    Robot,
    Name,
    Id,
}

impl NameKind {
    pub const ALL: [Self; 3] = [Self::Robot, Self::Name, Self::Id];

    /// The kind that a heading or a key such as `Robot ID` stands for.
    pub fn of(heading: &str) -> Option<Self> {
        let kind_of = |word: &String| match word.as_str() {
            "robot" | "robotid" | "robotname" | "agent" | "vehicle" | "amr" | "agv" => {
                Some(Self::Robot)
            }
            "name" | "label" => Some(Self::Name),
            "id" | "index" | "no" | "nr" | "number" => Some(Self::Id),
            _ => None,
        };
        // One unknown word, as in `floor_id`, makes the least of these `None`.
        text::words(heading).iter().map(kind_of).min()?
    }
}

/// What a robot, a group or a map states of the robots' size and limits.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct OwnValues {
    pub radius: Option<f64>,
    pub speed: Option<f64>,
    /// A limit is infinite where it is stated that there is none.
    pub acceleration: Option<f64>,
    pub turn_rate: Option<f64>,
}

impl OwnValues {
    pub fn of(model: RobotModel) -> Self {
        Self {
            radius: Some(model.radius),
            speed: Some(model.speed),
            acceleration: model.acceleration,
            turn_rate: model.turn_rate,
        }
    }

    pub fn by_key(self) -> [(&'static str, Option<f64>); 4] {
        [
            ("radius", self.radius),
            ("speed", self.speed),
            ("acceleration", self.acceleration),
            ("turn_rate", self.turn_rate),
        ]
    }

    /// These values, and those of `other` where they have none.
    pub fn or(self, other: Self) -> Self {
        self.merged(other, Option::or)
    }

    /// The robot that has these values, or else the `defaults`, if there is a radius.
    pub fn model(self, defaults: Self) -> Option<RobotModel> {
        let values = self.merged(defaults, |own, default| match (own, default) {
            (Some(own), Some(default)) if is_same(own, default) => Some(default),
            _ => own.or(default),
        });
        let is_limit = |limit: &f64| *limit != f64::INFINITY;
        Some(RobotModel {
            radius: values.radius?,
            speed: values.speed?,
            acceleration: values.acceleration.filter(is_limit),
            turn_rate: values.turn_rate.filter(is_limit),
        })
    }

    /// The first of these values that `model` does not have, as "its radius is 1 here, but 2".
    pub fn disagreement(self, model: RobotModel) -> Option<String> {
        let mut pairs = self.by_key().into_iter().zip(Self::of(model).by_key());
        pairs.find_map(|((key, own), (_, other))| {
            let own = own.filter(|&own| !is_same(own, other.unwrap_or(f64::INFINITY)))?;
            let other = other.map_or("unlimited".into(), |other| {
                text::rounded(other, 7).to_string()
            });
            Some(format!(
                "its {key} is {} here, but {other}",
                text::rounded(own, 7)
            ))
        })
    }

    fn merged(self, other: Self, merge: impl Fn(Option<f64>, Option<f64>) -> Option<f64>) -> Self {
        Self {
            radius: merge(self.radius, other.radius),
            speed: merge(self.speed, other.speed),
            acceleration: merge(self.acceleration, other.acceleration),
            turn_rate: merge(self.turn_rate, other.turn_rate),
        }
    }
}

pub(crate) fn is_same(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= SAME_VALUE * a.abs().min(b.abs())
}

/// A group that a scene's file lists, apart from its positions.
#[derive(Debug, Clone, Default)]
pub(crate) struct DeclaredGroup {
    pub name: Option<String>,
    pub own: OwnValues,
    pub labeled: Option<bool>,
}

/// How a start or a goal tells its group.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum GroupKey {
    /// It is listed in the declared group with this index.
    Declared(usize),
    Named(String),
}

/// One start or goal.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub point: Point,
    pub heading: Option<f64>,
    /// Its line, if it comes from a table.
    pub line: Option<usize>,
    pub names: Vec<(NameKind, String)>,
    pub group: Option<GroupKey>,
    pub own: OwnValues,
    /// Whether its group is labeled, if it says so itself.
    pub labeled: Option<bool>,
    /// Whether it comes from a scene's file, where a name or a heading is never incidental.
    pub is_from_scene: bool,
}

impl Entry {
    /// A position of which nothing more is known.
    pub fn at(point: Point) -> Self {
        Self {
            point,
            heading: None,
            line: None,
            names: Vec::new(),
            group: None,
            own: OwnValues::default(),
            labeled: None,
            is_from_scene: false,
        }
    }

    /// The position of a feature that has these properties, or what is wrong with one of them.
    pub fn of_feature(point: Point, properties: &[(String, String)]) -> Result<Self, String> {
        let find = |wanted: &str| {
            let (_, value) =
                (properties.iter()).find(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
            Some(value.trim()).filter(|value| !value.is_empty())
        };
        let read = |key: &str, parse: fn(&str) -> Result<f64, String>| {
            let value = find(key).map(parse).transpose();
            value.map_err(|cause| format!("its {key} {cause}"))
        };
        let name = |(key, value): &(String, String)| Some((NameKind::of(key)?, value.clone()));
        Ok(Self {
            heading: read("theta", text::number)?,
            names: properties.iter().filter_map(name).collect(),
            group: find("group").map(|name| GroupKey::Named(name.into())),
            own: OwnValues {
                radius: read("radius", text::length)?,
                speed: read("speed", text::number)?,
                acceleration: read("acceleration", text::number)?,
                turn_rate: read("turn_rate", text::number)?,
            },
            labeled: find("labeled").and_then(|value| value.parse().ok()),
            ..Self::at(point)
        })
    }

    /// The name of the robot at the start with this `index`. A drawing's `start 3` and a running
    /// number from 0 only repeat what is known.
    pub fn robot_name(&self, index: usize) -> Option<&str> {
        let name = self.name()?;
        let is_role = text::words(name) == [End::Start.noun()];
        let is_index = name.parse() == Ok(index as f64);
        (self.is_from_scene || !(is_role || is_index || name.trim().is_empty())).then_some(name)
    }

    pub fn name_of_kind(&self, kind: NameKind) -> Option<&str> {
        let (_, name) = self.names.iter().find(|(known, _)| *known == kind)?;
        Some(name)
    }

    /// The most telling of its names.
    pub fn name(&self) -> Option<&str> {
        NameKind::ALL
            .into_iter()
            .find_map(|kind| self.name_of_kind(kind))
    }
}

/// The starts or the goals of one file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Roster {
    /// The table's file; `None` for the map's own positions.
    pub file: Option<PathBuf>,
    pub entries: Vec<Entry>,
}

impl Roster {
    pub fn points(&self) -> Vec<Point> {
        self.entries.iter().map(|entry| entry.point).collect()
    }
}

/// What the files say about a map's starts and goals.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rosters {
    pub starts: Roster,
    pub goals: Roster,
    pub groups: Vec<DeclaredGroup>,
    /// Whether the counts must agree, as they do in a scene of version 1.
    pub needs_equal_counts: bool,
}
