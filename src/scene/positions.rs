//! Naming starts and goals, and checking that a robot fits at each.

use std::fmt;

use super::rounding::{rounded_below, rounded_point};
use super::wall::Owner;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::geometry::predicates::points_near;
use crate::geometry::{Bounds, BoxTree, Contact, Curve, Point};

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
///
/// The robot at each has its own one of `radii`.
pub(super) fn check(
    workspace: &Workspace,
    tolerance: f64,
    points: &[Point],
    radii: &[f64],
    name: impl Fn(usize) -> String,
) -> Result<()> {
    let tree = BoxTree::of_points(points.iter().copied(), 8);
    for (index, (&point, &radius)) in points.iter().zip(radii).enumerate() {
        let overlap = || {
            let other = first_overlap(&tree, tolerance, radii, point, index)?;
            let apart = rounded_below(point.distance(points[other]), radius + radii[other]);
            let needed = if radius == radii[other] {
                format!("twice the radius {radius}")
            } else {
                format!("their radii {radius} and {} together", radii[other])
            };
            Some(format!(
                "overlaps {} at {}: they are {apart} apart, less than {needed}",
                name(other),
                rounded_point(points[other]),
            ))
        };
        let contact = Contact { radius, tolerance };
        if let Some(cause) = wall_fault(workspace, contact, point).or_else(overlap) {
            return Err(Error::invalid(
                name(index),
                format!("{} {cause}", rounded_point(point)),
            ));
        }
    }
    Ok(())
}

/// Why a robot does not fit at `point`, if it does not.
fn wall_fault(workspace: &Workspace, contact: Contact, point: Point) -> Option<String> {
    let shut_out_by = |owner| {
        let side = if owner == Owner::Boundary {
            "outside"
        } else {
            "inside"
        };
        format!("is {side} {}", workspace.name_of(owner))
    };
    if let Some(owner) = workspace.solid_at(point) {
        return Some(shut_out_by(owner));
    }
    let wall = workspace.wall_near(&Curve::segment(point, point), contact.wall_gap())?;
    let gap = wall.shape.distance_to(point);
    if gap < 0.0 {
        return Some(shut_out_by(wall.owner));
    }
    Some(format!(
        "is only {} from {}, less than the radius {}",
        rounded_below(gap, contact.radius),
        workspace.name_of(wall.owner),
        contact.radius
    ))
}

/// The first robot that overlaps the one at `point`, of those that are smaller, or as large and
/// later. Each pair is so found from its larger robot, whose own size bounds the search.
fn first_overlap(
    tree: &BoxTree<(Point, usize)>,
    tolerance: f64,
    radii: &[f64],
    point: Point,
    index: usize,
) -> Option<usize> {
    let radius = radii[index];
    let mut first = None;
    tree.for_each_near(
        Bounds::of([point]),
        2.0 * radius,
        |&(other_point, other)| {
            let gap = (radius - tolerance) + (radii[other] - tolerance);
            if (radii[other], index) < (radius, other)
                && first.is_none_or(|first| other < first)
                && points_near(point, other_point, gap)
            {
                first = Some(other);
            }
        },
    );
    first
}
