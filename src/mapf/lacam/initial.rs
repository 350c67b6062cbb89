//! The first solution, from two methods that fail on different problems: LaCAM*'s search over
//! configurations, and the repair of colliding paths. They take turns of growing length, and each
//! resumes where it stopped. Turns are counted in work and not in time, so the result repeats.
//!
//! Only LaCAM* is complete. After each round it also runs on the pair of agents that troubles the
//! repair most: if those two have no solution alone, the problem has none.
//!
//! If LaCAM*'s first turn fails for points, `packed` finishes its best configuration. That solution
//! is far longer than those of the two searches, so it is kept in reserve while they get some more
//! work.

use rustc_hash::FxHashSet;

use super::distances::Distances;
use super::lns::Repair;
use super::network::Agent;
use super::packed;
use super::search::{Lacam, Status};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::mapf::found::{Found, ratio};
use crate::mapf::problem::Problem;
use crate::mapf::solution::Solution;

/// This many configurations count as one iteration: they take about as long as one agent takes to
/// plan again.
const CONFIGURATIONS_PER_ITERATION: u64 = 16;

/// The repair's patience in its first turn: this much work for each action of the graph, up to a
/// limit. Empirical.
const PATIENCE_PER_ACTION: u64 = 100;
const MAX_FIRST_PATIENCE: u64 = 2_000_000;

/// The most work, a few seconds' worth, that goes into a shorter plan when there is one already.
const SHORTENING_WORK: u64 = 20_000_000;

/// With a solution in reserve, the searches stop when the repair has done this much work, which is
/// about two seconds' worth. But if the result is to be improved, they get half of the time at
/// least.
const WORK_WITH_RESERVE: u64 = 20_000_000;

/// The budget's random streams that the two methods use.
const LACAM_STREAM: u64 = 0;
const REPAIR_STREAM: u64 = 1;

/// A solution in which agent `i` sets out for goal `i`, from `start_distances[i]` away.
///
/// An iteration is a run of configurations, or one agent or group that the repair plans.
pub(super) fn find(
    problem: &Problem,
    start_distances: &[i64],
    distances: &mut Distances,
    stop_at_first: bool,
    budget: &Budget,
) -> Result<Found> {
    // The iteration limit is for the last phase that runs.
    let iteration_limit = match budget.iterations() {
        Some(limit) if stop_at_first => limit,
        _ => u64::MAX,
    };
    let may_use_time =
        !stop_at_first && budget.iterations().is_none() && budget.time_left().is_some();
    let rng = budget.rng(LACAM_STREAM);
    let mut portfolio = Portfolio {
        problem,
        start_distances,
        lacam: Lacam::for_all(problem.starts(), problem.is_labeled(), distances, rng),
        repair: None,
        reserve: None,
        first_half: may_use_time.then(|| budget.half_of_the_time()),
        solvable_pairs: FxHashSet::default(),
        pair_configurations: 0,
        memory: budget.memory_limit().saturating_sub(distances.bytes()),
        iteration_limit,
        distances,
        budget,
    };
    let result = match (portfolio.run(), portfolio.reserve.take()) {
        (Err(Error::GaveUp(_)), Some(reserve)) => Ok(reserve),
        (result, _) => result,
    };
    match result {
        Ok(solution) => Ok(Found {
            iterations: portfolio.iterations_used(),
            ..Found::new(solution)
        }),
        Err(Error::GaveUp(reason)) => {
            let detail = portfolio.describe_worst_collision().unwrap_or_default();
            Err(Error::GaveUp(reason + &detail))
        }
        Err(error) => Err(error),
    }
}

struct Portfolio<'p, 'a> {
    problem: &'p Problem,
    start_distances: &'p [i64],
    distances: &'p mut Distances<'a>,
    lacam: Lacam,
    /// Made on its first turn, since it needs the distance tables complete.
    repair: Option<Repair<'a>>,
    /// A long solution, for when the searches give up.
    reserve: Option<Solution>,
    /// The time that the searches may use even with a reserve.
    first_half: Option<Budget>,
    /// Pairs that are known to have a solution when they are alone.
    solvable_pairs: FxHashSet<[Agent; 2]>,
    /// The configurations that the searches for pairs have generated.
    pair_configurations: u64,
    /// The bytes that the two methods may take between them.
    memory: usize,
    iteration_limit: u64,
    budget: &'p Budget,
}

impl Portfolio<'_, '_> {
    fn run(&mut self) -> Result<Solution> {
        let network = self.distances.network;
        let agents = self.start_distances.len() as u64;
        let mut configurations = self.first_turn_configurations();
        let mut patience =
            (PATIENCE_PER_ACTION * network.action_count() as u64).min(MAX_FIRST_PATIENCE);
        let mut is_first_round = true;
        loop {
            self.report()?;
            if let Some(solution) = self.run_lacam(configurations)? {
                if network.has_bodies() {
                    return self.shorten(solution, 4 * patience);
                }
                return Ok(solution);
            }
            if is_first_round {
                self.make_reserve()?;
                is_first_round = false;
            }
            if let Some(solution) = self.run_repair(patience, u64::MAX)? {
                return Ok(solution);
            }
            // Without memory for a repair, its patience still measures how long this has gone on.
            let work = self.repair.as_ref().map_or(0, Repair::work).max(patience);
            if self.should_use_reserve(work) {
                return Err(Error::GaveUp("the searches have had their turns".into()));
            }
            self.check_worst_pair(configurations.max(patience / 64))?;
            if self.iterations_left() == 0 {
                return Err(Error::GaveUp("the iteration limit was reached".into()));
            }
            // Turns grow by half. LaCAM* keeps up, at 4 units of work an agent and configuration.
            patience = patience.saturating_add(patience / 2);
            configurations = configurations.max(patience / (4 * agents + 8));
        }
    }

    fn report(&self) -> Result<()> {
        let Some(reserve) = &self.reserve else {
            return self.budget.report("searching", 0, 0);
        };
        let lower_bound = self.start_distances.iter().sum::<i64>();
        let ratio = ratio(self.cost(reserve) as usize, lower_bound as usize);
        self.budget.report_ratio("searching", ratio)
    }

    fn make_reserve(&mut self) -> Result<()> {
        let network = self.distances.network;
        let is_suited = self.problem.is_labeled() && network.two_way && !network.has_bodies();
        if is_suited && self.iterations_left() > 0 {
            self.distances.complete(self.budget)?;
            let beginning = self.lacam.best_beginning(self.distances);
            let memory = self.memory.saturating_sub(self.lacam.bytes) / 2;
            self.reserve = packed::complete(&beginning, self.distances, memory, self.budget);
        }
        self.report()
    }

    fn should_use_reserve(&self, work: u64) -> bool {
        let has_time = self
            .first_half
            .as_ref()
            .is_some_and(|half| half.check().is_ok());
        self.reserve.is_some() && work >= WORK_WITH_RESERVE && !has_time
    }

    /// The length of LaCAM*'s first turn, which is enough for it on an easy problem.
    fn first_turn_configurations(&self) -> u64 {
        let longest = self.start_distances.iter().max().map_or(0, |&d| d as u64);
        let steps = longest / u64::from(self.distances.metric.mean_move);
        // PIBT suits points, and repair is seldom needed. Among bodies it is the other way round.
        // The numbers are empirical.
        let wanted = if self.distances.network.has_bodies() {
            4 * steps + 200
        } else {
            10 * steps + 5000
        };
        let affordable = self.memory / 2 / Lacam::node_bytes(self.start_distances.len());
        wanted.min(affordable as u64).max(1)
    }

    fn iterations_used(&self) -> u64 {
        let configurations = self.lacam.iterations + self.pair_configurations;
        let repairs = self.repair.as_ref().map_or(0, |repair| repair.iterations);
        configurations.div_ceil(CONFIGURATIONS_PER_ITERATION) + repairs
    }

    fn iterations_left(&self) -> u64 {
        self.iteration_limit.saturating_sub(self.iterations_used())
    }

    fn configurations_left(&self) -> u64 {
        self.iterations_left()
            .saturating_mul(CONFIGURATIONS_PER_ITERATION)
    }

    fn memory_beside_repair(&self) -> usize {
        let taken = self.repair.as_ref().map_or(0, Repair::bytes);
        self.memory.saturating_sub(taken)
    }

    fn run_lacam(&mut self, configurations: u64) -> Result<Option<Solution>> {
        let configurations = configurations.min(self.configurations_left());
        let memory = self.memory_beside_repair();
        let status = self
            .lacam
            .run(self.distances, configurations, memory, self.budget)?;
        match (status, self.lacam.solution()) {
            (Status::Exhausted, None) => Err(Error::NoSolution(
                "every arrangement that the agents can reach was tried".into(),
            )),
            (Status::OutOfMemory, _) => Err(Error::GaveUp("the memory limit was reached".into())),
            (_, solution) => Ok(solution),
        }
    }

    /// Repairs until `patience` work brings no new low in what is left to mend, or until the repair
    /// has done `work_limit` in all its turns.
    fn run_repair(&mut self, patience: u64, work_limit: u64) -> Result<Option<Solution>> {
        let iterations = self.iterations_left();
        let memory = (self.memory / 2).min(self.memory.saturating_sub(self.lacam.bytes));
        if iterations == 0 || Repair::base_bytes(self.distances.network) > memory {
            return Ok(None);
        }
        self.distances.complete(self.budget)?;
        let mut repair = self.repair.take().unwrap_or_else(|| {
            Repair::new(self.problem, self.distances, self.budget.rng(REPAIR_STREAM))
        });
        let mut least_remaining = repair.remaining();
        let mut work_at_progress = repair.work();
        let mut result = Ok(None);
        for _ in 0..iterations {
            let limit = work_at_progress.saturating_add(patience).min(work_limit);
            if repair.work() >= limit
                || repair.bytes() > memory
                || self.should_use_reserve(repair.work())
            {
                break;
            }
            result = repair.iterate(self.distances, self.budget);
            if !matches!(result, Ok(None)) {
                break;
            }
            if repair.remaining() < least_remaining {
                least_remaining = repair.remaining();
                work_at_progress = repair.work();
            }
        }
        self.repair = Some(repair);
        result
    }

    /// PIBT pushes bodies about, often to twice the length that repair needs. So repair gets a
    /// last, bounded turn, unless `solution` is within a sixteenth of the lower bound.
    fn shorten(&mut self, solution: Solution, patience: u64) -> Result<Solution> {
        let cost = self.cost(&solution);
        let lower_bound = self.start_distances.iter().sum::<i64>() as u64;
        if cost <= lower_bound * 17 / 16 {
            return Ok(solution);
        }
        // An error here is met again by the repair, at once.
        let ratio = ratio(cost as usize, lower_bound as usize);
        self.budget.report_ratio("shortening", ratio).ok();
        match self.run_repair(patience, SHORTENING_WORK) {
            Ok(Some(repaired)) if self.cost(&repaired) < cost => Ok(repaired),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(solution),
        }
    }

    fn cost(&self, solution: &Solution) -> u64 {
        let paths = solution.paths().iter();
        paths.map(|path| self.distances.path_cost(path)).sum()
    }

    /// Runs LaCAM* on the pair that troubles the repair most, without the other agents.
    ///
    /// # Errors
    /// [`Error::NoSolution`] if the pair has none.
    fn check_worst_pair(&mut self, configurations: u64) -> Result<()> {
        let problem = self.problem;
        // An unlabeled pair could take other goals, and two agents are the main search over again.
        if !problem.is_labeled() || problem.starts().len() <= 2 {
            return Ok(());
        }
        let Some(collision) = self.repair.as_ref().and_then(Repair::worst_collision) else {
            return Ok(());
        };
        let pair = collision.agents;
        if self.solvable_pairs.contains(&pair) {
            return Ok(());
        }
        let starts = pair.map(|agent| problem.starts()[agent as usize]);
        let rng = self.budget.rng(LACAM_STREAM);
        let mut lacam = Lacam::new(&starts, &pair, true, self.distances, rng);
        let configurations = configurations.min(self.configurations_left());
        let memory = self.memory_beside_repair().saturating_sub(self.lacam.bytes);
        let status = lacam.run(self.distances, configurations, memory, self.budget)?;
        self.pair_configurations += lacam.iterations;
        if lacam.solution().is_some() {
            self.solvable_pairs.insert(pair);
        } else if status == Status::Exhausted {
            let [a, b] = pair.map(|agent| problem.agent_name(agent as usize));
            return Err(Error::NoSolution(format!(
                "{a} and {b} cannot both reach their goals, even if they are alone"
            )));
        }
        Ok(())
    }

    fn describe_worst_collision(&self) -> Option<String> {
        let collision = self.repair.as_ref()?.worst_collision()?;
        let name = |agent: Agent| self.problem.agent_name(agent as usize);
        let [a, b] = collision.agents.map(name);
        let place = self.problem.vertex_name(collision.vertex);
        Some(format!("; {a} and {b} kept blocking each other at {place}"))
    }
}
