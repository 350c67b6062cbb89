//! The roadmap as one robot searches it.

use super::distances::Distances;
use super::graph::{Graph, Neighbor};
use crate::geometry::{Curve, Point};
use crate::planner::spacetime::network::{Edge, Network, Vertex};

/// A roadmap with one robot's start and goal, which are numbered after its own vertices.
pub(in crate::planner::spacetime) struct Trip<'a> {
    graph: &'a Graph,
    distances: &'a Distances,
    start_links: &'a [Neighbor],
    goal_links: &'a [Neighbor],
    /// No vertex that is farther from the goal is linked to it.
    goal_reach: f64,
    ends: [Point; 2],
    /// Whether an edge joins the start to the goal.
    is_direct: bool,
    shortest: f64,
}

impl<'a> Trip<'a> {
    /// `ends` are the start and the goal, and `links` the vertices that each sees, nearest first.
    pub(super) fn new(
        graph: &'a Graph,
        distances: &'a Distances,
        ends: [Point; 2],
        [start_links, goal_links]: [&'a [Neighbor]; 2],
        is_direct: bool,
    ) -> Self {
        let direct = if is_direct {
            ends[0].distance(ends[1])
        } else {
            f64::INFINITY
        };
        let by_links = start_links
            .iter()
            .map(|link| link.length + distances.from(link.vertex));
        Self {
            graph,
            distances,
            start_links,
            goal_links,
            // The distances are rounded to an `f32`.
            goal_reach: 1.001 * goal_links.last().map_or(0.0, |farthest| farthest.length),
            ends,
            is_direct,
            shortest: by_links.fold(direct, f64::min),
        }
    }
}

impl Network for Trip<'_> {
    fn vertex_count(&self) -> usize {
        self.graph.samples.len() + 2
    }

    #[inline]
    fn start(&self) -> Vertex {
        self.graph.samples.len() as Vertex
    }

    #[inline]
    fn goal(&self) -> Vertex {
        self.start() + 1
    }

    #[inline]
    fn point(&self, vertex: Vertex) -> Point {
        match vertex.checked_sub(self.start()) {
            None => self.graph.point(vertex),
            Some(end) => self.ends[end as usize],
        }
    }

    #[inline]
    fn remaining(&self, vertex: Vertex) -> f64 {
        match vertex.checked_sub(self.start()) {
            None => self.distances.from(vertex),
            Some(0) => self.shortest,
            Some(_) => 0.0,
        }
    }

    #[inline]
    fn for_each_edge(&self, from: Vertex, mut visit: impl FnMut(Edge)) {
        let (neighbors, to_goal) = if from == self.start() {
            let direct = self.is_direct.then(|| self.ends[0].distance(self.ends[1]));
            (self.start_links, direct)
        } else if self.distances.from(from) <= self.goal_reach {
            let link = self.goal_links.iter().find(|link| link.vertex == from);
            (self.graph.neighbors(from), link.map(|link| link.length))
        } else {
            (self.graph.neighbors(from), None)
        };
        let last = to_goal.map(|length| Neighbor {
            vertex: self.goal(),
            length,
        });
        for next in neighbors.iter().chain(&last) {
            visit(Edge {
                to: next.vertex,
                id: 0,
                span: next.length,
            });
        }
    }

    #[inline]
    fn curve(&self, from: Vertex, edge: Edge) -> Curve {
        Curve::segment(self.point(from), self.point(edge.to))
    }
}
