//! One call of the planner: the lower bound, the solvers in turn, and the verifier.

use super::variants::{LONG, best_timed};
use super::{Options, Solver, graph};
use super::{blame, geometric};
use crate::lower_bound::{AssignedPath, CheapestAssignment, Matching, total_length};
use crate::motion::{Failure, Guarantee, Plan, Statistics, Trajectory};
use crate::planner::standalone::{self, Preference};
use crate::scene::Scene;
use crate::shortest_path::TangentGraph;
use crate::{Budget, Error, Result, mapf, verify};

/// A long geometric plan for at most this many robots is held against a brief search on roadmaps.
const SECOND_OPINION_ROBOTS: usize = 60;
const SECOND_OPINION_ITERATIONS: u64 = 300;

pub(super) struct Job<'a> {
    scene: &'a Scene,
    graph: &'a TangentGraph,
    options: &'a Options,
    statistics: Statistics,
    /// The robots for which the last solver that gave up found no way, if it can tell.
    stuck: Vec<usize>,
}

impl<'a> Job<'a> {
    pub fn new(scene: &'a Scene, graph: &'a TangentGraph, options: &'a Options) -> Self {
        Self {
            scene,
            graph,
            options,
            statistics: Statistics::default(),
            stuck: Vec::new(),
        }
    }

    pub fn run(mut self) -> Result<Plan, Failure> {
        let (scene, solver) = (self.scene, self.options.solver);
        let separation = self.statistics.timed("separation", |_| scene.separation());
        let phase = if scene.is_labeled() {
            "shortest paths"
        } else {
            "assignment"
        };
        let cheapest = self.statistics.timed(phase, |_| {
            CheapestAssignment::of(scene, self.graph, &self.options.budget).map_err(|error| {
                blame::unassignable(error, scene, self.graph, &self.options.budget)
            })
        })?;
        let assigned = cheapest.paths();
        let lower_bound = total_length(assigned);
        let matching = cheapest.matching().filter(|_| separation.holds());
        let is_guaranteed = matching.is_some();
        let plan = match (solver, matching) {
            (Solver::Standalone, Some(matching)) => self.by_standalone_goals(assigned, matching),
            (Solver::Standalone, None) => return Err(blame::not_separated(scene, &separation)),
            (Solver::Auto, Some(matching)) => self
                .by_standalone_goals(assigned, matching)
                .or_else(|error| self.otherwise(error, |job| job.by_any_means(assigned))),
            (Solver::Auto, None) => self.by_any_means(assigned),
            (Solver::Geometric, _) => self.by_geometry(assigned, &self.options.budget),
            (Solver::Graph(solver), _) => self.by_roadmap(assigned, solver, self.options),
        }
        .map_err(|error| blame::stuck(error, &self.stuck, scene, self.graph, assigned))?;
        // In such a scene the claim is about the length, so a plan of any solver that meets it may make it.
        let promised = lower_bound + scene.length_allowance();
        let guarantee = if is_guaranteed && plan.total_length <= promised {
            Guarantee::NearOptimal
        } else {
            Guarantee::None
        };
        Ok(Plan {
            lower_bound,
            guarantee,
            statistics: self.statistics,
            ..plan
        })
    }

    fn by_any_means(&mut self, assigned: &[AssignedPath]) -> Result<Plan> {
        let (options, solver) = (self.options, mapf::Solver::default());
        match self.by_geometry(assigned, &options.budget.half_of_the_time()) {
            // Even with no time left, the roadmap stage names the tightest place.
            Err(Error::GaveUp(_)) => self.by_roadmap(assigned, solver, options),
            Ok(long)
                if long.total_length > LONG * total_length(assigned)
                    && assigned.len() <= SECOND_OPINION_ROBOTS =>
            {
                let brief = options
                    .budget
                    .half_of_the_time()
                    .with_iterations(SECOND_OPINION_ITERATIONS);
                match self.by_roadmap(assigned, solver, &options.clone().with_budget(brief)) {
                    Ok(plan) if plan.total_length < long.total_length => Ok(plan),
                    Err(Error::Cancelled) => Err(Error::Cancelled),
                    _ => Ok(long),
                }
            }
            other => other,
        }
    }

    /// Tries the `next` solver if the last one gave up with time to spare.
    fn otherwise(
        &mut self,
        error: Error,
        next: impl FnOnce(&mut Self) -> Result<Plan>,
    ) -> Result<Plan> {
        if matches!(error, Error::GaveUp(_)) && self.options.budget.check().is_ok() {
            next(self)
        } else {
            Err(error)
        }
    }

    fn by_standalone_goals(
        &mut self,
        assigned: &[AssignedPath],
        matching: &Matching,
    ) -> Result<Plan> {
        let (scene, budget) = (self.scene, &self.options.budget);
        let robots = best_timed(
            scene,
            assigned,
            self.options,
            &mut self.statistics,
            "standalone goals",
            |variant, statistics| {
                let preference = Preference::variant(variant, assigned.len(), budget);
                standalone::solve(
                    scene,
                    matching.clone(),
                    preference,
                    statistics,
                    budget,
                    |_| (),
                )
            },
        )?;
        self.verified(Solver::Standalone, robots)
    }

    fn by_geometry(&mut self, assigned: &[AssignedPath], budget: &Budget) -> Result<Plan> {
        let (scene, graph) = (self.scene, self.graph);
        let solve = |variant, _: &mut _| geometric::solve(scene, graph, assigned, variant, budget);
        let robots = best_timed(
            scene,
            assigned,
            self.options,
            &mut self.statistics,
            "geometric planning",
            solve,
        )?;
        self.verified(Solver::Geometric, robots)
    }

    fn by_roadmap(
        &mut self,
        assigned: &[AssignedPath],
        solver: mapf::Solver,
        options: &Options,
    ) -> Result<Plan> {
        let robots = graph::solve(
            self.scene,
            self.graph,
            assigned,
            solver,
            options,
            &mut self.statistics,
            &mut self.stuck,
        )?;
        self.verified(Solver::Graph(solver), robots)
    }

    fn verified(&mut self, solver: Solver, robots: Vec<Trajectory>) -> Result<Plan> {
        let plan = Plan::new(solver.name(), robots);
        match self.statistics.timed("verification", |_| {
            verify::first_fault(self.scene, &plan, &self.options.budget)
        })? {
            Some(fault) => Err(Error::GaveUp(format!(
                "the plan of `{solver}` failed verification: {fault}"
            ))),
            None => Ok(plan),
        }
    }
}
