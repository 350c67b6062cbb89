//! What the neighbourhood searches need to know about the paths that stay.

use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::{Distances, FAR};
use crate::mapf::lacam::network::Agent;

/// The end of a stay on a goal.
pub(super) const FOREVER: u32 = u32::MAX;

/// One agent's task.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trip {
    pub start: Vertex,
    /// An index into the distance tables.
    pub goal: u32,
    pub distance: u32,
}

impl Trip {
    pub fn new(start: Vertex, goal: u32, distances: &Distances) -> Self {
        Self {
            start,
            goal,
            distance: distances.table(goal).distance(distances.network, start) as u32,
        }
    }

    /// The two trips with each other's goals, if those can be reached.
    pub fn traded(self, other: Self, distances: &Distances) -> Option<(Self, Self)> {
        let pair = (
            Self::new(self.start, other.goal, distances),
            Self::new(other.start, self.goal, distances),
        );
        (i64::from(pair.0.distance.max(pair.1.distance)) < FAR).then_some(pair)
    }

    /// A shortest path, whoever is in its way.
    pub fn direct_path(self, distances: &Distances) -> Vec<Vertex> {
        let next = |&here: &Vertex| {
            distances
                .descents(self.goal, here)
                .next()
                .map(|edge| distances.network.graph.head(edge))
        };
        std::iter::successors(Some(self.start), next).collect()
    }
}

/// A set of timed paths, whose agents rest for ever where they end. Answers do not depend on the order of changes.
pub(super) trait Timetable: Clone + Send {
    fn add(&mut self, agent: Agent, path: &[Vertex]);

    fn remove(&mut self, agent: Agent, path: &[Vertex]);

    /// Reports the agents that collide with going from `from` at `step` to `to` at the next step.
    fn rivals(&self, from: Vertex, to: Vertex, step: u32, report: impl FnMut(Agent));

    /// Reports the agents that would disturb one that rests on `vertex` from `step` on.
    fn visitors(&self, vertex: Vertex, step: u32, report: impl FnMut(Agent));

    /// The quickest path that collides with none, if it arrives by step `latest`. The distances must count steps.
    fn route(
        &mut self,
        trip: Trip,
        latest: u32,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>>;

    /// A running count of search steps, which stands in for time so that results repeat.
    fn work(&self) -> u64;

    /// Reports the agents that collide with `path`, some of them several times.
    fn collisions(&self, path: &[Vertex], mut report: impl FnMut(Agent)) {
        path.windows(2)
            .zip(0..)
            .for_each(|(pair, step)| self.rivals(pair[0], pair[1], step, &mut report));
        self.visitors(path[path.len() - 1], path.len() as u32 - 1, report);
    }
}

/// The path through `arrivals`, which are pairs of a vertex and a step, the last one first.
pub(super) fn unfold(arrivals: impl Iterator<Item = (Vertex, u32)>) -> Vec<Vertex> {
    let (mut path, mut until) = (Vec::new(), 0);
    for (vertex, step) in arrivals {
        if path.is_empty() {
            path.resize(step as usize + 1, vertex);
        } else {
            path[step as usize..until].fill(vertex);
        }
        until = step as usize;
    }
    while matches!(path[..], [.., a, b] if a == b) {
        path.pop();
    }
    path
}
