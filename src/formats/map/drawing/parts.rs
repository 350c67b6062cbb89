//! A walkable area in several parts, as one boundary with obstacles.
//!
//! Parts that meet are united. The rest become the holes of a solid that fills a box round them all,
//! so that their vertices stay exactly as the file gave them.

use geo::orient::Direction;
use geo::{Intersects, Orient};

use super::nesting::{Region, parents};
use crate::geometry::{Bounds, BoxTree};
use crate::{Obstacle, Point, Polygon};

/// The boundary, if there is any part, and the obstacles that shut out everything between the parts.
pub(super) fn enclose(parts: Vec<Polygon>) -> (Option<Polygon>, Vec<Obstacle>) {
    let mut parts = unite(parts);
    if parts.len() <= 1 {
        return (parts.pop(), Vec::new());
    }
    let bounds = parts
        .iter()
        .map(bounds_of)
        .fold(Bounds::EMPTY, Bounds::union);
    let bounds = bounds.grown(bounds.size().norm() / 100.0);
    let frame = Polygon::rectangle(bounds.min, bounds.max);
    let count = parts.len();
    let (outers, holes): (Vec<_>, Vec<_>) = parts
        .into_iter()
        .map(|part| (part.outer, part.holes))
        .unzip();
    let rings = outers.into_iter().chain(holes.into_iter().flatten());
    let regions: Vec<Region> = rings.map(|ring| Region::area(Polygon::new(ring))).collect();
    let parents = parents(&regions);
    let mut solids: Vec<Polygon> = regions.into_iter().map(|region| region.polygon).collect();
    let outers: Vec<Polygon> = solids.splice(..count, [frame.clone()]).collect();
    for (outer, parent) in outers.into_iter().zip(parents) {
        // An island opens the hole that it stands in; any other part opens the frame.
        solids[parent
            .and_then(|ring| (ring + 1).checked_sub(count))
            .unwrap_or(0)]
        .holes
        .push(outer.outer);
    }
    (
        Some(frame),
        solids.into_iter().map(Obstacle::from).collect(),
    )
}

fn bounds_of(polygon: &Polygon) -> Bounds {
    Bounds::of(polygon.outer.iter().copied())
}

/// Replaces the parts that touch or overlap others by their union.
fn unite(parts: Vec<Polygon>) -> Vec<Polygon> {
    if parts.len() <= 1 {
        return parts;
    }
    let ring = |points: &Vec<Point>| {
        points
            .iter()
            .map(|point| (point.x, point.y))
            .collect::<geo::LineString>()
    };
    let shape = |part: &Polygon| {
        geo::Polygon::new(ring(&part.outer), part.holes.iter().map(ring).collect())
    };
    let shapes: Vec<geo::Polygon> = parts
        .iter()
        .map(|part| shape(part).orient(Direction::Default))
        .collect();
    let boxes: Vec<Bounds> = parts.iter().map(bounds_of).collect();
    let tree = BoxTree::new(0..parts.len(), 4, |&index| boxes[index]);
    let meets_another = |index: usize| {
        let meets = |&other: &usize| other != index && shapes[index].intersects(&shapes[other]);
        tree.any(|bounds| bounds.overlaps(&boxes[index]), meets)
    };
    let (meeting, alone): (Vec<_>, Vec<_>) = parts
        .into_iter()
        .enumerate()
        .partition(|&(index, _)| meets_another(index));

    // The union rounds every vertex, so those that came from the file are put back.
    let given = BoxTree::of_points(
        meeting
            .iter()
            .flat_map(|(_, part)| part.rings().flatten().copied()),
        8,
    );
    let reach = 1e-8 * given.nodes()[0].bounds.size().norm();
    let restored = |ring: &geo::LineString| -> Vec<Point> {
        let restore = |point: Point| {
            given
                .nearest(point, reach, |&(vertex, _)| vertex.distance(point))
                .map_or(point, |(&(vertex, _), _)| vertex)
        };
        ring.coords()
            .map(|corner| restore(Point::new(corner.x, corner.y)))
            .collect()
    };
    let united = geo::unary_union(meeting.iter().map(|&(index, _)| &shapes[index])).into_iter();
    let united = united.map(|shape| Polygon {
        outer: restored(shape.exterior()),
        holes: shape.interiors().iter().map(restored).collect(),
    });
    united
        .chain(alone.into_iter().map(|(_, part)| part))
        .collect()
}
