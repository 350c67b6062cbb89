//! What follows the first solution: a few fresh starts of other kinds, and then annealing from the best of them.

use super::allowance::Allowance;
use super::distances::Distances;
use super::guidance::{Guidance, Style};
use super::lns::Lns;
use super::search::{Search, Status};
use crate::graph::Vertex;
use crate::mapf::Solution;

/// With more agents than this, LaCAM* has no hope of proving a solution optimal.
const FEW_AGENTS: usize = 8;

/// The kinds of guidance to try. All but the first run only if they cost little of the allowance.
const STYLES: [Style; 3] = [
    Style {
        window: 20,
        collision: 8,
    },
    Style {
        window: 30,
        collision: 6,
    },
    Style {
        window: 30,
        collision: 12,
    },
];

/// A solution that is no worse than `best`. The work ends early if the sum of costs comes down to `bound`.
/// The distances must count steps, and be revealed in full.
pub(super) fn improve(
    mut best: Solution,
    labeled: bool,
    mut bound: usize,
    distances: &mut Distances,
    allowance: &mut Allowance,
) -> Solution {
    let starts: Vec<Vertex> = best.configuration(0).collect();
    if labeled && best.sum_of_costs() > bound {
        let fresh = Lns::new(distances, allowance.budget).plan_by_priority(&best, allowance);
        // Guidance pays only in a crowd, where planning by priority fails or is far from the bound.
        let is_crowded = fresh
            .as_ref()
            .is_none_or(|fresh| fresh.sum_of_costs() > bound + bound / 8);
        keep_better(&mut best, fresh);
        if starts.len() <= FEW_AGENTS && best.sum_of_costs() > bound {
            let (fresh, proved) = search_on(&starts, distances, allowance);
            keep_better(&mut best, fresh);
            bound = bound.max(proved);
        } else if is_crowded && !distances.network.has_bodies() {
            for (style, run) in STYLES.into_iter().zip(0..) {
                if run == 0 || allowance.spent() < 0.05 {
                    let fresh = guided(&starts, style, run, best.makespan(), distances, allowance);
                    keep_better(&mut best, fresh);
                }
            }
        }
    }
    Lns::new(distances, allowance.budget).anneal(best, labeled, bound, allowance)
}

fn own_goals(starts: &[Vertex]) -> Vec<u32> {
    (0..starts.len() as u32).collect()
}

fn keep_better(best: &mut Solution, fresh: Option<Solution>) {
    if let Some(fresh) = fresh.filter(|fresh| fresh.sum_of_costs() < best.sum_of_costs()) {
        *best = fresh;
    }
}

/// Runs LaCAM* for a quarter of the allowance. Returns its best solution, and a lower bound if it came to an end.
fn search_on(
    starts: &[Vertex],
    distances: &mut Distances,
    allowance: &mut Allowance,
) -> (Option<Solution>, usize) {
    let memory = allowance
        .budget
        .memory_limit()
        .saturating_sub(distances.bytes());
    let mut search = Search::new(
        starts,
        &own_goals(starts),
        true,
        distances,
        allowance.budget.rng(3),
    );
    let mut best: Option<Solution> = None;
    while allowance.spent() < 0.25 && allowance.report("improving") {
        allowance.iterations += 1;
        match search.run(distances, 64, memory, allowance.budget) {
            Ok(Status::Paused) => {}
            Ok(Status::Found) => {
                best = best
                    .into_iter()
                    .chain(search.solution())
                    .min_by_key(Solution::sum_of_costs)
            }
            // No agent arrives for good in fewer steps than it spends off its goal.
            Ok(Status::Exhausted) => return (best, search.best_cost() as usize),
            Ok(Status::OutOfMemory) | Err(_) => break,
        }
    }
    (best, 0)
}

/// LaCAM with local guidance, which is dropped as soon as it looks like taking most of the allowance.
/// A solution is expected to take about `makespan` steps.
fn guided(
    starts: &[Vertex],
    style: Style,
    run: u64,
    makespan: usize,
    distances: &mut Distances,
    allowance: &mut Allowance,
) -> Option<Solution> {
    let network = distances.network;
    let memory = allowance
        .budget
        .memory_limit()
        .checked_sub(distances.bytes() + Guidance::bytes_for(network))?;
    let guidance = Guidance::new(network, starts.len(), style);
    let mut search = Search::new(
        starts,
        &own_goals(starts),
        true,
        distances,
        allowance.budget.rng(4 + run),
    )
    .with_guidance(guidance);
    let began = allowance.spent();
    for step in 1..=3 * makespan + 64 {
        allowance.iterations += starts.len().div_ceil(32) as u64;
        if search.run(distances, 1, memory, allowance.budget).ok()? != Status::Paused {
            break;
        }
        // Guided plans are a little shorter. Past halfway, it is cheaper to finish than to drop the work.
        let forecast = began + (allowance.spent() - began) * 0.85 * makespan as f64 / step as f64;
        if !allowance.report("improving") || (8..makespan / 2).contains(&step) && forecast > 0.85 {
            break;
        }
    }
    search.solution()
}
