//! The exact search: robots move one at a time between critical nodes, so a plan is a list of
//! meetings. It is not from the paper.
//!
//! Three searches take turns and share the best plan. [`forward`] and [`partial_order`] are both
//! exact, under the heuristic in [`bound`]: the first suits few robots on a large graph, the second
//! many robots. [`local_search`] finds cheap plans early, against which the other two prune. Turns
//! go by work counted, not by the clock, so results repeat. The search ends when a lower bound
//! meets the best plan, which proves that optimal.

mod bound;
mod forward;
mod local_search;
mod partial_order;
mod partial_plan;
mod shared;

use self::forward::ForwardSearch;
use self::local_search::LocalSearch;
use self::partial_order::PartialOrderSearch;
use self::shared::SharedState;
use super::meeting::MeetingPlan;
use super::paths::ShortestPaths;
use crate::error::{Error, Result};

/// Turns between two reports of progress.
const REPORT_INTERVAL: u64 = 1024;

/// How the search ended.
pub(super) struct SearchResult {
    pub best: MeetingPlan,
    pub lower_bound: f64,
    /// Why the plan is not proved optimal, if it is not.
    pub unproved: Option<String>,
}

enum Method {
    Local(LocalSearch),
    PartialOrder(PartialOrderSearch),
    /// Its tables are built at its first turn, which a large team may never reach.
    Forward(Option<ForwardSearch>),
}

/// A search, and its account of work: the one that has been charged least goes next.
struct Scheduled {
    method: Method,
    charged: f64,
    /// The charge for a unit of work.
    rate: f64,
}

/// Searches for plans cheaper than `best` until there is none or the budget ends.
pub(super) fn solve(paths: ShortestPaths, best: MeetingPlan) -> Result<SearchResult> {
    let mut shared = SharedState::new(paths, best);
    let unproved = match take_turns(&mut shared) {
        Ok(()) => None,
        Err(Error::GaveUp(reason)) => Some(reason),
        Err(error) => return Err(error),
    };
    Ok(SearchResult {
        best: shared.best,
        lower_bound: shared.lower_bound,
        unproved,
    })
}

fn take_turns(shared: &mut SharedState) -> Result<()> {
    let problem = shared.paths.problem;
    let meter = shared.paths.meter;
    let budget = meter.budget();
    if problem.risky_arcs().is_empty() {
        return Ok(());
    }
    for (&start, &goal) in problem.starts().iter().zip(problem.goals()) {
        shared.lower_bound += shared.paths.optimistic_to(goal, &[])?[start as usize];
    }
    let mut searches = schedule(shared);
    let mut turn = 0;
    while shared.lower_bound < shared.cutoff() {
        if budget.iterations().is_some_and(|limit| turn >= limit) {
            return Err(Error::GaveUp("the iteration limit was reached".into()));
        }
        if turn % REPORT_INTERVAL == 0 {
            budget.report("searching for supports", turn as usize, 0)?;
        }
        turn += 1;
        let next = (0..searches.len())
            .min_by(|&a, &b| searches[a].charged.total_cmp(&searches[b].charged))
            .unwrap_or(0);
        let search = &mut searches[next];
        let work_before = meter.work();
        let result = search.method.advance(shared);
        search.charged += search.rate * (1 + meter.work() - work_before) as f64;
        if let Err(error) = result {
            // With time left, only this search has failed, and the others go on. But local search
            // alone would never end without a limit.
            budget.check()?;
            searches.remove(next);
            let is_limited = budget.time_left().is_some() || budget.iterations().is_some();
            let will_end =
                |search: &Scheduled| is_limited || !matches!(search.method, Method::Local(_));
            if !searches.iter().any(will_end) {
                return Err(error);
            }
        }
    }
    Ok(())
}

fn schedule(shared: &SharedState) -> Vec<Scheduled> {
    let problem = shared.paths.problem;
    let pairs = (problem.robots() * (problem.robots() - 1)) as f64;
    // The forward search branches on every ordered pair of robots. So beyond three robots it gets
    // ever less time, and none until the others have done as much as its first expansion may take.
    let forward_rate = (pairs / 6.0).max(1.0);
    let first_expansion = pairs * problem.risky_arcs().len() as f64;
    vec![
        Scheduled {
            method: Method::Local(LocalSearch::new(shared)),
            charged: 0.0,
            rate: 1.0,
        },
        Scheduled {
            method: Method::PartialOrder(PartialOrderSearch::new()),
            charged: 0.0,
            rate: 1.0,
        },
        Scheduled {
            method: Method::Forward(None),
            charged: forward_rate * first_expansion,
            rate: forward_rate,
        },
    ]
}

impl Method {
    /// Takes one turn, which may improve the best plan or the lower bound.
    fn advance(&mut self, shared: &mut SharedState) -> Result<()> {
        let bound = match self {
            Self::Local(search) => return search.advance(shared),
            Self::PartialOrder(search) if search.is_stuck(shared) => {
                return Err(Error::GaveUp(
                    "the plan needs too many supports to prove".into(),
                ));
            }
            Self::PartialOrder(search) => search.advance(shared)?,
            Self::Forward(Some(search)) => search.advance(shared)?,
            Self::Forward(unbuilt) => unbuilt
                .insert(ForwardSearch::new(shared)?)
                .advance(shared)?,
        };
        shared.lower_bound = shared.lower_bound.max(bound.min(shared.best.cost));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::generate::team::{Density, Family};
    use crate::team::meter::WorkMeter;
    use crate::team::routes::Routes;
    use crate::team::{Options, Solver, check};

    /// Together the searches could hide each other's faults.
    #[test]
    fn each_exact_search_alone_finds_the_optimum_and_never_overestimates() {
        for seed in 0..300 {
            let (nodes, robots) = [(20, 2), (12, 3), (7, 4)][seed as usize % 3];
            let mut family = Family::new(nodes, robots, Density::Sparse);
            family.risky_edges = Some(nodes / 2);
            family.support_nodes = 1 + seed as usize % 2;
            let problem = family.generate(seed).unwrap();
            let cost_of = |solver| {
                crate::team::solve(&problem, &Options::new(solver), &Budget::new())
                    .unwrap()
                    .cost
            };
            let optimum = cost_of(Solver::JsgAstar);
            for mut search in [
                Method::PartialOrder(PartialOrderSearch::new()),
                Method::Forward(None),
            ] {
                let meter = WorkMeter::new(&Budget::new());
                let naive = MeetingPlan {
                    meetings: vec![],
                    cost: cost_of(Solver::Naive),
                };
                let mut shared = SharedState::new(ShortestPaths::new(&problem, &meter), naive);
                while shared.lower_bound < shared.cutoff() {
                    search.advance(&mut shared).unwrap();
                    assert!(shared.lower_bound <= optimum, "seed {seed}");
                }
                let steps = Routes::through(&shared.paths, &shared.best.meetings)
                    .unwrap()
                    .pack(&meter)
                    .unwrap();
                assert_eq!(
                    (shared.best.cost, check(&problem, &steps)),
                    (optimum, Ok(optimum)),
                    "seed {seed}"
                );
            }
        }
    }
}
