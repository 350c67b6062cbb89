//! What a path costs an assignment.

use crate::geometry::{Bounds, Point};

/// The cost of a path, as a function that rises with its length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum PathCost {
    Length,
    /// The square of the length. A path longer than `limit` is forbidden.
    Squared {
        limit: f64,
    },
    /// The time from rest to rest, times the top speed. Reaching that speed and braking from it
    /// take the length `ramps` together.
    Time {
        ramps: f64,
    },
}

impl PathCost {
    /// Squares, for paths up to `longest`. Two searches may round one length differently, and a
    /// pair that one of them found to be that long must stay allowed.
    pub fn squared_up_to(longest: f64, tolerance: f64) -> Self {
        Self::Squared {
            limit: longest + tolerance + 1e-12 * longest,
        }
    }

    #[inline]
    pub fn of(self, length: f64) -> f64 {
        match self {
            Self::Length => length,
            Self::Squared { limit } if length <= limit => length * length,
            Self::Squared { .. } => f64::INFINITY,
            Self::Time { ramps } if length >= ramps => length + ramps,
            Self::Time { ramps } => 2.0 * (length * ramps).sqrt(),
        }
    }

    /// The length of a path with the finite `cost`.
    pub fn length_at(self, cost: f64) -> f64 {
        match self {
            Self::Length => cost,
            Self::Squared { .. } => cost.sqrt(),
            Self::Time { ramps } if cost >= 2.0 * ramps => cost - ramps,
            Self::Time { ramps } => cost * cost / (4.0 * ramps),
        }
    }

    /// The length of the longest path that is allowed.
    pub fn limit(self) -> f64 {
        match self {
            Self::Length | Self::Time { .. } => f64::INFINITY,
            Self::Squared { limit } => limit,
        }
    }

    /// A plane that lies below the cost of a straight move from `start` to anywhere in `bounds`,
    /// which is `gap` away: its height over the middle of the box, and its gradient.
    #[inline]
    pub fn plane_below(self, start: Point, bounds: &Bounds, gap: f64) -> (f64, Point) {
        let offset = bounds.center() - start;
        match self {
            // A convex function lies above its tangent plane.
            Self::Length => (offset.norm(), offset.unit()),
            Self::Squared { .. } => (offset.norm_squared(), offset * 2.0),
            // Time is concave in length, so it lies above its chord over the lengths that occur.
            Self::Time { .. } => {
                let span = bounds.size().norm();
                let least = self.of(gap);
                let slope = (self.of(gap + span) - least) / span.max(f64::MIN_POSITIVE);
                (least + slope * (offset.norm() - gap), offset.unit() * slope)
            }
        }
    }

    /// The greatest rise in cost for a unit of length, on paths that are not very short.
    pub fn steepest_slope(self) -> f64 {
        match self {
            Self::Length | Self::Time { .. } => 1.0,
            Self::Squared { limit } => 2.0 * limit,
        }
    }
}
