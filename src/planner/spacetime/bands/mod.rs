//! Improves all routes at once, as elastic bands in space and time.
//!
//! Planning one robot at a time cannot make a whole queue close up, or ten robots each give way by
//! a hand's breadth. Here every route is a chain of knots at common ticks, and all knots move
//! together by gradient descent with momentum. Springs hold each step to the speed limit and keep
//! it off walls and other robots, and a pull on each band's end brings its arrival forward. The
//! pull fades to nothing, as in a penalty method, so the springs end up all but slack.
//!
//! The routes keep who passes whom on which side, and which way each goes round the walls. They may
//! overlap at first, and are pushed apart. Nothing is guaranteed: bands can jam, so the caller
//! tests the result.
//!
//! Elastic bands are from Quinlan and Khatib, "Elastic Bands: Connecting Path Planning and Control"
//! (1993). The constraint between two robots over a whole step is that of Bento, Derbinsky,
//! Alonso-Mora and Yedidia, "A Message-Passing Algorithm for Multi-Agent Trajectory Planning"
//! (2013).

mod chains;
mod step;
mod walls;

use std::sync::Arc;

use chains::Chains;
use walls::WallGrid;

use super::agent::Robot;
use super::problem::Problem;
use super::route::Route;
use crate::budget::Budget;
use crate::error::Result;
use crate::planner::options::Objective;

/// The ticks of the two passes, in beats. A disturbance travels one knot in about three iterations,
/// so the coarse pass moves the bands far, and the fine one fits them closely round corners.
const COARSE_TICK: f64 = 2.5;
const FINE_TICK: f64 = 1.25;
/// The share by which robots are larger here, so that what is left of an overlap is harmless.
const MARGIN: f64 = 0.015;
/// The iterations between two lists of contacts.
const ROUND: usize = 12;
/// The work of one iteration for each knot, in traffic of the usual density.
const WORK_PER_KNOT: f64 = 3.5;
/// What a knot takes with its contacts, and twice that again to leave memory for the rest.
const KNOT_BYTES: f64 = 350.0;
/// A stronger pull gains no more, since bands then stretch through each other and jam.
const COARSE_PULL: Pull = Pull {
    first: 0.05,
    last: 0.01,
};
const FINE_PULL: Pull = Pull {
    first: 0.015,
    last: 0.001,
};
/// The stiffness of the springs that straighten slack bands, beside the pull.
const SMOOTHING: f64 = 0.1;
/// While bands are pulled, a parked robot stays where it is up to this overlap, in radii.
const PARKED_OVERLAP: f64 = 0.15;
const MOST_RESTING_ROUNDS: usize = 50;
/// Bands at rest may exceed the speed limit by this share, by which the plan is then slowed down.
const SPEEDING_AT_REST: f64 = 0.004;
/// The share of a step's speeding by which it is lengthened in each round of rest.
const DILATION_RATE: f64 = 0.2;
/// For the makespan, the weights on the pull of the last robot and of one that is far ahead of it,
/// and the share of the makespan over which the weight falls by a factor e.
const LATEST_WEIGHT: f64 = 6.0;
const EARLY_WEIGHT: f64 = 0.05;
const LATENESS_SCALE: f64 = 0.05;

/// The pull at the beginning and the end of a pass, as the share by which it stretches a lone band.
#[derive(Clone, Copy)]
struct Pull {
    first: f64,
    last: f64,
}

/// The work of one round of both passes over `routes`; `None` if they need too much of `memory`,
/// or the robots have limits or docks, which bands know nothing of.
pub(super) fn work_per_round(
    problem: &Problem,
    routes: &[Arc<Route>],
    memory: usize,
) -> Option<f64> {
    if !problem.is_geometric() {
        return None;
    }
    let beat = shortest_beat(problem);
    let arrivals = routes.iter().map(|route| route.arrival / beat);
    let all_knots = arrivals.clone().fold(0.0, f64::max) * routes.len() as f64 / FINE_TICK;
    let moving_knots = arrivals.sum::<f64>() * (COARSE_TICK.recip() + FINE_TICK.recip());
    // Listing the contacts visits the parked robots too.
    let work = ROUND as f64 * WORK_PER_KNOT * moving_knots + 4.5 * all_knots;
    (all_knots * KNOT_BYTES <= memory as f64).then_some(work + 1.0)
}

/// No robot drives more than its own radius in this time.
fn shortest_beat(problem: &Problem) -> f64 {
    let beats = problem.robots.iter().map(Robot::beat);
    beats.fold(f64::INFINITY, f64::min)
}

pub(super) struct Bands<'a> {
    problem: &'a Problem<'a>,
    objective: Objective,
    walls: WallGrid,
    pub work: u64,
}

impl<'a> Bands<'a> {
    pub fn new(problem: &'a Problem<'a>, objective: Objective) -> Self {
        // From the middle of a step: half of a stretched stride, a radius, and the skin.
        let reach = (0.6 * COARSE_TICK + 1.0 + chains::SKIN) * problem.largest_radius();
        Self {
            problem,
            objective,
            walls: WallGrid::new(problem.widest_space(), reach),
            work: 0,
        }
    }

    /// The coarse pass, for some `rounds`. Returns routes that are fit only for
    /// [`refine`](Self::refine), and their deepest overlap in radii.
    pub fn shape(
        &mut self,
        routes: &[Arc<Route>],
        rounds: usize,
        budget: &Budget,
    ) -> Result<(Vec<Arc<Route>>, f64)> {
        let mut chains = self.chains(routes, COARSE_TICK);
        self.tighten(&mut chains, COARSE_PULL, rounds, rounds, budget)?;
        self.work += chains.work;
        let strain = chains.strain();
        Ok((
            chains.sketch(),
            strain.robots.max(strain.walls) / self.problem.widest_space().radius(),
        ))
    }

    /// The fine pass, for some `rounds`, and then as many as the bands need to come to rest. The
    /// routes obey the speed limit, and unless the bands have jammed they are clear of everything.
    pub fn refine(
        &mut self,
        routes: &[Arc<Route>],
        rounds: usize,
        budget: &Budget,
    ) -> Result<Vec<Arc<Route>>> {
        let mut chains = self.chains(routes, FINE_TICK);
        // Dropping a knot jolts its band, so that ends before the pull does.
        self.tighten(&mut chains, FINE_PULL, rounds, rounds * 4 / 5, budget)?;
        self.come_to_rest(&mut chains, budget)?;
        self.work += chains.work;
        Ok(chains.routes())
    }

    fn chains(&self, routes: &[Arc<Route>], tick: f64) -> Chains<'a> {
        Chains::new(
            self.problem,
            routes,
            tick * shortest_beat(self.problem),
            MARGIN,
        )
    }

    /// Pulls for some `rounds`, of which the first `shortening` may drop knots.
    fn tighten(
        &self,
        chains: &mut Chains,
        pull: Pull,
        rounds: usize,
        shortening: usize,
        budget: &Budget,
    ) -> Result<()> {
        let radius = self.problem.widest_space().radius();
        let mut weights = vec![1.0; self.problem.robots.len()];
        for round in 0..rounds {
            budget.report("tightening", round, rounds)?;
            let pull = pull.first * (pull.last / pull.first).powf(round as f64 / rounds as f64);
            chains.move_arrivals(pull, round < shortening);
            // The pull itself presses robots into parked ones, which is no reason for those to
            // leave.
            chains.unpark((PARKED_OVERLAP + 3.0 * pull) * radius);
            let arrivals = chains.arrivals();
            if self.objective == Objective::Makespan {
                weigh_late_robots(&mut weights, &arrivals);
            }
            let pulls: Vec<f64> = weights.iter().map(|weight| weight * pull).collect();
            self.run_round(chains, &pulls, SMOOTHING * pull, &arrivals);
        }
        Ok(())
    }

    /// Lets the springs relax with no pull. A band that stays stretched is caught between others,
    /// and only more time for that step frees it.
    fn come_to_rest(&self, chains: &mut Chains, budget: &Budget) -> Result<()> {
        let radius = self.problem.widest_space().radius();
        let pulls = vec![0.0; self.problem.robots.len()];
        for round in 0..MOST_RESTING_ROUNDS {
            budget.check()?;
            chains.move_arrivals(0.0, false);
            // The first rounds undo the overlaps that the pull has caused.
            if round >= 4 {
                chains.unpark(0.0);
            }
            self.run_round(chains, &pulls, 0.0, &chains.arrivals());
            // The margins make room for an overlap of twice the margin.
            let strain = chains.strain();
            if strain.speed < SPEEDING_AT_REST
                && strain.robots.max(strain.walls) < 1.7 * MARGIN * radius
            {
                break;
            }
            chains.dilate(DILATION_RATE);
        }
        Ok(())
    }

    fn run_round(&self, chains: &mut Chains, pulls: &[f64], smoothing: f64, arrivals: &[f64]) {
        // The slowest vibration of a band of n knots has a frequency near 1/2n for each iteration,
        // and twice that damps it critically.
        let mean_knots = arrivals.iter().sum::<f64>() / arrivals.len() as f64;
        let momentum = 1.0 - mean_knots.recip().min(0.1);
        chains.list_contacts(&self.walls);
        for _ in 0..ROUND {
            chains.descend(pulls, smoothing, momentum);
        }
    }
}

/// Moves `weights` towards the gradient of a soft maximum of the arrivals. They move slowly, since
/// an arrival takes many rounds to answer its pull.
fn weigh_late_robots(weights: &mut [f64], arrivals: &[f64]) {
    let latest = arrivals.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    for (weight, arrival) in weights.iter_mut().zip(arrivals) {
        let wanted =
            EARLY_WEIGHT + LATEST_WEIGHT * ((arrival / latest - 1.0) / LATENESS_SCALE).exp();
        *weight += 0.2 * (wanted - *weight);
    }
}
