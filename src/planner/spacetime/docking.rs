//! Ways into and out of docks: one straight move, between the dock and a place where the robot fits
//! with its margin.

use std::f64::consts::TAU;

use super::agent::{Agent, Dock, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Curve, Point};
use crate::motion::Path;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// Exits are sought in so many directions, and in the second number if the first finds none.
const DIRECTIONS: [u32; 2] = [12, 360];
/// In each direction, the first of these shares of the dock's reach that is free.
const DEPTHS: [f64; 4] = [0.999, 0.7, 0.45, 0.2];
/// Paths are sought between so many of the best exits at each end.
const EXITS_TRIED: usize = 3;

/// Places in the free space with the margin, to which one move within `dock` leads.
pub(super) fn exits(size: &Size, dock: &Dock) -> Vec<Point> {
    // A bay opens along or across its nearest wall, so the directions include those four.
    let nearest = size.bare.workspace().nearest_wall(dock.center, dock.reach);
    let outwards = nearest.map_or(Point::new(1.0, 0.0), |(wall, _)| {
        (dock.center - wall.shape.foot(dock.center)).unit()
    });
    let inside = if dock.is_bare {
        &size.bare
    } else {
        &size.space
    };
    let is_exit = |&place: &Point| {
        inside.clears_walls(&Curve::segment(dock.center, place))
            && size.space.clears_walls(&Curve::segment(place, place))
    };
    let towards = |direction: Point| {
        let places = DEPTHS.map(|depth| dock.center + direction * (depth * dock.reach));
        places.into_iter().find(is_exit)
    };
    let among = |count: u32| -> Vec<Point> {
        let turned = |index: u32| outwards.rotated(TAU * f64::from(index) / f64::from(count));
        (0..count).map(turned).filter_map(towards).collect()
    };
    let mut found = DIRECTIONS.into_iter().map(among);
    let mut exits = found.find(|exits| !exits.is_empty()).unwrap_or_default();
    // Out of a row of robots that touch, the only way is at a right angle.
    let across = (dock.neighbor.into_iter()).flat_map(|along| [along.perp(), -along.perp()]);
    for exit in across.filter_map(towards) {
        if (exits.iter()).all(|known| known.distance(exit) > 1e-6 * dock.reach) {
            exits.push(exit);
        }
    }
    exits
}

/// A path between the ends of `bare` that `agent` may drive. `graph` is for its radius with the
/// margin.
pub(super) fn path_near(
    bare: &Path,
    agent: Agent,
    graph: &TangentGraph,
    budget: &Budget,
) -> Result<Option<Path>> {
    let nobody = Crowd::at(graph.space().contact(), &[]);
    let entrances = best_exits(&bare.reversed(), agent.size, agent.goal.dock);
    for exit in best_exits(bare, agent.size, agent.robot.dock) {
        for &entrance in &entrances {
            let from = Terminal::new(exit);
            if let Some(middle) = graph.route(&from, entrance, &nobody, f64::INFINITY, budget)? {
                let mut path = Path::straight(bare.from(), exit);
                middle.curves().iter().for_each(|&curve| path.push(curve));
                path.push(Curve::segment(entrance, bare.to()));
                return Ok(Some(path));
            }
        }
    }
    Ok(None)
}

/// Where a robot that would like to follow `path` first has room for its margin.
fn best_exits(path: &Path, size: &Size, dock: Option<Dock>) -> Vec<Point> {
    let start = path.from();
    let Some(dock) = dock.filter(|_| !size.space.contains(start)) else {
        return vec![start];
    };
    let ahead = path.point_after(2.0 * dock.reach);
    let detour = |exit: &Point| start.distance(*exit) + exit.distance(ahead);
    let mut exits = exits(size, &dock);
    exits.retain(|&exit| size.bare.clears_walls(&Curve::segment(start, exit)));
    exits.sort_by(|a, b| detour(a).total_cmp(&detour(b)));
    exits.truncate(EXITS_TRIED);
    exits
}
