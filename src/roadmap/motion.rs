//! From paths on a roadmap to motion in the plane.

use rustc_hash::FxHashMap;

use super::build::Roadmap;
use crate::error::{Error, Result};
use crate::geometry::Curve;
use crate::graph::Vertex;
use crate::mapf::Solution;
use crate::motion::{Move, Trajectory};

impl Roadmap {
    /// The motion that `solution` stands for. A step lasts as long as its longest move takes at the
    /// scene's speed, and every robot spreads its move evenly over the step. So a valid solution of
    /// [`problem`](Self::problem) is a valid plan.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless each path leads along edges from its robot's start to a goal.
    pub fn trajectories(&self, solution: &Solution) -> Result<Vec<Trajectory>> {
        let paths = solution.paths();
        let robots = self.starts().len();
        if paths.len() != robots {
            let cause = format!("{} paths for {robots} robots", paths.len());
            return Err(Error::invalid("paths", cause));
        }
        let graph = self.graph();
        let goal_at: FxHashMap<Vertex, usize> = self.goals().iter().copied().zip(0..).collect();
        let mut trajectories = Vec::new();
        let mut longest_moves = vec![0f64; solution.makespan()];
        for (robot, path) in paths.iter().enumerate() {
            let invalid = || {
                let cause = "it does not lead along edges from its start to a goal";
                Error::invalid(format!("paths[{robot}]"), cause)
            };
            if path.first() != Some(&self.starts()[robot]) {
                return Err(invalid());
            }
            let &goal = goal_at.get(&path[path.len() - 1]).ok_or_else(invalid)?;
            trajectories.push(Trajectory::new(robot, goal, Vec::new()));
            for (step, from, to) in crossings(path) {
                let edge = graph.edge_between(from, to).ok_or_else(invalid)?;
                longest_moves[step] = longest_moves[step].max(graph.length(edge));
            }
        }
        let times = step_times(&longest_moves, self.scene().speed());
        let points = graph.positions().unwrap_or_default();
        for (trajectory, path) in trajectories.iter_mut().zip(paths) {
            for (step, from, to) in crossings(path) {
                let curve = Curve::segment(points[from as usize], points[to as usize]);
                trajectory
                    .moves
                    .push(Move::new(times[step], times[step + 1], curve));
            }
        }
        Ok(trajectories)
    }
}

/// When each step begins, and the last one ends.
fn step_times(longest_moves: &[f64], speed: f64) -> Vec<f64> {
    let mut times = vec![0.0];
    let mut now: f64 = 0.0;
    for length in longest_moves {
        let duration = length / speed;
        let mut end = now + duration;
        // If the sum was rounded down, the longest move would be over the speed limit.
        if end - now < duration {
            end = end.next_up();
        }
        times.push(end);
        now = end;
    }
    times
}

/// The steps in which a path moves, with the ends of each move.
fn crossings(path: &[Vertex]) -> impl Iterator<Item = (usize, Vertex, Vertex)> + '_ {
    path.windows(2)
        .enumerate()
        .filter(|(_, pair)| pair[0] != pair[1])
        .map(|(step, pair)| (step, pair[0], pair[1]))
}
