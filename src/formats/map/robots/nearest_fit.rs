//! The nearest place where a robot fits, for a position that is slightly too near a wall.
//!
//! A wall is convex, so the points one radius beyond its tangent are all clear of it, and on the
//! same side. With one such half-plane for each wall nearby, the nearest clear point is the
//! solution of a small quadratic program. Taking the tangents again from there rounds the corners.

use crate::geometry::{Bounds, Capsule, Point};
use crate::scene::Workspace;

/// A position moves by at most this many radii. More would be another position, not a slip.
const FURTHEST: f64 = 1.0;
/// The clearance that is aimed for, in radii. The excess survives rounding to seven digits of it.
const CLEARANCE: f64 = 1.0 + 1e-6;
/// Every round gives a clear point, and one that is no further than the last.
const ROUNDS: usize = 8;

/// Whether a robot at `point` is on the floor, but overlaps a wall by more than the tolerance.
pub(super) fn is_too_near(workspace: &Workspace, point: Point, wall_gap: f64) -> bool {
    let is_near = workspace
        .nearest_wall(point, wall_gap)
        .is_some_and(|(_, distance)| distance > 0.0 && distance < wall_gap);
    is_near && workspace.solid_at(point).is_none()
}

/// How far from a position another robot's centre can be, and still be in the way of its move.
pub(super) fn reach(radius: f64) -> f64 {
    (FURTHEST + 2.0 * CLEARANCE) * radius
}

/// The place nearest to `point` that is clear of the walls and of the discs of `others`, if one is
/// near.
pub(super) fn nearest_fit(
    workspace: &Workspace,
    radius: f64,
    point: Point,
    others: Vec<Capsule>,
) -> Option<Point> {
    let mut shapes = others;
    let within = (FURTHEST + CLEARANCE) * radius;
    let around = Bounds::of([point]);
    workspace.walls().for_each_near(around, within, |wall| {
        if wall.shape.distance_to(point) < within {
            shapes.push(wall.shape);
        }
    });
    // Working relative to the point keeps the digits that large coordinates would lose.
    for shape in &mut shapes {
        *shape = shape.translated(Point::new(0.0, 0.0) - point);
    }
    shapes.sort_by(|a, b| {
        let distance = |shape: &Capsule| shape.distance_to(Point::new(0.0, 0.0));
        distance(a).total_cmp(&distance(b))
    });
    let mut shift = None;
    for _ in 0..ROUNDS {
        let from = shift.unwrap_or(Point::new(0.0, 0.0));
        let planes: Vec<HalfPlane> = shapes
            .iter()
            .map(|shape| HalfPlane::clear_of(shape, from, CLEARANCE * radius))
            .collect();
        match nearest_to_origin(&planes, 1e-9 * radius) {
            Some(nearer) => shift = Some(nearer),
            None => break,
        }
    }
    let shift = shift.filter(|shift| shift.norm() <= FURTHEST * radius)?;
    Some(point + shift)
}

/// The points p with `normal` · p ≥ `offset`. The normal has length one.
struct HalfPlane {
    normal: Point,
    offset: f64,
}

impl HalfPlane {
    /// The points `clearance` beyond the tangent of `shape` that faces `from`.
    fn clear_of(shape: &Capsule, from: Point, clearance: f64) -> Self {
        let foot = shape.foot(from);
        let normal = (from - foot).unit();
        Self {
            normal,
            offset: normal.dot(foot) + shape.thickness + clearance,
        }
    }

    /// How far `point` is outside.
    fn excess(&self, point: Point) -> f64 {
        self.offset - self.normal.dot(point)
    }
}

/// The point of all `planes` that is nearest to the origin, by Seidel's incremental method: if the
/// best point so far is outside the next half-plane, the new best lies on that one's line.
fn nearest_to_origin(planes: &[HalfPlane], tolerance: f64) -> Option<Point> {
    let mut best = Point::new(0.0, 0.0);
    for (index, plane) in planes.iter().enumerate() {
        if plane.excess(best) <= tolerance {
            continue;
        }
        // The line is foot + t·along, and each earlier half-plane bounds t from one side.
        let foot = plane.normal * plane.offset;
        let along = plane.normal.perp();
        let mut least = f64::NEG_INFINITY;
        let mut most = f64::INFINITY;
        for earlier in &planes[..index] {
            let slope = earlier.normal.dot(along);
            let excess = earlier.excess(foot) - tolerance;
            if slope > 0.0 {
                least = least.max(excess / slope);
            } else if slope < 0.0 {
                most = most.min(excess / slope);
            } else if excess > 0.0 {
                return None;
            }
        }
        if least > most {
            return None;
        }
        best = foot + along * 0f64.max(least).min(most);
    }
    Some(best)
}
