//! Closed outlines from loose lines.

use super::mark::{Mark, Paint};
use crate::formats::map::drawing::outline::{Outline, signed_area};
use crate::formats::map::drawing::shape::Shape;
use crate::geometry::{Bounds, BoxTree, Point};

/// Ends meet if they are within this share of the lines' extent.
const JOINED: f64 = 1e-7;

/// Turns thin lines that join end to end into a loop, with no branch, into a closed outline.
/// All `marks` are of one group.
pub(in crate::formats::map) fn close_loops(marks: Vec<Mark>) -> Vec<Mark> {
    let group = marks.first().map_or(0, |mark| mark.group);
    let mut lines = Vec::new();
    let mut others = Vec::new();
    for mark in marks {
        match mark.shape {
            Shape::Line(line) if mark.stroke.is_none() => lines.push(line),
            _ => others.push(mark),
        }
    }
    let ends = Ends::new(&lines);
    let mut is_seen = vec![false; lines.len()];
    let mut is_looped = vec![false; lines.len()];
    let mut shapes = Vec::new();
    for first in 0..lines.len() {
        let mut entries = Vec::new();
        let mut next = Some(2 * first);
        while let Some(entry) = next.filter(|entry| !is_seen[entry / 2]) {
            is_seen[entry / 2] = true;
            entries.push(entry);
            next = ends.partner(entry ^ 1);
        }
        if entries.is_empty() || next != Some(2 * first) {
            continue;
        }
        let ring = joined(&lines, &entries);
        if signed_area(&ring.corners()) != 0.0 {
            for entry in entries {
                is_looped[entry / 2] = true;
            }
            shapes.push(Shape::Area(vec![ring]));
        }
    }
    let loose = lines
        .into_iter()
        .zip(is_looped)
        .filter(|(_, is_looped)| !is_looped);
    shapes.extend(loose.map(|(line, _)| Shape::Line(line)));
    others.extend(shapes.into_iter().map(|shape| Mark {
        group,
        ..Mark::new(shape, Paint::Line)
    }));
    others
}

/// The ends of lines. Line i has the ends 2i and 2i + 1.
struct Ends {
    points: Vec<Point>,
    tree: BoxTree<(Point, usize)>,
    reach: f64,
}

impl Ends {
    fn new(lines: &[Outline]) -> Self {
        let points: Vec<Point> = lines
            .iter()
            .flat_map(|line| [line.0[0].point, line.end()])
            .collect();
        Self {
            tree: BoxTree::of_points(points.iter().copied(), 8),
            reach: JOINED
                * Bounds::of(lines.iter().flat_map(Outline::points))
                    .size()
                    .norm(),
            points,
        }
    }

    /// The other end that meets `end`, if exactly one does.
    fn partner(&self, end: usize) -> Option<usize> {
        let around = Bounds::of([self.points[end]]).grown(self.reach);
        let mut found = None;
        let is_second = |&(point, other): &(Point, usize)| {
            other != end && around.contains(point) && found.replace(other).is_some()
        };
        let is_branch = self.tree.any(|bounds| bounds.overlaps(&around), is_second);
        found.filter(|_| !is_branch)
    }
}

/// The ring that enters its lines at the ends `entries`.
fn joined(lines: &[Outline], entries: &[usize]) -> Outline {
    let mut ring = Outline::through([]);
    for &entry in entries {
        let mut nodes = lines[entry / 2].0.clone();
        if entry % 2 == 1 {
            nodes.reverse();
        }
        ring.0.extend(&nodes[..nodes.len() - 1]);
    }
    ring.0.extend(ring.0.first().copied());
    ring
}
