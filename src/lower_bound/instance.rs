//! One assignment problem: robots of one size, and the goals that they may take.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Contact, Point};
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// Every start needs a goal of its own. There may be more goals than starts, but not fewer.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    pub graph: &'a TangentGraph,
    pub starts: &'a [Point],
    pub goals: &'a [Point],
    pub budget: &'a Budget,
}

impl<'a> Instance<'a> {
    /// All the robots of a plain `scene`, whose free space `graph` was prepared for.
    pub fn of(scene: &'a Scene, graph: &'a TangentGraph, budget: &'a Budget) -> Self {
        Self {
            graph,
            starts: scene.starts(),
            goals: scene.goals(),
            budget,
        }
    }

    pub fn contact(&self) -> Contact {
        self.graph.space().contact()
    }

    pub fn is_square(&self) -> bool {
        self.starts.len() == self.goals.len()
    }
}

/// The shortest path from `start` to `goal`, with no other robot there.
pub(super) fn own_path(
    graph: &TangentGraph,
    start: Point,
    goal: Point,
    budget: &Budget,
) -> Result<Option<Path>> {
    budget.check()?;
    let nobody = Crowd::at(graph.space().contact(), &[]);
    graph.route(&Terminal::new(start), goal, &nobody, f64::INFINITY, budget)
}
