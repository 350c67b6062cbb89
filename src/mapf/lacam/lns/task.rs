//! One agent's start and goal, and a path that joins them.

use std::sync::Arc;

use crate::graph::Vertex;
use crate::mapf::lacam::distances::{Distances, INFINITE};
use crate::mapf::lacam::network::Goal;

/// Where one agent begins and ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Task {
    pub start: Vertex,
    pub goal: Goal,
    /// The cost of its shortest path.
    pub distance: u32,
}

impl Task {
    /// The distances must be complete.
    pub fn new(start: Vertex, goal: Goal, distances: &Distances) -> Self {
        let distance = distances.table(goal).distance(distances.network, start) as u32;
        Self {
            start,
            goal,
            distance,
        }
    }

    /// The two tasks with each other's goals, if those can be reached.
    pub fn swap_goals(self, other: Self, distances: &Distances) -> Option<(Self, Self)> {
        let first = Self::new(self.start, other.goal, distances);
        let second = Self::new(other.start, self.goal, distances);
        let longer = first.distance.max(second.distance);
        (i64::from(longer) < INFINITE).then_some((first, second))
    }

    /// A shortest path, whoever is in its way.
    pub fn shortest_path(self, distances: &Distances) -> Vec<Vertex> {
        let next = |&here: &Vertex| {
            let edge = distances.shortest_edges(self.goal, here).next()?;
            Some(distances.network.graph.head(edge))
        };
        std::iter::successors(Some(self.start), next).collect()
    }

    /// How many steps longer than the shortest `path` is. The distances must count steps.
    pub fn delay(self, path: &[Vertex]) -> u32 {
        path.len() as u32 - 1 - self.distance
    }
}

/// A task and its path, which is shared so that a whole solution is cheap to copy.
#[derive(Clone)]
pub(super) struct Route {
    pub task: Task,
    pub path: Arc<[Vertex]>,
}

impl Route {
    /// The step of the final arrival.
    pub fn cost(&self) -> u32 {
        self.path.len() as u32 - 1
    }

    pub fn delay(&self) -> u32 {
        self.task.delay(&self.path)
    }
}
