//! The timing of legs for equal robots that can stop and start at once, in several rounds.

use super::precedence;
use super::sequence::Sequence;
use super::timetable::Timetable;
use super::timing::{Itinerary, Waiting};
use crate::budget::Budget;
use crate::error::Result;
use crate::motion::Trajectory;
use crate::scene::Scene;

const MOST_ROUNDS: usize = 16;
/// Rounds end after this many without gain.
const PATIENCE: usize = 3;
/// No round is begun after this much work, which is a fraction of a second.
const ENOUGH_WORK: usize = 2_000_000;
/// A makespan within this factor of the longest path is not worth another round.
const GOOD_ENOUGH: f64 = 1.05;

/// The trajectories when every leg goes as early as is safe.
///
/// Robots with far to go have priority, and so have those that were late in an earlier round.
pub(super) fn together(
    scene: &Scene,
    sequence: &Sequence,
    budget: &Budget,
) -> Result<Vec<Trajectory>> {
    let robots = scene.starts().len();
    let legs = sequence.moving_legs();
    let total_length = sequence.length();
    // Half of the contact rule's slack lets robots slide past each other. The rest is kept for the
    // rounding of times, which are at most the total length.
    let radius = scene.radius() - scene.tolerance() / 2.0 + 8.0 * f64::EPSILON * total_length;
    let itineraries: Vec<Itinerary> = legs
        .iter()
        .map(|leg| Itinerary::new(leg, scene.radius(), radius))
        .collect();
    let followers = precedence::followers(scene, &legs, budget)?;
    let mut urgency = vec![0.0; robots];
    for leg in &legs {
        urgency[leg.robot] += leg.path.length();
    }
    let longest = urgency.iter().copied().fold(0.0, f64::max);

    let mut waiting = Waiting::Late;
    let mut work = 0;
    let mut best_delays = Vec::new();
    let mut best_round = 0;
    let mut least_makespan = f64::INFINITY;
    for round in 0..MOST_ROUNDS {
        let mean_length = total_length / legs.len().max(1) as f64;
        let mut timetable = Timetable::new(scene, scene.radius(), mean_length);
        let mut delays = vec![Vec::new(); legs.len()];
        let order = precedence::order(&followers, |leg| urgency[legs[leg].robot]);
        for (done, leg) in order.into_iter().enumerate() {
            if done.is_multiple_of(16) {
                budget.report("scheduling", done, legs.len())?;
            }
            delays[leg] = itineraries[leg].earliest_delays(&mut timetable, waiting);
            itineraries[leg].reserve(&delays[leg], &mut timetable);
        }
        let makespan = timetable.arrivals().iter().copied().fold(0.0, f64::max);
        if makespan < least_makespan {
            best_delays = delays;
            best_round = round;
            least_makespan = makespan;
        }
        work += timetable.work();
        let has_stalled = round >= best_round + PATIENCE;
        if least_makespan <= GOOD_ENOUGH * longest || has_stalled || work > ENOUGH_WORK {
            break;
        }
        // The first two rounds differ only in the way of waiting, and the better way is kept.
        if round == 0 {
            waiting = Waiting::Early;
            continue;
        }
        if round == 1 && best_round == 0 {
            waiting = Waiting::Late;
        }
        let late = longest.midpoint(least_makespan);
        for (urgency, &arrival) in urgency.iter_mut().zip(timetable.arrivals()) {
            if arrival > late {
                *urgency += arrival - longest;
            }
        }
    }

    let mut moves = vec![Vec::new(); robots];
    for (itinerary, delays) in itineraries.iter().zip(&best_delays) {
        itinerary.write_moves(delays, scene.speed(), &mut moves[itinerary.robot]);
    }
    Ok(sequence.trajectories(moves))
}
