//! Goals for the agents of an unlabeled problem, so that a labeled planner can solve it.

use rayon::prelude::*;

use super::found::{Found, StepBounds};
use super::problem::Problem;
use crate::assignment::Assignment;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{UNREACHABLE, Vertex};

/// Runs `solve` on the labeled problem that the assignment makes of `problem`.
pub(super) fn with_goals(
    problem: &Problem,
    budget: &Budget,
    solve: impl FnOnce(&Problem) -> Result<Found>,
) -> Result<Found> {
    let agents = problem.starts().len();
    if 2 * agents * agents * size_of::<f64>() > budget.memory_limit() {
        return Err(Error::GaveUp(format!(
            "the distances of {agents} unlabeled agents exceed the memory limit"
        )));
    }
    let row = |&start: &Vertex| {
        budget.check()?;
        let hops = problem.graph().hops_from(start);
        let to_goals = problem.goals().iter().map(|&goal| hops[goal as usize]);
        Ok(to_goals
            .map(|hops| {
                if hops == UNREACHABLE {
                    f64::INFINITY
                } else {
                    hops.into()
                }
            })
            .collect())
    };
    let hops: Vec<Vec<f64>> = problem
        .starts()
        .par_iter()
        .map(row)
        .collect::<Result<_>>()?;
    let assign = |costs| match Assignment::within(costs, budget) {
        Err(Error::NoSolution(_)) => Err(Error::NoSolution(
            "not every agent can reach a goal of its own".into(),
        )),
        result => result,
    };
    // Squares prefer two short trips to one agent's driving through another that stays on its goal.
    let even = assign(
        hops.iter()
            .map(|row| row.iter().map(|hops| hops * hops).collect())
            .collect(),
    )?;
    let goals = (0..agents)
        .filter_map(|agent| even.column_of(agent))
        .map(|goal| problem.goals()[goal])
        .collect();
    drop(even);
    let farthest = hops
        .iter()
        .map(|row| row.iter().copied().fold(f64::INFINITY, f64::min))
        .fold(0.0, f64::max);
    // The planner's own bounds hold only for the goals that it was given.
    let step_bounds = Some(StepBounds {
        sum_of_costs: assign(hops)?.cost() as usize,
        makespan: farthest as usize,
    });
    Ok(Found {
        step_bounds,
        ..solve(&problem.with_assigned_goals(goals))?
    })
}
