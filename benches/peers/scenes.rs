//! The generated scenes that the tables are measured on.

use std::f64::consts::TAU;

use discplan::generate::{Layout, Placement, scatter};
use discplan::{Obstacle, Point, Polygon, Scene, Workspace};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::Result;

const RADIUS: f64 = 0.5;

pub fn generated(family: &str, robots: usize) -> Result<Scene> {
    let placement = Placement::new(robots).with_seed(1);
    Ok(match family {
        "open" => Layout::open().scene(RADIUS, &placement)?,
        "transfer" => Layout::transfer().scene(RADIUS, &placement)?,
        "clutter" => Layout::clutter().scene(RADIUS, &placement)?,
        "town" => scatter(&town()?, RADIUS, &placement)?,
        "chicane" => chicane(robots.isqrt())?,
        _ => return Err(format!("there is no family {family}").into()),
    })
}

/// Long, ragged buildings at all angles, which overlap and so leave dead ends. With over 5,000 edges
/// it stands in for a game map, where straight lines say little about distances.
fn town() -> Result<Workspace> {
    const SIDE: f64 = 400.0;
    const CORNERS: u32 = 32;
    let mut rng = Pcg64::seed_from_u64(1);
    let building = |_| {
        let center = Point::new(rng.random(), rng.random()) * SIDE;
        let (sin, cos) = rng.random_range(0.0..TAU).sin_cos();
        let half_length = rng.random_range(12.0..30.0);
        let corner = |index: u32| {
            let angle = f64::from(index) / f64::from(CORNERS) * TAU;
            let along = half_length * angle.cos();
            let across = rng.random_range(3.0..4.5) * angle.sin();
            center + Point::new(cos, sin) * along + Point::new(-sin, cos) * across
        };
        Obstacle::from(Polygon::new((0..CORNERS).map(corner)))
    };
    let boundary = Polygon::rectangle([0.0, 0.0], [SIDE, SIDE]);
    Ok(Workspace::new(Some(boundary), (0..160).map(building))?)
}

/// Two square blocks of robots with three walls between them, which are open at alternate ends.
/// All paths round the same corners, so all assignments tie.
fn chicane(side: usize) -> Result<Scene> {
    const PITCH: f64 = 2.5;
    const GAP: f64 = 6.0;
    let width = PITCH * (side + 1) as f64;
    let wall = |index: u32| {
        let x = width + 8.0 * f64::from(index);
        let low = GAP * f64::from(index % 2);
        Obstacle::from(Polygon::rectangle([x, low], [x + 1.0, low + width - GAP]))
    };
    let far_side = width + 17.0;
    let mut rng = Pcg64::seed_from_u64(1);
    let mut block = |left: f64| -> Vec<Point> {
        let mut near = |line: usize| PITCH * (line + 1) as f64 + rng.random_range(-0.2..0.2);
        let place = |cell: usize| Point::new(left + near(cell / side), near(cell % side));
        (0..side * side).map(place).collect()
    };
    let room = Polygon::rectangle([0.0, 0.0], [far_side + width, width]);
    let workspace = Workspace::new(Some(room), (0..3).map(wall))?;
    Ok(Scene::new(workspace, RADIUS, block(0.0), block(far_side))?)
}
