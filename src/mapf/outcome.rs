//! A solution with its figures.

use std::time::Duration;

use serde::Serialize;

use super::options::Solver;
use super::solution::Solution;

/// The three measures of a solution, or a lower bound on each.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Costs {
    /// The sum of the agents' final arrival steps.
    pub sum_of_costs: usize,
    /// The last arrival step.
    pub makespan: usize,
    /// The length of all the edges crossed.
    pub distance: f64,
}

/// A validated solution, and how good it is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The paths.
    pub solution: Solution,
    /// The planner that made them.
    pub solver: Solver,
    /// What they cost.
    pub costs: Costs,
    /// No solution is cheaper. These come from each agent's shortest path, and unlabeled from the
    /// cheapest assignment of goals. A makespan that a flow has proved least is its own bound.
    pub lower_bounds: Costs,
    /// The sum of costs of the first solution that was found.
    pub first_sum_of_costs: usize,
    /// How long the first solution took.
    pub first_time: Duration,
    /// How long the whole call took.
    pub time: Duration,
    /// The solver's own count: priority orders, samples or search steps.
    pub iterations: u64,
    /// The name of the user's own planner, if that made the paths and `solver` did not.
    pub(crate) author: Option<String>,
}

impl Outcome {
    /// What files and pictures call the planner.
    pub(crate) fn solver_name(&self) -> &str {
        self.author.as_deref().unwrap_or(self.solver.name())
    }
}
