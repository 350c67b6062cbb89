//! Leaves out the gates that others imply.
//!
//! If A has waited for B to pass a place, it has also waited for all that B waited for on its way
//! there. So of a column of robots, each needs gates only for the one ahead. This is a transitive
//! reduction that looks one robot deep, which keeps it local. The conditions form no cycle, so
//! all that are implied can go at once.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::stretches::{Condition, Stretch};
use crate::motion::Gate;

/// A condition is held against this many of the robot's latest gates.
const RECENT_GATES: usize = 16;

/// All that one robot waits for: for each other robot, its gates in rising order of both distances.
type Waits = FxHashMap<usize, Vec<[f64; 2]>>;

/// The gates of each robot, which name the others by their index in the plan. A robot counts as
/// having been through a gate only once it is `padding` beyond it.
pub(super) fn needed_gates(stretches: &[Vec<Stretch>], padding: f64) -> Vec<Vec<Gate>> {
    let waits: Vec<Waits> = stretches.par_iter().map(|own| waits_of(own)).collect();
    // Whether `condition` holds once `robot` has come to `distance`.
    let holds_by = |robot: usize, distance: f64, condition: &Condition| {
        waits[robot].get(&condition.robot).is_some_and(|gates| {
            let behind = gates.partition_point(|&[at, _]| at < distance);
            behind > 0 && gates[behind - 1][1] >= condition.passes
        })
    };
    let gates_of = |(robot, own): (usize, &Vec<Stretch>)| {
        let mut gates: Vec<Gate> = Vec::new();
        for stretch in own {
            for condition in &stretch.conditions {
                let mut recent = gates.iter().rev().take(RECENT_GATES);
                let is_implied = holds_by(robot, stretch.begin, condition)
                    || recent.any(|gate| holds_by(gate.robot, gate.passes - padding, condition));
                if !is_implied {
                    gates.push(Gate::new(stretch.begin, condition.robot, condition.passes));
                }
            }
        }
        gates
    };
    stretches.par_iter().enumerate().map(gates_of).collect()
}

fn waits_of(stretches: &[Stretch]) -> Waits {
    let mut waits = Waits::default();
    for stretch in stretches {
        for condition in &stretch.conditions {
            let gates = waits.entry(condition.robot).or_default();
            if gates
                .last()
                .is_none_or(|&[_, passes]| passes < condition.passes)
            {
                gates.push([stretch.begin, condition.passes]);
            }
        }
    }
    waits
}
