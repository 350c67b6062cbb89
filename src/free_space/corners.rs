//! The arcs that the offset puts round convex corners and round obstacles, before other walls trim them.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::Rim;
use crate::geometry::{Capsule, Point};

/// For each corner, the directions in which none of its own edges is nearer than the corner itself.
pub(super) fn wedges(walls: impl Iterator<Item = Capsule>, radius: f64) -> Vec<Rim> {
    // Each end of a wall, with the wall's thickness and its direction from there.
    let mut ends: Vec<(Point, f64, Point)> = Vec::new();
    for Capsule { a, b, thickness } in walls {
        ends.extend([(a, thickness, b - a), (b, thickness, a - b)]);
    }
    // Adding zero makes the two zeros sort as one.
    let key = |&(corner, thickness, _): &(Point, f64, Point)| {
        [corner.x + 0.0, corner.y + 0.0, thickness].map(f64::to_bits)
    };
    ends.sort_by_key(key);
    let wedge = |ends: &[(Point, f64, Point)]| {
        let (center, radius) = (ends[0].0, radius + ends[0].1);
        let mut angles: SmallVec<[f64; 4]> = ends
            .iter()
            .filter(|end| end.2 != Point::default())
            .map(|end| end.2.angle())
            .collect();
        angles.sort_unstable_by(f64::total_cmp);
        let Some(&first) = angles.first() else {
            return Some(Rim::circle(center, radius));
        };
        angles.push(first + TAU);
        let open = angles.windows(2).find(|pair| pair[1] - pair[0] > PI)?;
        Some(Rim {
            center,
            radius,
            middle: Point::from_angle(open[0].midpoint(open[1])),
            half: (open[1] - open[0] - PI) / 2.0,
        })
    };
    ends.chunk_by(|a, b| key(a) == key(b))
        .filter_map(wedge)
        .collect()
}
