//! The solvers that find paths for equal robots first, and time them afterwards.

use rayon::prelude::*;

use super::geometric;
use super::graph::RoadmapPlanner;
use super::options::{Options, Solver};
use super::schedule::Scheduler;
use super::standalone::{self, Preference};
use super::variants::best_timed;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::lower_bound::{AssignedPath, CheapestAssignment};
use crate::motion::{Statistics, Trajectory};
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// A plain scene, prepared for the solvers `standalone`, `geometric` and those on graphs.
pub(super) struct PathPlanner<'a> {
    /// It has the plain scene, and the one whose robots drive the paths.
    pub scheduler: Scheduler<'a>,
    pub graph: &'a TangentGraph,
    pub cheapest: &'a CheapestAssignment<'a>,
    pub options: &'a Options,
}

impl PathPlanner<'_> {
    /// The trajectories of `solver`. One that may fail keeps to the budget `share`, and tells which
    /// robots are `stuck` if it can.
    pub fn solve(
        &self,
        solver: Solver,
        persistence: u32,
        share: &Budget,
        statistics: &mut Statistics,
        stuck: &mut Vec<usize>,
    ) -> Result<Vec<Trajectory>> {
        let scene = self.scheduler.plain;
        let assigned = self.cheapest.paths();
        match solver {
            Solver::Standalone => self.by_standalone_goals(statistics),
            Solver::Graph(solver) => {
                let mut planner = RoadmapPlanner {
                    scene,
                    scheduler: self.scheduler,
                    graph: self.graph,
                    assigned,
                    solver,
                    options: self.options,
                    persistence,
                    statistics,
                    stuck,
                };
                planner.solve()
            }
            _ => {
                let solve = |variant, _: &mut _| {
                    geometric::solve(scene, self.graph, assigned, variant, share)
                };
                let phase = "geometric planning";
                best_timed(
                    self.scheduler,
                    assigned,
                    self.options,
                    statistics,
                    phase,
                    solve,
                )
            }
        }
    }

    fn by_standalone_goals(&self, statistics: &mut Statistics) -> Result<Vec<Trajectory>> {
        let scene = self.scheduler.plain;
        let budget = &self.options.budget;
        let assigned = self.cheapest.paths();
        let matching = (self.cheapest.matching()).expect("a scene with the guarantee is unlabeled");
        let solve = |variant, statistics: &mut Statistics| {
            let preference = Preference::variant(variant, assigned.len(), budget);
            let matching = matching.clone();
            standalone::solve(scene, matching, preference, statistics, budget, |_| ())
        };
        let phase = "standalone goals";
        best_timed(
            self.scheduler,
            assigned,
            self.options,
            statistics,
            phase,
            solve,
        )
    }

    /// The shortest path between the ends of each of `robots`, which may have another than its
    /// assigned goal.
    pub fn shortest_paths(&self, robots: &[Trajectory]) -> Result<Vec<AssignedPath>> {
        let scene = self.scheduler.plain;
        let nobody = Crowd::at(scene.contact(), &[]);
        let shortest_path = |robot: &Trajectory| {
            let assigned = &self.cheapest.paths()[robot.start];
            if assigned.goal == robot.goal {
                return Ok(assigned.clone());
            }
            let start = Terminal::new(scene.starts()[robot.start]);
            let goal = scene.goals()[robot.goal];
            let budget = &self.options.budget;
            let path = (self.graph).route(&start, goal, &nobody, f64::INFINITY, budget)?;
            // A gap that is within the tolerance of two radii may count as open in one search only.
            let too_tight = || Error::GaveUp("a path is too tight to find again".into());
            Ok(AssignedPath {
                goal: robot.goal,
                path: path.ok_or_else(too_tight)?,
            })
        };
        robots.par_iter().map(shortest_path).collect()
    }
}
