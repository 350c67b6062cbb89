//! Splines, by their control points or through their fit points, and the sweep of an arc.

use std::f64::consts::TAU;

use super::records::Numbers;
use crate::formats::map::drawing::Outline;
use crate::geometry::Point;
use crate::limits;

/// The highest that AutoCAD draws.
const HIGHEST_DEGREE: usize = 11;
/// Each sweep of Gauss–Seidel at least halves the error of the tangents, so this many leave none.
const SWEEPS: usize = 54;

/// The angle from `first` on to `last`, counter-clockwise.
pub(super) fn sweep(first: f64, last: f64) -> f64 {
    let sweep = (last - first).rem_euclid(TAU);
    // Files round the 2π of a whole turn either way.
    let is_whole = sweep.min(TAU - sweep) < 1e-5 && (last - first).abs() > 1.0;
    if is_whole { TAU } else { sweep }
}

/// The curve of a `SPLINE`.
pub(super) fn spline(numbers: &Numbers) -> Option<Outline> {
    const CLOSED: i64 = 1;
    b_spline(numbers, numbers.get(71), 41).or_else(|| fitted(numbers, numbers.has_flag(70, CLOSED)))
}

/// The curve of the control points and knots, if they are sound.
pub(super) fn b_spline(numbers: &Numbers, degree: f64, weight_code: i16) -> Option<Outline> {
    let degree = degree as usize;
    let weights = numbers.all(weight_code).chain(std::iter::repeat(1.0));
    let controls: Vec<(Point, f64)> = numbers.points(10).into_iter().zip(weights).collect();
    let knots: Vec<f64> = numbers.all(40).collect();
    if !(1..=HIGHEST_DEGREE).contains(&degree)
        || knots.len() != controls.len() + degree + 1
        || !knots.is_sorted()
        || controls.iter().any(|&(_, weight)| weight <= 0.0)
    {
        return None;
    }
    let mut outline = Outline::through([]);
    for (controls, knots) in controls
        .windows(degree + 1)
        .zip(knots[1..].windows(2 * degree))
    {
        if knots[degree - 1] < knots[degree] && outline.point_count() <= limits::DRAWING_POINTS {
            outline.spline_span(controls, knots);
        }
    }
    (outline.point_count() > 0).then_some(outline)
}

/// The cubic spline through the fit points, as CAD programs draw it: parametrised by chord length,
/// with the end tangents that are given, or else with no curvature at the ends.
pub(super) fn fitted(numbers: &Numbers, is_closed: bool) -> Option<Outline> {
    let mut points = numbers.points(11);
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    let last = points.len().checked_sub(1).filter(|&last| last > 0)?;
    let lengths: Vec<f64> = points
        .windows(2)
        .map(|pair| pair[0].distance(pair[1]))
        .collect();
    let chord = |index: usize| (points[index + 1] - points[index]) / lengths[index];
    let given = |code| {
        let tangent = numbers.point(code);
        (tangent.norm() > 0.0).then(|| tangent.unit())
    };
    let [first_tangent, last_tangent] = [12, 13].map(given);
    let mut tangents = vec![Point::default(); points.len()];
    for _ in 0..SWEEPS {
        for index in 0..=last {
            tangents[index] = if index == 0 && !is_closed {
                first_tangent.unwrap_or((chord(0) * 3.0 - tangents[1]) / 2.0)
            } else if index == last && !is_closed {
                last_tangent.unwrap_or((chord(last - 1) * 3.0 - tangents[last - 1]) / 2.0)
            } else {
                // The second derivatives of the spans before and after the point agree.
                let before = (index + last - 1) % last;
                let after = index % last;
                let from_before = (chord(before) * 3.0 - tangents[before]) * lengths[after];
                let from_after = (chord(after) * 3.0 - tangents[after + 1]) * lengths[before];
                (from_before + from_after) / (2.0 * (lengths[before] + lengths[after]))
            };
        }
    }
    let mut outline = Outline::through([points[0]]);
    for (index, length) in lengths.iter().enumerate() {
        let leaving = points[index] + tangents[index] * (length / 3.0);
        let arriving = points[index + 1] - tangents[index + 1] * (length / 3.0);
        outline.bezier(
            &[points[index], leaving, arriving, points[index + 1]].map(|point| (point, 1.0)),
        );
        if outline.point_count() > limits::DRAWING_POINTS {
            break;
        }
    }
    Some(outline)
}
