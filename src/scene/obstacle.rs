//! The shapes that a workspace is given in.

use crate::geometry::{Bounds, Point};

/// A polygon with holes. Rings may run either way, closed or not.
///
/// ```
/// use discplan::Polygon;
/// let yard = Polygon::rectangle([0.0, 0.0], [9.0, 9.0]).with_hole([[3.0, 3.0], [6.0, 3.0], [3.0, 6.0]]);
/// assert_eq!(yard.rings().map(<[_]>::len).collect::<Vec<_>>(), [4, 3]);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Polygon {
    /// The outer ring.
    pub outer: Vec<Point>,
    /// The rings of the holes.
    pub holes: Vec<Vec<Point>>,
}

impl Polygon {
    /// The polygon inside a ring.
    pub fn new(outer: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        Self {
            outer: outer.into_iter().map(Into::into).collect(),
            holes: Vec::new(),
        }
    }

    /// The axis-aligned rectangle with two opposite corners.
    pub fn rectangle(corner: impl Into<Point>, opposite: impl Into<Point>) -> Self {
        let a = corner.into();
        let b = opposite.into();
        Self::new([a, Point::new(b.x, a.y), b, Point::new(a.x, b.y)])
    }

    /// Adds a hole.
    #[must_use]
    pub fn with_hole(mut self, hole: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        self.holes.push(hole.into_iter().map(Into::into).collect());
        self
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(self.outer.iter().copied())
    }

    /// The outer ring, then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &[Point]> {
        [&self.outer]
            .into_iter()
            .chain(&self.holes)
            .map(Vec::as_slice)
    }
}

/// Something that robots must keep clear of. Obstacles may overlap, touch, and cross the boundary.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A solid polygon, whose holes are open.
    Polygon(Polygon),
    /// A solid disc.
    Disc {
        /// Its centre.
        center: Point,
        /// Its radius.
        radius: f64,
    },
    /// A polyline with no thickness.
    Wall(Vec<Point>),
}

impl From<Polygon> for Obstacle {
    fn from(polygon: Polygon) -> Self {
        Self::Polygon(polygon)
    }
}
