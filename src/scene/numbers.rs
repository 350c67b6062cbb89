//! Checks that coordinates and radii are finite and within the limits.

use std::fmt;

use super::wall::Owner;
use crate::error::{Error, Result};
use crate::geometry::{Capsule, Point};
use crate::limits;

pub(super) fn checked_disc(owner: Owner, center: Point, radius: f64) -> Result<Capsule> {
    if let Some(cause) = flaw(center) {
        return Err(Error::invalid(format!("{owner}.center"), cause));
    }
    if !(radius > 0.0 && radius <= limits::MAGNITUDE) {
        return Err(Error::invalid(
            format!("{owner}.radius"),
            format!("must be a positive, finite number, but is {radius}"),
        ));
    }
    Ok(Capsule::disc(center, radius))
}

/// Refuses the first of the list at `place` that is not a usable point.
pub(super) fn check_points(place: impl fmt::Display, points: &[Point]) -> Result<()> {
    match points
        .iter()
        .enumerate()
        .find_map(|(index, &point)| Some((index, flaw(point)?)))
    {
        Some((index, cause)) => Err(Error::invalid(format!("{place}[{index}]"), cause)),
        None => Ok(()),
    }
}

fn flaw(point: Point) -> Option<String> {
    if !point.is_finite() {
        return Some(format!(
            "{point} has a coordinate that is not a finite number"
        ));
    }
    let size = point.x.abs().max(point.y.abs());
    (size > limits::MAGNITUDE).then(|| {
        format!(
            "a coordinate of size {size:e} is over the limit of {:e}",
            limits::MAGNITUDE
        )
    })
}
