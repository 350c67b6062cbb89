//! OpenStreetMap has only ways, and converters differ in which closed ones they make polygons of.

use crate::formats::map::drawing::{Group, Shape};
use crate::geometry::Point;

/// Whether a shape is a polygon, or a closed way that its converter has left as a line.
pub(super) fn is_area(shape: &Shape) -> bool {
    match shape {
        Shape::Area(_) => true,
        Shape::Line(_) => {
            shape.points().count() > 3 && shape.points().next() == shape.points().last()
        }
        _ => false,
    }
}

/// Makes polygons of the closed lines.
pub(super) fn close_rings(group: &mut Group) {
    for shape in &mut group.shapes {
        if matches!(shape, Shape::Line(_))
            && is_area(shape)
            && let Some(closed) = area(shape.points().collect())
        {
            *shape = closed;
        }
    }
}

pub(super) fn area(ring: Vec<Point>) -> Option<Shape> {
    Shape::polygon(vec![ring]).ok().flatten()
}

/// The points of a line, or those of each ring of a polygon with the first again at the end.
pub(super) fn polylines(shape: &Shape) -> Vec<Vec<Point>> {
    match shape {
        Shape::Area(rings) => rings
            .iter()
            .map(|ring| ring.points().chain(ring.points().next()).collect())
            .collect(),
        Shape::Line(_) => vec![shape.points().collect()],
        _ => Vec::new(),
    }
}
