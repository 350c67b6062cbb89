//! Hop distances to any vertex, computed when first asked for.

use rustc_hash::FxHashMap;

use super::found::StepBounds;
use crate::budget::Budget;
use crate::graph::{Graph, Vertex};

pub(super) struct HopCache {
    reversed: Graph,
    tables: FxHashMap<Vertex, Vec<u32>>,
    /// The most tables that are kept.
    capacity: usize,
    newest: Vertex,
}

impl HopCache {
    /// A cache that takes a quarter of the budget's memory at most.
    pub fn new(graph: &Graph, budget: &Budget) -> Self {
        let capacity = budget.memory_limit() / 4 / (size_of::<u32>() * graph.vertex_count().max(1));
        Self {
            reversed: graph.reversed(),
            tables: FxHashMap::default(),
            capacity,
            newest: 0,
        }
    }

    /// The fewest edges from each vertex to `target`.
    pub fn to(&mut self, target: Vertex) -> &[u32] {
        if !self.tables.contains_key(&target) {
            // Planners go round and round the same goals, so dropping the oldest table would miss
            // every time.
            if self.tables.len() >= self.capacity {
                self.tables.remove(&self.newest);
            }
            self.newest = target;
        }
        self.tables
            .entry(target)
            .or_insert_with(|| self.reversed.hops_from(target))
    }

    /// The bounds for agents that go from `starts[i]` to `goals[i]`.
    pub fn bounds(&mut self, starts: &[Vertex], goals: &[Vertex]) -> StepBounds {
        let pairs = starts.iter().zip(goals);
        StepBounds::of(pairs.map(|(&start, &goal)| self.to(goal)[start as usize] as usize))
    }
}
