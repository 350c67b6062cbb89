//! Starts or goals, with what their file says about each: the robot's names and its size.

use std::path::PathBuf;

use super::text;
use crate::geometry::Point;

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

/// One start or goal.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub point: Point,
    /// Its line, if it comes from a table.
    pub line: Option<usize>,
    pub names: Vec<(NameKind, String)>,
    /// The robot's own radius.
    pub radius: Option<f64>,
}

impl Entry {
    /// The position of a feature that has these properties.
    pub fn of_feature(point: Point, properties: &[(String, String)]) -> Self {
        let name = |(key, value): &(String, String)| Some((NameKind::of(key)?, value.clone()));
        let radius = properties
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case("radius"))
            .and_then(|(_, value)| text::length(value).ok());
        Self {
            point,
            line: None,
            names: properties.iter().filter_map(name).collect(),
            radius,
        }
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
}
