//! Goal swapping for unlabeled agents, in the manner of TSWAP (Okumura and Défago, "Solving
//! Simultaneous Target Assignment and Path Planning Efficiently with Time-Independent Execution").
//!
//! An agent swaps goals with one in its way whenever that lowers the sum of their squared distances
//! and does not raise the larger one. The sum falls with each swap, so the swapping ends. The rule
//! covers both of TSWAP's cases, a blocker that rests on its goal and two agents that meet head on.
//! It also suits agents with a body, which block a path without standing on it.

use smallvec::SmallVec;

use super::distances::Distances;
use super::network::{Agent, Goal, NONE, Network};
use crate::graph::Vertex;

/// How many steps ahead an agent looks for blockers. Empirical.
const LOOKAHEAD: usize = 4;

/// Scratch space for [`reassign`](Self::reassign).
pub(super) struct GoalSwapper {
    /// By vertex: the agent that is on it. All `NONE` between calls.
    occupants: Vec<Agent>,
}

impl GoalSwapper {
    pub fn new(network: &Network) -> Self {
        Self {
            occupants: vec![NONE; network.graph.vertex_count()],
        }
    }

    /// The goal of each agent after all useful swaps.
    pub fn reassign(
        &mut self,
        config: &[Vertex],
        goals: &[Goal],
        distances: &mut Distances,
    ) -> Vec<Goal> {
        for (&vertex, agent) in config.iter().zip(0..) {
            self.occupants[vertex as usize] = agent;
        }
        let mut goals = goals.to_vec();
        let occupant = |goal: Goal| self.occupants[distances.goal_vertex(goal) as usize];
        if goals.iter().all(|&goal| occupant(goal) != NONE) {
            // The problem is solved, which swaps in pairs might fail to notice.
            for goal in 0..config.len() as Goal {
                goals[occupant(goal) as usize] = goal;
            }
        } else {
            self.swap_with_blockers(config, &mut goals, distances);
        }
        for &vertex in config {
            self.occupants[vertex as usize] = NONE;
        }
        goals
    }

    fn swap_with_blockers(&self, config: &[Vertex], goals: &mut [Goal], distances: &mut Distances) {
        let mut unchecked: Vec<usize> = (0..config.len()).collect();
        while let Some(agent) = unchecked.pop() {
            for other in self.blockers(config[agent], goals[agent], distances) {
                let mut distances_to = |agents_goal: Goal, others_goal: Goal| {
                    [
                        distances.distance(agents_goal, config[agent]),
                        distances.distance(others_goal, config[other]),
                    ]
                };
                let swapped = distances_to(goals[other], goals[agent]);
                let present = distances_to(goals[agent], goals[other]);
                if is_better(swapped, present) {
                    goals.swap(agent, other);
                    unchecked.extend([agent, other]);
                    break;
                }
            }
        }
    }

    /// The agents in the way of the first steps from `start` to a goal.
    fn blockers(
        &self,
        start: Vertex,
        goal: Goal,
        distances: &mut Distances,
    ) -> SmallVec<[usize; 8]> {
        let network = distances.network;
        let mut blockers = SmallVec::new();
        let mut here = start;
        for _ in 0..LOOKAHEAD {
            distances.extend_to(goal, here);
            let mut next = None;
            for edge in distances.shortest_edges(goal, here) {
                let to = network.graph.head(edge);
                for vertex in network.covered_by(network.move_along(edge)).chain([to]) {
                    let other = self.occupants[vertex as usize];
                    if other != NONE && vertex != start && !blockers.contains(&(other as usize)) {
                        blockers.push(other as usize);
                    }
                }
                next = Some(to);
            }
            let Some(next) = next else { break };
            here = next;
        }
        blockers
    }
}

/// Whether the `new` pair of distances has a lower sum of squares, and no larger maximum.
fn is_better(new: [i64; 2], old: [i64; 2]) -> bool {
    // The square of an infinite distance overflows 64 bits.
    let squares = |[a, b]: [i64; 2]| i128::from(a).pow(2) + i128::from(b).pow(2);
    squares(new) < squares(old) && new[0].max(new[1]) <= old[0].max(old[1])
}
