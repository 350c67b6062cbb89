//! The transforms of blocks and groups.

use crate::formats::map::drawing::outline::Outline;
use crate::formats::map::drawing::shape::Shape;
use crate::geometry::Point;

/// An affine map of the plane.
#[derive(Debug, Clone, Copy)]
pub(in crate::formats::map) struct Affine {
    /// The images of the unit vectors along x and y.
    pub axes: [Point; 2],
    pub shift: Point,
}

impl Affine {
    pub const IDENTITY: Self = Self::translation(Point::new(0.0, 0.0));

    pub const fn translation(shift: Point) -> Self {
        Self {
            axes: [Point::new(1.0, 0.0), Point::new(0.0, 1.0)],
            shift,
        }
    }

    pub fn apply(&self, point: Point) -> Point {
        self.turn(point) + self.shift
    }

    fn turn(&self, vector: Point) -> Point {
        self.axes[0] * vector.x + self.axes[1] * vector.y
    }

    /// The map that applies `first`, and then this one.
    pub fn after(&self, first: &Self) -> Self {
        Self {
            axes: first.axes.map(|axis| self.turn(axis)),
            shift: self.apply(first.shift),
        }
    }

    /// The most that it stretches a length, to within a factor of √2.
    pub fn scale(&self) -> f64 {
        self.axes[0].norm().max(self.axes[1].norm())
    }

    /// Whether it only turns, mirrors and scales evenly, up to the rounding of single precision.
    pub fn keeps_circles(&self) -> bool {
        let [u, v] = self.axes;
        (u.perp() - v).norm().min((u.perp() + v).norm()) <= 1e-6 * u.norm()
    }

    pub fn place(&self, shape: Shape) -> Shape {
        let mut shape = match shape {
            Shape::Circle(center, radius) if self.keeps_circles() && self.scale() > 0.0 => {
                Shape::Circle(center, radius * self.scale())
            }
            Shape::Circle(center, radius) => Shape::Area(vec![Outline::circle(center, radius)]),
            other => other,
        };
        for point in shape.points_mut() {
            *point = self.apply(*point);
        }
        shape
    }
}
