//! Runs a solver, and packs and checks its plan.

use std::time::{Duration, Instant};

use super::meeting::{Meeting, MeetingPlan, cutoff};
use super::meter::WorkMeter;
use super::options::{Options, Solver};
use super::paths::ShortestPaths;
use super::plan::{Plan, check};
use super::problem::Problem;
use super::routes::Routes;
use super::{ces, jsg, optimal, rhoc};
use crate::budget::Budget;
use crate::error::{Error, Result};

/// Plans how the team reaches its goals. The plan has passed [`check`].
///
/// [`Solver::Auto`] and [`Solver::Optimal`] use the budget's seed and iteration limit. Without a
/// deadline or an iteration limit they run until they have a proof or memory is short.
///
/// ```
/// use discplan::team::{self, Edge, Options, Problem, Solver};
///
/// // It pays for the second robot to leave its goal, support the first, and come back.
/// let edges = vec![Edge::new(0, 1, 20.0).with_support(2.0, [2]), Edge::new(3, 2, 4.0)];
/// let problem = Problem::new(4, edges, 1.0, vec![0, 3], vec![1, 3])?;
/// let solve = |solver| team::solve(&problem, &Options::new(solver), &discplan::Budget::new());
/// assert_eq!(solve(Solver::Naive)?.cost, 20.0);
/// assert_eq!(solve(Solver::Optimal)?.cost, 11.0);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoSolution`] if a goal cannot be reached, [`Error::GaveUp`] if the budget ends before
/// the solver has its answer, [`Error::Cancelled`], and [`Error::Invalid`] for a horizon of zero.
pub fn solve(problem: &Problem, options: &Options, budget: &Budget) -> Result<Plan> {
    if options.horizon == 0 {
        return Err(Error::invalid("horizon", "it must be at least 1"));
    }
    budget.check()?;
    problem.ensure_solvable()?;
    let meter = WorkMeter::new(budget);
    let mut paths = ShortestPaths::new(problem, &meter);
    match options.solver {
        Solver::Auto => best_within_budget(paths, options.horizon),
        Solver::Optimal => proved_optimal(paths),
        Solver::Naive => plan_through(&[], &paths),
        Solver::JsgUcs => finish(&jsg::uniform_cost(&mut paths)?, &paths).map(proved),
        Solver::JsgAstar => finish(&jsg::a_star(&mut paths)?, &paths).map(proved),
        Solver::Rhoc => finish(&rhoc::solve(&mut paths, options.horizon)?, &paths),
        Solver::Ces => {
            let meetings = ces::solve(&mut paths, options.uses)?;
            plan_through(&meetings, &paths)
        }
    }
}

fn proved_optimal(paths: ShortestPaths) -> Result<Plan> {
    let naive = plan_through(&[], &paths)?;
    let start = MeetingPlan {
        meetings: Vec::new(),
        cost: naive.cost,
    };
    let outcome = optimal::solve(ShortestPaths::new(paths.problem, paths.meter), start)?;
    if let Some(reason) = outcome.unproved {
        let least = outcome.lower_bound;
        let most = outcome.best.cost;
        return Err(Error::GaveUp(format!(
            "{reason}; the optimum is between {least} and {most}"
        )));
    }
    plan_through(&outcome.best.meetings, &paths).map(proved)
}

/// The best of the naive plan, that of RHOC and that of the exact search, each of which the next
/// has to beat. There is a plan even if the budget ends.
fn best_within_budget(paths: ShortestPaths, horizon: usize) -> Result<Plan> {
    let problem = paths.problem;
    let budget = paths.meter.budget();
    let began = Instant::now();
    let mut plan = plan_through(&[], &paths)?;
    // Turning meetings into steps takes a few paths for each robot, where the naive plan took one.
    let reserve = 4 * began.elapsed() + Duration::from_millis(100);
    let mut start = MeetingPlan {
        meetings: Vec::new(),
        cost: plan.cost,
    };

    let meter = shortened(budget, |left| left / 2);
    if let Some(routes) = unless_given_up(rhoc::solve(
        &mut ShortestPaths::new(problem, &meter),
        horizon,
    ))? && let Some(paired) = unless_given_up(finish(&routes, &paths))?
        && paired.cost < plan.cost
    {
        start = MeetingPlan {
            meetings: routes.meetings().to_vec(),
            cost: paired.cost,
        };
        plan = paired;
    }

    let meter = shortened(budget, |left| left - reserve.min(left / 3));
    let outcome = optimal::solve(ShortestPaths::new(problem, &meter), start)?;
    let searched = plan_through(&outcome.best.meetings, &paths);
    if let Some(searched) = unless_given_up(searched)?.filter(|searched| searched.cost <= plan.cost)
    {
        plan = searched;
    }
    if outcome.unproved.is_none() && cutoff(plan.cost) <= outcome.best.cost {
        return Ok(proved(plan));
    }
    Ok(Plan {
        lower_bound: Some(outcome.lower_bound.min(plan.cost)),
        ..plan
    })
}

/// A meter for a part of the time that is left.
fn shortened(budget: &Budget, part: impl FnOnce(Duration) -> Duration) -> WorkMeter {
    let shorter = budget
        .time_left()
        .map(|left| budget.clone().with_time_limit(part(left)));
    WorkMeter::new(shorter.as_ref().unwrap_or(budget))
}

fn unless_given_up<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::GaveUp(_)) => Ok(None),
        other => other.map(Some),
    }
}

fn plan_through(meetings: &[Meeting], paths: &ShortestPaths) -> Result<Plan> {
    finish(&Routes::through(paths, meetings)?, paths)
}

/// Packs `routes` into steps, and checks those.
fn finish(routes: &Routes, paths: &ShortestPaths) -> Result<Plan> {
    let steps = routes.pack(paths.meter)?;
    let cost = check(paths.problem, &steps)
        .map_err(|fault| Error::GaveUp(format!("the plan failed its check: {fault}")))?;
    Ok(Plan {
        steps,
        cost,
        lower_bound: None,
        optimal: false,
    })
}

fn proved(plan: Plan) -> Plan {
    Plan {
        lower_bound: Some(plan.cost),
        optimal: true,
        ..plan
    }
}
