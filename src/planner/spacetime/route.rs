//! One robot's motion to a goal.

use std::sync::Arc;

use super::problem::{Problem, Robot};
use crate::geometry::Point;
use crate::motion::{Move, Path};
use crate::traffic::Reservation;

/// A route for each robot, in the order of the starts.
pub(super) type Routes = Vec<Arc<Route>>;

/// The moves that take a robot to a goal, where it stays.
#[derive(Debug, PartialEq)]
pub(super) struct Route {
    pub goal: usize,
    pub moves: Vec<Move>,
    pub arrival: f64,
    pub length: f64,
}

impl Route {
    pub fn new(robot: &Robot, goal: usize, moves: Vec<Move>) -> Self {
        Self {
            goal,
            arrival: moves.last().map_or(robot.since, |last| last.t1),
            length: moves.iter().map(|step| step.curve.length()).sum(),
            moves,
        }
    }

    /// The route that runs `path` at `speed`, without a stop.
    pub fn along(robot: &Robot, goal: usize, path: &Path, speed: f64) -> Self {
        let mut now = robot.since;
        let mut moves = Vec::with_capacity(path.curves().len());
        for &curve in path.curves() {
            let step = Move::at_speed(now, speed, curve);
            now = step.t1;
            moves.push(step);
        }
        Self::new(robot, goal, moves)
    }

    /// Every robot on its shortest path at full speed, as if it were alone.
    pub fn all_shortest(problem: &Problem) -> Routes {
        let robots = problem.robots.iter().zip(problem.assigned);
        robots
            .map(|(robot, own)| Arc::new(Self::along(robot, own.goal, &own.path, robot.speed)))
            .collect()
    }

    /// The shortest paths at such speeds that all robots arrive together. In open space that keeps
    /// unlabeled robots apart, if their assignment has the least sum of squared lengths.
    pub fn all_synchronized(problem: &Problem) -> Routes {
        let robots = problem.robots.iter().zip(problem.assigned);
        let times = robots
            .clone()
            .map(|(robot, own)| own.path.length() / robot.speed);
        let makespan = times.fold(0.0, f64::max);
        robots
            .map(|(robot, own)| {
                Arc::new(Self::along(
                    robot,
                    own.goal,
                    &own.path,
                    own.path.length() / makespan,
                ))
            })
            .collect()
    }

    pub fn reservations(&self, robot: &Robot) -> Vec<Reservation> {
        let mut all = Reservation::of_route(robot.start, robot.since, &self.moves, robot.radius);
        if let Some(parked) = all.last_mut() {
            parked.sweep.radius = robot.parked_radius;
        }
        all
    }

    pub fn position_at(&self, robot: &Robot, time: f64) -> Point {
        let begun = self.moves.partition_point(|step| step.t0 <= time);
        begun
            .checked_sub(1)
            .map_or(robot.start, |last| self.moves[last].position_at(time))
    }
}
