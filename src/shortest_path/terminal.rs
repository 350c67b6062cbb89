//! The ends of paths.

use std::sync::OnceLock;

use super::edge::TangentEdge;
use super::graph::TangentGraph;
use crate::free_space::Rim;
use crate::geometry::{DirectedCircle, Point, Turn};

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
        self.clear
            .get_or_init(|| graph.clear_edges(DirectedCircle::point(self.point), self.sweep(graph)))
    }

    fn sweep(&self, graph: &TangentGraph) -> Vec<TangentEdge> {
        // A circle with no radius has the same tangents for either turn.
        graph.candidate_edges(&Rim::circle(self.point, 0.0), Turn::Left)
    }
}
