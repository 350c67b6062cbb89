//! Lowers the sum of costs by large-neighbourhood search (MAPF-LNS; Li et al., IJCAI 2021) with simulated annealing.
//!
//! Attempts run in batches. All of a batch start from the same paths, each with a generator of its own, and their
//! results are merged in a fixed order: so the number of threads changes the speed and nothing else.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rayon::prelude::*;

use super::neighborhood::{Attempt, Choice, Route};
use super::timetable::Timetable;
use crate::budget::Rng;
use crate::mapf::Solution;
use crate::mapf::lacam::allowance::Allowance;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;

/// The kinds of neighbourhood, with their sizes. Each is tried in proportion to what it has lately gained for its work.
const KINDS: [(Choice, usize); 9] = [
    (Choice::Blockers, 1),
    (Choice::Blockers, 3),
    (Choice::Blockers, 8),
    (Choice::Tangle, 2),
    (Choice::Tangle, 4),
    (Choice::Tangle, 8),
    (Choice::Tangle, 16),
    (Choice::Bystanders, 4),
    (Choice::Bystanders, 8),
];

/// How much of a kind's record is left after each attempt.
const MEMORY: f64 = 0.9998;

/// A solution in the course of improvement.
pub(super) struct Annealer<'a, T> {
    distances: &'a Distances<'a>,
    /// One for each thread. The first is up to date, and the others lack `changes`.
    timetables: Vec<T>,
    changes: Vec<Change>,
    routes: Vec<Route>,
    cost: usize,
    unlabeled_makespan: Option<u32>,
    batch: usize,
    /// By kind: its recent gain and work.
    records: [(f64, f64); KINDS.len()],
}

/// A group with its old routes and its new ones.
struct Change {
    group: Vec<Agent>,
    old: Vec<Route>,
    new: Vec<Route>,
}

impl Change {
    fn gain(&self) -> i64 {
        self.old
            .iter()
            .zip(&self.new)
            .map(|(old, new)| i64::from(old.cost()) - i64::from(new.cost()))
            .sum()
    }
}

struct Trial {
    number: usize,
    kind: usize,
    work: u64,
    change: Option<Change>,
}

impl<'a, T: Timetable> Annealer<'a, T> {
    /// `timetable` must be empty. If any agent may take any goal, `unlabeled_makespan` is the makespan not to exceed.
    pub fn new(
        timetable: T,
        routes: Vec<Route>,
        unlabeled_makespan: Option<u32>,
        distances: &'a Distances<'a>,
    ) -> Self {
        Self {
            distances,
            timetables: vec![timetable],
            changes: Vec::new(),
            cost: routes.iter().map(|route| route.cost() as usize).sum(),
            unlabeled_makespan,
            // Few agents leave room for few changes that do not clash.
            batch: (routes.len() / 32).clamp(4, 64),
            routes,
            records: [(1.0, 1.0); KINDS.len()],
        }
    }

    /// The best solution seen until `allowance` is spent or the sum of costs is down to `bound`.
    pub fn run(mut self, workers: usize, bound: usize, allowance: &mut Allowance) -> Solution {
        // If time runs out here, no attempt follows.
        let routes = self
            .routes
            .iter()
            .zip(0..)
            .take_while(|_| allowance.budget.check().is_ok());
        routes.for_each(|(route, agent)| self.timetables[0].add(agent, &route.path));
        while self.timetables.len() < workers.min(self.batch) && allowance.budget.check().is_ok() {
            self.timetables.push(self.timetables[0].clone());
        }
        let (mut best, mut best_cost) = (self.routes.clone(), self.cost);
        let began = allowance.spent();
        while best_cost > bound && allowance.report("improving") {
            let progress = (allowance.spent() - began) / (1.0 - began);
            let temperature = self.heat() * (1.0 - progress);
            let count = allowance.iterations_left().min(self.batch as u64) as usize;
            for trial in self.try_batch(count, temperature, allowance) {
                let gain = trial
                    .change
                    .and_then(|change| self.merge(change))
                    .unwrap_or(0);
                self.records
                    .iter_mut()
                    .for_each(|(gain, work)| (*gain, *work) = (*gain * MEMORY, *work * MEMORY));
                let record = &mut self.records[trial.kind];
                *record = (record.0 + gain.max(0) as f64, record.1 + trial.work as f64);
            }
            allowance.iterations += count as u64;
            if self.cost < best_cost {
                best.clone_from(&self.routes);
                best_cost = self.cost;
            }
        }
        Solution::new(best.iter().map(|route| route.path.to_vec()).collect())
    }

    /// The mean loss that an attempt may make at the outset. It suits the delays, whose spread grows as their root.
    fn heat(&self) -> f64 {
        let delay = self
            .routes
            .iter()
            .map(|route| f64::from(route.delay()))
            .sum::<f64>()
            / self.routes.len() as f64;
        1.2 * delay.sqrt().min(delay)
    }

    fn try_batch(&mut self, count: usize, temperature: f64, allowance: &Allowance) -> Vec<Trial> {
        let (routes, distances, unlabeled_makespan) =
            (&self.routes, self.distances, self.unlabeled_makespan);
        let rates = self.records.map(|(gain, work)| (gain + 1.0) / (work + 1.0));
        let floor = rates.iter().sum::<f64>() / 100.0;
        let kinds = running_sums(rates.iter().map(|rate| rate + floor));
        // An unlabeled agent without delay may still have the wrong goal.
        let base = if unlabeled_makespan.is_some() {
            1.0
        } else {
            0.01
        };
        let seeds = running_sums(
            routes
                .iter()
                .map(|route| f64::from(route.delay()).sqrt() + base),
        );
        let (changes, next) = (std::mem::take(&mut self.changes), AtomicUsize::new(0));
        let work = |(worker, timetable): (usize, &mut T)| {
            for Change { group, old, new } in changes.iter().filter(|_| worker > 0) {
                group
                    .iter()
                    .zip(old)
                    .for_each(|(&agent, route)| timetable.remove(agent, &route.path));
                group
                    .iter()
                    .zip(new)
                    .for_each(|(&agent, route)| timetable.add(agent, &route.path));
            }
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let attempt = |number: usize| {
                let (budget, before) = (allowance.budget, timetable.work());
                let mut rng = budget.rng(1 << 32 | (allowance.iterations + number as u64));
                let (kind, seed) = (draw(&kinds, &mut rng), draw(&seeds, &mut rng) as Agent);
                let tolerance = (-temperature * (1.0 - rng.random::<f64>()).ln()) as u32;
                let mut attempt = Attempt {
                    timetable,
                    routes,
                    distances,
                    unlabeled_makespan,
                    budget,
                    rng,
                };
                let group = attempt.choose(seed, KINDS[kind].0, KINDS[kind].1);
                let change = attempt.replan(&group, tolerance).map(|new| Change {
                    old: group
                        .iter()
                        .map(|&agent| routes[agent as usize].clone())
                        .collect(),
                    group,
                    new,
                });
                Trial {
                    number,
                    kind,
                    work: timetable.work() - before + 50,
                    change,
                }
            };
            numbers
                .take_while(|&number| number < count && allowance.budget.check().is_ok())
                .map(attempt)
                .collect::<Vec<_>>()
        };
        if let [timetable] = &mut self.timetables[..] {
            return work((0, timetable));
        }
        let mut trials: Vec<Trial> = self
            .timetables
            .par_iter_mut()
            .enumerate()
            .flat_map_iter(work)
            .collect();
        trials.sort_unstable_by_key(|trial| trial.number);
        trials
    }

    /// Makes a change and returns its gain, unless an earlier one of the batch is in its way.
    fn merge(&mut self, change: Change) -> Option<i64> {
        let (Change { group, old, new }, timetable) = (&change, &mut self.timetables[0]);
        if group
            .iter()
            .zip(old)
            .any(|(&agent, old)| !Arc::ptr_eq(&old.path, &self.routes[agent as usize].path))
        {
            return None;
        }
        let mut is_clear = true;
        for route in new.iter().filter(|_| !self.changes.is_empty()) {
            timetable.collisions(&route.path, |other| is_clear &= group.contains(&other));
        }
        if !is_clear {
            return None;
        }
        group
            .iter()
            .zip(old)
            .for_each(|(&agent, route)| timetable.remove(agent, &route.path));
        for (&agent, route) in group.iter().zip(new) {
            timetable.add(agent, &route.path);
            self.routes[agent as usize] = route.clone();
        }
        let gain = change.gain();
        self.cost = (self.cost as i64 - gain) as usize;
        self.changes.push(change);
        Some(gain)
    }
}

fn running_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, weight| {
        *sum += weight;
        Some(*sum)
    };
    weights.scan(0.0, add).collect()
}

/// An index with a chance in proportion to its weight.
fn draw(running_sums: &[f64], rng: &mut Rng) -> usize {
    let point = rng.random::<f64>() * running_sums[running_sums.len() - 1];
    running_sums
        .partition_point(|&sum| sum <= point)
        .min(running_sums.len() - 1)
}
