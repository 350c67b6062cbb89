//! Receding-Horizon Optimistic Cooperative A* (Limbu et al., Algorithm 3).
//!
//! Pairs of robots take turns to plan a few steps exactly, assuming support on every risky edge
//! beyond. A robot at its goal goes off duty. The result has no guarantee, and can cost more than
//! the naive plan.
//!
//! As published it may never end: a pair can shuffle for ever before an edge that nobody will
//! support. Here a pair follows its plan only up to the last step in which one of the two sets a
//! record, by coming optimistically closer to its goal than ever before. When no pair can, one
//! robot walks on alone until it sets one or arrives. A robot sets at most one record at each node,
//! so this ends.

use super::jsg::{self, JointQuery, StopAt};
use super::paths::ShortestPaths;
use super::routes::Routes;
use crate::error::Result;
use crate::graph::Vertex;

struct Rhoc<'a, 'p> {
    paths: &'p mut ShortestPaths<'a>,
    routes: Routes<'a>,
    /// Each robot's least optimistic distance to its goal so far.
    records: Vec<f64>,
    /// Who has moved since the present round of turns began.
    moved: Vec<bool>,
}

pub(super) fn solve<'a>(paths: &mut ShortestPaths<'a>, horizon: usize) -> Result<Routes<'a>> {
    let problem = paths.problem;
    let mut team = Rhoc {
        paths,
        routes: Routes::new(problem),
        records: vec![f64::INFINITY; problem.robots()],
        moved: vec![true; problem.robots()],
    };
    for (robot, &start) in problem.starts().iter().enumerate() {
        team.sets_record(robot, start)?;
    }
    loop {
        let on_duty: Vec<_> = (0..problem.robots())
            .filter(|&robot| team.is_on_duty(robot))
            .collect();
        match on_duty[..] {
            [] => return Ok(team.routes),
            [last] => team.routes.walk(team.paths, last, problem.goals()[last])?,
            [first, ..] => {
                if !team.move_pairs(&on_duty, horizon)? {
                    team.walk_to_record(first)?;
                }
            }
        }
    }
}

impl Rhoc<'_, '_> {
    fn is_on_duty(&self, robot: usize) -> bool {
        self.routes.position(robot) != self.paths.problem.goals()[robot]
    }

    /// Gives each pair a turn, and tells whether any moved.
    fn move_pairs(&mut self, robots: &[usize], horizon: usize) -> Result<bool> {
        let moved_before = std::mem::replace(&mut self.moved, vec![false; self.records.len()]);
        for (index, &first) in robots.iter().enumerate() {
            self.paths.meter.spend(robots.len())?;
            for &second in &robots[index + 1..] {
                // A pair that has stood still since its last turn would only fail again.
                let pair = [first, second];
                if pair
                    .iter()
                    .any(|&robot| moved_before[robot] || self.moved[robot])
                    && pair.iter().all(|&robot| self.is_on_duty(robot))
                {
                    self.move_pair(pair, horizon)?;
                }
            }
        }
        Ok(self.moved.contains(&true))
    }

    fn move_pair(&mut self, pair: [usize; 2], horizon: usize) -> Result<()> {
        let problem = self.paths.problem;
        let starts = pair.map(|robot| self.routes.position(robot));
        let goals = pair.map(|robot| problem.goals()[robot]);
        let estimates = self.paths.optimistic_to_each(&goals)?;
        let query = JointQuery {
            starts: &starts,
            goals: &goals,
            estimates: &estimates,
            stop: StopAt::Horizon(horizon),
        };
        let steps = jsg::search(self.paths, &query)?;
        let mut useful_steps = 0;
        for (step, positions) in (1..).zip(&steps) {
            for (&robot, &node) in pair.iter().zip(positions) {
                if self.sets_record(robot, node)? {
                    useful_steps = step;
                }
            }
        }
        jsg::append_steps(problem, &mut self.routes, &pair, &steps[..useful_steps]);
        for robot in pair {
            self.moved[robot] |= useful_steps > 0;
        }
        Ok(())
    }

    fn walk_to_record(&mut self, robot: usize) -> Result<()> {
        self.moved[robot] = true;
        let goal = self.paths.problem.goals()[robot];
        for arc in self.paths.path_alone(self.routes.position(robot), goal)? {
            self.routes.cross(robot, arc, None);
            if self.sets_record(robot, self.routes.position(robot))? {
                break;
            }
        }
        Ok(())
    }

    /// Whether `node` is a new record for the robot, which is then noted.
    fn sets_record(&mut self, robot: usize, node: Vertex) -> Result<bool> {
        let goal = self.paths.problem.goals()[robot];
        let distance = self.paths.optimistic_to(goal, &[])?[node as usize];
        let previous = self.records[robot];
        self.records[robot] = previous.min(distance);
        Ok(distance < previous)
    }
}
