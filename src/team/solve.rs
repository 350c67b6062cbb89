//! Runs a solver, and packs and checks its plan.

use std::time::{Duration, Instant};

use super::meeting::{Agenda, cutoff};
use super::meter::Meter;
use super::paths::Paths;
use super::routes::Routes;
use super::{Options, Plan, Problem, Solver, ces, check, jsg, optimal, rhoc};
use crate::{Budget, Error, Result};

/// Plans how the team reaches its goals. The plan has passed [`check`].
///
/// [`Solver::Auto`] and [`Solver::Optimal`] use the budget's seed and iteration limit. Without a deadline or an
/// iteration limit they run until they have a proof or memory is short.
///
/// # Errors
/// [`Error::NoSolution`] if a goal cannot be reached, [`Error::GaveUp`] if the budget ends before the solver has its
/// answer, [`Error::Cancelled`], and [`Error::Invalid`] for a horizon of zero.
pub fn solve(problem: &Problem, options: &Options, budget: &Budget) -> Result<Plan> {
    if options.horizon == 0 {
        return Err(Error::invalid("horizon", "it must be at least 1"));
    }
    budget.check()?;
    problem.ensure_solvable()?;
    let meter = Meter::new(budget);
    let mut paths = Paths::new(problem, &meter);
    match options.solver {
        Solver::Auto => best_within_budget(paths, options.horizon),
        Solver::Optimal => proved_optimal(paths),
        Solver::Naive => finish(&Routes::through(&paths, &[])?, &paths),
        Solver::JsgUcs => finish(&jsg::uniform_cost(&mut paths)?, &paths).map(proved),
        Solver::JsgAstar => finish(&jsg::a_star(&mut paths)?, &paths).map(proved),
        Solver::Rhoc => finish(&rhoc::solve(&mut paths, options.horizon)?, &paths),
        Solver::Ces => {
            let meetings = ces::solve(&mut paths, options.uses)?;
            finish(&Routes::through(&paths, &meetings)?, &paths)
        }
    }
}

fn proved_optimal(paths: Paths) -> Result<Plan> {
    let naive = finish(&Routes::through(&paths, &[])?, &paths)?;
    let start = Agenda {
        meetings: Vec::new(),
        cost: naive.cost,
    };
    let outcome = optimal::solve(Paths::new(paths.problem, paths.meter), start)?;
    if let Some(reason) = outcome.unproved {
        let (least, most) = (outcome.lower_bound, outcome.best.cost);
        return Err(Error::GaveUp(format!(
            "{reason}; the optimum is between {least} and {most}"
        )));
    }
    finish(&Routes::through(&paths, &outcome.best.meetings)?, &paths).map(proved)
}

fn best_within_budget(paths: Paths, horizon: usize) -> Result<Plan> {
    let (problem, budget) = (paths.problem, paths.meter.budget());
    let began = Instant::now();
    let mut plan = finish(&Routes::through(&paths, &[])?, &paths)?;
    // Turning meetings into steps takes a few paths for each robot, where the naive plan took one.
    let reserve = 4 * began.elapsed() + Duration::from_millis(100);
    let mut start = Agenda {
        meetings: Vec::new(),
        cost: plan.cost,
    };

    let meter = shortened(budget, |left| left / 2);
    if let Some(routes) = unless_given_up(rhoc::solve(&mut Paths::new(problem, &meter), horizon))?
        && let Some(paired) = unless_given_up(finish(&routes, &paths))?
        && paired.cost < plan.cost
    {
        start = Agenda {
            meetings: routes.meetings().to_vec(),
            cost: paired.cost,
        };
        plan = paired;
    }

    let meter = shortened(budget, |left| left - reserve.min(left / 3));
    let outcome = optimal::solve(Paths::new(problem, &meter), start)?;
    let searched =
        Routes::through(&paths, &outcome.best.meetings).and_then(|routes| finish(&routes, &paths));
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
fn shortened(budget: &Budget, part: impl FnOnce(Duration) -> Duration) -> Meter {
    let shorter = budget
        .time_left()
        .map(|left| budget.clone().with_time_limit(part(left)));
    Meter::new(shorter.as_ref().unwrap_or(budget))
}

fn unless_given_up<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::GaveUp(_)) => Ok(None),
        other => other.map(Some),
    }
}

fn finish(routes: &Routes, paths: &Paths) -> Result<Plan> {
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
