//! Runs the solver that was asked for, or for `auto` one after another until there is a plan.

use std::time::Instant;

use rayon::prelude::*;

use super::graph::RoadmapPlanner;
use super::options::{Objective, Options, Solver};
use super::standalone::{self, Preference};
use super::variants::{LONG, best_timed};
use super::{geometric, spacetime};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::lower_bound::{AssignedPath, CheapestAssignment, quickest_assignment, total_length};
use crate::motion::{Plan, Statistics, Trajectory};
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};
use crate::traffic::gates;
use crate::{mapf, verify};

/// For the flowtime, unlabeled robots begin with the least sum of squared lengths, which keeps them
/// out of each other's way. No trip may be over this many times the least longest one.
const FLOWTIME_STRETCH: f64 = 1.5;

pub(super) struct Portfolio<'a> {
    pub scene: &'a Scene,
    pub graph: &'a TangentGraph,
    pub options: &'a Options,
    pub cheapest: &'a CheapestAssignment<'a>,
    /// Whether the scene is unlabeled and separated.
    pub has_guarantee: bool,
    pub objective: Objective,
    pub improve_until: Option<Instant>,
    pub statistics: Statistics,
    /// The robots for which the last solver that gave up found no way, if it can tell.
    pub stuck: Vec<usize>,
}

impl Portfolio<'_> {
    /// A verified plan.
    pub fn plan(&mut self) -> Result<Plan> {
        match self.options.solver {
            Solver::Auto | Solver::SpaceTime => self.while_there_is_time(),
            solver => self.by(solver, 0, &self.options.budget),
        }
    }

    /// Tries ever harder until the deadline. Without one the work must end, so it tries once.
    fn while_there_is_time(&mut self) -> Result<Plan> {
        let budget = &self.options.budget;
        let mut persistence = 0;
        loop {
            let outcome = match self.options.solver {
                Solver::Auto => self.by_each_in_turn(persistence),
                solver => self.by(solver, persistence, budget),
            };
            let has_time = budget.time_left().is_some() && budget.check().is_ok();
            if !(has_time && matches!(outcome, Err(Error::GaveUp(_)))) {
                return outcome;
            }
            persistence += 1;
        }
    }

    /// The first plan of the solvers that suit the objective, best first.
    fn by_each_in_turn(&mut self, persistence: u32) -> Result<Plan> {
        let lacam = Solver::Graph(mapf::Solver::Lacam);
        let mut solvers = match self.objective {
            Objective::Length => vec![
                Solver::Standalone,
                Solver::Geometric,
                Solver::SpaceTime,
                lacam,
            ],
            _ => vec![
                Solver::SpaceTime,
                Solver::Standalone,
                Solver::Geometric,
                lacam,
            ],
        };
        solvers.retain(|&solver| match solver {
            // These two would only do the same again.
            Solver::Standalone => self.has_guarantee && persistence == 0,
            Solver::Geometric => persistence == 0,
            Solver::SpaceTime => !self.options.sequential,
            _ => true,
        });
        solvers.pop();
        let budget = &self.options.budget;
        for solver in solvers {
            match self.by(solver, persistence, budget) {
                Ok(plan) if solver == Solver::Geometric => {
                    return self.unless_shorter_in_space_and_time(plan);
                }
                // Even with no time left, the last solver says where the trouble is.
                Err(Error::GaveUp(_)) => {}
                outcome => return outcome,
            }
        }
        self.by(lacam, persistence, budget)
    }

    /// The geometric planner sends robots on long ways round where others must make room. Robots
    /// that move together then often do better, even on length.
    fn unless_shorter_in_space_and_time(&mut self, plan: Plan) -> Result<Plan> {
        let is_long = plan.total_length > LONG * total_length(self.cheapest.paths());
        if !is_long || self.objective != Objective::Length || self.options.sequential {
            return Ok(plan);
        }
        match self.by(Solver::SpaceTime, 0, &self.options.budget) {
            Ok(other) if other.total_length < plan.total_length => Ok(other),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(plan),
        }
    }

    /// The plan of one solver, improved for the objective and verified.
    fn by(&mut self, solver: Solver, persistence: u32, budget: &Budget) -> Result<Plan> {
        // A solver that may fail leaves time for the next.
        let is_one_of_several = self.options.solver == Solver::Auto;
        let share = if is_one_of_several {
            budget.half_of_the_time()
        } else {
            budget.clone()
        };
        let robots = match solver {
            Solver::Auto | Solver::SpaceTime => {
                let robots = self.in_space_and_time(persistence, &share)?;
                return self.verified(solver, robots);
            }
            Solver::Standalone => self.by_standalone_goals()?,
            Solver::Geometric => self.by_geometry(&share)?,
            Solver::Graph(solver) => self.on_roadmaps(solver, persistence)?,
        };
        // The first two make short paths, but lockstep paths on a roadmap are neither short nor
        // quick.
        let is_worth_improving = self.objective != Objective::Length
            || self.improve_until.is_some()
            || matches!(solver, Solver::Graph(_));
        let plan = self.verified(solver, robots)?;
        if self.options.sequential || !is_worth_improving {
            return Ok(plan);
        }
        match self
            .improved(&plan.robots)
            .and_then(|robots| self.verified(solver, robots))
        {
            Err(Error::GaveUp(_)) => Ok(plan),
            outcome => outcome,
        }
    }

    fn task<'a>(&'a self, assigned: &'a [AssignedPath]) -> Result<spacetime::Task<'a>> {
        let budget = &self.options.budget;
        // Told of the deadline, the planner begins no stage that it could not finish.
        let deadline = budget
            .time_left()
            .and_then(|left| Instant::now().checked_add(left));
        Ok(spacetime::Task {
            scene: self.scene,
            space: self.graph.space(),
            assigned,
            bounds: self.cheapest.bounds()?,
            objective: self.objective,
            until: self
                .improve_until
                .map(|until| until.min(deadline.unwrap_or(until))),
            budget,
        })
    }

    /// The search for a first plan keeps to `share`.
    fn in_space_and_time(&mut self, persistence: u32, share: &Budget) -> Result<Vec<Trajectory>> {
        let mut statistics = std::mem::take(&mut self.statistics);
        let outcome = statistics.timed("space and time", |_| {
            let assigned = self.first_assignment(share)?;
            self.task(&assigned)?.solve(persistence, share)
        });
        self.statistics = statistics;
        outcome.map_err(|failure| {
            if !failure.robots.is_empty() {
                self.stuck = failure.robots;
            }
            failure.error
        })
    }

    /// The goals with which the planner in space and time begins.
    fn first_assignment(&self, budget: &Budget) -> Result<Vec<AssignedPath>> {
        let shortest = self.cheapest.paths();
        if self.objective == Objective::Makespan {
            return quickest_assignment(self.cheapest, 1.0);
        }
        let is_for_flowtime = self.objective == Objective::Flowtime;
        if is_for_flowtime
            && spacetime::is_congested(self.scene, self.graph.space(), shortest, budget)?
        {
            return quickest_assignment(self.cheapest, FLOWTIME_STRETCH);
        }
        Ok(shortest.to_vec())
    }

    fn improved(&mut self, robots: &[Trajectory]) -> Result<Vec<Trajectory>> {
        let mut statistics = std::mem::take(&mut self.statistics);
        let outcome = statistics.timed("improvement", |_| {
            let assigned: Vec<_> = robots
                .par_iter()
                .map(|robot| self.shortest_path_of(robot))
                .collect::<Result<_>>()?;
            self.task(&assigned)?.improve(robots)
        });
        self.statistics = statistics;
        outcome
    }

    /// The shortest path between the ends of `robot`, which may have another than its assigned
    /// goal.
    fn shortest_path_of(&self, robot: &Trajectory) -> Result<AssignedPath> {
        let assigned = &self.cheapest.paths()[robot.start];
        if assigned.goal == robot.goal {
            return Ok(assigned.clone());
        }
        let start = Terminal::new(self.scene.starts()[robot.start]);
        let nobody = Crowd::at(self.scene.contact(), &[]);
        let goal = self.scene.goals()[robot.goal];
        let path = self
            .graph
            .route(&start, goal, &nobody, f64::INFINITY, &self.options.budget)?;
        // A gap that is within the tolerance of two radii may count as open in one search only.
        let path = path.ok_or_else(|| Error::GaveUp("a path is too tight to find again".into()))?;
        Ok(AssignedPath {
            goal: robot.goal,
            path,
        })
    }

    fn by_standalone_goals(&mut self) -> Result<Vec<Trajectory>> {
        let scene = self.scene;
        let budget = &self.options.budget;
        let assigned = self.cheapest.paths();
        let matching = self
            .cheapest
            .matching()
            .expect("a scene with the guarantee is unlabeled");
        let solve = |variant, statistics: &mut Statistics| {
            let preference = Preference::variant(variant, assigned.len(), budget);
            standalone::solve(
                scene,
                matching.clone(),
                preference,
                statistics,
                budget,
                |_| (),
            )
        };
        best_timed(
            scene,
            assigned,
            self.options,
            &mut self.statistics,
            "standalone goals",
            solve,
        )
    }

    fn by_geometry(&mut self, budget: &Budget) -> Result<Vec<Trajectory>> {
        let assigned = self.cheapest.paths();
        let solve = |variant, _: &mut _| {
            geometric::solve(self.scene, self.graph, assigned, variant, budget)
        };
        best_timed(
            self.scene,
            assigned,
            self.options,
            &mut self.statistics,
            "geometric planning",
            solve,
        )
    }

    fn on_roadmaps(&mut self, solver: mapf::Solver, persistence: u32) -> Result<Vec<Trajectory>> {
        let mut planner = RoadmapPlanner {
            scene: self.scene,
            graph: self.graph,
            assigned: self.cheapest.paths(),
            solver,
            options: self.options,
            persistence,
            statistics: &mut self.statistics,
            stuck: &mut self.stuck,
        };
        planner.solve()
    }

    fn verified(&mut self, solver: Solver, robots: Vec<Trajectory>) -> Result<Plan> {
        let mut plan = Plan::new(solver.name(), robots);
        // A plan that is in hand at the deadline is still checked and returned.
        let budget = self.options.budget.for_finishing();
        if self.options.gates {
            self.statistics.timed("gates", |_| {
                gates::add(self.scene, &mut plan.robots, &budget)
            })?;
        }
        match self.statistics.timed("verification", |_| {
            verify::first_fault(self.scene, &plan, &budget)
        })? {
            Some(fault) => Err(Error::GaveUp(format!(
                "the plan of `{solver}` failed verification: {fault}"
            ))),
            None => Ok(plan),
        }
    }
}
