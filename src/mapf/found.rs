//! What a planner hands back, before it is validated.

use std::time::Instant;

use super::solution::Solution;

/// A planner's result.
#[derive(Debug, Clone)]
pub(crate) struct Found {
    pub solution: Solution,
    /// What the first solution cost, and when it was found.
    pub first_sum_of_costs: usize,
    pub first_found_at: Instant,
    pub iterations: u64,
    /// The lower bounds, if the planner has them already.
    pub step_bounds: Option<StepBounds>,
}

impl Found {
    /// A first solution, found just now.
    pub fn new(solution: Solution) -> Self {
        Self {
            first_sum_of_costs: solution.sum_of_costs(),
            first_found_at: Instant::now(),
            solution,
            iterations: 0,
            step_bounds: None,
        }
    }
}

/// `cost` over its lower `bound`. Only a solution in which nobody moves has a bound of 0.
pub(super) fn ratio(cost: usize, bound: usize) -> f64 {
    cost.max(1) as f64 / bound.max(1) as f64
}

/// Lower bounds on the two costs that are counted in steps.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct StepBounds {
    /// This must also bound the number of moves, as a sum of hop distances does.
    pub sum_of_costs: usize,
    pub makespan: usize,
}

impl StepBounds {
    /// The bounds for agents that need at least these numbers of moves.
    pub fn of(hops: impl IntoIterator<Item = usize>) -> Self {
        let mut bounds = Self::default();
        for hops in hops {
            bounds.sum_of_costs += hops;
            bounds.makespan = bounds.makespan.max(hops);
        }
        bounds
    }
}
