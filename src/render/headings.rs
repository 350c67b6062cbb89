//! How a robot's heading changes over time, as key frames.

use std::f64::consts::{PI, TAU};

use crate::geometry::Curve;
use crate::motion::Trajectory;
use crate::scene::Scene;

/// A robot's heading at one time.
#[derive(Debug, Clone, Copy)]
pub(super) struct HeadingKey {
    pub time: f64,
    /// In radians. It is not wrapped, so the robot turns through all that lies between two keys.
    pub angle: f64,
    /// How the turn since the last key speeds up: the skew of the move, and zero on the spot.
    pub skew: f64,
}

/// The keys of a robot, or none if it has no turn rate and so no front. It turns on the spot as
/// soon as it has stopped.
pub(super) fn keys(scene: &Scene, robot: &Trajectory) -> Vec<HeadingKey> {
    let Some(rate) = scene.model_of(robot.start).turn_rate else {
        return Vec::new();
    };
    let steps = || (robot.moves.iter()).filter(|step| step.curve.length() > scene.resolution());
    let departure = |curve: &Curve| curve.heading_at(0.0).angle();
    let at_goal = robot
        .taken_goal()
        .and_then(|goal| scene.goal_pose(goal).heading);
    let first = (scene.start_pose(robot.start).heading)
        .or(steps().next().map(|step| departure(&step.curve)))
        .or(at_goal);
    let Some(angle) = first else {
        return Vec::new();
    };
    let mut last = HeadingKey {
        time: 0.0,
        angle,
        skew: 0.0,
    };
    let mut keys = vec![last];
    for step in steps() {
        // A faulty plan may leave too little time for the turn.
        let turned = last.turned_to(departure(&step.curve), rate, step.t0);
        let sweep = match step.curve {
            Curve::Segment { .. } => 0.0,
            Curve::Arc { sweep, .. } => sweep,
        };
        last = HeadingKey {
            time: step.t1,
            angle: turned.angle + sweep,
            skew: step.skew(),
        };
        keys.extend([
            turned,
            HeadingKey {
                time: step.t0,
                ..turned
            },
            last,
        ]);
    }
    if let Some(heading) = at_goal {
        keys.push(last.turned_to(heading, rate, f64::INFINITY));
    }
    keys.dedup_by_key(|key| key.time);
    keys
}

impl HeadingKey {
    /// The key at the end of the shorter turn to `heading`, which is no later than `deadline`.
    fn turned_to(self, heading: f64, rate: f64, deadline: f64) -> Self {
        let turn = (heading - self.angle + PI).rem_euclid(TAU) - PI;
        Self {
            time: (self.time + turn.abs() / rate).min(deadline),
            angle: self.angle + turn,
            skew: 0.0,
        }
    }
}
