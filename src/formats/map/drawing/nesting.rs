//! Which shape lies inside which.

use std::sync::OnceLock;

use super::outline::signed_area;
use super::shape::Shape;
use crate::geometry::predicates::segments_cross;
use crate::geometry::{Bounds, BoxTree, Capsule, Point};
use crate::scene::{Polygon, Ring};

/// Areas that differ by less than this share are one outline drawn twice.
const SAME_SIZE: f64 = 1e-3;
/// An overlap is estimated from a grid of this many points each way.
const SAMPLES: u32 = 5;

/// A polygon, or a polyline with no inside, that is indexed when first asked about.
#[derive(Debug)]
pub(super) struct Region {
    pub polygon: Polygon,
    /// The area inside the outer ring; zero for a polyline.
    pub size: f64,
    pub bounds: Bounds,
    /// Each ring, and whether it is a hole.
    rings: OnceLock<BoxTree<(Ring, bool)>>,
}

impl Region {
    pub fn area(polygon: Polygon) -> Self {
        Self {
            size: signed_area(&polygon.outer).abs(),
            bounds: polygon.bounds(),
            polygon,
            rings: OnceLock::new(),
        }
    }

    pub fn of(shape: &Shape) -> Self {
        let mut region = Self::area(shape.inner_polygon());
        if !shape.is_closed() {
            region.size = 0.0;
        }
        region
    }

    fn rings(&self) -> &BoxTree<(Ring, bool)> {
        self.rings.get_or_init(|| {
            let rings = self.polygon.rings().enumerate();
            let rings = rings.map(|(index, ring)| (Ring::new(ring), index > 0));
            BoxTree::new(rings, 2, |(ring, _)| ring.bounds())
        })
    }

    /// Whether `point` is inside or on an edge.
    pub fn holds(&self, point: Point) -> bool {
        if self.size == 0.0 || !self.bounds.contains(point) {
            return false;
        }
        let mut is_in_outer = false;
        let mut is_in_hole = false;
        self.rings()
            .for_each_near(Bounds::of([point]), 0.0, |(ring, is_hole)| {
                if ring.bounds().contains(point) && ring.winding_number(point) != 0 {
                    is_in_outer |= !is_hole;
                    is_in_hole |= is_hole;
                }
            });
        let reach = 1e-9 * self.bounds.size().norm();
        let touches = |(ring, _): &(Ring, bool)| {
            let nearest = ring
                .edges()
                .nearest(point, reach, |edge| edge.distance_to(point));
            nearest.is_some()
        };
        (is_in_outer && !is_in_hole) || self.rings().any(|node| node.contains(point), touches)
    }

    /// Whether all of `other` is inside, though it may touch the edges.
    fn encloses(&self, other: &Self) -> bool {
        let points = &other.polygon.outer;
        let crosses = |edge: &[Point]| {
            let bounds = Bounds::of(edge.iter().copied());
            let is_near = |node: &Bounds| node.overlaps(&bounds);
            let is_crossed = |own: &Capsule| {
                let is_apart = |end: &Point| own.distance_to(*end) > 1e-9 * own.a.distance(own.b);
                segments_cross(own.a, own.b, edge[0], edge[1]) && edge.iter().all(is_apart)
            };
            self.rings()
                .any(is_near, |(ring, _)| ring.edges().any(is_near, is_crossed))
        };
        self.bounds.union(other.bounds) == self.bounds
            && points.iter().all(|&point| self.holds(point))
            && !points.windows(2).any(crosses)
            // An island that fills a hole exactly has all its corners on edges.
            && (self.polygon.holes.is_empty() || self.holds_most(&other.samples()))
    }

    fn holds_most(&self, points: &[Point]) -> bool {
        2 * points.iter().filter(|&&point| self.holds(point)).count() > points.len()
    }

    /// A few points spread over the inside, or along the edge if none of a grid falls inside.
    fn samples(&self) -> Vec<Point> {
        let fractions = || (0..SAMPLES).map(|step| (f64::from(step) + 0.5) / f64::from(SAMPLES));
        let mut points = Vec::new();
        if self.size > 0.0 {
            let size = self.bounds.size();
            for x in fractions() {
                points.extend(
                    fractions().map(|y| self.bounds.min + Point::new(x * size.x, y * size.y)),
                );
            }
            points.retain(|&point| self.holds(point));
        }
        let outer = &self.polygon.outer;
        if points.is_empty() && !outer.is_empty() {
            points.extend(fractions().map(|fraction| {
                let place = fraction * (outer.len() - 1) as f64;
                outer[place.floor() as usize].lerp(outer[place.ceil() as usize], place.fract())
            }));
        }
        points
    }
}

/// For each region, the smallest other one that encloses it. Of two that are equal, the later
/// encloses the earlier.
pub(super) fn parents(regions: &[Region]) -> Vec<Option<usize>> {
    let areas = Areas::new(regions);
    let parent = |(index, region): (usize, &Region)| {
        let corner = Bounds::of(region.polygon.outer.first().copied());
        let mut larger = areas.larger(index, corner).into_iter();
        larger.find(|&other| regions[other].encloses(region))
    };
    regions.iter().enumerate().map(parent).collect()
}

/// For each region, the smallest clearly larger one on which most of it lies.
pub(super) fn hosts(regions: &[Region]) -> Vec<Option<usize>> {
    let areas = Areas::new(regions);
    let host = |(index, region): (usize, &Region)| {
        let mut larger = areas.larger(index, region.bounds);
        larger.retain(|&other| region.size < (1.0 - SAME_SIZE) * regions[other].size);
        if larger.is_empty() {
            return None;
        }
        let samples = region.samples();
        larger
            .into_iter()
            .find(|&other| regions[other].holds_most(&samples))
    };
    regions.iter().enumerate().map(host).collect()
}

/// An index of the regions that have an inside.
struct Areas<'a> {
    regions: &'a [Region],
    tree: BoxTree<usize>,
}

impl<'a> Areas<'a> {
    fn new(regions: &'a [Region]) -> Self {
        let areas = (0..regions.len()).filter(|&index| regions[index].size > 0.0);
        let tree = BoxTree::new(areas, 4, |&index| regions[index].bounds);
        Self { regions, tree }
    }

    /// Those that are larger than the region `index` and whose boxes meet `bounds`, smallest first.
    fn larger(&self, index: usize, bounds: Bounds) -> Vec<usize> {
        let size = |index: usize| self.regions[index].size;
        let order = |a: &usize, b: &usize| size(*a).total_cmp(&size(*b)).then(a.cmp(b));
        let mut larger = Vec::new();
        self.tree.for_each_near(bounds, 0.0, |&other| {
            if order(&other, &index).is_gt() && self.regions[other].bounds.overlaps(&bounds) {
                larger.push(other);
            }
        });
        larger.sort_unstable_by(order);
        larger
    }
}
