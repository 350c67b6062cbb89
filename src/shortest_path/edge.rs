//! The edges of the tangent graph.

use crate::geometry::{Tangent, Turn};

/// A tangent that ends on a rim. Places on a rim are angles from its middle.
#[derive(Debug, Clone, Copy)]
pub(super) struct TangentEdge {
    pub tangent: Tangent,
    /// The place where it leaves its own rim; 0 if it leaves a point.
    pub departure: f64,
    /// The rim that it ends on.
    pub rim: u32,
    /// The way in which a path goes on round that rim.
    pub turn: Turn,
    /// The place where it meets that rim.
    pub arrival: f64,
}
