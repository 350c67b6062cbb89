//! Makes any plan drivable, by stopping all robots whenever one begins or ends a move.
//!
//! Between two such moments every robot runs its part with the same profile: the first half
//! speeding up, and the second braking. That only changes the pace of the one clock that all go by,
//! so no new collision can arise. It is slow, and serves as a first plan to improve.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::{Curve, Point};
use crate::motion::{Driver, Move, Trajectory};
use crate::scene::Scene;

/// On an arc, these shares of the acceleration go along and across it. Their squares add up to 1.
const ALONG: f64 = 0.6;
const ACROSS: f64 = 0.8;

/// `robots` are in the order of the starts, and each of their moves has one speed.
pub(super) fn stop_and_go(
    scene: &Scene,
    robots: &[Trajectory],
    budget: &Budget,
) -> Result<Vec<Trajectory>> {
    let all_moves = robots.iter().flat_map(|robot| &robot.moves);
    let mut moments: Vec<f64> = all_moves.flat_map(|step| [step.t0, step.t1]).collect();
    moments.sort_unstable_by(f64::total_cmp);
    moments.dedup();
    let mut memory = budget.memory_limit() / 4;

    let mut headings: Vec<Option<Point>> = (0..robots.len())
        .map(|robot| scene.start_pose(robot).direction())
        .collect();
    let mut driven: Vec<Trajectory> = (robots.iter())
        .map(|robot| Trajectory::new(robot.start, robot.goal, Vec::new()))
        .collect();
    let mut now = 0.0;
    for slice in moments.windows(2) {
        budget.check()?;
        let parts: Vec<(usize, Curve)> = (robots.iter())
            .filter_map(|robot| Some((robot.start, part_between(robot, slice[0], slice[1])?)))
            .collect();
        let too_many = || Error::GaveUp("the stops of the plan exceed the memory limit".into());
        memory = (memory.checked_sub(2 * parts.len() * size_of::<Move>())).ok_or_else(too_many)?;
        let mut turning = 0f64;
        let mut half = 0f64;
        for (robot, part) in &parts {
            let driver = Driver::new(scene.model_of(*robot), scene.tolerance());
            let before = headings[*robot].replace(part.heading_at(1.0));
            turning = turning.max(
                driver
                    .model
                    .turning_time(before, Some(part.heading_at(0.0))),
            );
            half = half.max(least_half_time(&driver, part));
        }
        let times = [0.0, half, 2.0 * half].map(|time| now + turning + time);
        for (robot, part) in parts {
            let peak = part.length() / half;
            driven[robot].moves.extend([
                Move::new(times[0], times[1], part.part(0.0, 0.5)).with_speeds(0.0, peak),
                Move::new(times[1], times[2], part.part(0.5, 1.0)).with_speeds(peak, 0.0),
            ]);
        }
        now = times[2];
    }
    Ok(driven)
}

/// What `robot` runs between two moments, if it moves.
fn part_between(robot: &Trajectory, begin: f64, end: f64) -> Option<Curve> {
    let begun = robot.moves.partition_point(|step| step.t0 <= begin);
    let step = robot.moves.get(begun.checked_sub(1)?)?;
    let part = (step.t1 > begin).then(|| step.between(begin, end).curve)?;
    (part.from() != part.to()).then_some(part)
}

/// The least time for half of `curve`, from rest at constant acceleration.
fn least_half_time(driver: &Driver, curve: &Curve) -> f64 {
    let (top, share) = match *curve {
        Curve::Segment { .. } => (driver.model.speed, 1.0),
        Curve::Arc { from, center, .. } => {
            (driver.speed_on_arc(ACROSS * from.distance(center)), ALONG)
        }
    };
    let length = curve.length();
    let by_acceleration =
        (driver.model.acceleration).map(|limit| (length / (share * limit)).sqrt());
    by_acceleration.unwrap_or(0.0).max(length / top)
}
