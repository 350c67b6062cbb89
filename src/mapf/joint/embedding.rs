//! The positions by which a tree steers. They guide the search, and play no part in collisions.

use crate::geometry::Point;
use crate::graph::{Graph, UNREACHABLE, Vertex};

/// How far a vertex without a position is moved off the lattice of hop counts. Under a half, so
/// that it stays nearest to its own place.
const JITTER: f64 = 0.3;

/// A position for every vertex, scaled so that the mean edge is one long.
pub(in crate::mapf) struct Embedding {
    positions: Vec<Point>,
    /// The corner opposite the origin in the box round all the positions.
    pub extent: Point,
    pub longest_edge: f64,
}

impl Embedding {
    pub fn new(graph: &Graph) -> Self {
        let mut positions = match graph.positions() {
            Some(positions) => positions.to_vec(),
            None => landmark_positions(graph),
        };
        let mut total_length = 0.0;
        let mut longest_edge: f64 = 0.0;
        for (tail, head, _) in graph.edges() {
            let length = positions[tail as usize].distance(positions[head as usize]);
            total_length += length;
            longest_edge = longest_edge.max(length);
        }
        let unit = if total_length.is_normal() {
            total_length / graph.edge_count() as f64
        } else {
            1.0
        };
        let origin = corner(&positions, f64::min);
        for position in &mut positions {
            *position = (*position - origin) / unit;
        }
        Self {
            extent: corner(&positions, f64::max),
            positions,
            longest_edge: longest_edge / unit,
        }
    }

    pub fn positions(&self) -> &[Point] {
        &self.positions
    }

    #[inline]
    pub fn at(&self, vertex: Vertex) -> Point {
        self.positions[vertex as usize]
    }

    #[inline]
    pub fn distance(&self, a: Vertex, b: Vertex) -> f64 {
        self.at(a).distance(self.at(b))
    }

    /// The papers' δ between two configurations: the sum of the agents' straight-line distances.
    pub fn joint_distance(&self, a: &[Vertex], b: &[Vertex]) -> f64 {
        a.iter().zip(b).map(|(&a, &b)| self.distance(a, b)).sum()
    }

    pub fn points(&self, configuration: &[Vertex]) -> Vec<Point> {
        configuration
            .iter()
            .map(|&vertex| self.at(vertex))
            .collect()
    }
}

/// The corner of the box round `points` whose coordinates `pick` chooses.
fn corner(points: &[Point], pick: fn(f64, f64) -> f64) -> Point {
    let combine = |a: Point, b: Point| Point::new(pick(a.x, b.x), pick(a.y, b.y));
    points.iter().copied().reduce(combine).unwrap_or_default()
}

/// Positions for a graph without any: the hops from two landmarks, jittered so that no two
/// vertices coincide.
fn landmark_positions(graph: &Graph) -> Vec<Point> {
    let count = graph.vertex_count();
    let two_way =
        Graph::undirected(count, graph.edges()).expect("the edges come from a valid graph");
    let hops_from_highest = |score: &dyn Fn(usize) -> u32| {
        let landmark = (0..count).max_by_key(|&vertex| score(vertex)).unwrap_or(0);
        let mut hops = two_way.hops_from(landmark as Vertex);
        for hops in hops.iter_mut().filter(|hops| **hops == UNREACHABLE) {
            *hops = 0;
        }
        hops
    };
    // The first landmark is one end of a long path, found from a vertex of the highest degree.
    // The second is as far as can be from both ends, which puts it off to the side.
    let from_hub = hops_from_highest(&|vertex| two_way.neighbors(vertex as Vertex).len() as u32);
    let x = hops_from_highest(&|vertex| from_hub[vertex]);
    let from_other_end = hops_from_highest(&|vertex| x[vertex]);
    let y = hops_from_highest(&|vertex| x[vertex].min(from_other_end[vertex]));
    let position = |vertex: usize| {
        Point::new(x[vertex].into(), y[vertex].into()) + Point::from_angle(vertex as f64) * JITTER
    };
    (0..count).map(position).collect()
}
