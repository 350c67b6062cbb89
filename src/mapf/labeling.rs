//! Goals for the agents of an unlabeled problem, so that a labeled planner can solve it.

use rayon::prelude::*;

use super::problem::Problem;
use crate::assignment::Assignment;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{UNREACHABLE, Vertex};

/// The labeled problem whose goals have the least sum of squared hop distances. Squares prefer two
/// short trips to one agent's driving through another that stays on its goal.
pub(super) fn assign_goals(problem: &Problem, budget: &Budget) -> Result<Problem> {
    let agents = problem.starts().len();
    // The matrix is held twice, as rows and by the assignment.
    if 2 * agents * agents * size_of::<f64>() > budget.memory_limit() {
        return Err(Error::GaveUp(format!(
            "the distances of {agents} unlabeled agents exceed the memory limit"
        )));
    }
    let row = |&start: &Vertex| {
        budget.check()?;
        let hops = problem.graph().hops_from(start);
        let cost = |&goal: &Vertex| match hops[goal as usize] {
            UNREACHABLE => f64::INFINITY,
            hops => f64::from(hops).powi(2),
        };
        Ok(problem.goals().iter().map(cost).collect())
    };
    let costs: Result<Vec<Vec<f64>>> = problem.starts().par_iter().map(row).collect();
    let assignment = Assignment::within(costs?, budget).map_err(|error| match error {
        Error::NoSolution(_) => {
            Error::NoSolution("not every agent can reach a goal of its own".into())
        }
        other => other,
    })?;
    let assigned = (0..agents).filter_map(|agent| assignment.column_of(agent));
    Ok(problem.with_assigned_goals(assigned.map(|goal| problem.goals()[goal]).collect()))
}
