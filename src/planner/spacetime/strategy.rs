//! Which stage runs when.
//!
//! The figures here were chosen on the congested families of `generate` and on benchmark grid maps,
//! with 24 to 1,000 robots. None is critical: a third more or less changes a ratio by about 1%.

use std::ops::Range;

use rand::RngExt;

use super::negotiation::Terms;
use super::roadmap::Roadmap;
use super::route::{Route, Routes};
use super::solution::Solution;
use super::stages::Stages;
use crate::budget::Budget;
use crate::error::Result;
use crate::planner::options::Objective;

/// The shares of their radius that robots have in the first draft, and in a second if that jams.
/// Thinner robots pass where the true ones cannot, and thicker ones take needless detours.
const SHARES: [f64; 2] = [0.62, 0.8];
const QUICK_DRAFT: Terms = Terms {
    price: 8.0,
    greed: 1.0,
    patience: 12,
    most_work: 90_000_000,
    couples: false,
    branches: false,
};
/// With the true radius, a draft is the plan or nothing, so it pays more and tries longer.
const TRUE_DRAFT: Terms = Terms {
    price: 20.0,
    greed: 1.5,
    patience: 20,
    most_work: 200_000_000,
    couples: true,
    branches: false,
};
/// The ranges from which later drafts draw their terms: slower than the first, and better.
const LATER_SHARES: Range<f64> = 0.6..0.7;
const LATER_PRICES: Range<f64> = 4.0..10.0;
const LATER_GREEDS: Range<f64> = 0.3..0.7;
/// Traffic is light if the shortest paths have fewer collisions than this for each radius of their
/// length. Bands are then run only if their fewest rounds take a small share of the effort.
const LIGHT_TRAFFIC: f64 = 0.1;
const SMALL_SHARE: f64 = 0.05;
/// A plan in traffic is taken to last this many times as long as the shortest paths.
const EXPECTED_DELAY: f64 = 1.5;
/// The share of the effort that later drafts leave for polishing.
const POLISHING_SHARE: f64 = 0.25;
/// Without a time to fill, polishing ends when a stint lowers the ratio by less than this.
const LEAST_GAIN: f64 = 0.002;
/// With a time, other drafts are tried as soon as a stint gains less than this.
const GAIN_BEFORE_DRAFTS: f64 = 0.004;

/// Looks for a first plan within the budget `share`, and improves it. Each level of `persistence`
/// makes the roadmap finer and the search for a first plan several times as long.
pub(super) fn plan(stages: &mut Stages, persistence: u32, share: &Budget) -> Result<()> {
    stages.first_plan_work <<= 2 * persistence.min(12);
    let whole = std::mem::replace(&mut stages.budget, share.clone());
    let Some(roadmap) = stages.roadmap_unless_trivial(persistence)? else {
        return Ok(());
    };
    let outcome = find_first_plan(stages, &roadmap, persistence);
    if !stages.has_plan() {
        return outcome;
    }
    stages.budget = whole;
    stages.budget.check()?;
    let work_of_first = stages.effort.done();
    if stages.effort.is_timed() {
        stages.polish(&roadmap, GAIN_BEFORE_DRAFTS)?;
    }
    try_other_drafts(stages, &roadmap, work_of_first)?;
    finish(stages, &roadmap)
}

/// Improves the valid `routes` of another solver.
pub(super) fn improve(stages: &mut Stages, routes: Routes) -> Result<()> {
    let routes = stages.accept(Solution::new(stages.problem, routes))?;
    let Some(roadmap) = stages.roadmap_unless_trivial(0)? else {
        return Ok(());
    };
    tighten_if_worthwhile(stages, &routes, &roadmap)?;
    finish(stages, &roadmap)
}

fn finish(stages: &mut Stages, roadmap: &Roadmap) -> Result<()> {
    let least_gain = if stages.effort.is_timed() {
        0.0
    } else {
        LEAST_GAIN
    };
    stages.polish(roadmap, least_gain)
}

fn find_first_plan(stages: &mut Stages, roadmap: &Roadmap, persistence: u32) -> Result<()> {
    let problem = stages.problem;
    let is_for_makespan = stages.objective == Objective::Makespan;
    if is_for_makespan && problem.has_teams() && problem.is_geometric() && persistence == 0 {
        try_synchronized(stages, roadmap)?;
    }
    // In light traffic true robots have routes as soon as shrunken ones, and polishing gains more
    // for its work than the bands do.
    let is_light = stages.congestion < LIGHT_TRAFFIC && persistence == 0;
    if is_light && !stages.has_plan() {
        let terms = Terms {
            most_work: QUICK_DRAFT.most_work,
            ..TRUE_DRAFT
        };
        draft_true_robots(stages, terms, roadmap, SMALL_SHARE.recip())?;
    }
    let shortest = Route::all_shortest(problem);
    for share in SHARES {
        if !stages.has_plan() && stages.can_tighten(&shortest, EXPECTED_DELAY) {
            let draft = stages.draft(share, QUICK_DRAFT.prolonged(persistence), roadmap)?;
            stages.tighten(&draft, roadmap)?;
        }
    }
    if !stages.has_plan() {
        draft_true_robots(stages, TRUE_DRAFT.prolonged(persistence), roadmap, 1.0)?;
    }
    Ok(())
}

/// Makes a plan without the bands, and then tightens it if the effort allows that so many `times`.
fn draft_true_robots(
    stages: &mut Stages,
    terms: Terms,
    roadmap: &Roadmap,
    times: f64,
) -> Result<()> {
    let draft = stages.draft(1.0, terms, roadmap)?;
    if stages.stuck.is_empty() {
        let routes = stages.accept(Solution::new(stages.problem, draft))?;
        if !stages.is_good_enough() && stages.can_tighten(&routes, times) {
            stages.tighten(&routes, roadmap)?;
        }
    }
    Ok(())
}

/// Lets all robots leave and arrive together, which meets the bound if none collide.
fn try_synchronized(stages: &mut Stages, roadmap: &Roadmap) -> Result<()> {
    let routes = Route::all_synchronized(stages.problem);
    let collisions = Solution::new(stages.problem, routes.clone())
        .collisions(&stages.budget)?
        .len();
    // A few can wait for each other, more must be pushed apart, and a crowd needs a draft.
    if collisions <= routes.len() / 10 {
        stages.repair(routes.clone(), roadmap)?;
    }
    if collisions <= routes.len() {
        tighten_if_worthwhile(stages, &routes, roadmap)?;
    }
    Ok(())
}

fn tighten_if_worthwhile(stages: &mut Stages, routes: &Routes, roadmap: &Roadmap) -> Result<()> {
    if !stages.is_good_enough() && stages.can_tighten(routes, 1.0) {
        stages.tighten(routes, roadmap)?;
    }
    Ok(())
}

/// A draft fixes which robot passes which, and where, so other drafts lead to other local optima.
fn try_other_drafts(stages: &mut Stages, roadmap: &Roadmap, mut work_of_last: u64) -> Result<()> {
    if !has_effort_for_draft(stages, work_of_last) {
        return Ok(());
    }
    // In open space the bands sort out the shortest paths best by themselves.
    stages.tighten(&Route::all_shortest(stages.problem), roadmap)?;

    while stages.effort.is_timed() && has_effort_for_draft(stages, work_of_last) {
        let before = stages.effort.done();
        let terms = Terms {
            price: stages.rng.random_range(LATER_PRICES),
            greed: stages.rng.random_range(LATER_GREEDS),
            most_work: stages.effort.left() / 3,
            ..QUICK_DRAFT
        };
        let share = stages.rng.random_range(LATER_SHARES);
        let draft = stages.draft(share, terms, roadmap)?;
        stages.tighten(&draft, roadmap)?;
        work_of_last = stages.effort.done() - before;
    }
    Ok(())
}

/// Whether another draft is worth its `work`, and would leave enough for polishing.
fn has_effort_for_draft(stages: &Stages, work: u64) -> bool {
    let left = stages.effort.left();
    let for_polishing = POLISHING_SHARE * (stages.effort.done() + left) as f64;
    let best = stages.best.routes().unwrap_or_default();
    !stages.is_good_enough()
        && left as f64 > work as f64 + for_polishing
        && stages.can_tighten(best, EXPECTED_DELAY)
}
