//! Where in the free space of a drawing a person would put robots.
//!
//! Lines enclose much that is no floor: the inside of a table, the cavity of a double wall, the
//! yard within a sheet's frame. The floor is the largest enclosed part, with the others of its
//! order of size. Where an open door joins it to the outdoors, it is told from them by the walls
//! all round.

use std::f64::consts::TAU;

use rand::RngExt;

use crate::budget::seeded_rng;
use crate::free_space::FreeSpace;
use crate::geometry::predicates::{Corridor, curve_near};
use crate::geometry::{Bounds, Curve, Point};
use crate::scene::{Owner, Workspace};

/// A point is indoors if at most one in eight of this many rays leaves the drawing. So many pass
/// through a door 1 m wide from 1.2 m away.
const RAYS: usize = 32;
const ESCAPING_RAYS: usize = RAYS / 8;
/// The indoor part of the outside component is estimated from this many points.
const SAMPLES: usize = 1000;
/// A main room has this share of the largest one's area. A bed against a wall has less.
const MAIN_ROOM: f64 = 1.0 / 3.0;
/// With less than this share of the drawing indoors, it shows obstacles in the open.
const BUILT_ON: f64 = 0.1;
/// Only this many of the largest components can be rooms, which keeps comparing them quick.
const CANDIDATES: usize = 200;

/// The components that robots are scattered in.
pub(super) struct Floor {
    pub components: Vec<usize>,
    /// Whether one of them reaches outdoors, so that each point must be tested.
    pub is_indoors_only: bool,
}

/// The floors to try in turn, until one has room for the robots.
pub(super) fn floors(space: &FreeSpace) -> Vec<Floor> {
    let anywhere_in = |components| Floor {
        components,
        is_indoors_only: false,
    };
    if !space
        .workspace()
        .legend()
        .is_some_and(|legend| legend.is_linework)
    {
        return vec![anywhere_in((0..space.components().len()).collect())];
    }
    let mut rooms = rooms(space);
    rooms.sort_by(|a, b| b.area.total_cmp(&a.area));
    let outside = rooms
        .iter()
        .filter(|room| room.is_outside)
        .map(|room| room.component);
    let outside: Vec<usize> = outside.collect();
    let area_of = |is_outside: bool| -> f64 {
        let alike = rooms.iter().filter(|room| room.is_outside == is_outside);
        alike.map(|room| room.area).sum()
    };
    if !outside.is_empty()
        && area_of(true) + area_of(false) <= BUILT_ON * core_area(space.workspace())
    {
        return vec![anywhere_in(outside)];
    }
    // Nooks between a building and its legend look indoors too, so enclosed rooms go first.
    let is_open_to_outside = area_of(true) > area_of(false);
    let sure = || {
        rooms
            .iter()
            .filter(|room| is_open_to_outside || !room.is_outside)
    };
    let larger_than = |least: f64| {
        let chosen = || sure().filter(|room| room.area >= least);
        Floor {
            components: chosen().map(|room| room.component).collect(),
            is_indoors_only: chosen().any(|room| room.is_outside),
        }
    };
    let largest = sure().next().map_or(0.0, |room| room.area);
    let mut floors = vec![larger_than(MAIN_ROOM * largest), larger_than(0.0)];
    floors.dedup_by_key(|floor| floor.components.len());
    // The rest of a page is the last resort. The whole plane is none, since it is never full.
    if !outside.is_empty() && space.workspace().boundary().is_some() {
        floors.push(anywhere_in(
            rooms.iter().map(|room| room.component).collect(),
        ));
    }
    floors
}

struct Room {
    component: usize,
    /// The area that is indoors.
    area: f64,
    /// Whether it reaches the edge of the page, or is unbounded.
    is_outside: bool,
}

/// The components that are neither a yard round the building nor an island in a room.
fn rooms(space: &FreeSpace) -> Vec<Room> {
    let components = &space.components()[..space.components().len().min(CANDIDATES)];
    let boxes: Vec<Option<Bounds>> = components.iter().map(|one| one.bounds()).collect();
    let mut is_island = vec![false; components.len()];
    let mut rooms = Vec::new();
    for (index, component) in components.iter().enumerate() {
        if is_island[index] {
            continue;
        }
        let is_outside = boxes[index].is_none_or(|bounds| reaches_page_edge(space, bounds));
        let area = if is_outside {
            indoor_area(space, index)
        } else {
            component.area()
        };
        // The smaller components in each of its holes.
        let within = |hole: Bounds| -> Vec<usize> {
            let is_within =
                |&other: &usize| boxes[other].is_some_and(|one| hole.union(one) == hole);
            (index + 1..components.len()).filter(is_within).collect()
        };
        let mut islands = Vec::new();
        let mut is_yard = false;
        for held in component.hole_bounds().map(within) {
            let areas: Vec<f64> = held.iter().map(|&other| components[other].area()).collect();
            if is_building(&areas, area) || (is_outside && areas.iter().sum::<f64>() > area) {
                is_yard = !is_outside;
            } else {
                islands.extend(held);
            }
        }
        if !is_yard {
            islands
                .into_iter()
                .for_each(|island| is_island[island] = true);
            rooms.push(Room {
                component: index,
                area,
                is_outside,
            });
        }
    }
    // The cavity of a double wall is smaller than the room that it runs round.
    let runs_round = |room: &Room, inner: Bounds| {
        !room.is_outside
            && components[room.component]
                .hole_bounds()
                .any(|hole| hole.union(inner) == hole)
    };
    let largest = rooms.iter().max_by(|a, b| a.area.total_cmp(&b.area));
    if let Some(inner) = largest.and_then(|room| boxes[room.component]) {
        rooms.retain(|room| !runs_round(room, inner));
    }
    rooms
}

/// Whether components of these `areas` are the rooms of a building that stands in a `yard`, and not
/// a machine that stands in a hall: they are several of a size, and together a quarter of it.
fn is_building(areas: &[f64], yard: f64) -> bool {
    let total: f64 = areas.iter().sum();
    total >= yard / 4.0 && areas.iter().filter(|&&area| area >= total / 20.0).count() >= 3
}

fn reaches_page_edge(space: &FreeSpace, bounds: Bounds) -> bool {
    let workspace = space.workspace();
    let page = workspace
        .boundary()
        .filter(|_| has_page_boundary(workspace));
    page.is_some_and(|page| {
        // A free point is one radius from the page's edge at the least.
        let inner = page.bounds().grown(-1.001 * space.radius());
        inner.union(bounds) != inner
    })
}

fn has_page_boundary(workspace: &Workspace) -> bool {
    workspace
        .legend()
        .is_some_and(|legend| legend.has_page_boundary)
}

/// The area of a component that is indoors, estimated.
fn indoor_area(space: &FreeSpace, component: usize) -> f64 {
    let bounds = space.components()[component]
        .bounds()
        .unwrap_or(space.workspace().bounds());
    let size = bounds.size();
    let mut rng = seeded_rng(0, 0);
    let mut hits = 0;
    for _ in 0..SAMPLES {
        let point =
            bounds.min + Point::new(rng.random::<f64>() * size.x, rng.random::<f64>() * size.y);
        if space.component_of(point) == Some(component) && is_indoors(space.workspace(), point) {
            hits += 1;
        }
    }
    if hits == 0 {
        0.0
    } else {
        size.x * size.y * f64::from(hits) / SAMPLES as f64
    }
}

/// The area of the box round the obstacles, without the odd stray line far from the others.
fn core_area(workspace: &Workspace) -> f64 {
    let walls = workspace
        .walls()
        .items()
        .iter()
        .filter(|wall| wall.owner != Owner::Boundary);
    let extent = |coordinate: fn(Point) -> f64| {
        let ends = walls.clone().flat_map(|wall| [wall.shape.a, wall.shape.b]);
        let mut values: Vec<f64> = ends.map(coordinate).collect();
        values.sort_unstable_by(f64::total_cmp);
        let strays = values.len() / 100;
        values
            .get(strays)
            .map_or(0.0, |least| values[values.len() - 1 - strays] - least)
    };
    extent(|point| point.x) * extent(|point| point.y)
}

/// Whether nearly every ray from `point` meets a wall.
pub(super) fn is_indoors(workspace: &Workspace, point: Point) -> bool {
    let reach = workspace.bounds().size().norm();
    let is_page = has_page_boundary(workspace);
    let escapes = |&ray: &usize| {
        // Half a step keeps the rays from running along the walls of most buildings.
        let heading = Point::from_angle((ray as f64 + 0.5) * TAU / RAYS as f64);
        let ray = Curve::segment(point, point + heading * reach);
        let gap = 1e-6 * reach;
        let corridor = Corridor::new(&ray, gap);
        !workspace.walls().any(
            |bounds| corridor.may_meet(bounds),
            |wall| {
                let is_wall = !is_page || wall.owner != Owner::Boundary;
                is_wall && !corridor.passes(&wall.shape) && curve_near(&ray, &wall.shape, gap)
            },
        )
    };
    (0..RAYS).filter(escapes).nth(ESCAPING_RAYS).is_none()
}
