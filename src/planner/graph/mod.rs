//! Plans a scene with a graph solver: a roadmap, paths on it, and those paths as motion.
//!
//! If the solver fails, the roadmap is made finer where it is tight. Each try is counted in
//! iterations and not in time, so the result repeats, and the work ends without a deadline too. No
//! solution on a roadmap proves nothing about the plane, so every failure is a giving up.

mod sequential;

use super::options::Options;
use super::schedule::Scheduler;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::lower_bound::{AssignedPath, total_length};
use crate::mapf;
use crate::motion::{Statistics, Trajectory};
use crate::roadmap::Roadmap;
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;

/// The level of each roadmap to try, and the solver's effort on it: first briefly on each of three
/// levels, and then at length.
const TRIES: [(u32, u64); 7] = [(0, 1), (1, 2), (2, 2), (1, 10), (0, 10), (3, 2), (2, 10)];
/// Paths on the coarsest roadmap that are this many times the lower bound show that it is too
/// coarse for the crowd.
const WINDING: f64 = 3.0;
/// What one robot's step takes as a move, and while it is improved.
const STEP_BYTES: usize = 400;

/// A graph solver on ever finer roadmaps of one scene.
pub(super) struct RoadmapPlanner<'a> {
    pub scene: &'a Scene,
    pub scheduler: Scheduler<'a>,
    pub graph: &'a TangentGraph,
    /// Only LaCAM* gives the robots of an unlabeled scene other goals than these.
    pub assigned: &'a [AssignedPath],
    pub solver: mapf::Solver,
    pub options: &'a Options,
    /// Each level makes every try four times as long, with other seeds.
    pub persistence: u32,
    pub statistics: &'a mut Statistics,
    /// The robots that found no route on the last roadmap where that was tested.
    pub stuck: &'a mut Vec<usize>,
}

impl RoadmapPlanner<'_> {
    /// Each robot's trajectory. They move in lockstep along the roadmap, or one at a time.
    pub fn solve(&mut self) -> Result<Vec<Trajectory>> {
        let budget = &self.options.budget;
        let mut hopeless_levels = Vec::new();
        let mut cause = String::new();
        for (index, (level, _)) in TRIES.into_iter().enumerate() {
            if hopeless_levels.contains(&level) {
                continue;
            }
            match self.attempt(index, budget) {
                Ok(robots) if index == 0 => return self.unless_finer_is_shorter(robots),
                Err(Error::NoSolution(_)) => hopeless_levels.push(level),
                Err(Error::GaveUp(why)) => cause = why,
                other => return other,
            }
            match budget.check() {
                // Until robots have been found stuck, the solver's own words say the most.
                Err(Error::GaveUp(_)) if self.stuck.is_empty() && !cause.is_empty() => {
                    return Err(Error::GaveUp(cause));
                }
                other => other?,
            }
        }
        let mut message = format!("{} found no plan, even on finer roadmaps", self.solver);
        if self.stuck.is_empty() && !cause.is_empty() {
            message += &format!(" ({cause})");
        }
        Err(Error::GaveUp(message))
    }

    fn unless_finer_is_shorter(&mut self, coarse: Vec<Trajectory>) -> Result<Vec<Trajectory>> {
        let length = |robots: &[Trajectory]| robots.iter().map(Trajectory::length).sum::<f64>();
        if length(&coarse) <= WINDING * total_length(self.assigned) {
            return Ok(coarse);
        }
        match self.attempt(1, &self.options.budget.half_of_the_time()) {
            Ok(finer) if length(&finer) < length(&coarse) => Ok(finer),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(coarse),
        }
    }

    /// The solver's paths in the try with this `index`, as motion.
    fn attempt(&mut self, index: usize, budget: &Budget) -> Result<Vec<Trajectory>> {
        budget.check()?;
        let (level, effort) = TRIES[index];
        let roadmap = self.roadmap(level, budget)?;
        let problem = self
            .statistics
            .timed("conflicts", |_| roadmap.problem(budget))?;
        let goals = self.assigned.iter().map(|own| roadmap.goals()[own.goal]);
        let labeled = problem.with_assigned_goals(goals.collect());
        let problem = if self.solver == mapf::Solver::Lacam {
            &problem
        } else {
            &labeled
        };

        let usual_iterations = (effort * self.unit_of_effort()) << (2 * self.persistence.min(12));
        let stream = self.persistence as usize * TRIES.len() + index;
        let allowance = budget
            .clone()
            .with_iterations(budget.iterations().unwrap_or(usual_iterations))
            .with_seed(budget.seed().wrapping_add(stream as u64));
        let outcome = self.statistics.timed("graph search", |_| {
            mapf::first_solution(problem, self.solver, &allowance)
        });
        // The next roadmaps are finest round the robots that are stuck on the first two.
        if outcome.is_err()
            && index < 2
            && let Ok(stuck) = self
                .statistics
                .timed("graph search", |_| mapf::stuck_agents(&labeled, budget))
        {
            *self.stuck = stuck;
        }
        let solution = outcome?;
        self.stuck.clear();
        if solution.sum_of_costs() > budget.memory_limit() / STEP_BYTES {
            return Err(Error::GaveUp(
                "the paths on the roadmap exceed the memory limit".into(),
            ));
        }
        let robots = roadmap.trajectories(&solution)?;
        // Robots in lockstep may follow each other with no slack at all.
        if !self.options.sequential && self.scheduler.slack == 0.0 {
            return self.scheduler.within_limits(robots, budget);
        }
        let sequence = self.statistics.timed("taking turns", |_| {
            sequential::one_at_a_time(self.scene, self.graph, &robots, budget)
        });
        match sequence {
            Ok(sequence) if self.options.sequential => Ok(self.scheduler.one_at_a_time(&sequence)),
            Ok(sequence) => self.scheduler.together(&sequence, budget),
            Err(Error::GaveUp(_)) if !self.options.sequential => {
                self.scheduler.within_limits(robots, budget)
            }
            Err(error) => Err(error),
        }
    }

    fn roadmap(&mut self, level: u32, budget: &Budget) -> Result<Roadmap> {
        let paths = self.stuck.iter().map(|&robot| &self.assigned[robot].path);
        let trouble: Vec<Point> = paths.flat_map(|path| [path.from(), path.to()]).collect();
        let roadmap = self.statistics.timed("roadmap", |_| {
            Roadmap::graded(self.scene, self.graph, level, &trouble, budget)
        });
        // The scene is valid, however large its roadmap would be.
        roadmap.map_err(|error| match error {
            Error::Invalid(input) => Error::GaveUp(input.cause),
            other => other,
        })
    }

    /// The iterations that take about as long for each solver.
    fn unit_of_effort(&self) -> u64 {
        match self.solver {
            mapf::Solver::Lacam => 2_000 + 10 * self.assigned.len() as u64,
            mapf::Solver::Carp => 20,
            mapf::Solver::Drrt => 100,
            _ => 2_000,
        }
    }
}
