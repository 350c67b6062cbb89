//! The least sum of the robots' times alone, from rest to rest.
//!
//! With a limit on acceleration, time is a concave function of length: one long trip and one short
//! one are quicker than two of middling length. So this is an assignment problem of its own.

use super::cost::PathCost;
use super::instance::Instance;
use super::matching::Matching;
use crate::error::Result;
use crate::geometry::{BoxTree, Point};
use crate::scene::RobotModel;

/// With more robots than this in a group, the bound is true but may be below the least sum. Among
/// walls, the exact assignment takes a search from each start to every goal.
const MOST_EXACT: usize = 5_000;

/// The least time for a path of `length`. A robot within `tolerance` of its goal need not move.
pub(super) fn trip_time(model: RobotModel, length: f64, tolerance: f64) -> f64 {
    if length <= tolerance {
        length / model.speed
    } else {
        model.least_time(length)
    }
}

/// A bound on the flowtime of robots of `model`, given the least sum of their `length`s.
pub(super) fn least_flowtime(instance: Instance, model: RobotModel, length: f64) -> Result<f64> {
    let Some(acceleration) = model.acceleration else {
        return Ok(length / model.speed);
    };
    let time = |length: f64| trip_time(model, length, instance.contact().tolerance);
    let ramps = model.speed * model.speed / acceleration;

    // The time lost in speeding up and braking grows with the length, until that is `ramps`. So
    // each robot loses at least what it would on its way to the nearest goal.
    let goals = BoxTree::of_points(instance.goals.iter().copied(), 16);
    let shortest_trip = |&start: &Point| {
        let nearest = goals.nearest(start, ramps, |goal| goal.0.distance(start));
        nearest.map_or(ramps, |(_, distance)| distance)
    };
    let trips: Vec<f64> = instance.starts.iter().map(shortest_trip).collect();
    let all_reach_top_speed = trips.iter().all(|&trip| trip == ramps);
    if all_reach_top_speed || trips.len() > MOST_EXACT {
        let lost = trips.iter().map(|&trip| time(trip) - trip / model.speed);
        return Ok(length / model.speed + lost.sum::<f64>());
    }
    let quickest = Matching::with_cost(instance, PathCost::Time { ramps })?;
    let times = (quickest.robots()).map(|robot| time(quickest.path(robot).length()));
    Ok(times.sum())
}
