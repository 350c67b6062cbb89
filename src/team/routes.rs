//! Each robot's route without its timing, and the packing of routes into steps.

use std::cmp::Reverse;

use super::matching::match_supporters;
use super::meeting::Meeting;
use super::meter::{Meter, ensure_fits};
use super::paths::Paths;
use super::{Problem, Step};
use crate::Result;
use crate::graph::{EdgeId, Vertex};

#[derive(Clone, Copy)]
struct Move {
    arc: EdgeId,
    /// The robot that stands by for this move, and how many moves of its own it has made by then.
    supporter: Option<(usize, usize)>,
}

/// Routes, built up one move at a time in an order that could be followed.
pub(super) struct Routes<'a> {
    problem: &'a Problem,
    moves: Vec<Vec<Move>>,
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
    pub fn through(paths: &Paths<'a>, meetings: &[Meeting]) -> Result<Self> {
        let mut routes = Self::new(paths.problem);
        for meeting in meetings {
            for (robot, stop, _) in meeting.stops(paths.problem) {
                routes.walk(paths, robot, stop)?;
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
            let post = self.positions[supporter];
            self.meetings.push(Meeting {
                receiver: robot as u32,
                supporter: supporter as u32,
                arc,
                post,
            });
        }
        let supporter = supporter.map(|supporter| (supporter, self.moves[supporter].len()));
        self.moves[robot].push(Move { arc, supporter });
        self.positions[robot] = self.problem.graph().head(arc);
    }

    /// Adds a cheapest path to `node` without support.
    pub fn walk(&mut self, paths: &Paths, robot: usize, node: Vertex) -> Result<()> {
        for arc in paths.path_alone(self.positions[robot], node)? {
            self.cross(robot, arc, None);
        }
        Ok(())
    }

    /// Steps of the same cost in which every move is made as early as it can be.
    ///
    /// A robot waits only to be supported, or at a post until its receivers have crossed, in any order. Whoever stands
    /// on a support node may stand in for the planned supporter, and the longest remaining route is served first. The
    /// earliest meeting still to come can always go ahead, so every step moves somebody.
    pub fn pack(&self, meter: &Meter) -> Result<Vec<Step>> {
        let (problem, robots) = (self.problem, self.problem.robots());
        let mut duties: Vec<Vec<u32>> = self
            .moves
            .iter()
            .map(|moves| vec![0; moves.len() + 1])
            .collect();
        for (supporter, stop) in self
            .moves
            .iter()
            .flatten()
            .filter_map(|step| step.supporter)
        {
            duties[supporter][stop] += 1;
        }
        let mut made = vec![0; robots];
        let mut positions = problem.starts().to_vec();
        let mut steps = Vec::new();
        loop {
            let (mut movers, mut receivers, mut standing) = (Vec::new(), Vec::new(), Vec::new());
            for robot in 0..robots {
                match self.moves[robot]
                    .get(made[robot])
                    .filter(|_| duties[robot][made[robot]] == 0)
                {
                    Some(Move {
                        supporter: None, ..
                    }) => movers.push(robot),
                    Some(_) => receivers.push(robot),
                    None => standing.push(robot),
                }
            }
            meter.spend(robots + receivers.len() * standing.len())?;
            receivers.sort_by_key(|&robot| Reverse(self.moves[robot].len() - made[robot]));
            let crossings: Vec<_> = receivers
                .iter()
                .map(|&robot| self.moves[robot][made[robot]].arc)
                .collect();
            let posts: Vec<_> = standing.iter().map(|&robot| positions[robot]).collect();
            let served = receivers
                .iter()
                .zip(match_supporters(problem, &crossings, &posts));
            let mut supports: Vec<_> = served
                .filter_map(|(&robot, index)| Some((robot, standing[index?])))
                .collect();
            supports.sort_unstable();
            movers.extend(supports.iter().map(|&(receiver, _)| receiver));
            if movers.is_empty() {
                return Ok(steps);
            }
            for robot in movers {
                let Move { arc, supporter } = self.moves[robot][made[robot]];
                positions[robot] = problem.graph().head(arc);
                made[robot] += 1;
                if let Some((supporter, stop)) = supporter {
                    duties[supporter][stop] -= 1;
                }
            }
            steps.push(Step::new(positions.clone(), supports));
            ensure_fits(
                steps.len() * size_of_val(&positions[..]),
                meter.table_limit(),
            )?;
        }
    }
}
