//! A path as stretches, each of which a robot enters only once its leaders have left it.
//!
//! A stretch goes on for as long as all that it overlaps has been passed, in the plan, by the time
//! that the robot enters it. Every wait is then for an earlier event of the plan, so no robot that
//! is on time is held up, and no robots wait for each other.

use std::ops::Range;

use super::overlaps::{Overlap, Route};
use crate::budget::Budget;
use crate::error::Result;

/// The shortest stretch in radii, unless a piece ends first or a deadlock needs less. Where two
/// robots graze, the rule above alone would make ever shorter ones.
const LEAST_RADII: f64 = 0.125;

/// A part of a path, and what must happen before the robot enters it.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub begin: f64,
    pub end: f64,
    /// One for each leader, the last to be met in the plan first.
    pub conditions: Vec<Condition>,
}

/// That a `robot`, by its index in the plan, `passes` a distance. The plan has it do so at `time`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Condition {
    pub robot: usize,
    pub passes: f64,
    pub time: f64,
}

/// The stretches that cover the overlaps of `route`, in order.
pub(super) fn divide(route: &Route, budget: &Budget) -> Result<Vec<Stretch>> {
    let mut stretches = Vec::new();
    let mut covered = 0.0;
    while let Some(begin) = next_overlap(route, covered) {
        budget.check()?;
        let piece = &route.pieces[piece_at(route, begin)];
        // A robot may wait at the end of a piece for another to graze it.
        let least = (begin + LEAST_RADII * piece.radius).min(piece.end);
        covered = clear_until(route, begin, piece.time_of(begin)).max(least);
        stretches.push(Stretch::new(route, begin, covered));
    }
    Ok(stretches)
}

impl Stretch {
    /// The stretch of `route` between two distances.
    pub fn new(route: &Route, begin: f64, end: f64) -> Self {
        let mut conditions = Vec::new();
        for index in pieces_between(route, begin, end) {
            let piece = &route.pieces[index];
            let entered = piece.part(0.0, piece.fraction_of(end));
            let overlaps = route.overlaps[index].iter();
            for whole in overlaps.filter(|overlap| overlap.begin < end && overlap.end > begin) {
                let overlap = if whole.end <= end {
                    Some(*whole)
                } else {
                    Overlap::between(&entered, whole.leader, route.paths.tolerance)
                };
                conditions.extend(overlap.map(|Overlap { leader, passes, .. }| Condition {
                    robot: leader.robot,
                    passes,
                    time: leader.time_of(passes),
                }));
            }
        }
        conditions.sort_by(|a, b| a.robot.cmp(&b.robot).then(b.passes.total_cmp(&a.passes)));
        conditions.dedup_by_key(|condition| condition.robot);
        conditions.sort_by(|a, b| b.time.total_cmp(&a.time));
        conditions.shrink_to_fit();
        Self {
            begin,
            end,
            conditions,
        }
    }
}

/// The index of the piece on which the robot leaves `distance`.
pub(super) fn piece_at(route: &Route, distance: f64) -> usize {
    route.pieces.partition_point(|piece| piece.end <= distance)
}

fn pieces_between(route: &Route, begin: f64, end: f64) -> Range<usize> {
    piece_at(route, begin)..route.pieces.partition_point(|piece| piece.begin < end)
}

/// The first distance from `covered` on at which the robot overlaps a leader.
fn next_overlap(route: &Route, covered: f64) -> Option<f64> {
    let ahead = &route.overlaps[piece_at(route, covered)..];
    ahead.iter().find_map(|overlaps| {
        let open = overlaps.iter().filter(|overlap| overlap.end > covered);
        open.map(|overlap| overlap.begin.max(covered))
            .filter(|&begin| route.pieces.last().is_some_and(|last| begin < last.end))
            .reduce(f64::min)
    })
}

/// How far the path from `begin` on is clear of leaders at `time`, up to the longest stretch.
fn clear_until(route: &Route, begin: f64, time: f64) -> f64 {
    let mut end = begin + route.paths.longest;
    for index in pieces_between(route, begin, end) {
        for overlap in &route.overlaps[index] {
            let leader = overlap.leader;
            if overlap.begin >= end || leader.time_of(overlap.passes) <= time {
                continue;
            }
            let still_to_run = leader.part(leader.motion.fraction_at(time), 1.0);
            let own = &route.pieces[index];
            if let Some(rest) = Overlap::between(own, &still_to_run, route.paths.tolerance) {
                end = end.min(rest.begin);
            }
        }
    }
    route.pieces.last().map_or(end, |last| end.min(last.end))
}
