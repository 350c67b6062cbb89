//! The direction oracle: the joint step that points most nearly at a sample.

use rand::seq::SliceRandom;
use smallvec::SmallVec;

use crate::Point;
use crate::budget::Rng;
use crate::graph::{EdgeId, Graph, Vertex};
use crate::mapf::Problem;
use crate::mapf::joint::{Plane, Step};

/// The edges that leave `vertex` with the cosine of their angle to `target`, smallest angle first.
pub(super) fn by_angle(
    graph: &Graph,
    plane: &Plane,
    vertex: Vertex,
    target: Point,
) -> SmallVec<[(f64, EdgeId); 8]> {
    let direction = |to: Point| (to - plane.at(vertex)).unit();
    let cosine = |edge| direction(plane.at(graph.head(edge))).dot(direction(target));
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
    plane: &'a Plane,
    step: Step<'a>,
    rng: Rng,
}

impl<'a> Oracle<'a> {
    pub fn new(problem: &'a Problem, plane: &'a Plane, rng: Rng) -> Self {
        Self {
            graph: problem.graph(),
            plane,
            step: Step::new(problem),
            rng,
        }
    }

    /// The configuration one step on. An agent stays if it is on its sample, or if no free edge leads towards it.
    pub fn step(&mut self, from: &[Vertex], sample: &[Point]) -> &[Vertex] {
        let Self {
            graph,
            plane,
            step,
            rng,
        } = self;
        step.stand(from);
        let restless = (0..from.len()).filter(|&agent| plane.at(from[agent]) != sample[agent]);
        let mut waiting: Vec<_> = restless
            .map(|agent| (agent, by_angle(graph, plane, from[agent], sample[agent])))
            .collect();
        waiting.shuffle(rng);
        // An agent's best edge may come free once its leader has moved, so it is tried twice before the others.
        for choices in [1, 1, usize::MAX] {
            waiting.retain(|(agent, edges)| {
                let mut forward = edges
                    .iter()
                    .take(choices)
                    .take_while(|&&(cosine, _)| cosine >= 0.0);
                !forward.any(|&(_, edge)| step.try_move(*agent, edge))
            });
        }
        step.ends()
    }
}
