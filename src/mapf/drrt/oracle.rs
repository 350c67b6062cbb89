//! The direction oracle: the joint step that points most nearly at a sample.

use rand::seq::SliceRandom;
use smallvec::SmallVec;

use crate::budget::Rng;
use crate::geometry::Point;
use crate::graph::{EdgeId, Graph, Vertex};
use crate::mapf::joint::{Embedding, JointStep};
use crate::mapf::problem::Problem;

/// How many of its edges an agent may try in each pass. Its best one may come free once the agent
/// ahead has moved, so that is tried twice before the others.
const EDGES_BY_PASS: [usize; 3] = [1, 1, usize::MAX];

/// The edges that leave `vertex`, each with the cosine of its angle to `target`, best first.
pub(super) fn edges_by_angle(
    graph: &Graph,
    embedding: &Embedding,
    vertex: Vertex,
    target: Point,
) -> SmallVec<[(f64, EdgeId); 8]> {
    let direction = |to: Point| (to - embedding.at(vertex)).unit();
    let cosine = |edge| direction(embedding.at(graph.head(edge))).dot(direction(target));
    let mut edges: SmallVec<_> = graph
        .edges_from(vertex)
        .map(|edge| (cosine(edge), edge))
        .collect();
    edges.sort_by(|a: &(f64, EdgeId), b| b.0.total_cmp(&a.0));
    edges
}

/// The oracle that avoids collisions as it chooses, so that no sample is wasted.
pub(super) struct Oracle<'a> {
    graph: &'a Graph,
    embedding: &'a Embedding,
    step: JointStep<'a>,
    rng: Rng,
}

impl<'a> Oracle<'a> {
    pub fn new(problem: &'a Problem, embedding: &'a Embedding, rng: Rng) -> Self {
        Self {
            graph: problem.graph(),
            embedding,
            step: JointStep::new(problem),
            rng,
        }
    }

    /// The configuration one step on. An agent waits if it is on its sample, or if no free edge
    /// leads towards it.
    pub fn step(&mut self, from: &[Vertex], sample: &[Point]) -> &[Vertex] {
        self.step.wait_at(from);
        let mut waiting = Vec::new();
        for (agent, (&vertex, &target)) in from.iter().zip(sample).enumerate() {
            if self.embedding.at(vertex) != target {
                let edges = edges_by_angle(self.graph, self.embedding, vertex, target);
                waiting.push((agent, edges));
            }
        }
        waiting.shuffle(&mut self.rng);
        for count in EDGES_BY_PASS {
            waiting.retain(|(agent, edges)| {
                let best = edges.iter().take(count);
                let mut forward = best.take_while(|&&(cosine, _)| cosine >= 0.0);
                let has_moved = forward.any(|&(_, edge)| self.step.try_move(*agent, edge));
                !has_moved
            });
        }
        self.step.ends()
    }
}
