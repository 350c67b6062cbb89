//! The separation conditions of Solovey et al.: positions 4r apart, and √5·r from the obstacles.

use std::fmt;

use super::{Position, Scene};
use crate::geometry::predicates::points_near;
use crate::geometry::{BoxTree, Curve};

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
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// Every position at fault, with its nearest neighbour or its wall. A pair is listed once.
    pub violations: Vec<Violation>,
    /// The largest radius at which the conditions hold; infinite if nothing bounds it.
    pub largest_radius: f64,
}

impl Separation {
    /// Whether the conditions hold, so that an unlabeled plan is at most 4·r·robots longer than its lower bound.
    pub fn holds(&self) -> bool {
        self.violations.is_empty()
    }

    pub(super) fn of(scene: &Scene) -> Self {
        let (count, contact, root_five) = (scene.starts.len(), scene.contact, 5f64.sqrt());
        let name = |index| {
            if index < count {
                Position::Start(index)
            } else {
                Position::Goal(index - count)
            }
        };
        let points = [scene.starts(), scene.goals()].concat();
        let tree = BoxTree::of_points(points.iter().copied(), 8);
        let mut report = Self {
            violations: Vec::new(),
            largest_radius: f64::INFINITY,
        };
        let mut blamed = vec![None; points.len()];
        for (index, &point) in points.iter().enumerate() {
            let position = name(index);
            // Whatever is beyond the needs of this radius can neither be at fault nor lower the largest one.
            let radius = report.largest_radius.max(contact.radius);
            let away = |&(other, id): &(_, usize)| {
                if id == index {
                    f64::INFINITY
                } else {
                    point.distance(other)
                }
            };
            if let Some((&(neighbor, other), distance)) = tree.nearest(point, 4.0 * radius, away) {
                report.largest_radius = report.largest_radius.min(distance / 4.0);
                let needed = 4.0 * contact.radius;
                if points_near(point, neighbor, needed - contact.tolerance)
                    && blamed[other] != Some(index)
                {
                    blamed[index] = Some(other);
                    report.violations.push(Violation {
                        position,
                        other: Some(name(other)),
                        distance,
                        needed,
                    });
                }
            }
            if let Some((_, distance)) = scene.workspace.nearest_wall(point, root_five * radius) {
                report.largest_radius = report.largest_radius.min(distance / root_five);
                let needed = root_five * contact.radius;
                if scene
                    .workspace
                    .wall_near(&Curve::segment(point, point), needed - contact.tolerance)
                    .is_some()
                {
                    report.violations.push(Violation {
                        position,
                        other: None,
                        distance,
                        needed,
                    });
                }
            }
        }
        report
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (position, distance, needed) =
            (self.position, rounded(self.distance), rounded(self.needed));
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
                self.largest_radius
            )?;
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

/// `value` to seven significant digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}
