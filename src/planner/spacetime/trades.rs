//! Which unlabeled robots should trade goals.
//!
//! The assignment knows nothing of queues, so a robot that was held up may have to drive past one
//! that has parked long before. If it takes that goal, and the early robot drives on in its place,
//! the later arrival comes forward and nobody is in the way. This is the swap of Okumura and
//! Défago, "Solving Simultaneous Target Assignment and Path Planning Efficiently with
//! Time-Independent Execution" (2022).

use super::solution::Solution;
use crate::geometry::{BoxTree, Curve};

/// A route passes a goal if it comes within this many radii.
const PASSING: f64 = 3.0;
/// The later of the two arrivals must come forward by this many beats, or the trade is not worth
/// planning both robots again.
const LEAST_GAIN: f64 = 1.0;

/// Pairs of robots that would gain by trading goals, no robot in two of them.
pub(super) fn worthwhile(solution: &Solution) -> Vec<[usize; 2]> {
    let problem = solution.problem;
    let routes = solution.routes();
    let goals = BoxTree::of_points(routes.iter().map(|route| route.end), 8);
    let ready: Vec<f64> = (0..routes.len())
        .map(|robot| first_reaches_goal(solution, robot))
        .collect();
    let mut latest_first: Vec<usize> = (0..routes.len()).collect();
    latest_first.sort_by(|&a, &b| ready[b].total_cmp(&ready[a]));
    let mut has_traded = vec![false; routes.len()];
    let mut trades = Vec::new();
    for late in latest_first {
        let robot = &problem.robots[late];
        let space = &problem.sizes[robot.size].space;
        let arrival = ready[late];
        let reach = PASSING * robot.parked_radius;
        let mut best = None;
        let mut most_gain = LEAST_GAIN * robot.beat();
        for step in routes[late].moves.iter().filter(|_| !has_traded[late]) {
            goals.for_each_near(step.curve.bounds(), reach, |&(goal, early)| {
                let share = step.curve.nearest_fraction(goal);
                let aside = Curve::segment(step.curve.point_at(share), goal);
                let passing = step.time_at(share);
                // One robot stops here, and the other runs the rest of the route in its place.
                let resumed = ready[early] + (arrival - passing);
                let gain = arrival - passing.max(resumed) - aside.length() / robot.speed();
                if gain > most_gain
                    && aside.length() < reach
                    && !has_traded[early]
                    && problem.may_trade(late, early)
                    && !problem.goals[routes[early].goal].is_anywhere
                    && space.clears_walls(&aside)
                {
                    best = Some(early);
                    most_gain = gain;
                }
            });
        }
        if let Some(early) = best {
            has_traded[late] = true;
            has_traded[early] = true;
            trades.push([late, early]);
        }
    }
    trades
}

/// When `index` could be at its goal. It may arrive much later, after making way there for others.
fn first_reaches_goal(solution: &Solution, index: usize) -> f64 {
    let robot = &solution.problem.robots[index];
    let route = &solution.routes()[index];
    let near = route.moves.iter().find_map(|step| {
        let away = step.curve.to().distance(route.end);
        (away < PASSING * robot.parked_radius).then(|| step.t1 + away / robot.speed())
    });
    near.unwrap_or(route.arrival)
}
