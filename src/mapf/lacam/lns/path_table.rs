//! What the neighbourhood searches ask about the paths that stay.
//!
//! A path lists an agent's vertex at steps 0, 1, 2, … The action *of* step `t` takes it from its
//! vertex at `t` to that at `t + 1`. After its path ends, an agent rests on its goal for ever.

use super::task::Task;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;

/// The end of a stay on a goal.
pub(super) const FOREVER: u32 = u32::MAX;

/// A set of paths, indexed by place and step.
///
/// Answers depend only on the paths that it holds, and not on the order in which they came and
/// went. That is what lets each thread work on a copy, and still give the same result.
pub(super) trait PathTable: Clone + Send {
    fn add(&mut self, agent: Agent, path: &[Vertex]);

    /// Takes out a path that was added for `agent`.
    fn remove(&mut self, agent: Agent, path: &[Vertex]);

    /// Reports the agents that collide with going from `from` at `step` to `to` at the next step.
    fn move_collisions(&self, from: Vertex, to: Vertex, step: u32, report: impl FnMut(Agent));

    /// Reports the agents that collide with resting on `vertex` from `step` on, earliest first.
    fn rest_collisions(&self, vertex: Vertex, step: u32, report: impl FnMut(Agent));

    /// A path that collides with none and arrives by step `latest`. It is the quickest, unless the
    /// search runs into its limit on work. The distances must count steps.
    fn find_path(
        &mut self,
        task: Task,
        latest: u32,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>>;

    /// A running count of the work done on this table.
    fn work(&self) -> u64;

    /// Reports the agents that collide with `path`, some of them several times.
    fn path_collisions(&self, path: &[Vertex], mut report: impl FnMut(Agent)) {
        for (pair, step) in path.windows(2).zip(0..) {
            self.move_collisions(pair[0], pair[1], step, &mut report);
        }
        let arrival = path.len() - 1;
        self.rest_collisions(path[arrival], arrival as u32, report);
    }

    /// The agents that collide with `path`, ascending.
    fn colliding_agents(&self, path: &[Vertex]) -> Vec<Agent> {
        let mut agents = Vec::new();
        self.path_collisions(path, |other| agents.push(other));
        agents.sort_unstable();
        agents.dedup();
        agents
    }
}

/// The path that reaches each vertex of `arrivals` at the given step, and waits there until it must
/// go on. The arrivals come last one first, as a search traces them.
pub(super) fn path_through(arrivals: impl Iterator<Item = (Vertex, u32)>) -> Vec<Vertex> {
    let mut path = Vec::new();
    let mut next_arrival = 0;
    for (vertex, step) in arrivals {
        if path.is_empty() {
            path.resize(step as usize + 1, vertex);
        } else {
            path[step as usize..next_arrival].fill(vertex);
        }
        next_arrival = step as usize;
    }
    // A search that may collide can end by sitting out a collision on the goal.
    while matches!(path[..], [.., a, b] if a == b) {
        path.pop();
    }
    path
}
