//! Goal swapping for unlabeled agents, in the manner of TSWAP (Okumura and Défago, arXiv 2109.04264).
//!
//! An agent trades goals with one in its way whenever that lowers the sum of their squared distances and does not
//! raise the larger one. This covers both of TSWAP's cases, a blocker that rests on its goal and two agents that
//! meet head on. It also suits robots with a body, which block a path without standing on it.

use smallvec::SmallVec;

use super::distances::Distances;
use super::network::{Agent, NONE, Network};
use crate::graph::Vertex;

/// How many steps ahead an agent looks for blockers.
const LOOKAHEAD: usize = 4;

/// Scratch space for [`reassign`](Self::reassign).
pub(super) struct Handover {
    standing: Vec<Agent>,
}

impl Handover {
    pub fn new(network: &Network) -> Self {
        Self {
            standing: vec![NONE; network.graph.vertex_count()],
        }
    }

    /// The goal of each agent after all useful trades. Agents that cover every goal each get the one they stand on.
    pub fn reassign(
        &mut self,
        at: &[Vertex],
        goals: &[u32],
        distances: &mut Distances,
    ) -> Vec<u32> {
        at.iter()
            .zip(0..)
            .for_each(|(&vertex, agent)| self.standing[vertex as usize] = agent);
        let mut goals = goals.to_vec();
        let occupant = |goal: u32| self.standing[distances.table(goal).goal as usize];
        if goals.iter().all(|&goal| occupant(goal) != NONE) {
            (0..at.len() as u32).for_each(|goal| goals[occupant(goal) as usize] = goal);
        } else {
            self.trade(at, &mut goals, distances);
        }
        at.iter()
            .for_each(|&vertex| self.standing[vertex as usize] = NONE);
        goals
    }

    fn trade(&self, at: &[Vertex], goals: &mut [u32], distances: &mut Distances) {
        let mut waiting: Vec<usize> = (0..at.len()).collect();
        while let Some(agent) = waiting.pop() {
            for other in self.blockers(at[agent], goals[agent], distances) {
                let mut distance = |(who, whose): (usize, usize)| {
                    i128::from(distances.distance(goals[whose], at[who]))
                };
                let [a, b, c, d] = [
                    (agent, other),
                    (other, agent),
                    (agent, agent),
                    (other, other),
                ]
                .map(&mut distance);
                if a * a + b * b < c * c + d * d && a.max(b) <= c.max(d) {
                    goals.swap(agent, other);
                    waiting.extend([agent, other]);
                    break;
                }
            }
        }
    }

    /// The agents in the way of the first steps from `start` to a goal.
    fn blockers(
        &self,
        start: Vertex,
        goal: u32,
        distances: &mut Distances,
    ) -> SmallVec<[usize; 8]> {
        let (network, mut here, mut found) = (distances.network, start, SmallVec::new());
        for _ in 0..LOOKAHEAD {
            distances.reveal(goal, here);
            let mut next = None;
            for edge in distances.descents(goal, here) {
                let to = network.graph.head(edge);
                let swept = network
                    .conflicts
                    .row(network.move_along(edge))
                    .iter()
                    .copied();
                for vertex in swept
                    .take_while(|&action| network.is_wait(action))
                    .chain([to])
                {
                    let other = self.standing[vertex as usize];
                    if other != NONE && vertex != start && !found.contains(&(other as usize)) {
                        found.push(other as usize);
                    }
                }
                next = Some(to);
            }
            let Some(next) = next else { break };
            here = next;
        }
        found
    }
}
