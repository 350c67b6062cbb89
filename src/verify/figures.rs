//! What a plan says of itself: its totals, its lower bounds and its guarantee.
//!
//! Every comparison is written so that it fails for NaN.

use super::fault::{Fault, FaultKind, legible};
use super::rounding;
use crate::budget::Budget;
use crate::error::Result;
use crate::lower_bound::Bounds;
use crate::motion::{Guarantee, Plan};
use crate::scene::Scene;

/// The share by which two correct computations of a bound may differ.
const BOUND_ERROR: f64 = 1e-7;

/// Holds the stated figures against the moves.
pub(super) fn check(scene: &Scene, plan: &Plan) -> Result<(), Fault> {
    let length: f64 = plan.robots.iter().map(|robot| robot.length()).sum();
    check_final_turns(scene, plan)?;
    let arrivals = plan
        .robots
        .iter()
        .map(|robot| robot.moves.last().map_or(0.0, |step| step.t1) + robot.final_turn_in(scene));
    let flowtime: f64 = arrivals.clone().sum();
    let makespan = arrivals.fold(0.0, f64::max);
    let slack = rounding::RELATIVE * length + rounding_of_moves(scene, plan);

    check_total("total_length", plan.total_length, length, slack)?;
    // A total that the file left out is no claim, unless the caller has changed it since.
    let summed = plan.robots.iter().map(|robot| robot.arrival());
    if !(plan.unstated.flowtime && plan.flowtime == summed.clone().sum::<f64>()) {
        check_total(
            "flowtime",
            plan.flowtime,
            flowtime,
            rounding::RELATIVE * flowtime,
        )?;
    }
    if !(plan.unstated.makespan && plan.makespan == summed.fold(0.0, f64::max)) {
        check_total(
            "makespan",
            plan.makespan,
            makespan,
            rounding::RELATIVE * makespan,
        )?;
    }

    // A robot may be too fast by rounding, both in its length and in its speed.
    let time_slack = 2.0 * slack / scene.speed();
    let own = "what the plan itself achieves";
    check_bound("lower_bound", plan.lower_bound, length, slack, own)?;
    check_bound(
        "flowtime_bound",
        plan.flowtime_bound,
        flowtime,
        time_slack,
        own,
    )?;
    check_bound(
        "makespan_bound",
        plan.makespan_bound,
        makespan,
        time_slack,
        own,
    )?;

    let promised = plan.lower_bound + scene.length_allowance();
    require(
        plan.guarantee == Guarantee::None || length <= promised + slack,
        || {
            format!(
                "the plan claims to be near-optimal, but its length {length} is over \
             lower_bound + 4·r·robots = {promised}"
            )
        },
    )
}

/// Computes the scene's bounds, and holds the stated ones against them.
///
/// That settles the guarantee too, since [`check`] has held the length against the stated bound.
pub(super) fn false_bound(scene: &Scene, plan: &Plan, budget: &Budget) -> Result<Option<Fault>> {
    let claims = [plan.lower_bound, plan.flowtime_bound, plan.makespan_bound];
    if claims.iter().all(|&claim| claim <= 0.0) {
        return Ok(None);
    }
    let bounds = Bounds::of(scene, budget)?;
    let hold = |key, stated, bound: f64| {
        // Far from the origin, a path's length is known only as well as its corners are.
        let slack = bound * (BOUND_ERROR + scene.tolerance() / scene.radius());
        check_bound(
            key,
            stated,
            bound,
            slack,
            "the bound that shortest paths prove",
        )
    };
    Ok(hold("lower_bound", plan.lower_bound, bounds.length)
        .and(hold("flowtime_bound", plan.flowtime_bound, bounds.flowtime))
        .and(hold("makespan_bound", plan.makespan_bound, bounds.makespan))
        .err())
}

/// Holds each final turn that the plan states against the heading of the robot's goal.
fn check_final_turns(scene: &Scene, plan: &Plan) -> Result<(), Fault> {
    for (index, robot) in plan.robots.iter().enumerate() {
        if robot.final_turn != 0.0 {
            let key = format!("the final_turn of robot {index}");
            let slack = rounding::RELATIVE * robot.arrival().min(f64::MAX);
            check_total(&key, robot.final_turn, robot.final_turn_in(scene), slack)?;
        }
    }
    Ok(())
}

/// How much longer or shorter rounding may have made all the moves, and the gaps at the goals.
fn rounding_of_moves(scene: &Scene, plan: &Plan) -> f64 {
    let moves = plan.robots.iter().flat_map(|robot| &robot.moves);
    let errors = moves.map(|step| rounding::explained(scene.contact(), step.curve.length()));
    errors.sum::<f64>() + scene.tolerance() * plan.robots.len() as f64
}

fn check_total(key: &str, stated: f64, measured: f64, slack: f64) -> Result<(), Fault> {
    require((stated - measured).abs() <= slack, || {
        format!("{key} is {stated}, but the moves give {measured}")
    })
}

/// Requires that a `stated` bound is no more than `most`, of which `meaning` says what it is.
fn check_bound(key: &str, stated: f64, most: f64, slack: f64, meaning: &str) -> Result<(), Fault> {
    require(stated <= most + slack, || {
        let [stated, most] = [stated, most].map(|value| legible(value, value));
        format!("{key} is {stated}, over {most}, which is {meaning}")
    })
}

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds {
        Ok(())
    } else {
        Err(Fault::new(FaultKind::Figures, &[], complaint()))
    }
}
