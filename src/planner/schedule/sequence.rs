//! Paths that solve a scene if the robots take them one at a time.

use crate::motion::{Driver, Move, Path, Trajectory};
use crate::scene::Scene;

/// One robot's path from where it stands to where it will stand next.
#[derive(Debug, Clone)]
pub(crate) struct Leg {
    pub robot: usize,
    pub path: Path,
}

/// Legs that solve a scene when they run one at a time, and the goal that each robot ends on.
#[derive(Debug, Clone)]
pub(crate) struct Sequence {
    pub legs: Vec<Leg>,
    pub goals: Vec<usize>,
}

impl Sequence {
    pub fn length(&self) -> f64 {
        self.legs.iter().map(|leg| leg.path.length()).sum()
    }

    pub(super) fn moving_legs(&self) -> Vec<&Leg> {
        let moves = |leg: &&Leg| !leg.path.curves().is_empty();
        self.legs.iter().filter(moves).collect()
    }

    /// The trajectories with these `moves` for each robot.
    pub(super) fn trajectories(&self, moves: Vec<Vec<Move>>) -> Vec<Trajectory> {
        moves
            .into_iter()
            .enumerate()
            .map(|(start, moves)| Trajectory::new(start, self.goals[start], moves))
            .collect()
    }
}

/// The trajectories when the legs run one after another.
pub(crate) fn one_at_a_time(scene: &Scene, sequence: &Sequence) -> Vec<Trajectory> {
    let mut moves: Vec<Vec<Move>> = vec![Vec::new(); scene.starts().len()];
    let mut now = 0.0;
    for leg in &sequence.legs {
        let steps = drive(scene, leg, &moves[leg.robot], now);
        now = steps.last().map_or(now, |last| last.t1);
        moves[leg.robot].extend(steps);
    }
    sequence.trajectories(moves)
}

/// The quickest moves along `leg` from the time `since`, for a robot that has made those `before`.
pub(super) fn drive(scene: &Scene, leg: &Leg, before: &[Move], since: f64) -> Vec<Move> {
    let heading = match before.last() {
        Some(last) => Some(last.curve.heading_at(1.0)),
        None => scene.start_pose(leg.robot).direction(),
    };
    let driver = Driver::new(scene.model_of(leg.robot), scene.tolerance());
    driver.along(leg.path.curves(), heading, since)
}
