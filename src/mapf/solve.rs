//! The one way in to every graph planner.

use std::time::Instant;

use super::found::Found;
use super::ma_rrt::{Sampling, Steering};
use super::objective::Objective;
use super::options::{Options, Solver};
use super::outcome::{Costs, Outcome};
use super::problem::Problem;
use super::solution::Solution;
use super::validate::validate;
use super::{bounds, carp, drrt, feasibility, labeling, lacam, ma_rrt};
use crate::budget::Budget;
use crate::error::{Error, Result};

/// Plans for `problem`, and validates the result.
///
/// An anytime solver improves its solution until `budget` ends or is
/// [interrupted](Budget::interrupt), unless [`Options::first`] is set.
///
/// ```
/// use discplan::mapf::{self, Options, Problem};
/// use discplan::{Budget, Error, graph::Graph};
///
/// // Two agents can change places in a corridor only if it has a bay.
/// let corridor = [(0, 1, 1.0), (1, 2, 1.0)];
/// let budget = Budget::new().with_iterations(100);
/// let solve = |graph| {
///     let problem = Problem::new(graph, vec![0, 2], vec![2, 0])?;
///     mapf::solve(&problem, &Options::default(), &budget)
/// };
/// assert!(matches!(solve(Graph::undirected(3, corridor)?), Err(Error::NoSolution(_))));
/// let with_bay = Graph::undirected(4, corridor.into_iter().chain([(1, 3, 1.0)]))?;
/// assert_eq!(solve(with_bay)?.costs.sum_of_costs, 7);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if two starts or two goals conflict, or an option is out of range;
/// [`Error::NoSolution`] only with a proof; [`Error::GaveUp`] if the budget ends, or an incomplete
/// solver fails, before there is a solution.
pub fn solve(problem: &Problem, options: &Options, budget: &Budget) -> Result<Outcome> {
    let began = Instant::now();
    let found = find_valid(problem, options, budget)?;
    Ok(measure(problem, found, options.solver, began, budget))
}

/// The figures of a valid `solution` that the user's own planner, the `author`, has made.
#[cfg(feature = "python")]
pub(crate) fn assess(
    problem: &Problem,
    solution: Solution,
    author: String,
    budget: &Budget,
) -> Outcome {
    let found = Found::new(solution);
    Outcome {
        author: Some(author),
        time: std::time::Duration::ZERO,
        ..measure(problem, found, Solver::default(), Instant::now(), budget)
    }
}

fn measure(
    problem: &Problem,
    found: Found,
    solver: Solver,
    began: Instant,
    budget: &Budget,
) -> Outcome {
    let solution = found.solution;
    let costs = Costs {
        sum_of_costs: solution.sum_of_costs(),
        makespan: solution.makespan(),
        distance: solution.distance(problem.graph()),
    };
    let steps = found
        .step_bounds
        .unwrap_or_else(|| bounds::step_bounds(problem, budget));
    let lower_bounds = Costs {
        sum_of_costs: steps.sum_of_costs,
        makespan: steps.makespan,
        distance: bounds::distance_bound(problem, steps, budget),
    };
    Outcome {
        solution,
        solver,
        costs,
        lower_bounds,
        first_sum_of_costs: found.first_sum_of_costs,
        first_time: found.first_found_at.saturating_duration_since(began),
        time: began.elapsed(),
        iterations: found.iterations,
        author: None,
    }
}

/// The first solution of `solver`, for a caller that has no use for the lower bounds, which can
/// take as long to find.
pub(crate) fn first_solution(
    problem: &Problem,
    solver: Solver,
    budget: &Budget,
) -> Result<Solution> {
    let options = Options::new(solver).with_first(true);
    Ok(find_valid(problem, &options, budget)?.solution)
}

fn find_valid(problem: &Problem, options: &Options, budget: &Budget) -> Result<Found> {
    if options.objective != Objective::default() && options.solver != Solver::Lacam {
        let cause = format!(
            "{} cannot lower the {}; lacam can",
            options.solver, options.objective
        );
        return Err(Error::invalid("objective", cause));
    }
    feasibility::check(problem, budget)?;
    let found = if problem.starts() == problem.goals() {
        Found::new(Solution::new(
            problem.starts().iter().map(|&start| vec![start]).collect(),
        ))
    } else {
        search(problem, options, budget)?
    };
    validate(problem, &found.solution).map_err(|fault| {
        Error::GaveUp(format!(
            "{} made an invalid plan, which is a bug in discplan: {fault}",
            options.solver
        ))
    })?;
    Ok(found)
}

fn search(problem: &Problem, options: &Options, budget: &Budget) -> Result<Found> {
    let ma_rrt = |steering, sampling| {
        ma_rrt::solve(
            problem,
            steering,
            sampling,
            &options.ma_rrt,
            options.first,
            budget,
        )
    };
    match options.solver {
        Solver::Lacam => lacam::solve(problem, options.objective, options.first, budget),
        _ if !problem.is_labeled() => {
            // The planner's own bounds hold only for the goals that it is given. One that goes on
            // improving leaves no time for the true ones afterwards.
            let step_bounds = (!options.first).then(|| bounds::step_bounds(problem, budget));
            let found = search(&labeling::assign_goals(problem, budget)?, options, budget)?;
            Ok(Found {
                step_bounds,
                ..found
            })
        }
        Solver::Carp => carp::solve(problem, &options.carp, budget),
        Solver::Drrt => drrt::solve(problem, &options.drrt, budget),
        Solver::MrDrrt => drrt::original::solve(problem, budget),
        Solver::MaRrtStar => ma_rrt(Steering::Greedy, Sampling::Uniform),
        Solver::IsMaRrtStar => ma_rrt(Steering::Greedy, Sampling::Informed),
        Solver::MaRrtStarPf => ma_rrt(Steering::PotentialField, Sampling::Uniform),
        Solver::IsMaRrtStarPf => ma_rrt(Steering::PotentialField, Sampling::Informed),
    }
}
