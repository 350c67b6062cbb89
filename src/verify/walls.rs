//! Robot against wall.

use super::course::{Course, RobotLabel, Site};
use super::fault::{Fault, FaultKind};
use super::first_contact::least_fraction;
use crate::geometry::Curve;
use crate::motion::Move;

/// The first moment at which the robot with this `index` overlaps a wall, if it ever does.
///
/// A robot waits at an end of a move, and needs no more room there than the move does. So a wait
/// is looked at only if there is no move.
pub(super) fn first_collision(site: &Site, index: usize, course: &Course) -> Option<Fault> {
    let robot = RobotLabel(index, course.name);
    let fault_in = |step: &Move, subject: &dyn Fn() -> String| {
        let clearance = site.clearance(course, &step.curve);
        let any_wall = site.workspace.wall_near(&step.curve, clearance)?;
        // A long move may cross several walls, and the one found need not be the first.
        let wall_before = |fraction| {
            let part = step.curve.part(0.0, fraction);
            site.workspace.wall_near(&part, clearance)
        };
        let fraction = least_fraction(|fraction| wall_before(fraction).is_some());
        let wall = wall_before(fraction).unwrap_or(any_wall);
        let name = site.workspace.name_of(wall.owner);
        let bare = site.contact(course.model).wall_gap();
        let text = if site.margin > 0.0 && site.workspace.wall_near(&step.curve, bare).is_none() {
            format!("{} comes within its margin of {name}", subject())
        } else {
            format!("{} runs into {name}", subject())
        };
        let fault = Fault::new(FaultKind::Wall, &[index], text);
        Some(fault.at(step.time_at(fraction), step.curve.point_at(fraction)))
    };
    if course.moves.is_empty() {
        let (time, place) = course.end();
        let wait = Move::new(time, time, Curve::segment(place, place));
        return fault_in(&wait, &|| format!("robot {robot}"));
    }
    (course.moves.iter().enumerate())
        .find_map(|(number, step)| fault_in(step, &|| format!("robot {robot}, move {number},")))
}
