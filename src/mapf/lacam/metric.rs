//! What the searches charge for waits and moves.

use crate::graph::{EdgeId, Graph};

/// The costs of a wait and of a move of the mean length, when length counts. A quarter of such a
/// move's cost is for its time, and the numbers are large enough to tell lengths 2% apart.
const WAIT_COST: u32 = 16;
const MEAN_MOVE_COST: u32 = 64;

/// An edge counts as at most this many times the mean length, so that costs fit in 32 bits.
const MAX_RELATIVE_LENGTH: f64 = 1e4;

/// Whole-number costs for waits and moves. No move is cheaper than a wait.
pub(super) struct Metric {
    pub wait: u32,
    /// The cost of a move of the mean length.
    pub mean_move: u32,
    /// The cost of each edge, unless all cost `mean_move`.
    edges: Option<Vec<u32>>,
}

impl Metric {
    /// Counts steps, as the sum of costs does.
    pub const STEPS: Self = Self {
        wait: 1,
        mean_move: 1,
        edges: None,
    };

    /// Mostly counts length, and time a little, so that a robot would rather wait than go round.
    pub fn lengths(graph: &Graph) -> Self {
        let lengths = || graph.edges().map(|(.., length)| length);
        let mean: f64 = lengths().map(|l| l / graph.edge_count() as f64).sum();
        let cost = |length: f64| {
            let relative = if mean > 0.0 { length / mean } else { 1.0 };
            let for_length =
                f64::from(MEAN_MOVE_COST - WAIT_COST) * relative.min(MAX_RELATIVE_LENGTH);
            WAIT_COST + for_length.round() as u32
        };
        let edges: Vec<u32> = lengths().map(cost).collect();
        let is_uniform = edges.iter().all(|&cost| cost == MEAN_MOVE_COST);
        Self {
            wait: WAIT_COST,
            mean_move: MEAN_MOVE_COST,
            edges: (!is_uniform).then_some(edges),
        }
    }

    /// Whether all edges cost the same.
    pub fn is_uniform(&self) -> bool {
        self.edges.is_none()
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> u32 {
        match &self.edges {
            Some(costs) => costs[edge as usize],
            None => self.mean_move,
        }
    }
}
