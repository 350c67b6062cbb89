//! What follows the first solution: other methods try for a cheaper one from scratch, and
//! large-neighbourhood search then improves the best.
//!
//! That search changes a few paths at a time, so where it ends depends much on where it begins.

use super::distances::Distances;
use super::guidance::{Guidance, GuidanceSettings};
use super::lns::Lns;
use super::quota::Quota;
use super::search::{Lacam, Status};
use super::{exact, time_flow};
use crate::graph::Vertex;
use crate::mapf::objective::Objective;
use crate::mapf::problem::Problem;
use crate::mapf::solution::Solution;

/// With few agents, A* may run until the first of these fractions of the quota is spent. If it has
/// not finished, LaCAM* runs until the second.
const EXACT_FRACTION: f64 = 0.2;
const EXHAUSTIVE_FRACTION: f64 = 0.4;

/// LaCAM* generates this many configurations for an iteration.
const CONFIGURATIONS_PER_ITERATION: u64 = 64;

/// The settings of guidance to try, in order. Empirical.
const GUIDANCE: [GuidanceSettings; 3] = [
    GuidanceSettings {
        window: 20,
        penalty: 8,
    },
    GuidanceSettings {
        window: 30,
        penalty: 6,
    },
    GuidanceSettings {
        window: 30,
        penalty: 12,
    },
];

/// Guided runs after the first begin only while less than this fraction of the quota is spent.
const FURTHER_GUIDANCE_FRACTION: f64 = 0.05;

/// A guided run is dropped if it looks like ending after this fraction of the quota.
const GUIDED_FRACTION: f64 = 0.85;

/// The makespan expected of a guided run, relative to that of the best solution so far.
const GUIDED_MAKESPAN: f64 = 0.85;

/// Guiding this many agents for one step counts as an iteration.
const GUIDED_AGENTS_PER_ITERATION: usize = 32;

/// The budget's random streams: one for LaCAM*, and from the next on one for each guided run.
const EXHAUSTIVE_STREAM: u64 = 3;
const FIRST_GUIDED_STREAM: u64 = 4;

/// A solution that is no worse than `best`. The work ends early if one is proved optimal. The
/// distances must count steps, and be complete.
pub(super) fn improve(
    problem: &Problem,
    mut best: Solution,
    distances: &mut Distances,
    quota: &mut Quota,
) -> Solution {
    let memory = quota
        .budget
        .memory_limit()
        .saturating_sub(distances.bytes());
    let has_bodies = distances.network.has_bodies();
    let starts = problem.starts();
    if !problem.is_labeled() {
        if quota.objective == Objective::Makespan && !has_bodies {
            time_flow::lower_makespan(problem, &mut best, memory, quota);
        }
    } else if !quota.is_optimal() {
        let prioritised = Lns::new(distances, quota.budget).plan_by_priority(&best, quota);
        // Guidance pays only in a crowd, where prioritised planning fails or is far from the bound.
        let bound = quota.bounds.sum_of_costs;
        let is_crowded = prioritised
            .as_ref()
            .is_none_or(|solution| solution.sum_of_costs() > bound + bound / 8);
        keep_better(&mut best, prioritised, quota);
        if starts.len() <= exact::MAX_AGENTS && !quota.is_optimal() {
            if quota.objective == Objective::SumOfCosts
                && exact::make_optimal(&mut best, distances, memory, EXACT_FRACTION, quota)
            {
                return best;
            }
            search_exhaustively(&mut best, starts, distances, memory, quota);
        } else if is_crowded && !has_bodies {
            for run in 0..GUIDANCE.len() {
                if run == 0 || quota.spent() < FURTHER_GUIDANCE_FRACTION {
                    let guided = search_guided(starts, run, best.makespan(), distances, quota);
                    keep_better(&mut best, guided, quota);
                }
            }
        }
    }
    Lns::new(distances, quota.budget).anneal(best, problem.is_labeled(), quota)
}

fn keep_better(best: &mut Solution, other: Option<Solution>, quota: &mut Quota) {
    if let Some(other) = other
        && quota.objective.score_of(&other) < quota.best_score
    {
        quota.record(&other);
        *best = other;
    }
}

/// Runs LaCAM* on past its first solution, which finds good ones for puzzles that defeat A*.
fn search_exhaustively(
    best: &mut Solution,
    starts: &[Vertex],
    distances: &mut Distances,
    memory: usize,
    quota: &mut Quota,
) {
    let budget = quota.budget;
    let mut lacam = Lacam::for_all(starts, true, distances, budget.rng(EXHAUSTIVE_STREAM));
    while quota.spent() < EXHAUSTIVE_FRACTION && !quota.is_optimal() && quota.proceed() {
        quota.iterations += 1;
        match lacam.run(distances, CONFIGURATIONS_PER_ITERATION, memory, budget) {
            Ok(Status::Paused) => {}
            Ok(Status::Found) => keep_better(best, lacam.solution(), quota),
            Ok(Status::Exhausted | Status::OutOfMemory) | Err(_) => break,
        }
    }
}

/// LaCAM with the guidance of `GUIDANCE[run]`, unless that looks like taking most of the quota.
/// `makespan` is that of the best solution so far.
fn search_guided(
    starts: &[Vertex],
    run: usize,
    makespan: usize,
    distances: &mut Distances,
    quota: &mut Quota,
) -> Option<Solution> {
    let budget = quota.budget;
    let network = distances.network;
    let taken = distances.bytes() + Guidance::bytes_for(network);
    let memory = budget.memory_limit().checked_sub(taken)?;
    let guidance = Guidance::new(network, starts.len(), GUIDANCE[run]);
    let rng = budget.rng(FIRST_GUIDED_STREAM + run as u64);
    let mut lacam = Lacam::for_all(starts, true, distances, rng).with_guidance(guidance);
    let spent_before = quota.spent();
    // A run that is much longer than the best solution will not beat it.
    for step in 1..=3 * makespan + 64 {
        quota.iterations += starts.len().div_ceil(GUIDED_AGENTS_PER_ITERATION) as u64;
        if lacam.run(distances, 1, memory, budget).ok()? != Status::Paused {
            break;
        }
        let spent_here = quota.spent() - spent_before;
        let forecast = spent_before + spent_here * GUIDED_MAKESPAN * makespan as f64 / step as f64;
        // The first steps forecast badly, and past halfway it is cheaper to finish than to drop.
        let may_drop = (8..makespan / 2).contains(&step);
        if !quota.proceed() || (may_drop && forecast > GUIDED_FRACTION) {
            break;
        }
    }
    lacam.solution()
}
