//! The geometry that steers a tree.

use crate::Point;
use crate::graph::{Graph, UNREACHABLE, Vertex};

/// A position for every vertex, scaled so that the mean edge is one long.
pub(in crate::mapf) struct Plane {
    positions: Vec<Point>,
    /// The corner opposite the origin in the box round all the positions.
    pub extent: Point,
    pub longest_edge: f64,
}

impl Plane {
    pub fn new(graph: &Graph) -> Self {
        let mut positions = graph
            .positions()
            .map_or_else(|| embed(graph), <[Point]>::to_vec);
        let lengths = graph
            .edges()
            .map(|(tail, head, _)| positions[tail as usize].distance(positions[head as usize]));
        let (total, longest) = lengths.fold((0.0, 0.0), |(sum, max), length| {
            (sum + length, length.max(max))
        });
        let unit = if total.is_normal() {
            total / graph.edge_count() as f64
        } else {
            1.0
        };
        let corner = |points: &[Point], pick: fn(f64, f64) -> f64| {
            points
                .iter()
                .copied()
                .reduce(|a, b| Point::new(pick(a.x, b.x), pick(a.y, b.y)))
                .unwrap_or_default()
        };
        let origin = corner(&positions, f64::min);
        positions
            .iter_mut()
            .for_each(|position| *position = (*position - origin) / unit);
        Self {
            extent: corner(&positions, f64::max),
            positions,
            longest_edge: longest / unit,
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

    /// The papers' δ: the sum of the agents' straight-line distances.
    pub fn separation(&self, a: &[Vertex], b: &[Vertex]) -> f64 {
        a.iter().zip(b).map(|(&a, &b)| self.distance(a, b)).sum()
    }

    pub fn points(&self, configuration: &[Vertex]) -> Vec<Point> {
        configuration
            .iter()
            .map(|&vertex| self.at(vertex))
            .collect()
    }
}

/// Positions for a graph without any: the hops from two landmarks, nudged so that no two vertices coincide.
fn embed(graph: &Graph) -> Vec<Point> {
    let count = graph.vertex_count();
    let both_ways =
        Graph::undirected(count, graph.edges()).expect("the edges come from a valid graph");
    let hops_from = |landmark: usize| -> Vec<u32> {
        let hops = both_ways.hops_from(landmark as Vertex);
        hops.into_iter()
            .map(|hops| if hops == UNREACHABLE { 0 } else { hops })
            .collect()
    };
    let highest =
        |score: &dyn Fn(usize) -> u32| (0..count).max_by_key(|&vertex| score(vertex)).unwrap_or(0);
    let seed = hops_from(highest(&|vertex| {
        both_ways.neighbors(vertex as Vertex).len() as u32
    }));
    let x = hops_from(highest(&|vertex| seed[vertex]));
    let opposite = hops_from(highest(&|vertex| x[vertex]));
    let y = hops_from(highest(&|vertex| x[vertex].min(opposite[vertex])));
    let nudge = |vertex: usize| Point::from_angle(vertex as f64) * 0.3;
    (0..count)
        .map(|vertex| Point::new(x[vertex].into(), y[vertex].into()) + nudge(vertex))
        .collect()
}
