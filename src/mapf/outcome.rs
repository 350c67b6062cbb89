//! A solution with its figures.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::{Solution, Solver};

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
    /// No solution is cheaper. For a labeled problem these come from each agent's shortest path.
    pub lower_bounds: Costs,
    /// The sum of costs of the first solution that was found.
    pub first_sum_of_costs: usize,
    /// How long the first solution took.
    pub first_time: Duration,
    /// How long the whole call took.
    pub time: Duration,
    /// The solver's own count: priority orders, samples or search steps.
    pub iterations: u64,
}

/// What a planner hands to [`solve`](super::solve).
#[derive(Debug, Clone)]
pub(crate) struct Found {
    pub solution: Solution,
    /// The first solution's sum of costs, and when it was found.
    pub first: (usize, Instant),
    pub iterations: u64,
    /// Lower bounds on the sum of costs and the makespan, if the planner has them already.
    /// The first must also bound the number of moves, as a sum of hop distances does.
    pub step_bounds: Option<(usize, usize)>,
}

impl Found {
    /// A first solution, found just now.
    pub fn new(solution: Solution) -> Self {
        Self {
            first: (solution.sum_of_costs(), Instant::now()),
            solution,
            iterations: 0,
            step_bounds: None,
        }
    }
}
