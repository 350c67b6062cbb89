//! The geometric planner, for scenes outside the separation conditions and for labeled ones.
//!
//! It keeps the loop of the [standalone-goal planner](super::standalone), and checks each step
//! where that one has a proof. The goal that is least in the way is filled next. A robot whose
//! shortest path is blocked goes round, or hands its goal to the blocker, or has the blockers step
//! aside. The result is valid with one robot moving at a time. The planner is not complete, and
//! promises no length.

mod attempt;
mod clearing;
mod configuration;
mod spread;

use attempt::{Attempt, Outcome};
use rand::RngExt;
use spread::SpreadScene;

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::lower_bound::{AssignedPath, total_length};
use crate::planner::schedule::Sequence;
use crate::planner::standalone::Preference;
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

const MOST_ATTEMPTS: u64 = 8;
/// No further attempt is begun after this many searches for paths. Effort is counted in searches,
/// not in time, so that results repeat.
const ENOUGH_SEARCHES_WITH_A_PLAN: usize = 3_000;
const ENOUGH_SEARCHES_WITHOUT: usize = 15_000;
/// A plan within this factor of the lower bound is not worth another attempt.
const GOOD_ENOUGH: f64 = 1.05;

/// A sequence for `scene`, with its tight packs spread out first if it has none otherwise. Each
/// `variant` takes the goals in another order.
pub(crate) fn solve(
    scene: &Scene,
    graph: &TangentGraph,
    assigned: &[AssignedPath],
    variant: u64,
    budget: &Budget,
) -> Result<Sequence> {
    let reason = match best_attempt(scene, graph, assigned, variant, &budget.half_of_the_time()) {
        Err(Error::GaveUp(reason)) => reason,
        result => return result,
    };
    match solve_spread_out(scene, graph, assigned, variant, budget) {
        Ok(Some(sequence)) => Ok(sequence),
        // The first reason names places that the user knows, and the second would not.
        Ok(None) | Err(Error::GaveUp(_)) => Err(Error::GaveUp(reason)),
        Err(error) => Err(error),
    }
}

/// `None` if the scene cannot be spread out.
fn solve_spread_out(
    scene: &Scene,
    graph: &TangentGraph,
    assigned: &[AssignedPath],
    variant: u64,
    budget: &Budget,
) -> Result<Option<Sequence>> {
    let Some(spread) = SpreadScene::new(scene, graph, assigned, budget)? else {
        return Ok(None);
    };
    let middle = best_attempt(&spread.scene, graph, &spread.assigned, variant, budget)?;
    Ok(Some(spread.complete(middle)))
}

/// The shortest sequence found in a few attempts. Goals that one attempt fails on come earlier in
/// the next.
fn best_attempt(
    scene: &Scene,
    graph: &TangentGraph,
    assigned: &[AssignedPath],
    variant: u64,
    budget: &Budget,
) -> Result<Sequence> {
    let lower_bound = total_length(assigned);
    // A goal with a lower bias is filled sooner.
    let mut biases: Vec<i64> = vec![0; assigned.len()];
    let mut searches = 0;
    let mut best: Option<Sequence> = None;
    let mut reason = String::new();
    for round in 0..MOST_ATTEMPTS {
        let mut noisy_biases = biases.clone();
        // The first two variants have orders of their own, which get one try as they are.
        if round > 0 || variant > 1 {
            let mut rng = budget.rng(variant * MOST_ATTEMPTS + round);
            for bias in &mut noisy_biases {
                *bias += rng.random_range(0..2);
            }
        }
        let preference = Preference::variant(variant, assigned.len(), budget);
        let mut attempt = Attempt::new(scene, graph, assigned, noisy_biases, preference, budget);
        let outcome = match attempt.run() {
            Err(Error::GaveUp(_)) if best.is_some() => break,
            outcome => outcome?,
        };
        searches += attempt.searches();
        match outcome {
            Outcome::Solved(sequence) => {
                if (best.as_ref()).is_none_or(|best| sequence.length() < best.length()) {
                    best = Some(sequence);
                }
            }
            Outcome::Stuck { goals, report } => {
                // The step doubles, so that the latest failures outweigh all earlier ones.
                for goal in goals {
                    biases[goal] -= 2 << round;
                }
                reason = report;
            }
        }
        let is_done = match &best {
            Some(best) => {
                searches > ENOUGH_SEARCHES_WITH_A_PLAN || best.length() <= GOOD_ENOUGH * lower_bound
            }
            None => searches > ENOUGH_SEARCHES_WITHOUT,
        };
        if is_done {
            break;
        }
    }
    best.ok_or(Error::GaveUp(reason))
}
