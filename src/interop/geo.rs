//! Points and shapes of the `geo` and `geo-types` crates.

use crate::error::Error;
use crate::geometry::Point;
use crate::motion::Path;
use crate::scene::{Obstacle, Polygon, Pose};

impl From<geo::Coord> for Point {
    fn from(geo::Coord { x, y }: geo::Coord) -> Self {
        Self::new(x, y)
    }
}

impl From<Point> for geo::Coord {
    fn from(Point { x, y }: Point) -> Self {
        Self { x, y }
    }
}

impl From<geo::Point> for Point {
    fn from(point: geo::Point) -> Self {
        point.0.into()
    }
}

impl From<Point> for geo::Point {
    fn from(point: Point) -> Self {
        Self(point.into())
    }
}

impl From<geo::Point> for Pose {
    fn from(point: geo::Point) -> Self {
        Self::new(point, None)
    }
}

/// ```
/// use discplan::{Polygon, Workspace};
/// let floor = geo::Rect::new((0.0, 0.0), (20.0, 10.0)).to_polygon();
/// let partition = geo::LineString::from(vec![(10.0, 0.0), (10.0, 6.0)]);
/// let room = Workspace::new(Some(floor.clone().into()), [partition.into()])?;
/// assert_eq!(room.boundary().cloned().map(geo::Polygon::from), Some(floor));
/// # Ok::<(), discplan::Error>(())
/// ```
impl From<geo::Polygon> for Polygon {
    fn from(polygon: geo::Polygon) -> Self {
        // Its rings repeat their first point.
        let open = |ring: geo::LineString| {
            let corners = ring.0.len().saturating_sub(1);
            ring.into_iter().take(corners)
        };
        let (outer, holes) = polygon.into_inner();
        (holes.into_iter().map(open)).fold(Self::new(open(outer)), Self::with_hole)
    }
}

impl From<Polygon> for geo::Polygon {
    fn from(polygon: Polygon) -> Self {
        let holes = polygon.holes.into_iter().map(Into::into);
        Self::new(polygon.outer.into(), holes.collect())
    }
}

impl From<geo::Rect> for Polygon {
    fn from(rectangle: geo::Rect) -> Self {
        Self::rectangle(rectangle.min(), rectangle.max())
    }
}

impl From<geo::Polygon> for Obstacle {
    fn from(polygon: geo::Polygon) -> Self {
        Self::Polygon(polygon.into())
    }
}

impl From<geo::Rect> for Obstacle {
    fn from(rectangle: geo::Rect) -> Self {
        Self::Polygon(rectangle.into())
    }
}

/// A wall with no thickness.
impl From<geo::LineString> for Obstacle {
    fn from(line: geo::LineString) -> Self {
        Self::Wall(line.into_iter().map(Into::into).collect())
    }
}

/// A polygon or a line string. A disc has no exact form there, and is refused.
impl TryFrom<Obstacle> for geo::Geometry {
    type Error = Error;

    fn try_from(obstacle: Obstacle) -> Result<Self, Error> {
        match obstacle {
            Obstacle::Polygon(polygon) => Ok(Self::Polygon(polygon.into())),
            Obstacle::Wall(points) => Ok(Self::LineString(points.into())),
            Obstacle::Disc { .. } => Err(Error::invalid("obstacle", "`geo` has no discs")),
        }
    }
}

/// A robot's path, or a loop of the free space. Arcs become chords that stray by under 1e-4 of
/// their radius.
impl From<&Path> for geo::LineString {
    fn from(path: &Path) -> Self {
        let corners = path.curves().iter().flat_map(|curve| {
            let fractions = curve.chord_fractions();
            fractions.map(|fraction| curve.point_at(fraction))
        });
        [path.from()].into_iter().chain(corners).collect()
    }
}
