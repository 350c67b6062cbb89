//! The timing of legs for robots with limits: each leg has its quickest speed profile, and the only
//! choice is when it begins.

use super::precedence;
use super::sequence::{Leg, Sequence, drive};
use super::timetable::Timetable;
use crate::budget::Budget;
use crate::error::Result;
use crate::motion::{Move, Trajectory};
use crate::scene::Scene;
use crate::traffic::{Interval, Reservation, Sweep};

/// A leg begins this long after its way is clear, in the time for one radius.
const CLEARANCE_DELAY: f64 = 0.01;

/// Times the legs of the `plain` stand-in for the robots of `scene`, which keep `slack` radii more
/// from each other than they must. Robots with far to go have priority.
pub(super) fn together(
    plain: &Scene,
    scene: &Scene,
    slack: f64,
    sequence: &Sequence,
    budget: &Budget,
) -> Result<Vec<Trajectory>> {
    let legs = sequence.moving_legs();
    let followers = precedence::followers(plain, &legs, budget)?;
    let order = precedence::order(&followers, |leg| legs[leg].path.length());
    let radius_of = |bare: f64| bare * (1.0 + slack) + scene.margin();
    let mean_length = sequence.length() / legs.len().max(1) as f64;
    let mut timetable = Timetable::new(scene, radius_of(scene.radius()), mean_length);
    let mut moves: Vec<Vec<Move>> = vec![Vec::new(); scene.starts().len()];
    for (done, index) in order.into_iter().enumerate() {
        if done.is_multiple_of(16) {
            budget.report("scheduling", done, legs.len())?;
        }
        let leg = legs[index];
        let model = scene.model_of(leg.robot);
        let radius = radius_of(model.radius) - scene.tolerance() / 2.0;
        let own = &mut moves[leg.robot];
        let since = own.last().map_or(0.0, |last| last.t1);
        let soonest = drive(scene, leg, own, since);
        let gap = CLEARANCE_DELAY * radius / model.speed;
        let delay = least_delay(leg, &soonest, radius, gap, &mut timetable);
        for step in drive(scene, leg, own, since + delay) {
            for reservation in Reservation::of_move(step, radius) {
                timetable.add(leg.robot, radius, reservation);
            }
            own.push(step);
        }
    }
    Ok(sequence.trajectories(moves))
}

/// How much later `moves` must be to pass all others by the time `gap`, and to end for good.
fn least_delay(leg: &Leg, moves: &[Move], radius: f64, gap: f64, timetable: &mut Timetable) -> f64 {
    let mut reservations = Vec::new();
    for (index, &step) in moves.iter().enumerate() {
        reservations.extend(Reservation::of_move(step, radius));
        let next = moves.get(index + 1).map_or(f64::INFINITY, |next| next.t0);
        if next > step.t1 {
            reservations.push(Reservation {
                sweep: Sweep::standing(step.curve.to(), next - step.t1, radius),
                begin: step.t1,
            });
        }
    }
    let mut forbidden: Vec<Interval> = Vec::new();
    for own in &reservations {
        timetable.for_each_near(leg.robot, &own.sweep, own.begin, |other| {
            forbidden.extend((other.forbids(&own.sweep)).map(|times| times.shifted(-own.begin)));
        });
    }
    forbidden.sort_unstable_by(|a, b| a.begin.total_cmp(&b.begin));
    forbidden.iter().fold(0.0, |delay: f64, times| {
        if times.begin - gap < delay {
            delay.max(times.end + gap)
        } else {
            delay
        }
    })
}
