//! The exact search: robots move one at a time between critical nodes, so a plan is a list of meetings.
//!
//! Three searches take turns and share the best plan. [`forward`] and [`refine`] are both exact, under the heuristic
//! in [`bound`]: the first suits few robots on a large graph, the second many robots. [`improve`] finds cheap plans
//! early, against which the other two prune. Turns go by work counted, not by the clock, so results repeat.

mod bound;
mod draft;
mod forward;
mod improve;
mod refine;

use self::bound::Legs;
use self::forward::Forward;
use self::improve::Improve;
use self::refine::Refine;
use super::meeting::{Agenda, Meeting, cutoff};
use super::paths::Paths;
use crate::{Error, Result};

/// Turns between two reports of progress.
const REPORT_INTERVAL: u64 = 1024;

/// How the search ended.
pub(super) struct Outcome {
    pub best: Agenda,
    pub lower_bound: f64,
    /// Why the plan is not proved optimal, if it is not.
    pub unproved: Option<String>,
}

/// What the searches have in common.
struct Shared<'a> {
    paths: Paths<'a>,
    legs: Legs,
    best: Agenda,
    lower_bound: f64,
}

impl Shared<'_> {
    fn cutoff(&self) -> f64 {
        cutoff(self.best.cost)
    }

    fn offer(&mut self, cost: f64, meetings: impl FnOnce() -> Vec<Meeting>) {
        if cost < self.cutoff() {
            self.best = Agenda {
                meetings: meetings(),
                cost,
            };
        }
    }
}

enum Search {
    Improve(Improve),
    Refine(Refine),
    /// Its tables are built at its first turn, which a large team may never reach.
    Forward(Option<Forward>),
}

/// A search, and its account of work: the one that has been charged least goes next.
struct Player {
    search: Search,
    charged: f64,
    rate: f64,
}

/// Searches for plans cheaper than `best` until there is none or the budget ends.
pub(super) fn solve(paths: Paths, best: Agenda) -> Result<Outcome> {
    let mut shared = Shared {
        paths,
        legs: Legs::default(),
        best,
        lower_bound: 0.0,
    };
    let unproved = match take_turns(&mut shared) {
        Ok(()) => None,
        Err(Error::GaveUp(reason)) => Some(reason),
        Err(error) => return Err(error),
    };
    Ok(Outcome {
        best: shared.best,
        lower_bound: shared.lower_bound,
        unproved,
    })
}

fn take_turns(shared: &mut Shared) -> Result<()> {
    let (problem, meter) = (shared.paths.problem, shared.paths.meter);
    if problem.risky_arcs().is_empty() {
        return Ok(());
    }
    for (&start, &goal) in problem.starts().iter().zip(problem.goals()) {
        shared.lower_bound += shared.paths.optimistic_to(goal, &[])?[start as usize];
    }
    let mut players = players(shared);
    let mut turn = 0;
    while shared.lower_bound < shared.cutoff() {
        if meter
            .budget()
            .iterations()
            .is_some_and(|limit| turn >= limit)
        {
            return Err(Error::GaveUp("the iteration limit was reached".into()));
        }
        if turn % REPORT_INTERVAL == 0 {
            meter
                .budget()
                .report("searching for supports", turn as usize, 0)?;
        }
        turn += 1;
        let next = (0..players.len())
            .min_by(|&a, &b| players[a].charged.total_cmp(&players[b].charged))
            .unwrap_or(0);
        let (player, work) = (&mut players[next], meter.work());
        let result = player.search.advance(shared);
        player.charged += player.rate * (1 + meter.work() - work) as f64;
        if let Err(error) = result {
            // With time left, only this search has failed. Local search alone would never end without a limit.
            meter.budget().check()?;
            players.remove(next);
            let is_limited =
                meter.budget().time_left().is_some() || meter.budget().iterations().is_some();
            if !players
                .iter()
                .any(|player| is_limited || !matches!(player.search, Search::Improve(_)))
            {
                return Err(error);
            }
        }
    }
    Ok(())
}

fn players(shared: &Shared) -> Vec<Player> {
    let problem = shared.paths.problem;
    let pairs = (problem.robots() * (problem.robots() - 1)) as f64;
    // The forward search branches on every pair of robots, so it gets less time as the team grows, and none until the
    // others have done as much work as its first expansion may take.
    let forward_rate = (pairs / 6.0).max(1.0);
    let first_expansion = pairs * problem.risky_arcs().len() as f64;
    vec![
        Player {
            search: Search::Improve(Improve::new(shared)),
            charged: 0.0,
            rate: 1.0,
        },
        Player {
            search: Search::Refine(Refine::new()),
            charged: 0.0,
            rate: 1.0,
        },
        Player {
            search: Search::Forward(None),
            charged: forward_rate * first_expansion,
            rate: forward_rate,
        },
    ]
}

impl Search {
    fn advance(&mut self, shared: &mut Shared) -> Result<()> {
        let bound = match self {
            Self::Improve(improve) => return improve.advance(shared),
            Self::Refine(refine) if refine.is_stuck(shared) => {
                return Err(Error::GaveUp(
                    "the plan needs too many supports to prove".into(),
                ));
            }
            Self::Refine(refine) => refine.advance(shared)?,
            Self::Forward(Some(forward)) => forward.advance(shared)?,
            Self::Forward(unbuilt) => unbuilt.insert(Forward::new(shared)?).advance(shared)?,
        };
        shared.lower_bound = shared.lower_bound.max(bound.min(shared.best.cost));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;
    use crate::generate::team::{Density, Family};
    use crate::team::meter::Meter;
    use crate::team::routes::Routes;
    use crate::team::{Options, Solver, check};

    /// Together the searches could hide each other's faults.
    #[test]
    fn each_exact_search_alone_finds_the_optimum_and_never_overestimates() {
        for seed in 0..300 {
            let (nodes, robots) = [(20, 2), (12, 3), (7, 4)][seed as usize % 3];
            let mut family = Family::new(nodes, robots, Density::Sparse);
            (family.risky_edges, family.support_nodes) = (Some(nodes / 2), 1 + seed as usize % 2);
            let problem = family.generate(seed).unwrap();
            let cost_of = |solver| {
                crate::team::solve(&problem, &Options::new(solver), &Budget::new())
                    .unwrap()
                    .cost
            };
            let optimum = cost_of(Solver::JsgAstar);
            for mut search in [Search::Refine(Refine::new()), Search::Forward(None)] {
                let meter = Meter::new(&Budget::new());
                let (paths, best) = (
                    Paths::new(&problem, &meter),
                    Agenda {
                        meetings: vec![],
                        cost: cost_of(Solver::Naive),
                    },
                );
                let mut shared = Shared {
                    paths,
                    legs: Legs::default(),
                    best,
                    lower_bound: 0.0,
                };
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
