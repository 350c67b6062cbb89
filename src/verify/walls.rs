//! Robot against wall.

use super::fault::{Fault, FaultKind};
use super::first_contact::least_fraction;
use crate::motion::Trajectory;
use crate::scene::Scene;

/// The first moment at which `robot` overlaps a wall, if it ever does.
///
/// Only moves are looked at: a robot stands at a move's end, or at its start, which is free.
pub(super) fn first_collision(scene: &Scene, index: usize, robot: &Trajectory) -> Option<Fault> {
    let clearance = scene.contact().wall_gap();
    robot.moves.iter().enumerate().find_map(|(number, step)| {
        let any_wall = scene.workspace().wall_near(&step.curve, clearance)?;
        // A long move may cross several walls, and the one found need not be the first.
        let wall_before = |fraction| {
            let part = step.curve.part(0.0, fraction);
            scene.workspace().wall_near(&part, clearance)
        };
        let fraction = least_fraction(|fraction| wall_before(fraction).is_some());
        let wall = wall_before(fraction).unwrap_or(any_wall);
        let name = scene.workspace().name_of(wall.owner);
        let text = format!("robot {index}, move {number}, runs into {name}");
        let fault = Fault::new(FaultKind::Wall, &[index], text);
        Some(fault.at(step.time_at(fraction), step.curve.point_at(fraction)))
    })
}
