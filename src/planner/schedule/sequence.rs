//! Paths that solve a scene if the robots take them one at a time.

use crate::motion::{Move, Path, Trajectory};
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
    let mut moves = vec![Vec::new(); scene.starts().len()];
    let mut now = 0.0;
    for leg in &sequence.legs {
        for &curve in leg.path.curves() {
            let step = Move::at_speed(now, scene.speed(), curve);
            moves[leg.robot].push(step);
            now = step.t1;
        }
    }
    sequence.trajectories(moves)
}
