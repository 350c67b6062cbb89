//! Robots that are alike, with their starts and goals.

use super::model::RobotModel;
use crate::geometry::Point;

/// A start or a goal: a place, and perhaps the way that the robot faces there.
///
/// ```
/// use discplan::Pose;
/// assert_eq!(Pose::from([1.0, 2.0]).heading, None);
/// assert_eq!(Pose::from([1.0, 2.0, 0.5]).heading, Some(0.5));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// The robot's centre.
    pub point: Point,
    /// In radians from +x towards +y. It binds only a robot with a turn rate.
    pub heading: Option<f64>,
}

impl Pose {
    /// The pose at `point`, with or without a `heading`.
    pub fn new(point: impl Into<Point>, heading: Option<f64>) -> Self {
        Self {
            point: point.into(),
            heading,
        }
    }

    /// The heading as a unit vector.
    pub(crate) fn direction(&self) -> Option<Point> {
        self.heading.map(Point::from_angle)
    }
}

impl From<Point> for Pose {
    fn from(point: Point) -> Self {
        Self::new(point, None)
    }
}

impl From<[f64; 2]> for Pose {
    fn from(point: [f64; 2]) -> Self {
        Self::new(point, None)
    }
}

impl From<[f64; 3]> for Pose {
    fn from([x, y, heading]: [f64; 3]) -> Self {
        Self::new([x, y], Some(heading))
    }
}

/// Robots of one model, and the goals that only they may take.
///
/// Unless the group is labeled, the counts may differ. Spare goals stay empty, and spare robots
/// stay where they are or are moved out of the way.
///
/// ```
/// use discplan::{Group, RobotModel};
/// let carts = Group::new(RobotModel::new(0.3), [[0.0, 0.0], [2.0, 0.0]], [[9.0, 9.0]]);
/// assert_eq!(carts.with_name("carts").name.as_deref(), Some("carts"));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// What messages and pictures call the group.
    pub name: Option<String>,
    /// The size and the limits of each robot.
    pub model: RobotModel,
    /// Whether the robot at its start `i` must reach its goal `i`.
    pub labeled: bool,
    /// Where its robots begin.
    pub starts: Vec<Pose>,
    /// Where they must end.
    pub goals: Vec<Pose>,
    /// A name for the robot at each start, or none at all.
    pub robot_names: Vec<String>,
}

impl Group {
    /// An unlabeled group: any of its robots may take any of its goals.
    pub fn new(
        model: RobotModel,
        starts: impl IntoIterator<Item = impl Into<Pose>>,
        goals: impl IntoIterator<Item = impl Into<Pose>>,
    ) -> Self {
        Self {
            name: None,
            model,
            labeled: false,
            starts: starts.into_iter().map(Into::into).collect(),
            goals: goals.into_iter().map(Into::into).collect(),
            robot_names: Vec::new(),
        }
    }

    /// Names the group.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Chooses whether the robot at start `i` must reach goal `i`.
    #[must_use]
    pub fn with_labeled(self, labeled: bool) -> Self {
        Self { labeled, ..self }
    }

    /// Names the robots, in the order of the starts.
    #[must_use]
    pub fn with_robot_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            robot_names: names.into_iter().map(Into::into).collect(),
            ..self
        }
    }
}
