//! The one contact rule: build with radius r, and test against r − τ.

use crate::error::{Error, Result};
use crate::limits;

/// τ as a share of the radius: far above the rounding of a drawing's decimals, far below any gap
/// that is meant.
const RELATIVE_TOLERANCE: f64 = 1e-9;
/// τ in units in the last place of the largest coordinate. It covers the few roundings that go into
/// a tangent point.
const TOLERANCE_IN_ULPS: f64 = 16.0;
/// With a larger τ, as a share of the radius, a plan could overlap a wall noticeably.
const LARGEST_TOLERANCE: f64 = 1e-4;

/// A robot's radius r with the tolerance τ = max(1e-9·r, 16 ulp of the largest coordinate).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Contact {
    pub radius: f64,
    pub tolerance: f64,
}

impl Contact {
    /// The rule for robots of `radius` among coordinates no larger than `magnitude`.
    pub fn new(radius: f64, magnitude: f64) -> Result<Self> {
        if !(radius.is_finite() && radius > 0.0) {
            return Err(Error::invalid(
                "radius",
                format!("must be a positive, finite number, but is {radius}"),
            ));
        }
        if !(limits::MAGNITUDE.recip()..=limits::MAGNITUDE).contains(&radius) {
            let cause = format!(
                "{radius:e} is outside {:e} to {:e}",
                limits::MAGNITUDE.recip(),
                limits::MAGNITUDE
            );
            return Err(Error::invalid("radius", cause));
        }
        let ulp = magnitude.next_up() - magnitude;
        let tolerance = (RELATIVE_TOLERANCE * radius).max(TOLERANCE_IN_ULPS * ulp);
        if tolerance > LARGEST_TOLERANCE * radius {
            let cause = format!(
                "{radius:e} is too small beside coordinates as large as {magnitude:e}: rounding \
                 them needs a tolerance of {tolerance:.1e}, over 1e-4 of the radius; move the \
                 scene towards the origin"
            );
            return Err(Error::invalid("radius", cause));
        }
        Ok(Self { radius, tolerance })
    }

    /// The least distance from a robot's centre to a wall: r − τ.
    #[inline]
    pub fn wall_gap(self) -> f64 {
        self.radius - self.tolerance
    }

    /// The least distance between two robots' centres: 2(r − τ).
    #[inline]
    pub fn robot_gap(self) -> f64 {
        2.0 * self.wall_gap()
    }

    /// The angle by which a robot that touches a wall can turn into it, about a corner, and be τ/2
    /// too close. Turning by θ takes it r(1 − cos θ) ≈ rθ²/2 into the wall, so θ = √(τ/r).
    #[inline]
    pub fn angle_slack(self) -> f64 {
        (self.tolerance / self.radius).sqrt()
    }
}
