//! The size at which each move counts: with the margin, unless it stays near a tight dock.

use crate::geometry::{Curve, Point};
use crate::motion::Trajectory;
use crate::scene::{DOCK_RADII, Scene, is_tight_to_walls, tight_to_each_other};

/// One robot's radius, and the places near which it needs no margin.
pub(super) struct Size {
    radius: f64,
    margin: f64,
    docks: Vec<Point>,
    dock_reach: f64,
}

impl Size {
    /// The size of each of `robots`.
    pub fn of_each(scene: &Scene, robots: &[Trajectory]) -> Vec<Self> {
        let size_of = |robot: &Trajectory| {
            let radius = scene.model_of(robot.start).radius;
            Self {
                radius,
                margin: scene.margin(),
                docks: Vec::new(),
                dock_reach: DOCK_RADII * radius + scene.resolution() / 2.0,
            }
        };
        let mut sizes: Vec<Self> = robots.iter().map(size_of).collect();
        if scene.margin() == 0.0 {
            return sizes;
        }
        let starts = robots.iter().map(|robot| Some(scene.starts()[robot.start]));
        let goals = (robots.iter()).map(|robot| Some(scene.goals()[robot.taken_goal()?]));
        for places in [Vec::from_iter(starts), Vec::from_iter(goals)] {
            let (owners, discs): (Vec<&mut Self>, Vec<(Point, f64)>) = (sizes.iter_mut())
                .zip(places)
                .filter_map(|(size, place)| {
                    let disc = (place?, size.radius + size.margin);
                    Some((size, disc))
                })
                .unzip();
            let crowded = tight_to_each_other(&discs);
            for ((size, (place, radius)), is_crowded) in owners.into_iter().zip(discs).zip(crowded)
            {
                if is_crowded || is_tight_to_walls(scene.workspace(), place, radius) {
                    size.docks.push(place);
                }
            }
        }
        sizes
    }

    /// The radius of the robot's disc on a move along `curve`.
    pub fn radius_on(&self, curve: &Curve) -> f64 {
        let stays_near = |&dock: &Point| curve.furthest_distance_to(dock) <= self.dock_reach;
        if self.docks.iter().any(stays_near) {
            self.radius
        } else {
            self.radius + self.margin
        }
    }
}
