//! Naming starts and goals, and checking that a robot fits at each.

use std::fmt;

use super::Workspace;
use crate::geometry::predicates::points_near;
use crate::geometry::{Bounds, BoxTree, Contact, Curve, Point};
use crate::{Error, Result};

/// A start or a goal, by its index in the scene. It prints as `starts[3]` or `goals[0]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    /// The start with this index.
    Start(usize),
    /// The goal with this index.
    Goal(usize),
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start(index) => write!(f, "starts[{index}]"),
            Self::Goal(index) => write!(f, "goals[{index}]"),
        }
    }
}

/// Refuses the first of `points` at which a robot overlaps a wall or a robot at another of them.
pub(super) fn check(
    workspace: &Workspace,
    contact: Contact,
    points: &[Point],
    name: fn(usize) -> Position,
) -> Result<()> {
    let tree = BoxTree::of_points(points.iter().copied(), 8);
    let radius = contact.radius;
    for (index, &point) in points.iter().enumerate() {
        let mut overlapped = None;
        tree.for_each_near(
            Bounds::of([point]),
            2.0 * radius,
            |&(other_point, other)| {
                if other > index
                    && overlapped.is_none_or(|least| other < least)
                    && points_near(point, other_point, contact.robot_gap())
                {
                    overlapped = Some(other);
                }
            },
        );
        let cause = if let Some(solid) = workspace.solid_at(point) {
            format!("{point} is {}", solid.wrong_side())
        } else if let Some(wall) =
            workspace.wall_near(&Curve::segment(point, point), contact.wall_gap())
        {
            match wall.shape.distance_to(point) {
                gap if gap < 0.0 => format!("{point} is {}", wall.owner.wrong_side()),
                gap => format!(
                    "{point} is only {gap} from {}, less than the radius {radius}",
                    wall.owner
                ),
            }
        } else if let Some(other) = overlapped {
            let (name, apart) = (name(other), point.distance(points[other]));
            format!(
                "{point} overlaps {name} at {}: they are {apart} apart, less than twice the radius {radius}",
                points[other]
            )
        } else {
            continue;
        };
        return Err(Error::invalid(name(index), cause));
    }
    Ok(())
}
