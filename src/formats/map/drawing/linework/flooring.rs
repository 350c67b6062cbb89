//! Fills that only colour the floor of a room.
//!
//! Their edges would close the doorways. One is known by an edge that runs along walls nearly all
//! the way round, which no piece of furniture has unless it is outlined, and then its outline
//! blocks.

use std::collections::BTreeMap;

use super::floor::{Part, carries_something};
use super::mark::{Mark, Paint, length};
use crate::error::Result;
use crate::formats::map::drawing::nesting::{Region, hosts};
use crate::formats::map::drawing::overlay;
use crate::formats::map::drawing::shape::Shape;
use crate::geometry::{Curve, Point};
use crate::scene::{Legend, Obstacle, Workspace};

/// The share of its edge that must run along walls and doors. A square in an alcove has 3/4.
const WALLED: f64 = 0.8;
/// How near a wall its edge must be, as a share of the side of a square of its area.
const NEAR: f64 = 0.02;
/// The number of places at which an edge is tested.
const PROBES: f64 = 100.0;

/// Unites tints of one colour that meet, since no edge shows between them.
pub(super) fn unite_tints(parts: Vec<Part>) -> Vec<Part> {
    let mut by_colour: BTreeMap<[u8; 3], Vec<Part>> = BTreeMap::new();
    let mut united = Vec::new();
    for part in parts {
        match part.mark.paint {
            Paint::Tint(colour) if part.mark.shape.is_closed() && !part.is_named_obstacle => {
                by_colour.entry(colour).or_default().push(part);
            }
            _ => united.push(part),
        }
    }
    for tints in by_colour.into_values() {
        let areas: Vec<_> = tints
            .iter()
            .map(|tint| tint.mark.shape.outer_polygon())
            .collect();
        let meets_another = overlay::meets_another(&areas);
        let mut meeting = Vec::new();
        let mut model = None;
        for ((tint, area), meets) in tints.into_iter().zip(areas).zip(meets_another) {
            if meets {
                meeting.push(area);
                model.get_or_insert(tint);
            } else {
                united.push(tint);
            }
        }
        let Some(model) = model else { continue };
        for area in overlay::union(&meeting) {
            let mark = Mark::new(area.into(), model.mark.paint);
            // Its pieces had different names.
            united.push(Part {
                mark,
                label: "a light fill".into(),
                ..model
            });
        }
    }
    united
}

/// Splits off the parts that are flooring, and returns their shapes.
pub(super) fn remove(parts: &mut Vec<Part>, doors: &[Vec<Point>]) -> Result<Vec<Shape>> {
    let may_be_flooring = |part: &Part| {
        let is_pale = matches!(part.mark.paint, Paint::Tint(_) | Paint::Shade);
        (is_pale || part.is_named_floor) && part.mark.shape.is_closed() && !part.is_named_obstacle
    };
    if !parts.iter().any(may_be_flooring) {
        return Ok(Vec::new());
    }
    let regions: Vec<Region> = parts
        .iter()
        .map(|part| Region::of(&part.mark.shape))
        .collect();
    let is_furnished = carries_something(&regions, &hosts(&regions));
    // A hatch with nothing on it may well be a wall between two lines.
    let is_candidate: Vec<bool> = (parts.iter().zip(is_furnished))
        .map(|(part, is_furnished)| {
            may_be_flooring(part) && (is_furnished || matches!(part.mark.paint, Paint::Tint(_)))
        })
        .collect();
    if !is_candidate.contains(&true) {
        return Ok(Vec::new());
    }
    let mut walls: Vec<Obstacle> = doors.iter().cloned().map(Obstacle::Wall).collect();
    for (part, _) in parts
        .iter()
        .zip(&is_candidate)
        .filter(|(_, is_candidate)| !**is_candidate)
    {
        walls.extend(part.obstacles(part.mark.paint == Paint::Line));
    }
    let walls = Workspace::with_legend(None, walls, Legend::default())?;
    let mut flooring = Vec::new();
    for (index, part) in std::mem::take(parts).into_iter().enumerate() {
        if is_candidate[index] && is_walled(&regions[index], &walls) {
            flooring.push(part.mark.shape);
        } else {
            parts.push(part);
        }
    }
    Ok(flooring)
}

/// Whether every ring of `region` runs along `walls`. A hole with an edge of its own is an
/// obstacle.
fn is_walled(region: &Region, walls: &Workspace) -> bool {
    let reach = NEAR * region.size.sqrt();
    let is_at_wall = |point: Point| {
        walls
            .wall_near(&Curve::segment(point, point), reach)
            .is_some()
            || walls.solid_at(point).is_some()
    };
    region.polygon.rings().all(|ring| {
        let closed = [[ring, &ring[..1]].concat()];
        let perimeter = length(&closed);
        let mut walled = 0.0;
        for edge in closed[0].windows(2) {
            let edge_length = edge[0].distance(edge[1]);
            let probes = (PROBES * edge_length / perimeter).ceil();
            let probe = |step: u32| edge[0].lerp(edge[1], (f64::from(step) + 0.5) / probes);
            let hits = (0..probes as u32)
                .filter(|&step| is_at_wall(probe(step)))
                .count();
            walled += edge_length * hits as f64 / probes.max(1.0);
        }
        walled >= WALLED * perimeter
    })
}
