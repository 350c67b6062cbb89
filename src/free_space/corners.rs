//! The arcs that the offset puts round convex corners and round obstacles.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use smallvec::SmallVec;

use super::rim::Rim;
use crate::geometry::{Capsule, Contact, Point};
use crate::scene::Workspace;

/// One end of a wall.
struct End {
    corner: Point,
    thickness: f64,
    /// Towards the wall's other end.
    direction: Point,
}

impl End {
    /// Equal for the ends that make one corner. Adding zero makes the two zeros sort as one.
    fn key(&self) -> [u64; 3] {
        [self.corner.x + 0.0, self.corner.y + 0.0, self.thickness].map(f64::to_bits)
    }
}

/// For each corner, the directions in which none of its own edges is nearer than the corner itself.
/// Other walls have not trimmed them yet.
pub(super) fn wedges(walls: impl Iterator<Item = Capsule>, radius: f64) -> Vec<Rim> {
    let mut ends = Vec::new();
    for Capsule { a, b, thickness } in walls {
        for (corner, direction) in [(a, b - a), (b, a - b)] {
            ends.push(End {
                corner,
                thickness,
                direction,
            });
        }
    }
    ends.sort_by_key(End::key);
    let corners = ends.chunk_by(|a, b| a.key() == b.key());
    corners.filter_map(|ends| wedge(ends, radius)).collect()
}

/// The wedge of the corner at which `ends` meet, if that is convex.
fn wedge(ends: &[End], robot_radius: f64) -> Option<Rim> {
    let center = ends[0].corner;
    let radius = robot_radius + ends[0].thickness;
    let directions = ends
        .iter()
        .map(|end| end.direction)
        .filter(|&direction| direction != Point::default());
    let mut angles: SmallVec<[f64; 4]> = directions.map(Point::angle).collect();
    angles.sort_unstable_by(f64::total_cmp);
    let Some(&first) = angles.first() else {
        return Some(Rim::circle(center, radius));
    };
    angles.push(first + TAU);
    // The wedge is the gap between two edges, less a right angle at each of them.
    let gap = angles.windows(2).find(|pair| pair[1] - pair[0] > PI)?;
    Some(Rim {
        center,
        radius,
        middle: Point::from_angle(gap[0].midpoint(gap[1])),
        half: (gap[1] - gap[0] - PI) / 2.0,
    })
}

/// The parts of the wedges that are free.
pub(super) fn free_rims(workspace: &Workspace, contact: Contact) -> Vec<Rim> {
    let walls = workspace.walls().items().iter().map(|wall| wall.shape);
    let free_parts = |wedge: Rim| {
        // A wedge may run on past its edges' normals until it is τ/2 too close to them.
        let wedge = Rim {
            half: (wedge.half + contact.angle_slack()).min(PI),
            ..wedge
        };
        let mut spans = wedge.clear_of_walls(workspace, contact);
        // Round a whole circle, the last span runs on into the first.
        if let [(0.0, first_end), .., (_, 1.0)] = spans[..]
            && wedge.is_circle()
        {
            spans.swap_remove(0);
            spans[0].1 += first_end;
        }
        let parts = spans.into_iter().map(move |span| wedge.part(span));
        parts.filter(|rim| {
            workspace
                .solid_at(rim.center + rim.middle * rim.radius)
                .is_none()
        })
    };
    wedges(walls, contact.radius)
        .into_par_iter()
        .with_min_len(256)
        .flat_map_iter(free_parts)
        .collect()
}
