//! The order in which robots get their first routes.

use rayon::prelude::*;

use super::problem::Problem;
use crate::geometry::Point;
use crate::planner::options::Objective;
use crate::shortest_path::Crowd;

/// The robots, the first to be planned first.
pub(super) fn order(problem: &Problem, objective: Objective) -> Vec<usize> {
    let mut order: Vec<usize> = (0..problem.robots.len()).collect();
    let length = |&robot: &usize| problem.assigned[robot].path.length();
    // Short trips first keep the sum of arrivals low, and long trips first the last arrival.
    order.sort_by(|a, b| length(a).total_cmp(&length(b)));
    if objective == Objective::Makespan {
        order.reverse();
    }
    // The assignment makes unlabeled trips much alike, so their lengths say little. Then the front
    // of a crowd goes first: robots that start in others' way, and end out of it.
    if problem.has_teams() {
        let starts = problem.assigned.iter().map(|own| own.path.from());
        let goals = problem.assigned.iter().map(|own| own.path.to());
        let over_start = paths_over(problem, &starts.collect::<Vec<_>>());
        let over_goal = paths_over(problem, &goals.collect::<Vec<_>>());
        order.sort_by_key(|&robot| over_goal[robot] - over_start[robot]);
    }
    order
}

/// For each robot, the number of shortest paths that cross its one of `places`, less the number of
/// `places` that its own path crosses.
fn paths_over(problem: &Problem, places: &[Point]) -> Vec<i64> {
    let crowd = Crowd::at(problem.widest_space().contact(), places);
    let passed: Vec<_> = problem
        .assigned
        .par_iter()
        .map(|own| crowd.along(&own.path))
        .collect();
    let mut counts = vec![0; places.len()];
    for (robot, passed) in passed.iter().enumerate() {
        counts[robot] -= passed.len() as i64;
        for &place in passed {
            counts[place] += 1;
        }
    }
    counts
}
