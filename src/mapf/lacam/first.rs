//! The first solution. The search over configurations and the repair of colliding paths fail on different problems, so
//! they take turns of growing length. Turns are counted in work and not in time, so that the result repeats.

use rustc_hash::FxHashSet;

use super::distances::Distances;
use super::lns::Repair;
use super::network::Agent;
use super::search::{Search, Status};
use crate::mapf::{Found, Problem, Solution};
use crate::{Budget, Error, Result};

/// The most work, a few seconds' worth, that goes into a shorter plan for bodies when there is a plan already.
const SHORTENING_WORK: u64 = 20_000_000;

/// This many configurations count as one iteration: they take about as long as one agent takes to plan again.
const RUN: u64 = 16;

/// Agent `i` sets out for goal `i`, and `trips` are their distances.
/// An iteration is a run of configurations, or one agent or group that plans again.
pub(super) fn find(
    problem: &Problem,
    trips: &[i64],
    distances: &mut Distances,
    iterations: u64,
    budget: &Budget,
) -> Result<Found> {
    let agents: Vec<Agent> = (0..trips.len() as Agent).collect();
    let mut race = Race {
        problem,
        search: Search::new(
            problem.starts(),
            &agents,
            problem.is_labeled(),
            distances,
            budget.rng(0),
        ),
        repair: None,
        passable: FxHashSet::default(),
        pair_iterations: 0,
        memory: budget.memory_limit().saturating_sub(distances.bytes()),
        iterations,
        distances,
        budget,
    };
    match race.run(trips) {
        Ok(solution) => Ok(Found {
            iterations: race.used(),
            ..Found::new(solution)
        }),
        Err(Error::GaveUp(reason)) => Err(Error::GaveUp(
            reason + &race.what_stuck().unwrap_or_default(),
        )),
        Err(error) => Err(error),
    }
}

struct Race<'r, 'a> {
    problem: &'r Problem,
    distances: &'r mut Distances<'a>,
    search: Search,
    repair: Option<Repair<'a>>,
    /// Pairs that are known to have a solution when they are alone.
    passable: FxHashSet<[Agent; 2]>,
    pair_iterations: u64,
    /// What the searches may take between them.
    memory: usize,
    iterations: u64,
    budget: &'r Budget,
}

impl Race<'_, '_> {
    fn run(&mut self, trips: &[i64]) -> Result<Solution> {
        let network = self.distances.network;
        let longest = trips.iter().max().map_or(0, |&trip| trip as u64)
            / u64::from(self.distances.metric.stride);
        // PIBT suits points, and then repair is seldom needed. Among bodies it is the other way round.
        let mut configurations = if network.has_bodies() {
            4 * longest + 200
        } else {
            10 * longest + 5000
        };
        configurations = configurations
            .min((self.memory / 2 / Search::node_bytes(trips.len())) as u64)
            .max(1);
        let mut work = (100 * network.action_count() as u64).min(2_000_000);
        loop {
            self.budget.report("searching", 0, 0)?;
            if let Some(solution) = self.search(configurations)? {
                return if network.has_bodies() {
                    self.shorten(solution, trips, 4 * work)
                } else {
                    Ok(solution)
                };
            }
            if let Some(solution) = self.repair(work, u64::MAX)? {
                return Ok(solution);
            }
            self.isolate_pair(configurations.max(work / 64))?;
            if self.left() == 0 {
                return Err(Error::GaveUp("the iteration limit was reached".into()));
            }
            work = work.saturating_add(work / 2);
            configurations = configurations.max(work / (4 * trips.len() as u64 + 8));
        }
    }

    fn used(&self) -> u64 {
        (self.search.iterations + self.pair_iterations).div_ceil(RUN)
            + self.repair.as_ref().map_or(0, |repair| repair.iterations)
    }

    fn left(&self) -> u64 {
        self.iterations.saturating_sub(self.used())
    }

    fn free_memory(&self) -> usize {
        self.memory
            .saturating_sub(self.repair.as_ref().map_or(0, Repair::bytes))
    }

    fn search(&mut self, configurations: u64) -> Result<Option<Solution>> {
        match self.search.run(
            self.distances,
            configurations.min(self.left().saturating_mul(RUN)),
            self.free_memory(),
            self.budget,
        )? {
            Status::Exhausted if self.search.solution().is_none() => Err(Error::NoSolution(
                "every arrangement that the agents can reach was tried".into(),
            )),
            Status::OutOfMemory => Err(Error::GaveUp("the memory limit was reached".into())),
            _ => Ok(self.search.solution()),
        }
    }

    /// Repairs until `patience` work brings no progress, or until the repair has done `most` work in all.
    fn repair(&mut self, patience: u64, most: u64) -> Result<Option<Solution>> {
        let (mut left, memory) = (
            self.left(),
            (self.memory / 2).min(self.memory.saturating_sub(self.search.bytes)),
        );
        if left == 0 || Repair::base_bytes(self.distances.network) > memory {
            return Ok(None);
        }
        self.distances.reveal_all(self.budget)?;
        let new = || {
            Repair::new(
                self.problem.starts(),
                self.problem.is_labeled(),
                self.distances,
                self.budget.rng(1),
            )
        };
        let repair = self.repair.get_or_insert_with(new);
        let (mut fewest, mut progressed) = (repair.faults(), repair.work());
        while repair.work() < progressed.saturating_add(patience).min(most)
            && left > 0
            && repair.bytes() <= memory
        {
            left -= 1;
            if let Some(solution) = repair.advance(self.distances, self.budget)? {
                return Ok(Some(solution));
            }
            if repair.faults() < fewest {
                (fewest, progressed) = (repair.faults(), repair.work());
            }
        }
        Ok(None)
    }

    /// PIBT shoves bodies about, often to twice the length that repair needs. So repair gets a last, bounded turn.
    fn shorten(&mut self, solution: Solution, trips: &[i64], patience: u64) -> Result<Solution> {
        let cost = |distances: &Distances, solution: &Solution| {
            solution
                .paths()
                .iter()
                .map(|path| distances.cost(path))
                .sum::<u64>()
        };
        let to_beat = cost(self.distances, &solution);
        if to_beat <= trips.iter().sum::<i64>() as u64 * 17 / 16 {
            return Ok(solution);
        }
        match self.repair(patience, SHORTENING_WORK) {
            Ok(Some(repaired)) if cost(self.distances, &repaired) < to_beat => Ok(repaired),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(solution),
        }
    }

    /// Searches for the pair that troubles the repair most, as if it were alone. If it has no solution, none exists.
    fn isolate_pair(&mut self, configurations: u64) -> Result<()> {
        let (problem, worst) = (
            self.problem,
            self.repair.as_ref().and_then(Repair::worst_incident),
        );
        let pair = worst
            .map(|incident| incident.agents)
            .filter(|pair| !self.passable.contains(pair));
        let Some(pair) = pair.filter(|_| problem.is_labeled() && problem.starts().len() > 2) else {
            return Ok(());
        };
        let starts = pair.map(|agent| problem.starts()[agent as usize]);
        let mut search = Search::new(&starts, &pair, true, self.distances, self.budget.rng(0));
        let memory = self.free_memory().saturating_sub(self.search.bytes);
        let status = search.run(
            self.distances,
            configurations.min(self.left().saturating_mul(RUN)),
            memory,
            self.budget,
        )?;
        self.pair_iterations += search.iterations;
        if search.solution().is_some() {
            self.passable.insert(pair);
        } else if status == Status::Exhausted {
            let [a, b] = pair.map(|agent| problem.agent_name(agent as usize));
            return Err(Error::NoSolution(format!(
                "{a} and {b} cannot both reach their goals, even if they are alone"
            )));
        }
        Ok(())
    }

    fn what_stuck(&self) -> Option<String> {
        let incident = self.repair.as_ref()?.worst_incident()?;
        let [a, b] = incident
            .agents
            .map(|agent| self.problem.agent_name(agent as usize));
        Some(format!(
            "; {a} and {b} kept blocking each other at {}",
            self.problem.vertex_name(incident.vertex)
        ))
    }
}
