//! The separation conditions of Solovey et al.: positions 4r apart, and √5·r from the obstacles.

use std::fmt;

use super::group::{Group, Pose};
use super::positions::Position;
use super::rounding::{rounded, rounded_down};
use super::workspace::Workspace;
use crate::geometry::predicates::points_near;
use crate::geometry::{BoxTree, Contact, Curve, Point};

/// How many violations the text of a report lists.
const LISTED: usize = 10;

/// A start or goal that is too close to something for the near-optimality guarantee.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The position at fault.
    pub position: Position,
    /// The nearest other position, or `None` if the fault is the distance to a wall.
    pub other: Option<Position>,
    /// The distance that it has.
    pub distance: f64,
    /// The distance that it needs.
    pub needed: f64,
}

/// Whether any two starts or goals are 4r apart, and each is √5·r from the obstacles.
///
/// Here r is the radius with the margin, and the largest if the robots differ.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// Every position at fault, with its nearest neighbour or its wall. A pair is listed once.
    pub violations: Vec<Violation>,
    /// The largest r at which the distances suffice; infinite if nothing bounds it.
    pub largest_radius: f64,
    /// Whether the robots are one group with as many goals as starts, as the theorem assumes.
    pub is_applicable: bool,
    margin: f64,
}

impl Separation {
    /// Whether the conditions hold, so that an unlabeled plan is at most 4·r·robots longer than its
    /// lower bound.
    pub fn holds(&self) -> bool {
        self.is_applicable && self.violations.is_empty()
    }

    /// The report for robots whose `contact` includes the `margin`.
    pub(super) fn of(
        workspace: &Workspace,
        contact: Contact,
        margin: f64,
        groups: &[Group],
    ) -> Self {
        let point = |pose: &Pose| pose.point;
        let starts = groups.iter().flat_map(|group| &group.starts);
        let goals = groups.iter().flat_map(|group| &group.goals);
        let starts: Vec<Point> = starts.map(point).collect();
        let goals: Vec<Point> = goals.map(point).collect();
        let name = |index: usize| match index.checked_sub(starts.len()) {
            None => Position::Start(index),
            Some(goal) => Position::Goal(goal),
        };
        let root_five = 5f64.sqrt();
        let points = [&starts[..], &goals].concat();
        let tree = BoxTree::of_points(points.iter().copied(), 8);
        let mut violations = Vec::new();
        let mut largest_radius = f64::INFINITY;
        // For each position, the one that it is listed with.
        let mut listed_with = vec![None; points.len()];
        for (index, &point) in points.iter().enumerate() {
            let position = name(index);
            // Whatever is beyond the needs of this radius can neither be at fault nor lower the
            // largest one.
            let radius = largest_radius.max(contact.radius);
            let distance_to = |&(other_point, other): &(Point, usize)| {
                if other == index {
                    f64::INFINITY
                } else {
                    point.distance(other_point)
                }
            };
            if let Some((&(neighbor, other), distance)) =
                tree.nearest(point, 4.0 * radius, distance_to)
            {
                largest_radius = largest_radius.min(distance / 4.0);
                let needed = 4.0 * contact.radius;
                if points_near(point, neighbor, needed - contact.tolerance)
                    && listed_with[other] != Some(index)
                {
                    listed_with[index] = Some(other);
                    violations.push(Violation {
                        position,
                        other: Some(name(other)),
                        distance,
                        needed,
                    });
                }
            }
            if let Some((_, distance)) = workspace.nearest_wall(point, root_five * radius) {
                largest_radius = largest_radius.min(distance / root_five);
                let needed = root_five * contact.radius;
                if workspace
                    .wall_near(&Curve::segment(point, point), needed - contact.tolerance)
                    .is_some()
                {
                    violations.push(Violation {
                        position,
                        other: None,
                        distance,
                        needed,
                    });
                }
            }
        }
        Self {
            violations,
            largest_radius,
            is_applicable: groups.len() == 1 && starts.len() == goals.len(),
            margin,
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = self.position;
        let distance = rounded(self.distance);
        let needed = rounded(self.needed);
        match self.other {
            Some(other) => write!(
                f,
                "{position} is {distance} from {other}, and needs 4r = {needed}"
            ),
            None => write!(
                f,
                "{position} is {distance} from a wall, and needs √5·r = {needed}"
            ),
        }
    }
}

impl fmt::Display for Separation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_applicable {
            return f.write_str("no guarantee: it needs one group, with as many goals as starts");
        }
        f.write_str(if self.holds() {
            "separated"
        } else {
            "not separated"
        })?;
        if self.largest_radius == 0.0 {
            f.write_str(": the guarantee holds at no radius, since a start lies on a goal")?;
        } else if self.largest_radius.is_finite() {
            write!(
                f,
                ": the guarantee holds up to radius {}",
                rounded_down(self.largest_radius)
            )?;
            if self.margin > 0.0 {
                f.write_str(", margin included")?;
            }
        }
        for violation in self.violations.iter().take(LISTED) {
            write!(f, "\n  {violation}")?;
        }
        if self.violations.len() > LISTED {
            write!(f, "\n  and {} more", self.violations.len() - LISTED)?;
        }
        Ok(())
    }
}
