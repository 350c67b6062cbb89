//! The one shape that walls are made of.

use super::bounds::Bounds;
use super::curve::Curve;
use super::point::Point;

/// The points within `thickness` of the segment from `a` to `b`. An edge has no thickness, and a
/// disc has no length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Capsule {
    pub a: Point,
    pub b: Point,
    pub thickness: f64,
}

impl Capsule {
    #[inline]
    pub fn edge(a: Point, b: Point) -> Self {
        Self {
            a,
            b,
            thickness: 0.0,
        }
    }

    #[inline]
    pub fn disc(center: Point, radius: f64) -> Self {
        Self {
            a: center,
            b: center,
            thickness: radius,
        }
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds::of([self.a, self.b]).grown(self.thickness)
    }

    /// The point of the segment that is nearest to `point`.
    #[inline]
    pub fn foot(&self, point: Point) -> Point {
        let spine = Curve::segment(self.a, self.b);
        spine.point_at(spine.nearest_fraction(point))
    }

    /// The distance from the surface to `point`; negative inside.
    #[inline]
    pub fn distance_to(&self, point: Point) -> f64 {
        self.foot(point).distance(point) - self.thickness
    }

    pub fn translated(&self, by: Point) -> Self {
        Self {
            a: self.a + by,
            b: self.b + by,
            ..*self
        }
    }
}
