//! Arcs that round the corner between two straight lines.

use crate::geometry::{Curve, Point};
use crate::motion::SAME_HEADING;

/// An arc turns by about 105° at most. This is that cosine.
const SHARPEST_TURN: f64 = -0.26;

/// The change of direction at a corner.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bend {
    heading: Point,
    /// The tangent of half the angle. An arc of radius R begins R times this before the corner.
    pub slope: f64,
    /// 1 to the left, and −1 to the right.
    side: f64,
}

impl Bend {
    /// The bend between two unit vectors; `None` if it is too sharp for an arc.
    #[inline]
    pub fn between(heading: Point, onward: Point) -> Option<Self> {
        let cosine = heading.dot(onward);
        let sine = heading.cross(onward);
        (cosine >= SHARPEST_TURN).then(|| Self {
            heading,
            slope: sine.abs() / (1.0 + cosine),
            side: sine.signum(),
        })
    }

    #[inline]
    pub fn is_straight(&self) -> bool {
        2.0 * self.slope <= SAME_HEADING
    }

    /// The arc between the points `from` and `to`, which lie `setback` before and after the corner.
    #[inline]
    pub fn arc(&self, from: Point, to: Point, setback: f64) -> Curve {
        Curve::Arc {
            from,
            to,
            center: from + self.heading.perp() * (self.side * setback / self.slope),
            sweep: self.side * 2.0 * self.slope.atan(),
        }
    }
}
