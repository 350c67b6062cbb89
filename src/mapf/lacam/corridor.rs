//! The swap move of LaCAM* (Okumura, arXiv 2305.03632): two agents that must pass each other in a corridor back out
//! to its mouth together, where plain pushing would shuttle them to and fro for ever.

use super::distances::Distances;
use super::network::{Agent, NONE};
use crate::graph::Vertex;

/// Look-ahead along the corridors of a two-way graph.
pub(super) struct Corridors<'c, 'a> {
    pub distances: &'c mut Distances<'a>,
    /// The agent on each vertex.
    pub standing: &'c [Agent],
    pub goals: &'c [u32],
}

enum Onward {
    DeadEnd,
    Only(Vertex),
    Fork,
}

impl Corridors<'_, '_> {
    /// Whether `pusher`, going from `back` to `front`, would drive `other` the wrong way without passing a fork.
    pub fn must_swap(
        &mut self,
        pusher: Agent,
        other: Agent,
        mut back: Vertex,
        mut front: Vertex,
    ) -> bool {
        // This is the usual case, and needs no distance table.
        if matches!(self.onward(back, front), Onward::Fork) && self.goal_of(pusher) != back {
            return false;
        }
        while self.descends(pusher, back, front) {
            match self.onward(back, front) {
                Onward::Fork => return false,
                Onward::DeadEnd => break,
                Onward::Only(next) => (back, front) = (front, next),
            }
        }
        (self.goal_of(pusher) == back || self.descends(pusher, back, front))
            && self.descends(other, front, back)
    }

    /// Whether going on from `back` through `front` leads to a fork.
    pub fn has_room_behind(&self, mut back: Vertex, mut front: Vertex) -> bool {
        let origin = back;
        // The count ends a walk that circles a ring without meeting its origin.
        for _ in 0..self.standing.len() {
            match self.onward(back, front) {
                Onward::Fork => return true,
                Onward::Only(next) if next != origin => (back, front) = (front, next),
                _ => break,
            }
        }
        false
    }

    /// The ways on from `front`. A niche in which an agent has parked is none.
    fn onward(&self, back: Vertex, front: Vertex) -> Onward {
        let graph = self.distances.network.graph;
        let is_parked_niche = |vertex: Vertex| {
            let agent = self.standing[vertex as usize];
            agent != NONE && graph.neighbors(vertex).len() == 1 && self.goal_of(agent) == vertex
        };
        let mut ways = graph
            .neighbors(front)
            .iter()
            .filter(|&&next| next != back && !is_parked_niche(next));
        match (ways.next(), ways.next()) {
            (None, _) => Onward::DeadEnd,
            (Some(&next), None) => Onward::Only(next),
            _ => Onward::Fork,
        }
    }

    fn descends(&mut self, agent: Agent, from: Vertex, to: Vertex) -> bool {
        self.distances
            .reveal(self.goals[agent as usize], from)
            .slope(from, to)
            < 0
    }

    fn goal_of(&self, agent: Agent) -> Vertex {
        self.distances.table(self.goals[agent as usize]).goal
    }
}
