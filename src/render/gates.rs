//! A plan's gates, as the viewer shows them.

use crate::geometry::Point;
use crate::motion::{Gate, Track, Trajectory};
use crate::scene::Scene;

/// A bar across a robot's path.
#[derive(Debug, Clone, Copy)]
pub(super) struct GateMark {
    pub place: Point,
    /// The direction of the path there, in radians.
    pub heading: f64,
    /// The robot that it waits for, by its index in the drawing.
    pub leader: usize,
    /// When the plan has that robot open it.
    pub opens: f64,
}

/// The marks of each of `robots`. A faulty plan's gates for robots that do not exist have none.
pub(super) fn marks(scene: &Scene, robots: &[Trajectory]) -> Vec<Vec<GateMark>> {
    if robots.iter().all(|robot| robot.gates.is_none()) {
        return vec![Vec::new(); robots.len()];
    }
    let mut by_start = vec![None; scene.starts().len()];
    for (index, robot) in robots.iter().enumerate() {
        if let Ok(track) = Track::new(scene, robot) {
            by_start[robot.start] = Some((index, track));
        }
    }
    let marks_of = |robot: &Trajectory| {
        let mark = |gate: &Gate| {
            let (_, own) = by_start.get(robot.start)?.as_ref()?;
            let (leader, other) = by_start.get(gate.robot)?.as_ref()?;
            let pose = own.at_distance(gate.at).pose;
            // The leader may wait just where it opens the gate, and it is its coming that counts.
            let arrival = other.at_distance(gate.passes - scene.resolution());
            Some(GateMark {
                place: pose.point,
                heading: pose.heading.unwrap_or(0.0),
                leader: *leader,
                opens: arrival.time,
            })
        };
        robot.gates.iter().flatten().filter_map(mark).collect()
    };
    robots.iter().map(marks_of).collect()
}
