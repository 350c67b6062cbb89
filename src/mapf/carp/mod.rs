//! CARP (ter Mors, Witteveen, Zutt and Kuipers, "Context-Aware Route Planning", 2010).
//!
//! Robots plan one after another. Each takes the quickest route through the time windows that the
//! earlier ones left free (`search`), and reserves it. A route is optimal given the earlier ones,
//! but the whole is neither optimal nor complete: some problems defeat every priority order.
//!
//! It runs in whole steps as a solver (`stepwise`), and in continuous time as a live table
//! (`reservations`).

mod priorities;
mod reservations;
mod resources;
mod search;
mod stepwise;
mod stop;
mod stuck;

pub(super) use priorities::Priorities;
pub use reservations::{Reservations, RobotId};
pub use resources::TrafficRules;
pub(super) use stepwise::StepCarp;
pub use stop::Stop;
pub(crate) use stuck::stuck_agents;

use super::found::Found;
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::Budget;
use crate::error::{Error, Result};

/// The options of [`Solver::Carp`](super::Solver::Carp).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CarpOptions {
    /// The most priority orders to try: the agents' own order, and then shuffled ones. 1,000 by
    /// default.
    pub shuffles: u64,
    /// Between shuffles, move each agent that finds no route to the front of the order. On by
    /// default; without it every order is a fresh shuffle, as in Hvězda's experiments.
    pub promote: bool,
}

impl Default for CarpOptions {
    fn default() -> Self {
        Self {
            shuffles: 1000,
            promote: true,
        }
    }
}

pub(super) fn solve(problem: &Problem, options: &CarpOptions, budget: &Budget) -> Result<Found> {
    let starts = problem.starts();
    let goals = problem.goals();
    let orders = options
        .shuffles
        .min(budget.iterations().unwrap_or(u64::MAX))
        .max(1);
    let mut carp = StepCarp::new(problem, budget);
    let mut priorities = Priorities::new(starts.len(), budget.rng(0));
    // Promotion needs all the agents that fail. Without it, the first one settles the order.
    let max_failures = if options.promote { usize::MAX } else { 1 };
    let mut stuck = Vec::new();
    for tried in 1..=orders {
        budget.report(
            "trying priority orders",
            tried as usize - 1,
            orders as usize,
        )?;
        match carp.plan(starts, goals, priorities.order(), max_failures)? {
            Ok(paths) => {
                let step_bounds = Some(carp.hops.bounds(starts, goals));
                return Ok(Found {
                    iterations: tried,
                    step_bounds,
                    ..Found::new(Solution::new(paths))
                });
            }
            Err(agents) => stuck = agents,
        }
        let is_promoted = options.promote && stuck.iter().all(|&agent| priorities.promote(agent));
        if !is_promoted {
            priorities.shuffle();
        }
    }
    let agent = problem.agent_name(stuck[0]);
    let start = problem.vertex_name(starts[stuck[0]]);
    Err(Error::GaveUp(format!(
        "{orders} priority orders failed; in the last, {agent} found no route from {start}"
    )))
}
