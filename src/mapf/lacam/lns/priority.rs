//! Prioritised planning from scratch, the shortest paths first, or for the makespan the longest. It
//! is not complete. But where there is room it wastes far fewer steps than PIBT, because later
//! agents go round those that have parked, and do not push them off their goals.

use std::cmp::Reverse;

use super::path_table::{FOREVER, PathTable};
use super::task::Task;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;
use crate::mapf::lacam::quota::Quota;
use crate::mapf::objective::Objective;
use crate::mapf::solution::Solution;

/// The budget's random stream for breaking ties between paths.
const STREAM: u64 = 2;

/// The planning may take this fraction of the quota, however few agents it has planned.
const FREE_FRACTION: f64 = 0.1;

/// No limit on a path, with room to add to it.
const ANY_STEP: u32 = FOREVER / 2;

/// A solution that costs less than `to_beat`, unless too many agents find their way shut, or time
/// looks like running out. `table` must be empty.
pub(super) fn plan(
    mut table: impl PathTable,
    tasks: &[Task],
    to_beat: usize,
    distances: &Distances,
    quota: &Quota,
) -> Option<Solution> {
    let mut rng = quota.budget.rng(STREAM);
    let mut unplanned: Vec<Agent> = (0..tasks.len() as Agent).collect();
    unplanned.sort_by_key(|&agent| Reverse(tasks[agent as usize].distance));
    if quota.objective == Objective::Makespan {
        // Those that have the least time to spare go first.
        unplanned.reverse();
    }
    let mut paths = vec![Vec::new(); tasks.len()];
    let lower_bound: usize = tasks.iter().map(|task| task.distance as usize).sum();
    let mut delay_left = to_beat.checked_sub(lower_bound + 1)?;
    // Agents can displace each other in a circle, so there is a limit. Empirical.
    let mut displacements_left = tasks.len() / 2 + 16;
    while let Some(agent) = unplanned.pop() {
        let fraction_planned = 1.0 - unplanned.len() as f64 / tasks.len() as f64;
        if quota.budget.check().is_err() || quota.spent() > fraction_planned.max(FREE_FRACTION) {
            return None;
        }
        let task = tasks[agent as usize];
        let path = match table.find_path(task, ANY_STEP, distances, &mut rng) {
            Some(path) => path,
            None => {
                // The agent goes straight through, and those in its way plan again.
                let path = task.shortest_path(distances);
                let displaced = table.colliding_agents(&path);
                displacements_left = displacements_left.checked_sub(displaced.len())?;
                for other in displaced {
                    let old = std::mem::take(&mut paths[other as usize]);
                    delay_left += tasks[other as usize].delay(&old) as usize;
                    table.remove(other, &old);
                    unplanned.push(other);
                }
                path
            }
        };
        delay_left = delay_left.checked_sub(task.delay(&path) as usize)?;
        table.add(agent, &path);
        paths[agent as usize] = path;
    }
    Some(Solution::new(paths))
}
