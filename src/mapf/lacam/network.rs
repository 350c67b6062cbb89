//! The graph as the searches see it: numbered actions, incoming edges, and what each action costs.

use crate::graph::{EdgeId, Graph, Vertex};
use crate::mapf::{Conflicts, Problem};

/// The index of an agent, or of a goal.
pub(super) type Agent = u32;

/// Stands for no agent, vertex or node.
pub(super) const NONE: u32 = u32::MAX;

/// An action as [`Conflicts::row`] numbers it: waits by vertex, then moves by edge.
pub(super) type ActionId = u32;

/// A problem's graph and conflicts, indexed for the searches.
pub(super) struct Network<'a> {
    pub graph: &'a Graph,
    pub conflicts: &'a Conflicts,
    /// Whether every edge runs both ways.
    pub two_way: bool,
    /// Each vertex's neighbours, filled up with itself; empty if any has more than four. A loop of fixed length
    /// makes breadth-first search on a grid a third quicker.
    pub four_neighbors: Vec<[Vertex; 4]>,
    incoming_offsets: Vec<u32>,
    incoming: Vec<EdgeId>,
}

impl<'a> Network<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let graph = problem.graph();
        let mut incoming_offsets = vec![0; graph.vertex_count() + 1];
        graph
            .edges()
            .for_each(|(_, head, _)| incoming_offsets[head as usize + 1] += 1);
        (0..graph.vertex_count())
            .for_each(|vertex| incoming_offsets[vertex + 1] += incoming_offsets[vertex]);
        let (mut incoming, mut slots) = (vec![0; graph.edge_count()], incoming_offsets.clone());
        for ((_, head, _), edge) in graph.edges().zip(0..) {
            incoming[slots[head as usize] as usize] = edge;
            slots[head as usize] += 1;
        }
        let two_way = graph
            .edges()
            .all(|(tail, head, _)| graph.edge_between(head, tail).is_some());
        let four = |vertex: Vertex| {
            let neighbors = graph.neighbors(vertex);
            (neighbors.len() <= 4)
                .then(|| std::array::from_fn(|rank| neighbors.get(rank).copied().unwrap_or(vertex)))
        };
        let four_neighbors = (0..graph.vertex_count() as Vertex)
            .map(four)
            .collect::<Option<_>>()
            .unwrap_or_default();
        Self {
            graph,
            conflicts: problem.conflicts(),
            two_way,
            four_neighbors,
            incoming_offsets,
            incoming,
        }
    }

    /// Whether robots can collide without sharing a vertex or an edge.
    pub fn has_bodies(&self) -> bool {
        !self.conflicts.is_empty()
    }

    pub fn action_count(&self) -> usize {
        self.graph.vertex_count() + self.graph.edge_count()
    }

    #[inline]
    pub fn edges_into(&self, vertex: Vertex) -> &[EdgeId] {
        let (begin, end) = (
            self.incoming_offsets[vertex as usize],
            self.incoming_offsets[vertex as usize + 1],
        );
        &self.incoming[begin as usize..end as usize]
    }

    #[inline]
    pub fn move_along(&self, edge: EdgeId) -> ActionId {
        self.graph.vertex_count() as u32 + edge
    }

    #[inline]
    pub fn is_wait(&self, action: ActionId) -> bool {
        (action as usize) < self.graph.vertex_count()
    }

    /// The move between two neighbours, or the wait if they are one vertex.
    #[inline]
    pub fn action(&self, from: Vertex, to: Vertex) -> ActionId {
        self.graph
            .edge_between(from, to)
            .map_or(from, |edge| self.move_along(edge))
    }

    /// The other vertices on which no robot can stand while one stands on `vertex`.
    #[inline]
    pub fn covered_by(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        self.conflicts
            .row(vertex)
            .iter()
            .copied()
            .take_while(|&action| self.is_wait(action))
    }
}

/// Whole-number costs for waits and moves. No move is cheaper than a wait.
pub(super) struct Metric {
    pub wait: u32,
    /// The cost of a move of the mean length.
    pub stride: u32,
    /// The cost of each edge, unless all cost `stride`.
    edges: Option<Vec<u32>>,
}

impl Metric {
    /// Counts steps, as the sum of costs does.
    pub const STEPS: Self = Self {
        wait: 1,
        stride: 1,
        edges: None,
    };

    /// Mostly counts length, with a little for time, so that a robot would rather wait than go round.
    pub fn lengths(graph: &Graph) -> Self {
        let (wait, stride) = (16, 64);
        let mean = graph
            .edges()
            .map(|(.., length)| length / graph.edge_count() as f64)
            .sum::<f64>();
        let cost = |length: f64| {
            wait + (f64::from(stride - wait) * (length / mean).min(1e4)).round() as u32
        };
        let edges: Vec<u32> = graph
            .edges()
            .map(|(.., length)| if mean > 0.0 { cost(length) } else { stride })
            .collect();
        Self {
            wait,
            stride,
            edges: edges.iter().any(|&cost| cost != stride).then_some(edges),
        }
    }

    pub fn is_even(&self) -> bool {
        self.edges.is_none()
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> u32 {
        self.edges
            .as_ref()
            .map_or(self.stride, |costs| costs[edge as usize])
    }
}
