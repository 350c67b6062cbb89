//! The one way in to every graph planner.

use std::time::Instant;

use super::ma_rrt::{Sampling, Steering};
use super::{
    Costs, Found, Options, Outcome, Problem, Solution, Solver, bounds, carp, drrt, feasibility,
    labeling, lacam, ma_rrt, validate,
};
use crate::{Budget, Error, Result};

/// Plans for `problem`, and validates the result.
///
/// An anytime solver improves its solution until `budget` ends, unless [`Options::first`] is set.
///
/// # Errors
/// [`Error::Invalid`] if two starts or two goals conflict, or an option is out of range; [`Error::NoSolution`] only
/// with a proof; [`Error::GaveUp`] if the budget ends, or an incomplete solver fails, before there is a solution.
pub fn solve(problem: &Problem, options: &Options, budget: &Budget) -> Result<Outcome> {
    let began = Instant::now();
    feasibility::check(problem, budget)?;
    let found = if problem.starts() == problem.goals() {
        Found::new(Solution::new(
            problem.starts().iter().map(|&start| vec![start]).collect(),
        ))
    } else {
        search(problem, options, budget)?
    };
    let Found {
        solution,
        first: (first_sum_of_costs, first_found),
        iterations,
        step_bounds,
    } = found;
    validate(problem, &solution).map_err(|fault| {
        Error::GaveUp(format!(
            "{} made an invalid plan, which is a bug in discplan: {fault}",
            options.solver
        ))
    })?;
    let costs = Costs {
        sum_of_costs: solution.sum_of_costs(),
        makespan: solution.makespan(),
        distance: solution.distance(problem.graph()),
    };
    Ok(Outcome {
        solution,
        solver: options.solver,
        costs,
        lower_bounds: bounds::lower_bounds(problem, step_bounds, budget),
        first_sum_of_costs,
        first_time: first_found.saturating_duration_since(began),
        time: began.elapsed(),
        iterations,
    })
}

fn search(problem: &Problem, options: &Options, budget: &Budget) -> Result<Found> {
    let ma_rrt = |form| ma_rrt::solve(problem, form, &options.ma_rrt, options.first, budget);
    match options.solver {
        Solver::Lacam => lacam::solve(problem, options.first, budget),
        _ if !problem.is_labeled() => {
            labeling::with_goals(problem, budget, |labeled| search(labeled, options, budget))
        }
        Solver::Carp => carp::solve(problem, &options.carp, budget),
        Solver::Drrt => drrt::solve(problem, &options.drrt, budget),
        Solver::MrDrrt => drrt::original::solve(problem, budget),
        Solver::MaRrtStar => ma_rrt((Steering::Greedy, Sampling::Uniform)),
        Solver::IsMaRrtStar => ma_rrt((Steering::Greedy, Sampling::Informed)),
        Solver::MaRrtStarPf => ma_rrt((Steering::PotentialField, Sampling::Uniform)),
        Solver::IsMaRrtStarPf => ma_rrt((Steering::PotentialField, Sampling::Informed)),
    }
}
