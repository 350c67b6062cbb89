//! A closed polyline with an index of its edges.

use super::wall::edges;
use crate::geometry::predicates::{segments_cross, winding};
use crate::geometry::{Bounds, BoxTree, Capsule, Point};

/// A ring whose winding number is found without reading all its edges.
#[derive(Debug)]
pub(crate) struct Ring(BoxTree<Capsule>);

impl Ring {
    pub fn new(points: &[Point]) -> Self {
        Self(BoxTree::new(edges(points, true), 8, Capsule::bounds))
    }

    /// Several rings as one, whose winding numbers add up.
    #[cfg(feature = "maps")]
    pub fn of_all(rings: &[Vec<Point>]) -> Self {
        let edges = rings.iter().flat_map(|ring| edges(ring, true));
        Self(BoxTree::new(edges, 8, Capsule::bounds))
    }

    pub fn edges(&self) -> &BoxTree<Capsule> {
        &self.0
    }

    pub fn bounds(&self) -> Bounds {
        self.0.nodes()[0].bounds
    }

    pub fn winding_number(&self, point: Point) -> i32 {
        let ray = Bounds::of([point, Point::new(f64::MAX, point.y)]);
        let mut sum = 0;
        self.0
            .for_each_near(ray, 0.0, |edge| sum += winding(edge.a, edge.b, point));
        sum
    }

    /// The pairs of edges that cross. The search ends once there are more than `most`.
    pub fn crossings(&self, most: usize) -> Vec<[&Capsule; 2]> {
        let mut pairs = Vec::new();
        for edge in self.0.items() {
            self.0.for_each_near(edge.bounds(), 0.0, |other| {
                let is_later = std::ptr::from_ref(edge) < std::ptr::from_ref(other);
                if is_later
                    && edge.bounds().overlaps(&other.bounds())
                    && segments_cross(edge.a, edge.b, other.a, other.b)
                {
                    pairs.push([edge, other]);
                }
            });
            if pairs.len() > most {
                break;
            }
        }
        pairs
    }
}
