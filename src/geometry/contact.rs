//! The one contact rule: build with radius r, and test against r − τ.

use crate::{Error, Result, limits};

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
        let tolerance = (1e-9 * radius).max(16.0 * (magnitude.next_up() - magnitude));
        if tolerance > 1e-4 * radius {
            let cause = format!(
                "{radius:e} is too small beside coordinates as large as {magnitude:e}: rounding them needs a tolerance \
                 of {tolerance:.1e}, over 1e-4 of the radius; move the scene towards the origin"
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

    /// The angle by which a robot that touches a wall can turn into it, about a corner, and be τ/2 too close.
    #[inline]
    pub fn angle_slack(self) -> f64 {
        (self.tolerance / self.radius).sqrt()
    }
}
