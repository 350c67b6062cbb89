//! The swap operation of LaCAM*: two agents that must pass each other in a corridor back out to a
//! junction together, where plain pushing would shuttle them to and fro for ever.
//!
//! This is a heuristic, which looks along the corridor as if only the two agents moved. It is from
//! Okumura, "Improving LaCAM for Scalable Eventually Optimal Multi-Agent Pathfinding" (2023).

use super::distances::Distances;
use super::network::{Agent, Goal, NONE};
use crate::graph::Vertex;

/// Look-ahead along the corridors of a two-way graph.
pub(super) struct Corridors<'c, 'a> {
    pub distances: &'c mut Distances<'a>,
    /// By vertex: the agent that is on it, or `NONE`.
    pub occupants: &'c [Agent],
    /// By agent.
    pub goals: &'c [Goal],
}

/// How a corridor goes on.
enum Onward {
    DeadEnd,
    Only(Vertex),
    Junction,
}

impl Corridors<'_, '_> {
    /// Whether `pusher`, going from `back` to `front`, would drive `other` away from its goal
    /// without passing a junction at which `other` could step aside.
    pub fn is_swap_required(
        &mut self,
        pusher: Agent,
        other: Agent,
        mut back: Vertex,
        mut front: Vertex,
    ) -> bool {
        // This is the usual case, and needs no distance table.
        if matches!(self.onward(back, front), Onward::Junction) && self.goal_of(pusher) != back {
            return false;
        }
        while self.nears_goal(pusher, back, front) {
            match self.onward(back, front) {
                Onward::Junction => return false,
                Onward::DeadEnd => break,
                Onward::Only(next) => (back, front) = (front, next),
            }
        }
        // The pusher has parked or would still push on, and the other wants to get past it.
        (self.goal_of(pusher) == back || self.nears_goal(pusher, back, front))
            && self.nears_goal(other, front, back)
    }

    /// Whether going on from `back` through `front` leads to a junction, where a swap is possible.
    pub fn leads_to_junction(&self, mut back: Vertex, mut front: Vertex) -> bool {
        let origin = back;
        // The count ends a walk that circles a ring without meeting its origin.
        for _ in 0..self.occupants.len() {
            match self.onward(back, front) {
                Onward::Junction => return true,
                Onward::Only(next) if next != origin => (back, front) = (front, next),
                _ => break,
            }
        }
        false
    }

    /// The ways on from `front`. A dead end of one vertex in which an agent has parked is none.
    fn onward(&self, back: Vertex, front: Vertex) -> Onward {
        let graph = self.distances.network.graph;
        let is_filled_dead_end = |vertex: Vertex| {
            let agent = self.occupants[vertex as usize];
            agent != NONE && graph.neighbors(vertex).len() == 1 && self.goal_of(agent) == vertex
        };
        let mut ways = graph
            .neighbors(front)
            .iter()
            .filter(|&&next| next != back && !is_filled_dead_end(next));
        match (ways.next(), ways.next()) {
            (None, _) => Onward::DeadEnd,
            (Some(&next), None) => Onward::Only(next),
            _ => Onward::Junction,
        }
    }

    fn nears_goal(&mut self, agent: Agent, from: Vertex, to: Vertex) -> bool {
        let table = self.distances.extend_to(self.goals[agent as usize], from);
        table.delta(from, to) < 0
    }

    fn goal_of(&self, agent: Agent) -> Vertex {
        self.distances.goal_vertex(self.goals[agent as usize])
    }
}
