//! Flaws in the rings of a polygon.
//!
//! Every edge is a wall from both sides, so a flawed ring needs no new geometry, only a clear inside.
//! It has one where the even-odd rule and the non-zero rule agree, as in a bow tie but not in a pentagram.

use super::solids::Ring;
use super::workspace::{Owner, Polygon, check_points};
use crate::geometry::predicates::{orientation, segments_cross};
use crate::geometry::{Capsule, Point};
use crate::limits::RING_CROSSINGS;
use crate::{Error, Result};

/// Refuses a polygon whose meaning is unclear, and adds a warning for each flaw whose meaning is clear.
pub(super) fn check(owner: Owner, polygon: &Polygon, warnings: &mut Vec<String>) -> Result<()> {
    let name = if owner == Owner::Boundary {
        "boundary".to_owned()
    } else {
        owner.to_string()
    };
    let mut outer = None;
    for (index, points) in polygon.rings().enumerate() {
        let place = if index == 0 {
            name.clone()
        } else {
            format!("{name}.holes[{}]", index - 1)
        };
        check_points(&place, points)?;
        if points.len() < 3 {
            return Err(Error::invalid(
                place,
                format!("a ring needs 3 points or more, but has {}", points.len()),
            ));
        }
        let ring = Ring::new(points);
        if is_flat(points) {
            if owner == Owner::Boundary && index == 0 {
                return Err(Error::invalid(
                    place,
                    "the ring has no area: its points lie on one line",
                ));
            }
            warnings.push(format!(
                "{place}: the ring has no area, and is read as a wall"
            ));
        } else if let Some(crossing) =
            clear_crossing(&ring).map_err(|cause| Error::invalid(&place, cause))?
        {
            warnings
                .push(format!("{place}: the ring crosses itself at {crossing}; each of its loops is read as inside"));
        }
        let outer = outer.get_or_insert(ring);
        if index > 0 && points.iter().all(|&point| outer.winding_number(point) == 0) {
            warnings.push(format!(
                "{place}: no corner of the hole is inside its polygon; its edges are read as walls"
            ));
        }
    }
    Ok(())
}

fn is_flat(points: &[Point]) -> bool {
    let second = points.iter().find(|&&point| point != points[0]);
    second.is_none_or(|&second| {
        points
            .iter()
            .all(|&point| orientation(points[0], second, point) == 0.0)
    })
}

/// A place where the ring crosses itself, if there is one; an error if its inside is unclear.
fn clear_crossing(ring: &Ring) -> Result<Option<Point>, String> {
    let mut pairs = Vec::new();
    for edge in ring.0.items() {
        ring.0.for_each_near(edge.bounds(), 0.0, |other| {
            let is_later = std::ptr::from_ref(edge) < std::ptr::from_ref(other);
            if is_later
                && edge.bounds().overlaps(&other.bounds())
                && segments_cross(edge.a, edge.b, other.a, other.b)
            {
                pairs.push((edge, other));
            }
        });
        if let Some(&(first, second)) = pairs.get(RING_CROSSINGS) {
            return Err(format!(
                "the ring crosses itself over {RING_CROSSINGS} times, as at {}",
                crossing(first, second)
            ));
        }
    }
    for &(first, second) in &pairs {
        let place = crossing(first, second);
        // A short step along both edges lands in each of the four corners of the crossing.
        let [u, v] = [first, second].map(|edge| (edge.b - edge.a) * 1e-6);
        if [u + v, u - v, v - u, -u - v]
            .into_iter()
            .any(|step| ring.winding_number(place + step).abs() > 1)
        {
            return Err(format!(
                "the ring crosses itself at {place} and covers an area twice, so its inside is unclear"
            ));
        }
    }
    Ok(pairs
        .first()
        .map(|&(first, second)| crossing(first, second)))
}

fn crossing(first: &Capsule, second: &Capsule) -> Point {
    let [from_a, from_b] = [first.a, first.b].map(|end| orientation(second.a, second.b, end));
    first.a.lerp(first.b, from_a / (from_a - from_b))
}
