//! What a path costs an assignment.

use crate::geometry::Point;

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

    /// A plane that lies below the cost of a straight move to anywhere in a box: its height over
    /// the middle of the box, and its gradient. The middle is at `offset`, the corners are `half`
    /// from there, and the nearest point is `gap` away.
    ///
    /// A convex function lies above all its tangent planes. This one touches about where the cost
    /// less a price with the gradient `slope` is least, which is where the bound matters.
    #[inline]
    pub fn plane_below(self, offset: Point, half: Point, gap: f64, slope: Point) -> (f64, Point) {
        let into_box = |point: Point| {
            let clamp = |value: f64, middle: f64, half: f64| {
                let value = if value < middle - half {
                    middle - half
                } else {
                    value
                };
                if value > middle + half {
                    middle + half
                } else {
                    value
                }
            };
            Point::new(
                clamp(point.x, offset.x, half.x),
                clamp(point.y, offset.y, half.y),
            )
        };
        if let Self::Squared { .. } = self {
            let touch = into_box(slope / 2.0);
            return (touch.dot(offset * 2.0 - touch), touch * 2.0);
        }
        let heading = into_box(slope * offset.dot(slope).abs()).unit();
        if self == Self::Length {
            return (heading.dot(offset), heading);
        }
        // Time is concave in length, so it lies above its chord over the lengths that occur.
        let span = 2.0 * half.norm();
        let least = self.of(gap);
        let rate = (self.of(gap + span) - least) / span.max(f64::MIN_POSITIVE);
        (least + rate * (heading.dot(offset) - gap), heading * rate)
    }

    /// The greatest rise in cost for a unit of length, on paths that are not very short.
    pub fn steepest_slope(self) -> f64 {
        match self {
            Self::Length | Self::Time { .. } => 1.0,
            Self::Squared { limit } => 2.0 * limit,
        }
    }
}
