//! The judge of plans. It works in continuous time, samples nothing, and calls no planner code.

mod encounters;
mod fault;
mod trajectories;

pub use fault::{Fault, FaultKind};
use rayon::prelude::*;

use crate::motion::{Guarantee, Plan};
use crate::scene::Scene;
use crate::{Budget, Result};

/// Checks that `plan` solves `scene`, and that the figures it states agree with its moves.
///
/// Robots must keep r − τ from the walls and 2(r − τ) from each other, where τ is [`Scene::tolerance`].
/// The lower bound is not computed again, only held against the plan's length and its guarantee.
///
/// # Errors
/// A [`Fault`] that says who, where and when. Of several collisions it names the earliest.
pub fn verify(scene: &Scene, plan: &Plan) -> Result<(), Fault> {
    // Only a budget can stop the check early, and this one never does.
    first_fault(scene, plan, &Budget::new())
        .ok()
        .flatten()
        .map_or(Ok(()), Err)
}

/// As [`verify`], but stops when `budget` says so.
pub(crate) fn first_fault(scene: &Scene, plan: &Plan, budget: &Budget) -> Result<Option<Fault>> {
    if let Err(fault) = check_roster(scene, plan) {
        return Ok(Some(fault));
    }
    let robots = plan.robots.par_iter().enumerate().with_min_len(256);
    let alone = robots.find_map_first(|(index, robot)| {
        budget
            .check()
            .map(|()| trajectories::check(scene, index, robot).err())
            .transpose()
    });
    if let Some(fault) = alone {
        return fault.map(Some);
    }
    Ok(encounters::first_collision(scene, plan, budget)?
        .or_else(|| check_figures(scene, plan).err()))
}

fn check_roster(scene: &Scene, plan: &Plan) -> Result<(), Fault> {
    let count = scene.starts().len();
    let fault = |robots: &[usize], text| Err(Fault::new(FaultKind::Roster, robots, text));
    if plan.robots.len() != count {
        return fault(
            &[],
            format!(
                "the plan has {} robots, but the scene has {count}",
                plan.robots.len()
            ),
        );
    }
    let mut users = [vec![None; count], vec![None; count]];
    for (index, robot) in plan.robots.iter().enumerate() {
        for ((role, end), users) in [("start", robot.start), ("goal", robot.goal)]
            .into_iter()
            .zip(&mut users)
        {
            match users.get_mut(end).map(|user| user.replace(index)) {
                None => {
                    return fault(
                        &[index],
                        format!("robot {index} has {role} {end}, which does not exist"),
                    );
                }
                Some(Some(other)) => {
                    return fault(
                        &[other, index],
                        format!("robots {other} and {index} both have {role} {end}"),
                    );
                }
                Some(None) => {}
            }
        }
        if scene.is_labeled() && robot.start != robot.goal {
            return fault(
                &[index],
                format!(
                    "robot {index} goes from start {} to goal {} in a labeled scene",
                    robot.start, robot.goal
                ),
            );
        }
    }
    Ok(())
}

fn check_figures(scene: &Scene, plan: &Plan) -> Result<(), Fault> {
    let length = plan.robots.iter().map(|robot| robot.length()).sum::<f64>();
    let makespan = plan
        .robots
        .iter()
        .map(|robot| robot.arrival())
        .fold(0.0, f64::max);
    // Each move may be longer or shorter by rounding, which τ bounds.
    let moves: usize = plan.robots.iter().map(|robot| 1 + robot.moves.len()).sum();
    let slack = 1e-9 * length + scene.tolerance() * moves as f64;
    let promised = plan.lower_bound + scene.length_allowance();
    let claims = [
        (
            (plan.total_length - length).abs() <= slack,
            format!(
                "total_length is {}, but the moves add up to {length}",
                plan.total_length
            ),
        ),
        (
            (plan.makespan - makespan).abs() <= 1e-9 * makespan,
            format!(
                "makespan is {}, but the last move ends at {makespan}",
                plan.makespan
            ),
        ),
        (
            plan.lower_bound <= length + slack,
            format!(
                "lower_bound is {}, over the plan's own length {length}",
                plan.lower_bound
            ),
        ),
        (
            plan.guarantee != Guarantee::NearOptimal || length <= promised + slack,
            format!(
                "the plan claims to be near-optimal, but its length {length} is over lower_bound + 4·r·robots = {promised}"
            ),
        ),
    ];
    claims
        .into_iter()
        .find(|(holds, _)| !holds)
        .map_or(Ok(()), |(_, text)| {
            Err(Fault::new(FaultKind::Figures, &[], text))
        })
}
