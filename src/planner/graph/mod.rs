//! Plans a scene with a graph solver: roadmap, graph paths, and back to smooth motion in the plane.
//!
//! If the solver fails, the roadmap is made finer where it is tight. Each try is counted in iterations and not in
//! time, so the result repeats, and the work ends without a deadline too. No solution on a roadmap proves nothing
//! about the plane, so every failure is a giving up.

mod smooth;

use super::{Options, schedule};
use crate::lower_bound::AssignedPath;
use crate::motion::Statistics;
use crate::roadmap::Roadmap;
use crate::shortest_path::TangentGraph;
use crate::{Budget, Error, Point, Result, Scene, Trajectory, mapf};

/// The level of each roadmap to try, and the solver's effort on it.
const TRIES: [(u32, u64); 7] = [(0, 1), (1, 2), (2, 2), (1, 10), (0, 10), (3, 2), (2, 10)];
/// Paths on the coarsest roadmap that are this many times the lower bound show that it is too coarse for the crowd.
const WINDING: f64 = 3.0;
/// What one robot's step takes as a move, and while it is smoothed.
const STEP_BYTES: usize = 400;

/// Each robot's trajectory. Only LaCAM* gives the robots of an unlabeled scene other goals than their `assigned`.
pub(super) fn solve(
    scene: &Scene,
    graph: &TangentGraph,
    assigned: &[AssignedPath],
    solver: mapf::Solver,
    options: &Options,
    statistics: &mut Statistics,
    stuck: &mut Vec<usize>,
) -> Result<Vec<Trajectory>> {
    let mut stage = Stage {
        scene,
        graph,
        assigned,
        solver,
        options,
        statistics,
        tries: 0,
        stuck,
    };
    let mut robots = stage.first_success()?;
    if !options.sequential {
        statistics.timed("smoothing", |_| {
            smooth::smooth(
                scene,
                graph,
                &mut robots,
                &options.budget.half_of_the_time(),
            )
        })?;
    }
    Ok(robots)
}

struct Stage<'a> {
    scene: &'a Scene,
    graph: &'a TangentGraph,
    assigned: &'a [AssignedPath],
    solver: mapf::Solver,
    options: &'a Options,
    statistics: &'a mut Statistics,
    tries: u64,
    /// The robots that found no route on the last roadmap where that was tested.
    stuck: &'a mut Vec<usize>,
}

impl Stage<'_> {
    fn first_success(&mut self) -> Result<Vec<Trajectory>> {
        let (budget, mut hopeless, mut cause) = (&self.options.budget, Vec::new(), String::new());
        for (level, effort) in TRIES {
            if hopeless.contains(&level) {
                continue;
            }
            match self.attempt(level, effort, budget) {
                Ok(robots) if self.tries == 1 => return self.unless_finer_is_shorter(robots),
                Err(Error::NoSolution(_)) => hopeless.push(level),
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
        let detail = if self.stuck.is_empty() && !cause.is_empty() {
            format!(" ({cause})")
        } else {
            String::new()
        };
        Err(Error::GaveUp(format!(
            "{} found no plan, even on finer roadmaps{detail}",
            self.solver
        )))
    }

    fn unless_finer_is_shorter(&mut self, coarse: Vec<Trajectory>) -> Result<Vec<Trajectory>> {
        let length = |robots: &[Trajectory]| robots.iter().map(Trajectory::length).sum::<f64>();
        if length(&coarse)
            <= WINDING
                * self
                    .assigned
                    .iter()
                    .map(|trip| trip.path.length())
                    .sum::<f64>()
        {
            return Ok(coarse);
        }
        match self.attempt(
            TRIES[1].0,
            TRIES[1].1,
            &self.options.budget.half_of_the_time(),
        ) {
            Ok(finer) if length(&finer) < length(&coarse) => Ok(finer),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(coarse),
        }
    }

    /// The solver's paths on one roadmap, as motion.
    fn attempt(&mut self, level: u32, effort: u64, budget: &Budget) -> Result<Vec<Trajectory>> {
        budget.check()?;
        let (scene, graph, assigned) = (self.scene, self.graph, self.assigned);
        let iterations = budget.iterations().unwrap_or(effort * self.iterations());
        let allowance = budget
            .clone()
            .with_iterations(iterations)
            .with_seed(budget.seed().wrapping_add(self.tries));
        self.tries += 1;

        let trouble: Vec<Point> = self
            .stuck
            .iter()
            .flat_map(|&robot| ends(&assigned[robot]))
            .collect();
        let roadmap = self.statistics.timed("roadmap", |_| {
            Roadmap::graded(scene, graph, level, &trouble, budget)
        });
        // The scene is valid, however large its roadmap would be.
        let roadmap = roadmap.map_err(|error| match error {
            Error::Invalid(input) => Error::GaveUp(input.cause),
            other => other,
        })?;
        let problem = self
            .statistics
            .timed("conflicts", |_| roadmap.problem(budget))?;
        let labeled = problem.with_assigned_goals(
            assigned
                .iter()
                .map(|trip| roadmap.goals()[trip.goal])
                .collect(),
        );
        let problem = if self.solver == mapf::Solver::Lacam {
            &problem
        } else {
            &labeled
        };
        let outcome = self.statistics.timed("graph search", |_| {
            mapf::first_solution(problem, self.solver, &allowance)
        });
        if outcome.is_err()
            && self.tries <= 2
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
        if !self.options.sequential {
            return Ok(robots);
        }
        let sequence = self.statistics.timed("smoothing", |_| {
            smooth::one_at_a_time(scene, graph, &robots, budget)
        })?;
        Ok(schedule::one_at_a_time(scene, &sequence))
    }

    /// The iterations in one unit of effort.
    fn iterations(&self) -> u64 {
        match self.solver {
            mapf::Solver::Lacam => 2_000 + 10 * self.assigned.len() as u64,
            mapf::Solver::Carp => 20,
            mapf::Solver::Drrt => 100,
            _ => 2_000,
        }
    }
}

fn ends(trip: &AssignedPath) -> [Point; 2] {
    [trip.path.from(), trip.path.to()]
}
