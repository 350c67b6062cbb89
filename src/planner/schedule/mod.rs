//! Times paths so that robots move together.
//!
//! The input is a list of legs that is valid when run one at a time. Waiting for all earlier legs is then
//! always safe, so each leg in turn can take its earliest safe timing, and none ends later than in line.

pub(crate) mod clash;
mod precedence;
mod timetable;
mod timing;

use timetable::Timetable;
use timing::{Itinerary, Waiting};

use crate::motion::{Move, Path, Trajectory};
use crate::scene::Scene;
use crate::{Budget, Result};

const MOST_ROUNDS: usize = 16;
/// Rounds end after this many without gain.
const PATIENCE: usize = 3;
/// No round is begun after this much work, which is a fraction of a second.
const ENOUGH_WORK: usize = 2_000_000;

/// One robot's path from where it stands to where it will stand next.
#[derive(Debug, Clone)]
pub(crate) struct Leg {
    pub robot: usize,
    pub path: Path,
}

/// Legs that solve a scene when they run one at a time, and the goal that each robot ends on.
#[derive(Debug, Clone)]
pub(crate) struct Sequence {
    pub legs: Vec<Leg>,
    pub goals: Vec<usize>,
}

impl Sequence {
    pub fn length(&self) -> f64 {
        self.legs.iter().map(|leg| leg.path.length()).sum()
    }

    fn trajectories(&self, moves: Vec<Vec<Move>>) -> Vec<Trajectory> {
        moves
            .into_iter()
            .enumerate()
            .map(|(start, moves)| Trajectory::new(start, self.goals[start], moves))
            .collect()
    }
}

/// The trajectories when the legs run one after another.
pub(crate) fn one_at_a_time(scene: &Scene, sequence: &Sequence) -> Vec<Trajectory> {
    let (mut moves, mut now) = (vec![Vec::new(); scene.starts().len()], 0.0);
    for leg in &sequence.legs {
        for &curve in leg.path.curves() {
            let step = Move::at_speed(now, scene.speed(), curve);
            moves[leg.robot].push(step);
            now = step.t1;
        }
    }
    sequence.trajectories(moves)
}

/// The trajectories when every leg goes as early as is safe.
///
/// Robots with far to go have priority, and so have those that were late in an earlier round.
pub(crate) fn together(
    scene: &Scene,
    sequence: &Sequence,
    budget: &Budget,
) -> Result<Vec<Trajectory>> {
    let robots = scene.starts().len();
    let legs: Vec<&Leg> = sequence
        .legs
        .iter()
        .filter(|leg| !leg.path.curves().is_empty())
        .collect();
    let itineraries: Vec<Itinerary> = legs
        .iter()
        .map(|leg| Itinerary::new(leg, scene.radius()))
        .collect();
    let followers = precedence::followers(scene, &legs, budget)?;
    let mut lengths = vec![0.0; robots];
    itineraries
        .iter()
        .for_each(|itinerary| lengths[itinerary.robot] += itinerary.length);
    let longest = lengths.iter().copied().fold(0.0, f64::max);

    let (mut urgency, mut work, mut waiting) = (lengths, 0, Waiting::Late);
    let (mut best, mut least_makespan, mut best_round) = (Vec::new(), f64::INFINITY, 0);
    for round in 0..MOST_ROUNDS {
        let mut timetable = Timetable::new(scene, &itineraries);
        let mut delays = vec![Vec::new(); legs.len()];
        for (done, leg) in precedence::order(&followers, |leg| urgency[legs[leg].robot])
            .into_iter()
            .enumerate()
        {
            if done.is_multiple_of(16) {
                budget.report("scheduling", done, legs.len())?;
            }
            delays[leg] = itineraries[leg].earliest_delays(&mut timetable, waiting);
            itineraries[leg].enter(&delays[leg], &mut timetable);
        }
        let makespan = timetable.arrivals().iter().copied().fold(0.0, f64::max);
        work += timetable.work();
        if makespan < least_makespan {
            (best, least_makespan, best_round) = (delays, makespan, round);
        }
        if least_makespan <= 1.05 * longest || round >= best_round + PATIENCE || work > ENOUGH_WORK
        {
            break;
        }
        // The first two rounds differ only in the way of waiting, and the better way is kept.
        if round == 0 || (round == 1 && best_round == 0) {
            waiting = if round == 0 {
                Waiting::Early
            } else {
                Waiting::Late
            };
        }
        if round == 0 {
            continue;
        }
        let wanted = longest.midpoint(least_makespan);
        for (urgency, arrival) in urgency
            .iter_mut()
            .zip(timetable.arrivals())
            .filter(|(_, arrival)| **arrival > wanted)
        {
            *urgency += arrival - longest;
        }
    }
    let mut moves = vec![Vec::new(); robots];
    for (itinerary, delays) in itineraries.iter().zip(&best) {
        itinerary.write_moves(delays, scene.speed(), &mut moves[itinerary.robot]);
    }
    Ok(sequence.trajectories(moves))
}
