//! The geometric planner for scenes outside the separation conditions, and for labeled ones.
//!
//! It keeps the shape of the standalone-goal planner and checks each step instead of proving it. The goal
//! that is least in the way is filled next. A robot whose shortest path is blocked goes round, or hands its
//! goal to the blocker, or has the blockers step aside. It is not complete, and promises no length.

mod aside;
mod attempt;
mod loosen;
mod yard;

use attempt::{Attempt, Outcome};
use loosen::Loosened;
use rand::RngExt;

use crate::lower_bound::{AssignedPath, total_length};
use crate::planner::schedule::Sequence;
use crate::planner::standalone::Preference;
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;
use crate::{Budget, Error, Result};

const MOST_ATTEMPTS: u64 = 8;
/// No further attempt is begun after this many searches for paths: with a plan in hand, and without.
const ENOUGH_SEARCHES: [usize; 2] = [3_000, 15_000];
/// A plan within this factor of the lower bound is not worth another attempt.
const GOOD_ENOUGH: f64 = 1.05;

/// A sequence for `scene`, with its packs spread out first if it has none otherwise. Each `variant` takes the
/// goals in another order.
pub(crate) fn solve(
    scene: &Scene,
    graph: &TangentGraph,
    assigned: &[AssignedPath],
    variant: u64,
    budget: &Budget,
) -> Result<Sequence> {
    match best_attempt(scene, graph, assigned, variant, &budget.half_of_the_time()) {
        Err(Error::GaveUp(reason)) => {
            let loosely = Loosened::new(scene, graph, assigned, budget).and_then(|loosened| {
                loosened
                    .map(|loose| {
                        best_attempt(&loose.scene, graph, &loose.assigned, variant, budget)
                            .map(|middle| loose.around(middle))
                    })
                    .transpose()
            });
            match loosely {
                // The first reason speaks of the places that the user knows.
                Ok(None) | Err(Error::GaveUp(_)) => Err(Error::GaveUp(reason)),
                Ok(Some(sequence)) => Ok(sequence),
                Err(error) => Err(error),
            }
        }
        result => result,
    }
}

/// The shortest sequence found in a few attempts. Goals that one attempt fails on come earlier in the next.
fn best_attempt(
    scene: &Scene,
    graph: &TangentGraph,
    assigned: &[AssignedPath],
    variant: u64,
    budget: &Budget,
) -> Result<Sequence> {
    let lower_bound = total_length(assigned);
    let (mut handicaps, mut searches) = (vec![0; assigned.len()], 0);
    let (mut best, mut reason) = (None::<Sequence>, String::new());
    for round in 0..MOST_ATTEMPTS {
        let mut rng = budget.rng(variant * MOST_ATTEMPTS + round);
        let shaken = handicaps
            .iter()
            .map(|handicap| {
                handicap
                    + if round > 0 || variant > 1 {
                        rng.random_range(0..2)
                    } else {
                        0
                    }
            })
            .collect();
        let mut attempt = Attempt::new(
            scene,
            graph,
            assigned,
            shaken,
            Preference::variant(variant, assigned.len(), budget),
            budget,
        );
        let outcome = match attempt.run() {
            Err(Error::GaveUp(_)) if best.is_some() => break,
            outcome => outcome?,
        };
        searches += attempt.searches();
        match outcome {
            Outcome::Solved(sequence)
                if best
                    .as_ref()
                    .is_none_or(|best| sequence.length() < best.length()) =>
            {
                best = Some(sequence)
            }
            Outcome::Solved(_) => {}
            Outcome::Stuck { goals, report } => {
                goals
                    .into_iter()
                    .for_each(|goal| handicaps[goal] -= 2 << round);
                reason = report;
            }
        }
        if searches > ENOUGH_SEARCHES[usize::from(best.is_none())]
            || best
                .as_ref()
                .is_some_and(|best| best.length() <= GOOD_ENOUGH * lower_bound)
        {
            break;
        }
    }
    best.ok_or(Error::GaveUp(reason))
}
