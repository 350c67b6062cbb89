//! Improves a plan a few robots at a time: adaptive large-neighbourhood search.
//!
//! An attempt takes a delayed robot, and perhaps some that it meets, and plans them again among the
//! rest. The new routes are kept unless they cost more, so the plan is valid after every change.
//! Each kind of attempt gets a share of the work by what it has lately gained for its work.
//!
//! Attempts run in batches. All of a batch see the same plan, each has its own random numbers, and
//! they are merged in a fixed order. So the number of threads changes the speed and nothing else.
//!
//! See Li, Chen, Harabor, Stuckey and Koenig, "Anytime Multi-Agent Path Finding via Large
//! Neighborhood Search" (2021).

use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};

use super::cost::Cost;
use super::neighborhood::{Attempt, Neighborhood};
use super::problem::Problem;
use super::roadmap::Roadmap;
use super::solution::Solution;
use super::workers::Workers;
use crate::budget::Rng;
use crate::planner::options::Objective;

/// A kind's record fades by a factor e over this much of its own work.
const MEMORY: f64 = 1e7;
/// The least share of the work that a kind gets, beside the best one.
const EXPLORATION: f64 = 0.03;

/// A kind of attempt, with its recent gain in beats, its work and its number.
#[derive(Debug)]
struct Record {
    neighborhood: Neighborhood,
    gain: f64,
    work: f64,
    attempts: f64,
}

pub(super) struct Lns<'a> {
    roadmap: &'a Roadmap,
    workers: &'a Workers,
    objective: Objective,
    records: Vec<Record>,
    pub attempts: u64,
}

impl<'a> Lns<'a> {
    pub fn new(
        problem: &Problem,
        roadmap: &'a Roadmap,
        objective: Objective,
        workers: &'a Workers,
    ) -> Self {
        let applies = |kind: &Neighborhood| problem.has_teams() || !kind.trades;
        let untried = |neighborhood| Record {
            neighborhood,
            gain: 0.0,
            work: 0.0,
            attempts: 0.0,
        };
        Self {
            roadmap,
            workers,
            objective,
            records: Neighborhood::ALL
                .into_iter()
                .filter(applies)
                .map(untried)
                .collect(),
            attempts: 0,
        }
    }

    /// Runs one batch, and returns its work; `None` if no robot has anything to gain.
    pub fn run_batch(&mut self, solution: &mut Solution, rng: &mut Rng) -> Option<u64> {
        let problem = solution.problem;
        let cost = Cost::new(self.objective, solution);
        // The square root gives slightly delayed robots their turn, whose searches are cheap.
        let chances = (0..problem.robots.len()).map(|robot| cost.excess(solution, robot).sqrt());
        let by_delay = WeightedIndex::new(chances).ok()?;
        let by_promise = WeightedIndex::new(self.chances()).ok()?;
        // A larger batch keeps more threads busy, and loses more attempts to others of the batch.
        let size = (problem.robots.len() / 12).clamp(4, 64);
        let jobs: Vec<(usize, usize, u64)> = (0..size)
            .map(|_| (by_promise.sample(rng), by_delay.sample(rng), rng.random()))
            .collect();
        self.attempts += size as u64;
        let changes = self
            .workers
            .map(solution, &jobs, |&(kind, first, seed), view, searcher| {
                let mut attempt = Attempt {
                    solution,
                    roadmap: self.roadmap,
                    cost,
                    neighborhood: self.records[kind].neighborhood,
                    rng: Rng::seed_from_u64(seed),
                };
                attempt.run(first, view, searcher)
            });

        let mut changed = Vec::new();
        let mut total = problem.robots.len() as u64;
        for (&(kind, ..), (change, work)) in jobs.iter().zip(changes) {
            total += work;
            let gain = change.as_ref().map_or(0.0, |change| change.gain);
            self.records[kind].note(gain / problem.robots[0].beat(), work as f64);
            if let Some(change) = change {
                solution.set_routes_unless_outdated(change.routes, &mut changed);
            }
        }
        Some(total)
    }

    /// How likely each kind is to be picked: its share of the work, over the work of one attempt.
    fn chances(&self) -> impl Iterator<Item = f64> {
        let rate = |record: &Record| record.gain / (record.work + 1.0);
        let best = self
            .records
            .iter()
            .map(rate)
            .fold(f64::MIN_POSITIVE, f64::max);
        self.records.iter().map(move |record| {
            let share = (rate(record) / best).powi(2) + EXPLORATION;
            // An untried kind is taken to be as costly as a search usually is.
            share * (record.attempts + 1.0) / (record.work + 50_000.0)
        })
    }
}

impl Record {
    fn note(&mut self, gain: f64, work: f64) {
        let kept = MEMORY / (MEMORY + work);
        self.gain = self.gain * kept + gain;
        self.work = self.work * kept + work;
        self.attempts = self.attempts * kept + 1.0;
    }
}
