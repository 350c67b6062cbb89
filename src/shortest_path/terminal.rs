//! The ends of paths.

use std::sync::OnceLock;

use super::edge::TangentEdge;
use super::graph::TangentGraph;
use crate::free_space::Rim;
use crate::geometry::{BoxTree, DirectedCircle, Point, Turn};

/// A free point, with its tangents to the rims once they have been needed. Since it keeps them, it
/// must be used with one graph only.
#[derive(Debug, Clone)]
pub(crate) struct Terminal {
    pub point: Point,
    candidates: OnceLock<Vec<TangentEdge>>,
    clear: OnceLock<Box<[TangentEdge]>>,
}

impl Terminal {
    pub fn new(point: Point) -> Self {
        Self {
            point,
            candidates: OnceLock::new(),
            clear: OnceLock::new(),
        }
    }

    /// Its tangents, not yet tested against the walls: a directed search tests only a few.
    pub(super) fn candidate_edges(&self, graph: &TangentGraph) -> &[TangentEdge] {
        self.candidates.get_or_init(|| self.sweep(graph))
    }

    /// Its tangents that clear the walls.
    pub(super) fn edges(&self, graph: &TangentGraph) -> &[TangentEdge] {
        self.clear.get_or_init(|| {
            let candidates = self.candidates.get().cloned();
            self.keep_clear(graph, candidates.unwrap_or_else(|| self.sweep(graph)))
        })
    }

    /// The numbers of those `points` that no wall is sure to hide, unless there are over `most`.
    /// The same sweep finds its tangents.
    pub fn maybe_in_sight(
        &self,
        graph: &TangentGraph,
        points: &BoxTree<(Point, usize)>,
        most: usize,
    ) -> Option<Vec<usize>> {
        let from = Rim::circle(self.point, 0.0);
        let (candidates, depths) = graph.visibility.sweep(&graph.rims, &from, Turn::Left);
        self.clear
            .get_or_init(|| self.keep_clear(graph, candidates));
        depths.maybe_in_sight(points, most)
    }

    fn keep_clear(&self, graph: &TangentGraph, candidates: Vec<TangentEdge>) -> Box<[TangentEdge]> {
        graph.clear_edges(DirectedCircle::point(self.point), candidates)
    }

    fn sweep(&self, graph: &TangentGraph) -> Vec<TangentEdge> {
        // A circle with no radius has the same tangents for either turn.
        graph.candidate_edges(&Rim::circle(self.point, 0.0), Turn::Left)
    }
}
