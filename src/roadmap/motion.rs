//! From paths on a roadmap to motion in the plane.

use rustc_hash::FxHashMap;

use super::Roadmap;
use crate::graph::Vertex;
use crate::mapf::Solution;
use crate::{Curve, Error, Move, Result, Trajectory};

impl Roadmap {
    /// The motion that `solution` stands for. A step lasts as long as its longest move takes at the scene's speed, and
    /// every robot spreads its move evenly over the step. So a valid solution of [`problem`](Self::problem) is a valid
    /// plan.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless each path leads along edges from its robot's start to a goal.
    pub fn trajectories(&self, solution: &Solution) -> Result<Vec<Trajectory>> {
        let (paths, points) = (solution.paths(), self.graph.positions().unwrap_or_default());
        if paths.len() != self.starts.len() {
            return Err(Error::invalid(
                "paths",
                format!("{} paths for {} robots", paths.len(), self.starts.len()),
            ));
        }
        let goal_at: FxHashMap<Vertex, usize> = self.goals.iter().copied().zip(0..).collect();
        let (mut robots, mut longest) = (Vec::new(), vec![0f64; solution.makespan()]);
        for (robot, path) in paths.iter().enumerate() {
            let astray = || {
                Error::invalid(
                    format!("paths[{robot}]"),
                    "it does not lead along edges from its start to a goal",
                )
            };
            let goal = path
                .last()
                .filter(|_| path[0] == self.starts[robot])
                .and_then(|end| goal_at.get(end));
            robots.push(Trajectory::new(
                robot,
                *goal.ok_or_else(astray)?,
                Vec::new(),
            ));
            for (step, from, to) in crossings(path) {
                let edge = self.graph.edge_between(from, to).ok_or_else(astray)?;
                longest[step] = longest[step].max(self.graph.length(edge));
            }
        }
        let mut times = vec![0.0];
        for length in longest {
            let (now, duration): (f64, f64) = (times[times.len() - 1], length / self.scene.speed());
            times.push(if (now + duration) - now < duration {
                (now + duration).next_up()
            } else {
                now + duration
            });
        }
        for (robot, path) in robots.iter_mut().zip(paths) {
            robot.moves.extend(crossings(path).map(|(step, from, to)| {
                Move::new(
                    times[step],
                    times[step + 1],
                    Curve::segment(points[from as usize], points[to as usize]),
                )
            }));
        }
        Ok(robots)
    }
}

/// The steps in which a path moves, with the ends of each move.
fn crossings(path: &[Vertex]) -> impl Iterator<Item = (usize, Vertex, Vertex)> + '_ {
    path.windows(2)
        .enumerate()
        .filter(|(_, pair)| pair[0] != pair[1])
        .map(|(step, pair)| (step, pair[0], pair[1]))
}
