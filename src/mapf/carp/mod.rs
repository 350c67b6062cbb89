//! Context-aware route planning (ter Mors, Witteveen, Zutt and Kuipers, 2010).
//!
//! Robots plan one after another. Each takes the quickest route through the time windows that the earlier ones left
//! free, and reserves it. A route is optimal given the earlier ones, but the whole is neither optimal nor complete:
//! some problems defeat every priority order.

mod fleet;
mod priorities;
mod reservations;
mod resources;
mod search;
mod stop;
mod stuck;

pub(super) use fleet::Fleet;
pub(super) use priorities::Priorities;
pub use reservations::{Reservations, RobotId};
pub use resources::TrafficRules;
pub use stop::Stop;
pub(crate) use stuck::stuck_agents;

use super::{Found, Problem, Solution};
use crate::{Budget, Error, Result};

/// The options of [`Solver::Carp`](super::Solver::Carp).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CarpOptions {
    /// The most priority orders to try: the agents' own order, and then shuffled ones. 1,000 by default.
    pub shuffles: u64,
    /// Between shuffles, move each agent that finds no route to the front of the order. On by default;
    /// without it every order is a fresh shuffle, as in Hvězda's experiments.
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
    let (starts, goals) = (problem.starts(), problem.goals());
    let orders = options
        .shuffles
        .min(budget.iterations().unwrap_or(u64::MAX))
        .max(1);
    let mut fleet = Fleet::new(problem, budget);
    let mut priorities = Priorities::new(starts.len(), budget.rng(0));
    let patience = if options.promote { usize::MAX } else { 1 };
    let mut stuck = Vec::new();
    for tried in 1..=orders {
        budget.report(
            "trying priority orders",
            tried as usize - 1,
            orders as usize,
        )?;
        match fleet.plan(starts, goals, priorities.order(), patience)? {
            Ok(paths) => {
                let step_bounds = Some(fleet.hops.bounds(starts, goals));
                return Ok(Found {
                    iterations: tried,
                    step_bounds,
                    ..Found::new(Solution::new(paths))
                });
            }
            Err(agents) => stuck = agents,
        }
        if !(options.promote && stuck.iter().all(|&agent| priorities.promote(agent))) {
            priorities.shuffle();
        }
    }
    let (agent, start) = (
        problem.agent_name(stuck[0]),
        problem.vertex_name(starts[stuck[0]]),
    );
    Err(Error::GaveUp(format!(
        "{orders} priority orders failed; in the last, {agent} found no route from {start}"
    )))
}
