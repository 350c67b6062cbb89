//! Each robot's route without its timing, and the packing of routes into steps.

use std::cmp::Reverse;

use super::matching::match_supporters;
use super::meeting::Meeting;
use super::meter::{WorkMeter, ensure_fits};
use super::paths::ShortestPaths;
use super::plan::Step;
use super::problem::Problem;
use crate::error::Result;
use crate::graph::{EdgeId, Vertex};

#[derive(Clone, Copy)]
struct Crossing {
    arc: EdgeId,
    support: Option<PlannedSupport>,
}

/// The robot that stands by for a crossing, and how many moves of its own it has made by then.
#[derive(Clone, Copy)]
struct PlannedSupport {
    robot: usize,
    moves_made: usize,
}

/// Routes, built up one move at a time in an order that could be followed.
pub(super) struct Routes<'a> {
    problem: &'a Problem,
    moves: Vec<Vec<Crossing>>,
    positions: Vec<Vertex>,
    meetings: Vec<Meeting>,
}

impl<'a> Routes<'a> {
    /// Every robot at its start.
    pub fn new(problem: &'a Problem) -> Self {
        let moves = vec![Vec::new(); problem.robots()];
        Self {
            problem,
            moves,
            positions: problem.starts().to_vec(),
            meetings: Vec::new(),
        }
    }

    /// The cheapest routes through `meetings` to the goals: the paper's Algorithm 1.
    pub fn through(paths: &ShortestPaths<'a>, meetings: &[Meeting]) -> Result<Self> {
        let mut routes = Self::new(paths.problem);
        for meeting in meetings {
            for stop in meeting.stops(paths.problem) {
                routes.walk(paths, stop.robot, stop.before)?;
            }
            let [receiver, supporter] = meeting.robots();
            routes.cross(receiver, meeting.arc, Some(supporter));
        }
        for (robot, &goal) in paths.problem.goals().iter().enumerate() {
            routes.walk(paths, robot, goal)?;
        }
        Ok(routes)
    }

    pub fn position(&self, robot: usize) -> Vertex {
        self.positions[robot]
    }

    pub fn meetings(&self) -> &[Meeting] {
        &self.meetings
    }

    /// Adds a move, supported from wherever `supporter` is now.
    pub fn cross(&mut self, robot: usize, arc: EdgeId, supporter: Option<usize>) {
        if let Some(supporter) = supporter {
            let support_node = self.positions[supporter];
            self.meetings.push(Meeting {
                receiver: robot as u32,
                supporter: supporter as u32,
                arc,
                support_node,
            });
        }
        let support = supporter.map(|robot| PlannedSupport {
            robot,
            moves_made: self.moves[robot].len(),
        });
        self.moves[robot].push(Crossing { arc, support });
        self.positions[robot] = self.problem.graph().head(arc);
    }

    /// Adds a cheapest path to `node` without support.
    pub fn walk(&mut self, paths: &ShortestPaths, robot: usize, node: Vertex) -> Result<()> {
        for arc in paths.path_alone(self.positions[robot], node)? {
            self.cross(robot, arc, None);
        }
        Ok(())
    }

    /// Steps of the same cost in which every move is made as early as it can be.
    ///
    /// A robot waits only to be supported, or at a support node until its receivers have crossed,
    /// in any order. Whoever stands on a support node may stand in for the planned supporter, and
    /// the longest remaining route is served first. The earliest meeting still to come can always
    /// go ahead, so every step moves somebody.
    pub fn pack(&self, meter: &WorkMeter) -> Result<Vec<Step>> {
        let mut packer = Packer::new(self);
        let mut steps = Vec::new();
        while let Some(step) = packer.next_step(meter)? {
            let step_bytes = size_of_val(&step.positions[..]);
            steps.push(step);
            ensure_fits(steps.len() * step_bytes, meter.table_limit())?;
        }
        Ok(steps)
    }
}

/// How far the robots have come along their routes.
struct Packer<'r> {
    routes: &'r Routes<'r>,
    positions: Vec<Vertex>,
    moves_made: Vec<usize>,
    /// By robot and the moves that it has made: the crossings that it has yet to support there.
    supports_owed: Vec<Vec<u32>>,
}

impl<'r> Packer<'r> {
    fn new(routes: &'r Routes<'r>) -> Self {
        let stops = |moves: &Vec<Crossing>| vec![0; moves.len() + 1];
        let mut supports_owed: Vec<Vec<u32>> = routes.moves.iter().map(stops).collect();
        for crossing in routes.moves.iter().flatten() {
            if let Some(support) = crossing.support {
                supports_owed[support.robot][support.moves_made] += 1;
            }
        }
        Self {
            routes,
            positions: routes.problem.starts().to_vec(),
            moves_made: vec![0; routes.moves.len()],
            supports_owed,
        }
    }

    fn moves_left(&self, robot: usize) -> &'r [Crossing] {
        &self.routes.moves[robot][self.moves_made[robot]..]
    }

    /// `None` once all routes are done.
    fn next_step(&mut self, meter: &WorkMeter) -> Result<Option<Step>> {
        let problem = self.routes.problem;
        let mut movers = Vec::new();
        let mut receivers = Vec::new();
        let mut standing = Vec::new();
        for robot in 0..problem.robots() {
            let may_leave = self.supports_owed[robot][self.moves_made[robot]] == 0;
            match self.moves_left(robot).first() {
                Some(next) if may_leave && next.support.is_none() => movers.push(robot),
                Some(_) if may_leave => receivers.push(robot),
                _ => standing.push(robot),
            }
        }
        meter.spend(problem.robots() + receivers.len() * standing.len())?;
        let supports = self.match_supports(receivers, &standing);
        movers.extend(supports.iter().map(|&(receiver, _)| receiver));
        if movers.is_empty() {
            return Ok(None);
        }
        for robot in movers {
            let Crossing { arc, support } = self.moves_left(robot)[0];
            self.positions[robot] = problem.graph().head(arc);
            self.moves_made[robot] += 1;
            // The planned supporter is released, even if another robot stood in for it.
            if let Some(support) = support {
                self.supports_owed[support.robot][support.moves_made] -= 1;
            }
        }
        Ok(Some(Step::new(self.positions.clone(), supports)))
    }

    /// The receivers that can cross now, ascending, each with its supporter.
    fn match_supports(&self, mut receivers: Vec<usize>, standing: &[usize]) -> Vec<(usize, usize)> {
        receivers.sort_by_key(|&robot| Reverse(self.moves_left(robot).len()));
        let next_arc = |&robot: &usize| self.moves_left(robot)[0].arc;
        let crossings: Vec<_> = receivers.iter().map(next_arc).collect();
        let nodes: Vec<_> = standing
            .iter()
            .map(|&robot| self.positions[robot])
            .collect();
        let matched = match_supporters(self.routes.problem, &crossings, &nodes);
        let mut supports: Vec<_> = receivers
            .into_iter()
            .zip(matched)
            .filter_map(|(robot, index)| Some((robot, standing[index?])))
            .collect();
        supports.sort_unstable();
        supports
    }
}
