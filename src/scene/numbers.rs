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

/// Refuses a `point` that is not usable.
pub(super) fn check_point(place: impl FnOnce() -> String, point: Point) -> Result<()> {
    flaw(point).map_or(Ok(()), |cause| Err(Error::invalid(place(), cause)))
}

/// Refuses a limit on motion that is not positive, or too far from 1 to compute with.
pub(crate) fn check_limit(place: impl FnOnce() -> String, value: f64) -> Result<()> {
    let most = limits::MAGNITUDE;
    if !(most.recip()..=most).contains(&value) {
        let cause =
            format!("must be a positive number within a factor {most:e} of 1, but is {value}");
        return Err(Error::invalid(place(), cause));
    }
    Ok(())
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
