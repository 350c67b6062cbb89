//! Starts and goals that are tighter than the margin, and where the margin is waived for them.

use super::workspace::Workspace;
use crate::geometry::{Bounds, BoxTree, Curve, Point};

/// A robot needs no margin within this many radii of its own tight start or goal.
pub(crate) const DOCK_RADII: f64 = 3.0;
/// A place is tight only if it lacks this share of its radius and margin, so that rounding never
/// makes a dock of an exact fit.
const LEAST_OVERLAP: f64 = 1e-9;

/// Whether a disc of `radius`, margin included, overlaps a wall at `point`.
pub(crate) fn is_tight_to_walls(workspace: &Workspace, point: Point, radius: f64) -> bool {
    let reach = radius * (1.0 - LEAST_OVERLAP);
    workspace
        .wall_near(&Curve::segment(point, point), reach)
        .is_some()
}

/// For each of `discs`, a centre and a radius with its margin, whether it overlaps another.
pub(crate) fn tight_to_each_other(discs: &[(Point, f64)]) -> Vec<bool> {
    let largest = discs.iter().map(|&(_, radius)| radius).fold(0.0, f64::max);
    let tree = BoxTree::of_points(discs.iter().map(|&(center, _)| center), 8);
    let is_tight = |(index, &(center, radius)): (usize, &(Point, f64))| {
        let mut is_tight = false;
        tree.for_each_near(Bounds::of([center]), radius + largest, |&(point, other)| {
            let reach = (radius + discs[other].1) * (1.0 - LEAST_OVERLAP);
            is_tight |= other != index && center.distance(point) < reach;
        });
        is_tight
    };
    discs.iter().enumerate().map(is_tight).collect()
}
