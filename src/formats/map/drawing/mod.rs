//! What WKT, GeoJSON, DXF and SVG have in common: named groups of shapes, which become a workspace.

mod assemble;
#[cfg(feature = "maps")]
mod closed;
#[cfg(feature = "maps")]
mod curves;
mod nesting;
mod outline;
mod parts;
mod roles;

#[cfg(feature = "maps")]
pub(super) use closed::{close_loops, filled};
pub(super) use outline::Outline;
pub(super) use roles::Role;

use crate::geometry::Bounds;
use crate::{Error, Point, Result, limits};

#[derive(Debug, Clone)]
pub(super) enum Shape {
    /// The outer ring, then the holes.
    Area(Vec<Outline>),
    Line(Outline),
    Circle(Point, f64),
    Point(Point),
}

/// A feature, a layer or an element.
#[derive(Debug, Default)]
pub(super) struct Group {
    /// What selectors match, as keys and values, the most specific first.
    pub tags: Vec<(String, String)>,
    /// How many of the first tags are names that may tell the group's role.
    pub names: usize,
    /// The role that the reader knows it to have. Flags override it, and names do not.
    pub role: Option<Role>,
    /// Whether its areas are painted dark, which no mere outline of a room is.
    pub is_dark: bool,
    pub shapes: Vec<Shape>,
}

#[derive(Debug, Default)]
pub(super) struct Drawing {
    pub groups: Vec<Group>,
    /// Whether a closed line may be an area or only its outline, as in CAD. Otherwise areas are meant as such.
    pub is_linework: bool,
    /// The boundary, if no shape gives one.
    pub page: Option<Bounds>,
    pub warnings: Vec<String>,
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
}

impl Drawing {
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.groups
            .iter()
            .flat_map(|group| &group.shapes)
            .flat_map(Shape::points)
    }
}
