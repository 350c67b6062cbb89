//! The ends of paths.

use std::sync::OnceLock;

use super::{Link, TangentGraph};
use crate::free_space::Rim;
use crate::geometry::{Orbit, Point, Turn};

/// A free point, with its tangents to the rims of one graph once they have been needed.
#[derive(Debug, Clone)]
pub(crate) struct Terminal {
    pub point: Point,
    candidates: OnceLock<Vec<Link>>,
    clear: OnceLock<Box<[Link]>>,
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
    pub(super) fn candidates(&self, graph: &TangentGraph) -> &[Link] {
        self.candidates.get_or_init(|| self.sweep(graph))
    }

    pub(super) fn links(&self, graph: &TangentGraph) -> &[Link] {
        self.clear
            .get_or_init(|| graph.clear_links(Orbit::point(self.point), self.sweep(graph)))
    }

    fn sweep(&self, graph: &TangentGraph) -> Vec<Link> {
        graph
            .sightlines
            .candidates(&graph.rims, &Rim::circle(self.point, 0.0), Turn::Left)
    }
}
