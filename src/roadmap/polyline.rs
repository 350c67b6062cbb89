//! Free polylines that stand in for paths with arcs.

use std::f64::consts::FRAC_PI_2;

use crate::free_space::FreeSpace;
use crate::geometry::{Curve, Point};
use crate::motion::Path;

/// An arc that turns by less than this is within a rounding error of its chord.
const LEAST_SWEEP: f64 = 1e-7;

/// Points along the free `path`, from its first to its last. Each sees the next, at most about
/// `step` away.
pub(crate) fn along(space: &FreeSpace, path: &Path, step: f64) -> Vec<Point> {
    let mut points = vec![path.from()];
    for curve in path.curves() {
        // No part of an arc may turn by more than a right angle, so that its tangents meet nearby.
        let quarter_turns = match *curve {
            Curve::Segment { .. } => 0.0,
            Curve::Arc { sweep, .. } => sweep.abs() / FRAC_PI_2,
        };
        let count = ((curve.length() / step).max(quarter_turns) - 1e-6)
            .ceil()
            .max(1.0);
        for part in 0..count as usize {
            let part = curve.part(part as f64 / count, (part + 1) as f64 / count);
            circumscribe(space, part, &mut points);
        }
    }
    thinned(space, &points, step)
}

/// Appends a way round the outside of an arc, along its end tangents, and splits the arc until that
/// way is free.
fn circumscribe(space: &FreeSpace, curve: Curve, points: &mut Vec<Point>) {
    let Curve::Arc {
        from,
        to,
        center,
        sweep,
    } = curve
    else {
        return points.push(curve.to());
    };
    if sweep.abs() < LEAST_SWEEP || space.clears_walls(&Curve::segment(from, to)) {
        return points.push(to);
    }
    // The end tangents meet on the bisector, at the radius over the cosine of half the sweep.
    let apex = center + (from - center).rotated(sweep / 2.0) / (sweep / 2.0).cos();
    let wall_near = |a, b| {
        space
            .workspace()
            .wall_near(&Curve::segment(a, b), space.contact().wall_gap())
    };
    let Some(wall) = wall_near(from, apex).or_else(|| wall_near(apex, to)) else {
        return points.extend([apex, to]);
    };
    // If rounding has put an end inside a wall, no splitting would ever help.
    if !space.clears_walls(&Curve::segment(from, from))
        || !space.clears_walls(&Curve::segment(to, to))
    {
        return points.push(to);
    }
    // The tangent at the narrowest place clears the wall, even where the fit is exact.
    let narrowest = curve.nearest_fraction(wall.shape.foot(center));
    let cut = if (1e-3..=1.0 - 1e-3).contains(&narrowest) {
        narrowest
    } else {
        0.5
    };
    circumscribe(space, curve.part(0.0, cut), points);
    circumscribe(space, curve.part(cut, 1.0), points);
}

/// Leaves out the points that a free segment no longer than `step` can skip.
fn thinned(space: &FreeSpace, points: &[Point], step: f64) -> Vec<Point> {
    let mut kept = vec![points[0]];
    let mut last = points[0];
    let mut skipped = 0.0;
    for pair in points.windows(2).skip(1) {
        // The length along the points counts, so that a narrow pocket is not cut off at its mouth.
        if skipped == 0.0 {
            skipped = last.distance(pair[0]);
        }
        skipped += pair[0].distance(pair[1]);
        if skipped > step || !space.clears_walls(&Curve::segment(last, pair[1])) {
            kept.push(pair[0]);
            last = pair[0];
            skipped = 0.0;
        }
    }
    kept.extend(points[1..].last());
    kept
}
