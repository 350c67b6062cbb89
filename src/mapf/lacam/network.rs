//! The graph as the searches see it: numbered actions, their conflicts, and incoming edges.

use crate::graph::{EdgeId, Graph, Vertex};
use crate::mapf::conflicts::Conflicts;
use crate::mapf::problem::Problem;

/// The index of an agent.
pub(super) type Agent = u32;

/// The index of a goal, and so of its distance table.
pub(super) type Goal = u32;

/// Stands for no agent, goal, vertex or node.
pub(super) const NONE: u32 = u32::MAX;

/// An action as [`Conflicts::row`] numbers it: a wait has the number of its vertex, and the moves
/// follow in the order of their edges.
pub(super) type ActionId = u32;

/// A problem's graph and conflicts, indexed for the searches.
pub(super) struct Network<'a> {
    pub graph: &'a Graph,
    pub conflicts: &'a Conflicts,
    /// Whether every edge runs both ways.
    pub two_way: bool,
    /// Each vertex's neighbours, padded with itself; empty if any vertex has more than four.
    /// A loop of fixed length makes breadth-first search on a grid a third quicker.
    pub four_neighbors: Vec<[Vertex; 4]>,
    /// The edges into vertex `v` are `incoming[incoming_offsets[v]..incoming_offsets[v + 1]]`.
    incoming_offsets: Vec<u32>,
    incoming: Vec<EdgeId>,
}

impl<'a> Network<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let graph = problem.graph();
        // A counting sort of the edges by their heads.
        let mut incoming_offsets = vec![0; graph.vertex_count() + 1];
        for (_, head, _) in graph.edges() {
            incoming_offsets[head as usize + 1] += 1;
        }
        for vertex in 0..graph.vertex_count() {
            incoming_offsets[vertex + 1] += incoming_offsets[vertex];
        }
        let mut incoming = vec![0; graph.edge_count()];
        let mut next_slot = incoming_offsets.clone();
        for ((_, head, _), edge) in graph.edges().zip(0..) {
            incoming[next_slot[head as usize] as usize] = edge;
            next_slot[head as usize] += 1;
        }
        Self {
            graph,
            conflicts: problem.conflicts(),
            two_way: graph.is_two_way(),
            four_neighbors: padded_neighbors(graph).unwrap_or_default(),
            incoming_offsets,
            incoming,
        }
    }

    /// Whether agents can collide without sharing a vertex or an edge.
    pub fn has_bodies(&self) -> bool {
        !self.conflicts.is_empty()
    }

    pub fn action_count(&self) -> usize {
        self.graph.vertex_count() + self.graph.edge_count()
    }

    #[inline]
    pub fn edges_into(&self, vertex: Vertex) -> &[EdgeId] {
        let begin = self.incoming_offsets[vertex as usize];
        let end = self.incoming_offsets[vertex as usize + 1];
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

    /// The move from `from` to `to`, or the wait on `from` if no edge leads there.
    #[inline]
    pub fn action(&self, from: Vertex, to: Vertex) -> ActionId {
        self.graph
            .edge_between(from, to)
            .map_or(from, |edge| self.move_along(edge))
    }

    /// The vertices on which no agent can wait while another takes `action`, through their bodies.
    /// For a wait, whose number is its vertex, these are the other vertices that the body covers.
    #[inline]
    pub fn covered_by(&self, action: ActionId) -> impl Iterator<Item = Vertex> + '_ {
        // A row is sorted, so its waits come first.
        let row = self.conflicts.row(action).iter().copied();
        row.take_while(|&other| self.is_wait(other))
    }
}

fn padded_neighbors(graph: &Graph) -> Option<Vec<[Vertex; 4]>> {
    let pad = |vertex: Vertex| {
        let neighbors = graph.neighbors(vertex);
        let mut four = [vertex; 4];
        four.get_mut(..neighbors.len())?.copy_from_slice(neighbors);
        Some(four)
    };
    (0..graph.vertex_count() as Vertex).map(pad).collect()
}
