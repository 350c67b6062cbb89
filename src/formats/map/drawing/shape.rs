//! The shapes that drawings are made of.

use super::outline::Outline;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point};
use crate::limits;
use crate::scene::{Obstacle, Polygon};

#[derive(Debug, Clone)]
pub(in crate::formats::map) enum Shape {
    /// The outer ring, then the holes.
    Area(Vec<Outline>),
    Line(Outline),
    /// A centre and a radius.
    Circle(Point, f64),
    Point(Point),
}

impl Shape {
    /// A polygon with straight edges; nothing if it has no ring.
    pub fn polygon(rings: Vec<Vec<Point>>) -> Result<Option<Self>, String> {
        if let Some(ring) = rings
            .iter()
            .find(|ring| ring.len() < 3 && rings.iter().any(|ring| !ring.is_empty()))
        {
            return Err(format!(
                "a ring needs 3 points or more, but has {}",
                ring.len()
            ));
        }
        let has_ring = rings.first().is_some_and(|outer| !outer.is_empty());
        Ok(has_ring.then(|| Self::Area(rings.into_iter().map(Outline::through).collect())))
    }

    /// A polyline; nothing if it has no point.
    pub fn polyline(points: Vec<Point>) -> Option<Self> {
        (!points.is_empty()).then(|| Self::Line(Outline::through(points)))
    }

    fn outlines(&self) -> &[Outline] {
        match self {
            Self::Area(rings) => rings,
            Self::Line(line) => std::slice::from_ref(line),
            Self::Circle(..) | Self::Point(_) => &[],
        }
    }

    /// Its vertices and control points, or its centre.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let lone = if let Self::Circle(point, _) | Self::Point(point) = *self {
            Some(point)
        } else {
            None
        };
        self.outlines().iter().flat_map(Outline::points).chain(lone)
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        let (outlines, lone): (&mut [Outline], _) = match self {
            Self::Area(rings) => (rings, None),
            Self::Line(line) => (std::slice::from_mut(line), None),
            Self::Circle(point, _) | Self::Point(point) => (&mut [], Some(point)),
        };
        outlines
            .iter_mut()
            .flat_map(Outline::points_mut)
            .chain(lone)
    }

    /// Adds its points to `count`, and refuses them if they are too many or not usable.
    pub fn check(&self, count: &mut usize) -> Result<()> {
        let size = if let Self::Circle(_, radius) = *self {
            Some(Point::new(radius, 0.0))
        } else {
            None
        };
        for point in self.points().chain(size) {
            if !(point.x.abs() <= limits::MAGNITUDE && point.y.abs() <= limits::MAGNITUDE) {
                let cause = format!(
                    "({:e}, {:e}) is not finite, or over the limit of {:e}",
                    point.x,
                    point.y,
                    limits::MAGNITUDE
                );
                return Err(Error::invalid("", cause));
            }
            *count += 1;
        }
        limits::check("", *count, limits::DRAWING_POINTS, "points")
    }

    /// Whether it has an inside.
    pub fn is_closed(&self) -> bool {
        matches!(self, Self::Area(_) | Self::Circle(..))
    }

    pub fn bounds(&self) -> Bounds {
        match *self {
            Self::Circle(center, radius) => Bounds::of([center]).grown(radius),
            _ => Bounds::of(self.points()),
        }
    }

    /// A polygon that covers the shape, as an obstacle must.
    pub fn outer_polygon(&self) -> Polygon {
        self.flattened(true)
    }

    /// A polygon that stays within the shape, as a floor must.
    pub fn inner_polygon(&self) -> Polygon {
        self.flattened(false)
    }

    fn flattened(&self, is_grown: bool) -> Polygon {
        match *self {
            Self::Area(ref rings) => Polygon {
                outer: rings[0].ring(is_grown),
                holes: rings[1..].iter().map(|hole| hole.ring(!is_grown)).collect(),
            },
            Self::Circle(center, radius) => {
                Polygon::new(Outline::circle(center, radius).ring(is_grown))
            }
            Self::Line(_) | Self::Point(_) => Polygon::new(self.points()),
        }
    }

    /// Its edges as polylines, with one on each side of a curve.
    pub fn edges(&self) -> Vec<Vec<Point>> {
        match *self {
            Self::Area(ref rings) => rings.iter().flat_map(|ring| ring.walls(true)).collect(),
            Self::Circle(center, radius) => Outline::circle(center, radius).walls(true).collect(),
            Self::Line(ref line) => line.walls(false).collect(),
            Self::Point(point) => vec![vec![point; 2]],
        }
    }

    /// Obstacles that block its edges only.
    pub fn hollow(&self) -> Vec<Obstacle> {
        self.edges().into_iter().map(Obstacle::Wall).collect()
    }

    /// Obstacles that block its inside too.
    pub fn solid(&self) -> Vec<Obstacle> {
        match *self {
            Self::Area(_) => vec![self.outer_polygon().into()],
            Self::Circle(center, radius) => vec![Obstacle::Disc { center, radius }],
            Self::Line(_) | Self::Point(_) => self.hollow(),
        }
    }
}

impl From<Polygon> for Shape {
    fn from(polygon: Polygon) -> Self {
        let rings = [polygon.outer].into_iter().chain(polygon.holes);
        Self::Area(rings.map(Outline::through).collect())
    }
}
