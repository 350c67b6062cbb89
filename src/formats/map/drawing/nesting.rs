//! Which outline lies inside which.

use std::cell::OnceCell;

use super::outline::signed_area;
use crate::geometry::predicates::segments_cross;
use crate::geometry::{Bounds, BoxTree, Capsule};
use crate::scene::Ring;
use crate::{Point, Polygon};

/// A polygon, or a polyline with no inside, that is indexed when first asked about.
pub(super) struct Region {
    pub polygon: Polygon,
    /// The area inside the outer ring; zero for a polyline.
    pub size: f64,
    bounds: Bounds,
    rings: OnceCell<Vec<Ring>>,
}

impl Region {
    pub fn area(polygon: Polygon) -> Self {
        let (size, bounds) = (
            signed_area(&polygon.outer).abs(),
            Bounds::of(polygon.outer.iter().copied()),
        );
        Self {
            polygon,
            size,
            bounds,
            rings: OnceCell::new(),
        }
    }

    pub fn line(points: Vec<Point>) -> Self {
        Self {
            size: 0.0,
            ..Self::area(Polygon::new(points))
        }
    }

    fn rings(&self) -> &[Ring] {
        self.rings
            .get_or_init(|| self.polygon.rings().map(Ring::new).collect())
    }

    /// Whether `point` is inside or on an edge.
    pub fn holds(&self, point: Point) -> bool {
        let near = || {
            self.rings()
                .iter()
                .enumerate()
                .filter(|(_, ring)| ring.bounds().contains(point))
        };
        let reach = 1e-9 * self.bounds.size().norm();
        near()
            .filter(|(_, ring)| ring.winding_number(point) != 0)
            .map(|(index, _)| index)
            .eq([0])
            || near().any(|(_, ring)| {
                ring.0
                    .nearest(point, reach, |edge| edge.distance_to(point))
                    .is_some()
            })
    }

    /// Whether all of `other` is inside, though it may touch the edges.
    fn encloses(&self, other: &Self) -> bool {
        let points = &other.polygon.outer;
        let crosses = |edge: &[Point]| {
            let bounds = Bounds::of(edge.iter().copied());
            let is_crossed = |own: &Capsule| {
                let is_apart = |end: &Point| own.distance_to(*end) > 1e-9 * own.a.distance(own.b);
                segments_cross(own.a, own.b, edge[0], edge[1]) && edge.iter().all(is_apart)
            };
            self.rings()
                .iter()
                .any(|ring| ring.0.any(|node| node.overlaps(&bounds), is_crossed))
        };
        // An island that fills a hole exactly has all its corners on edges.
        let fills_a_hole = || {
            self.polygon
                .holes
                .iter()
                .any(|hole| points.iter().all(|point| hole.contains(point)))
        };
        self.bounds.union(other.bounds) == self.bounds
            && points.iter().all(|&point| self.holds(point))
            && !points.windows(2).any(crosses)
            && !fills_a_hole()
    }
}

/// For each region, the smallest other one that encloses it. Of two that are equal, the later encloses the earlier.
pub(super) fn parents(regions: &[Region]) -> Vec<Option<usize>> {
    let areas = (0..regions.len()).filter(|&index| regions[index].size > 0.0);
    let tree = BoxTree::new(areas, 4, |&index| regions[index].bounds);
    let order = |a: &usize, b: &usize| regions[*a].size.total_cmp(&regions[*b].size).then(a.cmp(b));
    let parent = |(index, region): (usize, &Region)| {
        let mut larger = Vec::new();
        let corner = Bounds::of(region.polygon.outer.first().copied());
        tree.for_each_near(corner, 0.0, |other| {
            larger.extend(order(other, &index).is_gt().then_some(*other))
        });
        larger.sort_unstable_by(order);
        larger
            .into_iter()
            .find(|&other| regions[other].encloses(region))
    };
    regions.iter().enumerate().map(parent).collect()
}
