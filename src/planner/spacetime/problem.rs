//! What the planner is asked: robots, goals, and the walls.

use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Point};
use crate::lower_bound::AssignedPath;
use crate::scene::Scene;
use crate::traffic::ReservationTable;

/// The side of a cell of the reservation table, in radii.
const CELL_RADII: f64 = 4.0;
/// The most cells that all routes together may cross.
const MOST_CROSSINGS: f64 = 2e6;
/// No sweep is wider than this many radii, with the error of an arc's chords.
const WIDEST_SWEEP: f64 = 1.03;

/// One robot, as it is when its route begins.
#[derive(Debug, Clone, Copy)]
pub(super) struct Robot {
    pub start: Point,
    /// When it is at its start.
    pub since: f64,
    /// The radius with which it keeps clear of other robots.
    pub radius: f64,
    /// The same, once it stays at its goal.
    pub parked_radius: f64,
    pub speed: f64,
}

impl Robot {
    /// The time in which it drives one radius: the unit of all margins and prices.
    #[inline]
    pub fn beat(&self) -> f64 {
        self.parked_radius / self.speed
    }
}

#[derive(Clone)]
pub(super) struct Problem<'a> {
    pub space: &'a FreeSpace,
    pub robots: Vec<Robot>,
    pub goals: &'a [Point],
    /// Each robot's first goal, and its shortest path there.
    pub assigned: &'a [AssignedPath],
    /// Whether robots may trade goals.
    pub is_unlabeled: bool,
    /// A box round the walls, the starts and the goals.
    pub area: Bounds,
}

impl<'a> Problem<'a> {
    pub fn new(scene: &'a Scene, space: &'a FreeSpace, assigned: &'a [AssignedPath]) -> Self {
        // Half of the contact rule's slack lets robots slide past each other. The other half
        // covers the rounding of times.
        let radius = scene.radius() - scene.tolerance() / 2.0;
        let robot_at = |&start| Robot {
            start,
            since: 0.0,
            radius,
            parked_radius: radius,
            speed: scene.speed(),
        };
        Self {
            space,
            robots: scene.starts().iter().map(robot_at).collect(),
            goals: scene.goals(),
            assigned,
            is_unlabeled: !scene.is_labeled(),
            area: scene.bounds(),
        }
    }

    /// The same problem with robots that take up only a `share` of their radius until they park.
    pub fn shrunken(&self, share: f64) -> Self {
        let mut shrunken = self.clone();
        for robot in &mut shrunken.robots {
            robot.radius *= share;
        }
        shrunken
    }

    /// A length that no way from the start of `robot` to `goal` can beat.
    pub fn least_length(&self, robot: usize, goal: usize) -> f64 {
        let assigned = &self.assigned[robot];
        if assigned.goal == goal {
            assigned.path.length()
        } else {
            self.robots[robot].start.distance(self.goals[goal])
        }
    }

    pub fn empty_table(&self) -> ReservationTable {
        let radius = self.space.radius();
        let total: f64 = self.assigned.iter().map(|own| own.path.length()).sum();
        // Where trips are thousands of radii long, or robots very many, cells grow, so that the
        // table stays under about 300 MB.
        let cells_per_route = (MOST_CROSSINGS / self.robots.len() as f64).min(128.0);
        let cell_size =
            (CELL_RADII * radius).max(total / self.robots.len() as f64 / cells_per_route);
        ReservationTable::new(
            self.robots.len(),
            self.area,
            cell_size,
            WIDEST_SWEEP * radius,
        )
    }
}
