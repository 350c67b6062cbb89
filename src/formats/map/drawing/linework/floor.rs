//! The workspace of linework: which closed shapes are solid, and which is the boundary.
//!
//! The edge of every shape is a wall whichever way it is taken, so a wrong choice cannot let a
//! robot through. The first choice is made from the drawing alone, and the robots' positions
//! overrule it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::mark::{Mark, Paint};
use crate::error::Result;
use crate::formats::map::drawing::nesting::{Region, hosts, parents};
use crate::formats::map::drawing::outline::signed_area;
use crate::formats::map::drawing::shape::Shape;
use crate::formats::map::drawing::{overlay, parts};
use crate::geometry::{Bounds, BoxTree, Point};
use crate::scene::{Legend, Obstacle, Polygon, Ring, Workspace};

/// Empty outlines that together cover this share of what they lie on are rooms, and what is left
/// between them is walls. A room 3 m square within walls of 30 cm has a little more.
const ROOMS: f64 = 2.0 / 3.0;

/// A mark that blocks.
#[derive(Debug)]
pub(super) struct Part {
    pub mark: Mark,
    /// What messages call it.
    pub label: Arc<str>,
    pub is_named_obstacle: bool,
    /// Whether it has the name of a floor, but lies on a larger one.
    pub is_named_floor: bool,
}

impl Part {
    /// The obstacles that it makes, with its inside open or not.
    pub fn obstacles(&self, is_open: bool) -> Vec<Obstacle> {
        let shape = &self.mark.shape;
        let obstacles = match (&self.mark.stroke, shape) {
            (None, _) if is_open => shape.hollow(),
            (None, _) => shape.solid(),
            (Some(stroke), &Shape::Circle(center, radius)) if !is_open => {
                Shape::Circle(center, radius + stroke.width / 2.0).solid()
            }
            (Some(stroke), _) if is_open || !shape.is_closed() => {
                stroke.band.iter().flat_map(Shape::solid).collect()
            }
            (Some(stroke), _) => {
                let without_holes = |band: &Shape| Polygon::new(band.outer_polygon().outer).into();
                stroke.band.iter().map(without_holes).collect()
            }
        };
        obstacles.into_iter().flat_map(untangled).collect()
    }
}

/// `obstacle` in a form whose inside is beyond doubt.
fn untangled(obstacle: Obstacle) -> Vec<Obstacle> {
    let Obstacle::Polygon(mut polygon) = obstacle else {
        return vec![obstacle];
    };
    let is_tangled = polygon
        .rings()
        .any(|ring| !Ring::new(ring).crossings(0).is_empty());
    if is_tangled || signed_area(&polygon.outer) == 0.0 {
        return Shape::from(polygon).hollow();
    }
    polygon.holes.retain(|hole| signed_area(hole) != 0.0);
    vec![polygon.into()]
}

/// The blocking parts of a drawing, from which a workspace is made for any robots.
#[derive(Debug)]
pub(crate) struct Floor {
    parts: Vec<Part>,
    /// Those of the parts, then those of the floors that are named.
    regions: Vec<Region>,
    page: Option<Bounds>,
    legend: Legend,
    /// The choice that is made from the drawing alone.
    usual: Choice,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Choice {
    /// For each part, whether only its edge blocks.
    is_open: Vec<bool>,
    /// The part that encloses all the others.
    boundary: Option<usize>,
    /// The tints on which the robots stand, if there are several. No edge between them blocks.
    shared_tints: Vec<usize>,
}

impl Floor {
    pub(super) fn new(
        parts: Vec<Part>,
        named: &[Shape],
        page: Option<Bounds>,
        legend: Legend,
    ) -> Self {
        let shapes = parts.iter().map(|part| &part.mark.shape).chain(named);
        let regions = shapes.map(Region::of).collect();
        let mut floor = Self {
            parts,
            regions,
            page,
            legend,
            usual: Choice::default(),
        };
        floor.usual = Choice {
            is_open: floor.open_parts(),
            boundary: floor.enclosure().filter(|_| named.is_empty()),
            shared_tints: Vec::new(),
        };
        floor
    }

    /// The workspace for robots whose positions are not known.
    pub(super) fn workspace(&self) -> Result<Workspace> {
        self.build(&self.usual)
    }

    /// The workspace for robots at these positions, if it differs from the usual one.
    pub fn workspace_for(&self, starts: &[Point], goals: &[Point]) -> Result<Option<Workspace>> {
        let choice = self.choice_for(starts, goals);
        (choice != self.usual)
            .then(|| self.build(&choice))
            .transpose()
    }

    fn bounds(&self) -> Bounds {
        self.regions
            .iter()
            .map(|region| region.bounds)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// Which parts are rooms, or carry other things, and so are not solid.
    fn open_parts(&self) -> Vec<bool> {
        let hosts = hosts(&self.regions);
        let carries = carries_something(&self.regions, &hosts);
        let may_be_room =
            |index: usize| !matches!(self.parts[index].mark.paint, Paint::Ink | Paint::Shade);
        // The area of the possible rooms on each host. The last slot stands for the whole drawing.
        let slot = |index: usize| hosts[index].unwrap_or(self.regions.len());
        let mut covered = vec![0.0; self.regions.len() + 1];
        for index in (0..self.parts.len()).filter(|&index| may_be_room(index)) {
            covered[slot(index)] += self.regions[index].size;
        }
        let whole = self.page.unwrap_or_else(|| self.bounds()).size();
        let is_open = |(index, part): (usize, &Part)| {
            let host = hosts[index].map_or(whole.x * whole.y, |host| self.regions[host].size);
            if may_be_room(index) {
                carries[index] || covered[slot(index)] > ROOMS * host
            } else {
                carries[index] && part.mark.paint == Paint::Shade && !part.is_named_obstacle
            }
        };
        self.parts.iter().enumerate().map(is_open).collect()
    }

    /// The largest part, if all others lie on it or touch it.
    fn enclosure(&self) -> Option<usize> {
        let size = |index: &usize| self.regions[*index].size;
        let largest = (0..self.parts.len()).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let part = &self.parts[largest];
        let region = &self.regions[largest];
        let is_alone = self
            .regions
            .iter()
            .filter(|other| other.bounds != region.bounds)
            .count()
            == 0;
        let is_outline = self.parts.iter().all(|part| part.mark.paint == Paint::Line);
        let may_enclose = match part.mark.paint {
            _ if is_alone => is_outline && (self.page.is_none() || !part.is_named_obstacle),
            Paint::Line => true,
            _ => !part.is_named_obstacle && region.polygon.holes.is_empty(),
        };
        let lies_on_it = |other: &Region| {
            region.holds(other.bounds.center())
                || other.polygon.outer.iter().all(|&point| region.holds(point))
        };
        let is_simple = || Ring::new(&region.polygon.outer).crossings(0).is_empty();
        (region.size > 0.0 && may_enclose && self.regions.iter().all(lies_on_it) && is_simple())
            .then_some(largest)
    }

    fn choice_for(&self, starts: &[Point], goals: &[Point]) -> Choice {
        let mut choice = self.usual.clone();
        if starts.is_empty() {
            return choice;
        }
        let on_starts = self.parts_under(starts);
        let on_goals = self.parts_under(goals);
        let mut counts = vec![(0, 0); self.parts.len()];
        on_starts
            .iter()
            .flatten()
            .for_each(|&part| counts[part].0 += 1);
        on_goals
            .iter()
            .flatten()
            .for_each(|&part| counts[part].1 += 1);
        // A lone start in a pillar is a mistake, and should be named as one. A start with its goal
        // in an outline makes that a room.
        for (index, &(held_starts, held_goals)) in counts.iter().enumerate() {
            let needed = if self.parts[index].mark.paint == Paint::Line {
                1
            } else {
                starts.len()
            };
            choice.is_open[index] |= held_starts == held_goals && held_starts >= needed;
        }
        if let Some(boundary) = choice.boundary {
            let (held_starts, held_goals) = counts[boundary];
            // Robots that are nowhere near the drawing have their positions in other units.
            let near = self.bounds().grown(4.0 * self.bounds().size().norm());
            let are_near = starts
                .iter()
                .chain(goals)
                .all(|&point| near.contains(point));
            if held_starts == held_goals && held_starts < starts.len() && are_near {
                choice.boundary = None;
                choice.is_open[boundary] = held_starts > 0;
            }
        }
        let top_tint = |under: &Vec<usize>| {
            let is_tint = |&&index: &&usize| {
                let part = &self.parts[index];
                matches!(part.mark.paint, Paint::Tint(_)) && !part.is_named_obstacle
            };
            under
                .iter()
                .filter(is_tint)
                .max_by(|&&a, &&b| self.regions[b].size.total_cmp(&self.regions[a].size))
                .copied()
        };
        let tints: Option<Vec<usize>> = on_starts.iter().chain(&on_goals).map(top_tint).collect();
        let mut tints = tints.unwrap_or_default();
        tints.sort_unstable();
        tints.dedup();
        // A tint that lies on another may be furniture, so only neighbours are joined.
        let shapes: Vec<Region> = tints
            .iter()
            .map(|&tint| Region::of(&self.parts[tint].mark.shape))
            .collect();
        if tints.len() > 1 && parents(&shapes).iter().all(Option::is_none) {
            choice.shared_tints = tints;
        }
        choice
    }

    /// For each point, the parts that it lies on.
    fn parts_under(&self, points: &[Point]) -> Vec<Vec<usize>> {
        let tree = BoxTree::of_points(points.iter().copied(), 8);
        let mut under = vec![Vec::new(); points.len()];
        for (part, region) in self.regions[..self.parts.len()].iter().enumerate() {
            tree.for_each_near(region.bounds, 0.0, |&(point, index)| {
                if region.holds(point) {
                    under[index].push(part);
                }
            });
        }
        under
    }

    fn build(&self, choice: &Choice) -> Result<Workspace> {
        let mut legend = self.legend.clone();
        let mut obstacles = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let is_boundary = choice.boundary == Some(index);
            if (is_boundary && part.mark.stroke.is_none()) || choice.shared_tints.contains(&index) {
                continue;
            }
            // The same outline is often drawn twice, or both filled and stroked.
            let is_twin = choice.boundary.is_some_and(|boundary| {
                self.regions[boundary].bounds == self.regions[index].bounds
                    && self.regions[index].size > ROOMS * self.regions[boundary].size
            });
            obstacles.extend(part.obstacles(choice.is_open[index] || is_twin));
            legend.labels.resize(obstacles.len(), part.label.clone());
        }
        let polygon = |index: usize| self.regions[index].polygon.clone();
        let tints: Vec<Polygon> = choice.shared_tints.iter().copied().map(polygon).collect();
        for area in overlay::union(&tints) {
            obstacles.extend(Shape::from(area).hollow());
            legend.labels.resize(obstacles.len(), "a light fill".into());
        }
        let floors = (self.parts.len()..self.regions.len()).chain(choice.boundary);
        let (boundary, between) = parts::enclose(floors.map(polygon).collect());
        obstacles.extend(between);
        let page = self.page.map(|page| Polygon::rectangle(page.min, page.max));
        legend.has_page_boundary = boundary.is_none() && page.is_some();
        Workspace::with_legend(boundary.or(page), obstacles, legend)
    }
}

/// For each region, whether a smaller one lies on it.
pub(super) fn carries_something(regions: &[Region], hosts: &[Option<usize>]) -> Vec<bool> {
    let mut carries = vec![false; regions.len()];
    for &host in hosts.iter().flatten() {
        carries[host] = true;
    }
    // Of several shapes with one outline, such as a fill and a hatch, only one is the host.
    let key = |region: &Region| {
        let Bounds { min, max } = region.bounds;
        [min.x, min.y, max.x, max.y, region.size].map(|value| (value as f32).to_bits())
    };
    let carriers: FxHashSet<_> = regions
        .iter()
        .zip(&carries)
        .filter(|(_, carries)| **carries)
        .map(|(region, _)| key(region))
        .collect();
    regions
        .iter()
        .map(|region| carriers.contains(&key(region)))
        .collect()
}
