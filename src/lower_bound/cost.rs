//! What a path costs an assignment.

use crate::geometry::Point;

/// The cost of a path, as a convex function that rises with its length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum PathCost {
    Length,
    /// The square of the length. A path longer than `limit` is forbidden.
    Squared {
        limit: f64,
    },
}

impl PathCost {
    #[inline]
    pub fn of(self, length: f64) -> f64 {
        match self {
            Self::Length => length,
            Self::Squared { limit } if length <= limit => length * length,
            Self::Squared { .. } => f64::INFINITY,
        }
    }

    /// The length of a path with the finite `cost`.
    pub fn length_at(self, cost: f64) -> f64 {
        match self {
            Self::Length => cost,
            Self::Squared { .. } => cost.sqrt(),
        }
    }

    /// The length of the longest path that is allowed.
    pub fn limit(self) -> f64 {
        match self {
            Self::Length => f64::INFINITY,
            Self::Squared { limit } => limit,
        }
    }

    /// The cost of a straight move by `offset`, whatever the limit, and its gradient there.
    #[inline]
    pub fn tangent_plane(self, offset: Point) -> (f64, Point) {
        match self {
            Self::Length => (offset.norm(), offset.unit()),
            Self::Squared { .. } => (offset.norm_squared(), offset * 2.0),
        }
    }

    /// The greatest rise in cost for a unit of length.
    pub fn steepest_slope(self) -> f64 {
        match self {
            Self::Length => 1.0,
            Self::Squared { limit } => 2.0 * limit,
        }
    }
}
