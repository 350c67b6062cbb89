//! Lowers the sum of costs by MAPF-LNS (Li, Chen, Harabor, Stuckey and Koenig, "Anytime Multi-Agent
//! Path Finding via Large Neighborhood Search"), with simulated annealing.
//!
//! The paths are a solution at all times, and the best one seen is returned. An iteration draws a
//! delayed agent and a kind of neighbourhood, and plans that group again (`neighborhood`). The
//! paper keeps only gains. Here a loss is kept too, with a chance that falls to nothing as the
//! quota runs out, which gets the search out of local minima.
//!
//! To lower the makespan, the search aims at one step less than it has. Some of its iterations then
//! *hurry* an agent that is later than that: it plans first and must be in time, though the sum of
//! costs may rise. No other agent may become late. When none is left, the aim moves on.
//!
//! Iterations run in batches. All of a batch start from the same paths, each with a generator of
//! its own, and their results are merged in a fixed order. So under a limit on iterations the
//! number of threads changes the speed and nothing else. Under a time limit alone, the temperature
//! follows the clock.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rayon::prelude::*;

use super::neighborhood::{Replanner, Rules, Selection};
use super::path_table::PathTable;
use super::task::Route;
use crate::budget::{Budget, Rng};
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;
use crate::mapf::lacam::quota::Quota;
use crate::mapf::objective::Objective;
use crate::mapf::solution::Solution;

/// The kinds of neighbourhood, with their sizes. Each is drawn in proportion to what it has lately
/// gained for its work (adaptive LNS).
const KINDS: [(Selection, usize); 9] = [
    (Selection::Blockers, 1),
    (Selection::Blockers, 3),
    (Selection::Blockers, 8),
    (Selection::MutualBlockers, 2),
    (Selection::MutualBlockers, 4),
    (Selection::MutualBlockers, 8),
    (Selection::MutualBlockers, 16),
    (Selection::Nearby, 4),
    (Selection::Nearby, 8),
];

/// What is left of a kind's record after each iteration, so that "lately" is about 5,000 of them.
const DECAY: f64 = 0.9998;

/// The work that an iteration is charged besides that on the table.
const WORK_PER_ITERATION: u64 = 50;

/// The temperature at the outset, for a mean delay of one step. Empirical.
const TEMPERATURE_SCALE: f64 = 1.2;

/// The chance that an iteration hurries a late agent, if there is one, and how many times the usual
/// loss it may then make, on top of a few steps. Empirical.
const HURRY_CHANCE: f64 = 0.5;
const HURRY_TOLERANCE: f64 = 2.0;
const HURRY_STEPS: u32 = 4;

/// Iteration `i` uses the budget's random stream with this bit set in `i`.
const STREAM_BIT: u64 = 1 << 32;

/// A solution in the course of improvement.
pub(super) struct Annealer<'a, T> {
    distances: &'a Distances<'a>,
    /// One for each thread. The first is up to date, and the others lack `unshared_changes`.
    tables: Vec<T>,
    unshared_changes: Vec<Change>,
    /// By agent.
    routes: Vec<Route>,
    sum_of_costs: usize,
    rules: Rules,
    batch_size: usize,
    records: [Record; KINDS.len()],
}

/// What one kind of neighbourhood has lately gained, and the work that it took.
#[derive(Clone, Copy)]
struct Record {
    gain: f64,
    work: f64,
}

/// A group with its old routes and its new ones.
struct Change {
    group: Vec<Agent>,
    old: Vec<Route>,
    new: Vec<Route>,
}

impl Change {
    /// How far it lowers the sum of costs.
    fn gain(&self) -> i64 {
        let cost = |routes: &[Route]| routes.iter().map(|r| i64::from(r.cost())).sum::<i64>();
        cost(&self.old) - cost(&self.new)
    }

    fn apply_to(&self, table: &mut impl PathTable) {
        for (&agent, route) in self.group.iter().zip(&self.old) {
            table.remove(agent, &route.path);
        }
        for (&agent, route) in self.group.iter().zip(&self.new) {
            table.add(agent, &route.path);
        }
    }
}

/// What one iteration found.
struct Proposal {
    /// Its place in the batch.
    index: usize,
    kind: usize,
    work: u64,
    change: Option<Change>,
}

impl<'a, T: PathTable> Annealer<'a, T> {
    /// `table` must be empty.
    pub fn new(table: T, routes: Vec<Route>, rules: Rules, distances: &'a Distances<'a>) -> Self {
        Self {
            distances,
            tables: vec![table],
            unshared_changes: Vec::new(),
            sum_of_costs: routes.iter().map(|route| route.cost() as usize).sum(),
            rules,
            // Few agents leave room for few changes that do not get in each other's way.
            batch_size: (routes.len() / 32).clamp(4, 64),
            routes,
            records: [Record {
                gain: 1.0,
                work: 1.0,
            }; KINDS.len()],
        }
    }

    /// The best solution seen until `quota` is spent or one meets its bounds.
    pub fn run(mut self, workers: usize, quota: &mut Quota) -> Solution {
        self.fill_tables(workers, quota.budget);
        let mut best_routes = self.routes.clone();
        let spent_before = quota.spent();
        while !quota.is_optimal() && quota.proceed() {
            if quota.objective == Objective::Makespan {
                self.rules.max_makespan = (self.makespan() - 1).max(quota.bounds.makespan) as u32;
            }
            let progress = (quota.spent() - spent_before) / (1.0 - spent_before);
            let temperature = self.full_temperature() * (1.0 - progress);
            let count = quota.iterations_left().min(self.batch_size as u64) as usize;
            for proposal in self.run_batch(count, temperature, quota) {
                let gain = proposal.change.and_then(|change| self.merge(change));
                self.update_records(proposal.kind, gain.unwrap_or(0), proposal.work);
            }
            quota.iterations += count as u64;
            let score = quota.objective.score(self.sum_of_costs, self.makespan());
            if score < quota.best_score {
                best_routes.clone_from(&self.routes);
                quota.best_score = score;
            }
        }
        Solution::new(best_routes.iter().map(|r| r.path.to_vec()).collect())
    }

    fn makespan(&self) -> usize {
        self.routes.iter().map(Route::cost).max().unwrap_or(0) as usize
    }

    /// If the budget ends here the tables stay unfinished, but then no iteration follows.
    fn fill_tables(&mut self, workers: usize, budget: &Budget) {
        for (route, agent) in self.routes.iter().zip(0..) {
            if budget.check().is_err() {
                return;
            }
            self.tables[0].add(agent, &route.path);
        }
        while self.tables.len() < workers.min(self.batch_size) && budget.check().is_ok() {
            self.tables.push(self.tables[0].clone());
        }
    }

    /// The temperature before cooling. It follows the spread of the delays, which grows as the root
    /// of their mean; below one step it follows the mean itself.
    fn full_temperature(&self) -> f64 {
        let delays = self.routes.iter().map(|route| f64::from(route.delay()));
        let mean_delay = delays.sum::<f64>() / self.routes.len() as f64;
        TEMPERATURE_SCALE * mean_delay.sqrt().min(mean_delay)
    }

    fn update_records(&mut self, kind: usize, gain: i64, work: u64) {
        for record in &mut self.records {
            record.gain *= DECAY;
            record.work *= DECAY;
        }
        self.records[kind].gain += gain.max(0) as f64;
        self.records[kind].work += work as f64;
    }

    fn kind_weights(&self) -> Roulette {
        let rates = self.records.map(|r| (r.gain + 1.0) / (r.work + 1.0));
        // Every kind keeps about a chance in a hundred, so that its record can recover.
        let least = rates.iter().sum::<f64>() / 100.0;
        Roulette::new(rates.iter().map(|rate| rate + least))
    }

    fn agent_weights(&self) -> Roulette {
        // An unlabeled agent without delay may still have the wrong goal.
        let least = if self.rules.swaps_goals { 1.0 } else { 0.01 };
        let delays = self.routes.iter().map(|route| f64::from(route.delay()));
        Roulette::new(delays.map(|delay| delay.sqrt() + least))
    }

    /// The proposals of `count` iterations, in order.
    fn run_batch(&mut self, count: usize, temperature: f64, quota: &Quota) -> Vec<Proposal> {
        let batch = Batch {
            kinds: self.kind_weights(),
            agents: self.agent_weights(),
            late_agents: (0..self.routes.len() as Agent)
                .filter(|&agent| self.routes[agent as usize].cost() > self.rules.max_makespan)
                .collect(),
            routes: &self.routes,
            distances: self.distances,
            rules: self.rules,
            temperature,
            quota,
        };
        let changes = std::mem::take(&mut self.unshared_changes);
        let next_index = AtomicUsize::new(0);
        let work = |(worker, table): (usize, &mut T)| {
            if worker > 0 {
                for change in &changes {
                    change.apply_to(table);
                }
            }
            let mut proposals = Vec::new();
            loop {
                let index = next_index.fetch_add(1, Ordering::Relaxed);
                if index >= count || quota.budget.check().is_err() {
                    return proposals;
                }
                proposals.push(batch.propose(index, table));
            }
        };
        if let [table] = &mut self.tables[..] {
            return work((0, table));
        }
        let workers = self.tables.par_iter_mut().enumerate();
        let mut proposals: Vec<Proposal> = workers.flat_map_iter(work).collect();
        proposals.sort_unstable_by_key(|proposal| proposal.index);
        proposals
    }

    /// Makes a change and returns its gain, unless an earlier one of the batch has replaced one of
    /// its old paths, or collides with one of its new ones.
    fn merge(&mut self, change: Change) -> Option<i64> {
        let table = &mut self.tables[0];
        for (&agent, old) in change.group.iter().zip(&change.old) {
            if !Arc::ptr_eq(&old.path, &self.routes[agent as usize].path) {
                return None;
            }
        }
        // These are the changes merged so far in this batch. If there are none, the table is still
        // the one that the new paths were planned round.
        if !self.unshared_changes.is_empty() {
            let mut collides = false;
            for route in &change.new {
                table.path_collisions(&route.path, |other| {
                    collides |= !change.group.contains(&other);
                });
            }
            if collides {
                return None;
            }
        }
        change.apply_to(table);
        for (&agent, route) in change.group.iter().zip(&change.new) {
            self.routes[agent as usize] = route.clone();
        }
        let gain = change.gain();
        self.sum_of_costs = (self.sum_of_costs as i64 - gain) as usize;
        self.unshared_changes.push(change);
        Some(gain)
    }
}

/// What the iterations of one batch share.
struct Batch<'b> {
    routes: &'b [Route],
    distances: &'b Distances<'b>,
    rules: Rules,
    kinds: Roulette,
    agents: Roulette,
    /// Those that are over the makespan that is aimed at.
    late_agents: Vec<Agent>,
    temperature: f64,
    quota: &'b Quota<'b>,
}

impl Batch<'_> {
    fn propose(&self, index: usize, table: &mut impl PathTable) -> Proposal {
        let budget = self.quota.budget;
        let work_before = table.work();
        let mut rng = budget.rng(STREAM_BIT | (self.quota.iterations + index as u64));
        let kind = self.kinds.draw(&mut rng);
        let mut delayed = self.agents.draw(&mut rng) as Agent;
        // Metropolis keeps a loss L if u < exp(-L / T) for a uniform u, that is if L < -T ln u.
        // Drawing u first turns the rule into a limit, by which the searches can prune.
        let mut tolerance = (-self.temperature * (1.0 - rng.random::<f64>()).ln()) as u32;
        let mut hurried = None;
        if !self.late_agents.is_empty() && rng.random_bool(HURRY_CHANCE) {
            delayed = self.late_agents[rng.random_range(0..self.late_agents.len())];
            hurried = Some(delayed);
            tolerance = HURRY_STEPS + (HURRY_TOLERANCE * f64::from(tolerance)) as u32;
        }
        let mut replanner = Replanner {
            table,
            routes: self.routes,
            distances: self.distances,
            rules: self.rules,
            hurried,
            budget,
            rng,
        };
        let (selection, size) = KINDS[kind];
        let group = replanner.select(delayed, selection, size);
        let change = replanner.replan(&group, tolerance).map(|new| {
            let old_route = |&agent: &Agent| self.routes[agent as usize].clone();
            let old = group.iter().map(old_route).collect();
            Change { group, old, new }
        });
        Proposal {
            index,
            kind,
            work: table.work() - work_before + WORK_PER_ITERATION,
            change,
        }
    }
}

/// Draws an index with a chance in proportion to its weight.
struct Roulette {
    running_sums: Vec<f64>,
}

impl Roulette {
    fn new(weights: impl Iterator<Item = f64>) -> Self {
        let mut running_sums: Vec<f64> = weights.collect();
        for index in 1..running_sums.len() {
            running_sums[index] += running_sums[index - 1];
        }
        Self { running_sums }
    }

    fn draw(&self, rng: &mut Rng) -> usize {
        let last = self.running_sums.len() - 1;
        let point = rng.random::<f64>() * self.running_sums[last];
        let index = self.running_sums.partition_point(|&sum| sum <= point);
        index.min(last)
    }
}
