//! A walkable area in several parts, as one boundary with obstacles.
//!
//! Parts that meet are united. The rest become the holes of a solid that fills a box round them
//! all, so that their vertices stay exactly as the file gave them.

use super::nesting::{Region, parents};
use super::overlay;
use crate::geometry::Bounds;
use crate::scene::{Obstacle, Polygon};

/// The boundary, if there is any part, and the obstacles that shut out everything between the
/// parts.
pub(super) fn enclose(parts: Vec<Polygon>) -> (Option<Polygon>, Vec<Obstacle>) {
    let mut parts = unite(parts);
    if parts.len() <= 1 {
        return (parts.pop(), Vec::new());
    }
    let bounds = parts
        .iter()
        .map(Polygon::bounds)
        .fold(Bounds::EMPTY, Bounds::union);
    let bounds = bounds.grown(bounds.size().norm() / 100.0);
    let frame = Polygon::rectangle(bounds.min, bounds.max);
    let count = parts.len();
    let (outers, holes): (Vec<_>, Vec<_>) = parts
        .into_iter()
        .map(|part| (part.outer, part.holes))
        .unzip();
    let rings = outers.into_iter().chain(holes.into_iter().flatten());
    let regions: Vec<Region> = rings.map(|ring| Region::area(Polygon::new(ring))).collect();
    let parents = parents(&regions);
    let mut solids: Vec<Polygon> = regions.into_iter().map(|region| region.polygon).collect();
    let outers: Vec<Polygon> = solids.splice(..count, [frame.clone()]).collect();
    for (outer, parent) in outers.into_iter().zip(parents) {
        // An island opens the hole that it stands in; any other part opens the frame.
        let hole = parent.and_then(|ring| (ring + 1).checked_sub(count));
        solids[hole.unwrap_or(0)].holes.push(outer.outer);
    }
    (
        Some(frame),
        solids.into_iter().map(Obstacle::from).collect(),
    )
}

/// Replaces the parts that touch or overlap others by their union.
fn unite(parts: Vec<Polygon>) -> Vec<Polygon> {
    let meets_another = overlay::meets_another(&parts);
    let mut meeting = Vec::new();
    let mut alone = Vec::new();
    for (part, meets) in parts.into_iter().zip(meets_another) {
        if meets {
            meeting.push(part);
        } else {
            alone.push(part);
        }
    }
    let mut united = overlay::union(&meeting);
    united.append(&mut alone);
    united
}
