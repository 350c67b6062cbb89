//! Flaws in the rings of a polygon.
//!
//! Every edge is a wall from both sides, so a flawed ring needs no new geometry, only a clear
//! inside. It has one where the even-odd rule and the non-zero rule agree, as in a bow tie but not
//! in a pentagram.

use std::mem::discriminant;

use super::legend::Legend;
use super::numbers::check_points;
use super::obstacle::Polygon;
use super::ring::Ring;
use super::rounding::rounded_point;
use super::wall::Owner;
use crate::error::{Error, Result};
use crate::geometry::predicates::orientation;
use crate::geometry::{Capsule, Point};
use crate::limits::RING_CROSSINGS;

/// A flaw whose meaning is clear.
enum Flaw {
    Flat,
    Crossing(Point),
    StrayHole,
}

/// Refuses a polygon whose meaning is unclear, and returns a warning for each other flaw.
/// For a map, which has a `legend`, flaws of one kind share a warning.
pub(super) fn check_all(
    polygons: &[(Owner, &Polygon)],
    legend: Option<&Legend>,
) -> Result<Vec<String>> {
    // Each warning with its flaw, and the number of others that it stands for.
    let mut warnings: Vec<(Flaw, String, usize)> = Vec::new();
    for &(owner, polygon) in polygons {
        let mut outer = None;
        for (index, points) in polygon.rings().enumerate() {
            let place = || match (legend, points.first(), index) {
                (Some(legend), Some(&first), _) => {
                    format!("{}, at {}", legend.name_of(owner), rounded_point(first))
                }
                (.., 0) => owner.to_string(),
                _ => format!("{owner}.holes[{}]", index - 1),
            };
            check_points(std::fmt::from_fn(|f| f.write_str(&place())), points)?;
            let is_boundary = owner == Owner::Boundary && index == 0;
            let flaws = flaws(points, is_boundary, &mut outer)
                .map_err(|cause| Error::invalid(place(), cause))?;
            for flaw in flaws {
                let is_alike = |known: &Flaw| discriminant(known) == discriminant(&flaw);
                let shared =
                    legend.and_then(|_| warnings.iter().position(|(known, ..)| is_alike(known)));
                match shared {
                    Some(index) => warnings[index].2 += 1,
                    None => warnings.push((flaw, place(), 0)),
                }
            }
        }
    }
    let text = |(flaw, place, others): (Flaw, String, usize)| match others {
        0 => format!("{place}: {}", flaw.describe()),
        _ => format!("{place}: {} ({others} more like it)", flaw.describe()),
    };
    Ok(warnings.into_iter().map(text).collect())
}

/// The flaws of one ring. `outer` keeps the polygon's first ring, for its holes.
fn flaws(
    points: &[Point],
    is_boundary: bool,
    outer: &mut Option<Ring>,
) -> Result<Vec<Flaw>, String> {
    if points.len() < 3 {
        return Err(format!(
            "a ring needs 3 points or more, but has {}",
            points.len()
        ));
    }
    let ring = Ring::new(points);
    let mut flaws = Vec::new();
    if !is_flat(points) {
        flaws.extend(clear_crossing(&ring)?.map(Flaw::Crossing));
    } else if is_boundary {
        return Err("the ring has no area: its points lie on one line".into());
    } else {
        flaws.push(Flaw::Flat);
    }
    match outer {
        None => *outer = Some(ring),
        Some(outer) if points.iter().all(|&point| outer.winding_number(point) == 0) => {
            flaws.push(Flaw::StrayHole)
        }
        Some(_) => {}
    }
    Ok(flaws)
}

impl Flaw {
    fn describe(&self) -> String {
        match self {
            Self::Flat => "the ring has no area, and is read as a wall".into(),
            Self::Crossing(point) => {
                format!("the ring crosses itself at {point}; each of its loops is read as inside")
            }
            Self::StrayHole => {
                "no corner of the hole is inside its polygon; its edges are read as walls".into()
            }
        }
    }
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
    let pairs = ring.crossings(RING_CROSSINGS);
    if let Some(&[first, second]) = pairs.get(RING_CROSSINGS) {
        let place = rounded_point(crossing(first, second));
        return Err(format!(
            "the ring crosses itself over {RING_CROSSINGS} times, as at {place}"
        ));
    }
    for &[first, second] in &pairs {
        let place = crossing(first, second);
        // A short step along both edges lands in each of the four corners of the crossing.
        let [u, v] = [first, second].map(|edge| (edge.b - edge.a) * 1e-6);
        if [u + v, u - v, v - u, -u - v]
            .into_iter()
            .any(|step| ring.winding_number(place + step).abs() > 1)
        {
            return Err(format!(
                "the ring crosses itself at {} and covers an area twice, so its inside is unclear",
                rounded_point(place)
            ));
        }
    }
    Ok(pairs
        .first()
        .map(|&[first, second]| rounded_point(crossing(first, second))))
}

fn crossing(first: &Capsule, second: &Capsule) -> Point {
    let [from_a, from_b] = [first.a, first.b].map(|end| orientation(second.a, second.b, end));
    first.a.lerp(first.b, from_a / (from_a - from_b))
}
