//! A plan in its shortest form: the list of its supported crossings, which are called *meetings*.
//!
//! Waiting is free, so robots may as well move one at a time, and stop only at critical nodes:
//! starts, goals, support nodes and the ends of risky edges. Between those, each takes a cheapest
//! path without support.

use super::paths::{DistanceRow, ShortestPaths};
use super::problem::Problem;
use crate::error::Result;
use crate::graph::{EdgeId, Vertex};

/// Costs that differ by less than this share count as equal, since their sums were rounded in
/// different orders.
const ROUNDING: f64 = 1e-12;

/// The cost below which a plan is truly cheaper than one that costs `cost`.
pub(super) fn cutoff(cost: f64) -> f64 {
    cost * (1.0 - ROUNDING)
}

/// The supporter walks to `support_node`, the receiver walks to `arc`, and then crosses it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Meeting {
    pub receiver: u32,
    pub supporter: u32,
    pub arc: EdgeId,
    pub support_node: Vertex,
}

/// One robot's part in a meeting: where it must come to, and where it is afterwards.
#[derive(Clone, Copy)]
pub(super) struct MeetingStop {
    pub robot: usize,
    pub before: Vertex,
    pub after: Vertex,
}

impl Meeting {
    /// The receiver and the supporter.
    pub fn robots(self) -> [usize; 2] {
        [self.receiver as usize, self.supporter as usize]
    }

    /// The parts of the receiver and the supporter.
    pub fn stops(self, problem: &Problem) -> [MeetingStop; 2] {
        let graph = problem.graph();
        let receiver = MeetingStop {
            robot: self.receiver as usize,
            before: graph.tail(self.arc),
            after: graph.head(self.arc),
        };
        let supporter = MeetingStop {
            robot: self.supporter as usize,
            before: self.support_node,
            after: self.support_node,
        };
        [receiver, supporter]
    }

    /// Moves the two robots to where the meeting leaves them.
    pub fn apply(self, problem: &Problem, positions: &mut [Vertex]) {
        for stop in self.stops(problem) {
            positions[stop.robot] = stop.after;
        }
    }
}

/// Meetings in an order in which they can happen, and the cost of the plan that they make.
#[derive(Debug, Clone, Default)]
pub(super) struct MeetingPlan {
    pub meetings: Vec<Meeting>,
    pub cost: f64,
}

/// A meeting that could come next.
#[derive(Clone, Copy)]
pub(super) struct Successor {
    pub meeting: Meeting,
    /// The two walks and the crossing.
    pub cost: f64,
    /// That cost, plus the optimistic cost from there to the goals.
    pub estimate: f64,
}

/// For each robot, the distances to its goal with support always at hand, and with none.
pub(super) struct GoalDistances {
    optimistic: Vec<DistanceRow>,
    alone: Vec<DistanceRow>,
}

impl GoalDistances {
    pub fn new(paths: &mut ShortestPaths) -> Result<Self> {
        let goals = paths.problem.goals();
        Ok(Self {
            optimistic: paths.optimistic_to_each(goals)?,
            alone: paths.alone_to_each(goals)?,
        })
    }

    /// The cost of finishing with no further meeting.
    pub fn cost_alone(&self, positions: &[Vertex]) -> f64 {
        sum_at(&self.alone, positions)
    }

    /// Visits each next meeting whose estimate is below `limit`, and whose receiver could not do as
    /// well alone.
    pub fn successors(
        &self,
        paths: &mut ShortestPaths,
        positions: &[Vertex],
        limit: f64,
        mut visit: impl FnMut(Successor) -> Result<()>,
    ) -> Result<()> {
        let problem = paths.problem;
        let graph = problem.graph();
        let walks = paths.alone_to_each(positions)?;
        let here = sum_at(&self.optimistic, positions);
        // How the optimistic cost to the goals changes if one robot is at `node` instead.
        let change = |robot: usize, node: Vertex| {
            self.optimistic[robot][node as usize]
                - self.optimistic[robot][positions[robot] as usize]
        };
        for (receiver, walk) in walks.iter().enumerate() {
            paths.meter.spend(problem.risky_arcs().len())?;
            for &arc in problem.risky_arcs() {
                let crossing = walk[graph.tail(arc) as usize] + problem.optimistic_cost(arc);
                let crossed = here + crossing + change(receiver, graph.head(arc));
                if crossed >= limit || crossing >= walk[graph.head(arc) as usize] {
                    continue;
                }
                for &support_node in problem.support_nodes(arc) {
                    paths.meter.spend(walks.len())?;
                    for supporter in (0..walks.len()).filter(|&supporter| supporter != receiver) {
                        let approach = walks[supporter][support_node as usize];
                        let estimate = crossed + approach + change(supporter, support_node);
                        // A support node in another component makes the estimate infinite, so it
                        // fails here too.
                        if estimate < limit {
                            let meeting = Meeting {
                                receiver: receiver as u32,
                                supporter: supporter as u32,
                                arc,
                                support_node,
                            };
                            visit(Successor {
                                meeting,
                                cost: crossing + approach,
                                estimate,
                            })?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// The sum over the robots of each one's row at its position.
pub(super) fn sum_at(rows: &[DistanceRow], positions: &[Vertex]) -> f64 {
    rows.iter()
        .zip(positions)
        .map(|(row, &node)| row[node as usize])
        .sum()
}
