//! Prioritised planning from scratch, the shortest trips first. Where there is room it wastes far fewer steps than
//! PIBT, because later agents go round those that have parked instead of pushing them off their goals.

use super::timetable::{FOREVER, Timetable, Trip};
use crate::mapf::Solution;
use crate::mapf::lacam::allowance::Allowance;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;

/// A solution that costs less than `to_beat`, unless too many agents find their way shut or time looks like running
/// out. `timetable` must be empty.
pub(super) fn plan(
    mut timetable: impl Timetable,
    trips: &[Trip],
    to_beat: usize,
    distances: &Distances,
    allowance: &Allowance,
) -> Option<Solution> {
    let mut rng = allowance.budget.rng(2);
    let mut waiting: Vec<Agent> = (0..trips.len() as Agent).collect();
    waiting.sort_by_key(|&agent| std::cmp::Reverse(trips[agent as usize].distance));
    let mut paths = vec![Vec::new(); trips.len()];
    let mut spare = to_beat.checked_sub(
        trips
            .iter()
            .map(|trip| trip.distance as usize)
            .sum::<usize>()
            + 1,
    )?;
    let mut evictions_left = trips.len() / 2 + 16;
    while let Some(agent) = waiting.pop() {
        let (spent, done) = (
            allowance.spent(),
            1.0 - waiting.len() as f64 / trips.len() as f64,
        );
        if allowance.budget.check().is_err() || spent > done.max(0.1) {
            return None;
        }
        let trip = trips[agent as usize];
        let path = timetable
            .route(trip, FOREVER / 2, distances, &mut rng)
            .or_else(|| {
                // The agent goes straight through, and those in its way plan again.
                let (path, mut evicted) = (trip.direct_path(distances), Vec::new());
                timetable.collisions(&path, |other| evicted.push(other));
                evicted.sort_unstable();
                evicted.dedup();
                evictions_left = evictions_left.checked_sub(evicted.len())?;
                for other in evicted {
                    let old = std::mem::take(&mut paths[other as usize]);
                    spare += old.len() - 1 - trips[other as usize].distance as usize;
                    timetable.remove(other, &old);
                    waiting.push(other);
                }
                Some(path)
            })?;
        spare = spare.checked_sub(path.len() - 1 - trip.distance as usize)?;
        timetable.add(agent, &path);
        paths[agent as usize] = path;
    }
    Some(Solution::new(paths))
}
