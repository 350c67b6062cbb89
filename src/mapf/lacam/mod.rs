//! The default graph planner: complete, quick to a first solution, and then anytime.
//!
//! 1. Unlabeled agents get their first goals from a matching (`assign`), and trade them as they go (`handover`).
//! 2. LaCAM* over PIBT (`search`, `pibt`) takes turns with the repair of colliding paths (`lns::Repair`) until one of
//!    them has a solution (`first`). Given time and memory, LaCAM* finds one or proves that there is none.
//! 3. Fresh starts by priority and under local guidance compete with it, and the best is annealed by
//!    large-neighbourhood search on the sum of costs (`improve`).
//!
//! `docs/default-graph-solver.md` has the reasons and the measurements, and each module names its paper.

mod allowance;
mod assign;
mod buckets;
mod corridor;
mod distances;
mod first;
mod guidance;
mod handover;
mod improve;
mod lns;
mod network;
mod pibt;
mod search;
mod wavefront;

use self::allowance::Allowance;
use self::distances::Distances;
use self::network::{Metric, Network};
use super::{Found, Problem};
use crate::{Budget, Error, Result};

/// Finds a solution and, unless the `first` will do, improves it until the budget ends.
pub(super) fn solve(problem: &Problem, first: bool, budget: &Budget) -> Result<Found> {
    let network = Network::new(problem);
    let (starts, labeled) = (problem.starts(), problem.is_labeled());
    let metric = if first {
        metric_for_first(&network, starts.len(), budget)
    } else {
        Metric::STEPS
    };
    let goals = if labeled {
        problem.goals().to_vec()
    } else {
        assign::goals(problem, &network, &metric, budget)?
    };
    let mut distances = Distances::new(&network, metric, &goals, budget)?;
    let trips = distances.reveal_each(starts, budget)?;
    let step_bounds = (labeled && distances.metric.is_even()).then(|| {
        let hops = trips
            .iter()
            .map(|&trip| (trip / i64::from(distances.metric.stride)) as usize);
        (hops.clone().sum(), hops.max().unwrap_or(0))
    });
    let iteration_limit = budget.iterations().filter(|_| first).unwrap_or(u64::MAX);
    let mut found = first::find(problem, &trips, &mut distances, iteration_limit, budget)?;
    found.step_bounds = step_bounds;
    if first {
        return Ok(found);
    }

    let mut allowance = Allowance::new(budget);
    if distances.reveal_all(budget).is_ok() {
        let bound = step_bounds.map_or_else(|| assign::lower_bound(problem), |(sum, _)| sum);
        found.solution = improve::improve(
            found.solution,
            labeled,
            bound,
            &mut distances,
            &mut allowance,
        );
    }
    found.iterations += allowance.iterations;
    match budget.check() {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        _ => Ok(found),
    }
}

/// A solution that will not be improved is guided by length, as far as the larger tables fit in memory.
fn metric_for_first(network: &Network, agents: usize, budget: &Budget) -> Metric {
    let lengths = Metric::lengths(network.graph);
    let fits = Distances::bytes_for(network, &lengths, agents) <= budget.memory_limit() / 2;
    if fits && (network.has_bodies() || !lengths.is_even()) {
        lengths
    } else {
        Metric::STEPS
    }
}
