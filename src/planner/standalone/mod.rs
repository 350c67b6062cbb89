//! The standalone-goal planner of Solovey, Yu, Zamir and Halperin, "Motion Planning for Unlabeled
//! Discs with Optimality Guarantees" (2015).
//!
//! Each round takes the shortest paths of the cheapest assignment, and picks a *standalone* goal:
//! one that no other of these paths comes within 2r of. If nobody stands on the path to that goal,
//! its own robot goes (a *0-hop*). Otherwise the last robot in the way goes (a *1-hop*). The robot
//! then parks, and is an obstacle for the rest.
//!
//! If positions are 4r apart and √5·r from the walls, this is complete, and m robots travel at most
//! 4rm more than the cheapest assignment. The paper rebuilds everything in each round. Here the
//! assignment is repaired and the interference counts are updated.

mod interference;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub(crate) use interference::{Interference, Preference};

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::lower_bound::Matching;
use crate::motion::{Path, Statistics};
use crate::planner::schedule::{Leg, Sequence};
use crate::scene::Scene;
use crate::shortest_path::Crowd;

/// One leg for each robot. `watch` sees the assignment at the beginning of each round.
pub(crate) fn solve(
    scene: &Scene,
    mut matching: Matching,
    preference: Preference,
    statistics: &mut Statistics,
    budget: &Budget,
    mut watch: impl FnMut(&Matching),
) -> Result<Sequence> {
    let (starts, goals) = (scene.starts(), scene.goals());
    let count = starts.len();
    let mut standing = Crowd::at(scene.contact(), starts);
    let mut interference = Interference::new(scene, vec![0; count], preference);
    // The robots whose paths are new since the last round.
    let mut changed: Vec<usize> = (0..count).collect();
    let mut legs = Vec::with_capacity(count);
    let mut goal_of = vec![0; count];
    for round in 0..count {
        let began = Instant::now();
        budget.report("standalone goals", round, count)?;
        watch(&matching);
        for &robot in &changed {
            let goal = matching.goal_of(robot);
            interference.set_path(robot, goal, matching.path(robot), &standing);
        }

        let Some((owner, 0)) = interference.least_in_the_way() else {
            return Err(at_the_limit("no goal is standalone"));
        };
        let goal = matching.goal_of(owner);
        let path = matching.path(owner);
        let blocker = last_blocker(path, owner, &standing, scene.radius());
        let robot = blocker.unwrap_or(owner);
        standing.remove(robot, starts[robot]);
        let path = if blocker.is_none() {
            statistics.zero_hops += 1;
            path.clone()
        } else {
            statistics.one_hops += 1;
            // The paper's 1-hop goes straight to the path, which is within 2r, and follows it. The
            // shortest path is no longer than that.
            let limit = path.length() + 2.0 * scene.radius();
            matching
                .route(robot, goal, &standing, limit)?
                .ok_or_else(|| at_the_limit("a 1-hop is blocked"))?
        };

        standing.add(robot, goals[goal]);
        interference.depart(robot);
        changed = matching.park(robot, goal)?;
        legs.push(Leg { robot, path });
        goal_of[robot] = goal;
        statistics.rounds.push(began.elapsed());
    }
    Ok(Sequence {
        legs,
        goals: goal_of,
    })
}

/// The standing robot, other than `owner`, that `path` comes within 2r of last.
pub(crate) fn last_blocker(
    path: &Path,
    owner: usize,
    standing: &Crowd,
    radius: f64,
) -> Option<usize> {
    path.curves().iter().rev().find_map(|curve| {
        let others = standing
            .blockers(curve)
            .filter(|&(robot, _)| robot != owner);
        let exits =
            others.map(|(robot, point)| (curve.last_fraction_within(point, 2.0 * radius), robot));
        exits
            .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
            .map(|(_, robot)| robot)
    })
}

/// The theorem rules these cases out, unless the scene is separated only within the tolerance.
fn at_the_limit(what: &str) -> Error {
    Error::GaveUp(format!(
        "{what}: the scene is at the very limit of the separation conditions"
    ))
}
