//! A route on a graph, as its stays on vertices.

use crate::graph::Vertex;

/// A robot's stay on one vertex of its route.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// Where it is.
    pub vertex: Vertex,
    /// When it gets there.
    pub arrival: f64,
    /// When it leaves for the next stop; infinite at the last.
    pub departure: f64,
}
