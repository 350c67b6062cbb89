//! Boolean operations on polygons, by `geo`.
//!
//! They round every vertex to about 1e-9 of the extent, so those that came from the file are put
//! back.

use geo::orient::Direction;
#[cfg(feature = "maps")]
use geo::{BooleanOps, MultiLineString, OpType, bool_ops::FillRule};
use geo::{Intersects, LineString, MultiPolygon, Orient};

use crate::geometry::{Bounds, BoxTree, Point};
use crate::scene::Polygon;

/// For each polygon, whether it touches or overlaps another.
pub(super) fn meets_another(polygons: &[Polygon]) -> Vec<bool> {
    let shapes = oriented(polygons).0;
    let boxes: Vec<Bounds> = polygons.iter().map(Polygon::bounds).collect();
    let tree = BoxTree::new(0..polygons.len(), 4, |&index| boxes[index]);
    let meets_another = |index: usize| {
        let meets = |&other: &usize| other != index && shapes[index].intersects(&shapes[other]);
        tree.any(|bounds| bounds.overlaps(&boxes[index]), meets)
    };
    (0..polygons.len()).map(meets_another).collect()
}

pub(super) fn union(polygons: &[Polygon]) -> Vec<Polygon> {
    Vertices::of(polygons).polygons(&geo::unary_union(&oriented(polygons).0))
}

/// Which side of a cutter is kept.
#[cfg(feature = "maps")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::formats::map) enum Keep {
    Inside,
    Outside,
}

/// The part of `polygons` that is inside or outside the union of `cutter`.
#[cfg(feature = "maps")]
pub(super) fn cut_areas(polygons: &[Polygon], cutter: &[Polygon], keep: Keep) -> Vec<Polygon> {
    let operation = match keep {
        Keep::Inside => OpType::Intersection,
        Keep::Outside => OpType::Difference,
    };
    let kept = oriented(polygons).boolean_op_with_fill_rule(
        &oriented(cutter),
        operation,
        FillRule::NonZero,
    );
    Vertices::of(polygons.iter().chain(cutter)).polygons(&kept)
}

/// [`cut_areas`] for polylines.
#[cfg(feature = "maps")]
pub(super) fn cut_lines(lines: &[Vec<Point>], cutter: &[Polygon], keep: Keep) -> Vec<Vec<Point>> {
    let given = MultiLineString(lines.iter().map(|line| line_string(line)).collect());
    let kept =
        oriented(cutter).clip_with_fill_rule(&given, keep == Keep::Outside, FillRule::NonZero);
    let corners = cutter.iter().flat_map(Polygon::rings).flatten();
    let vertices = Vertices::new(lines.iter().flatten().chain(corners).copied());
    kept.iter().map(|line| vertices.points(line)).collect()
}

/// What rings that may cross fill, by the even-odd rule or else the non-zero rule.
#[cfg(feature = "maps")]
pub(super) fn fill(rings: &[Vec<Point>], is_even_odd: bool) -> Vec<Polygon> {
    let rule = if is_even_odd {
        FillRule::EvenOdd
    } else {
        FillRule::NonZero
    };
    let given = rings
        .iter()
        .map(|ring| geo::Polygon::new(line_string(ring), Vec::new()));
    let filled =
        MultiPolygon(given.collect()).union_with_fill_rule(&MultiPolygon(Vec::new()), rule);
    Vertices::new(rings.iter().flatten().copied()).polygons(&filled)
}

fn line_string(points: &[Point]) -> LineString {
    points.iter().map(|point| (point.x, point.y)).collect()
}

/// With holes that run against their outer rings, the non-zero rule gives the union.
fn oriented(polygons: &[Polygon]) -> MultiPolygon {
    let shape = |polygon: &Polygon| {
        let holes = polygon.holes.iter().map(|hole| line_string(hole)).collect();
        geo::Polygon::new(line_string(&polygon.outer), holes).orient(Direction::Default)
    };
    MultiPolygon(polygons.iter().map(shape).collect())
}

/// The vertices of the operands, to which those of the result are moved back.
struct Vertices(BoxTree<(Point, usize)>);

impl Vertices {
    fn new(points: impl IntoIterator<Item = Point>) -> Self {
        Self(BoxTree::of_points(points, 8))
    }

    fn of<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        Self::new(
            polygons
                .into_iter()
                .flat_map(Polygon::rings)
                .flatten()
                .copied(),
        )
    }

    fn points(&self, line: &LineString) -> Vec<Point> {
        let reach = 1e-8 * self.0.nodes()[0].bounds.size().norm();
        let restore = |point: Point| {
            let given = self
                .0
                .nearest(point, reach, |&(vertex, _)| vertex.distance(point));
            given.map_or(point, |(&(vertex, _), _)| vertex)
        };
        line.coords()
            .map(|corner| restore(Point::new(corner.x, corner.y)))
            .collect()
    }

    fn polygons(&self, shapes: &MultiPolygon) -> Vec<Polygon> {
        let polygon = |shape: &geo::Polygon| Polygon {
            outer: self.points(shape.exterior()),
            holes: shape
                .interiors()
                .iter()
                .map(|hole| self.points(hole))
                .collect(),
        };
        shapes.iter().map(polygon).collect()
    }
}
