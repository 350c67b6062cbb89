//! The cheapest assignment of an unlabeled scene, kept optimal while robots park.
//!
//! Finding all m² shortest paths would be too slow, so the solver runs on lower bounds (see
//! [`Estimates`]). A true path is sought only for a pair that it matches. If that path is longer
//! than was thought, the pair's cost is raised, and its robot is freed and matched again. Once
//! every matched pair has its true length the matching is optimal for the true lengths too, since
//! every other matching costs at least its estimate.
//!
//! The solver's rows are the robots, and its columns the goals. To *prove* a pair is to find its
//! true path and compare that with the estimate. A *miss* is a pair whose estimate was too low.
//!
//! The first matching comes from auctions with ε-scaling, down to a step that is far below the
//! contact tolerance, so it is optimal up to rounding. Every later change is repaired by a shortest
//! augmenting path. If straight lines prove to be poor estimates, the auctions are run again on
//! true lengths.

mod auctions;

use rayon::prelude::*;

use super::assigned::AssignedPath;
use super::balance::Imbalance;
use super::cost::PathCost;
use super::estimates::Estimates;
use super::instance::Instance;
use crate::assignment::Hungarian;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// Each waiting robot's goal, with its shortest path there among the parked robots.
#[derive(Clone)]
pub(crate) struct Matching<'a> {
    instance: Instance<'a>,
    solver: Hungarian,
    estimates: Estimates<'a>,
    parked: Crowd,
    /// Each robot's last true path.
    paths: Vec<Path>,
    /// The goal that each of `paths` leads to, as long as the solver has its length.
    proved_goals: Vec<Option<usize>>,
    /// The step of the last auction. Net costs that differ by a few of these are tied.
    step: f64,
    has_checked_balance: bool,
}

impl<'a> Matching<'a> {
    /// The cheapest assignment of `scene`, or the reason that there is none.
    pub fn new(scene: &'a Scene, graph: &'a TangentGraph, budget: &'a Budget) -> Result<Self> {
        Self::with_cost(Instance::of(scene, graph, budget), PathCost::Length)
    }

    /// The assignment with the least sum of `cost`. Some assignment must keep within its limit.
    pub(super) fn with_cost(instance: Instance<'a>, cost: PathCost) -> Result<Self> {
        let count = instance.starts.len();
        let mut matching = Self {
            instance,
            solver: Hungarian::new(count, instance.goals.len()),
            estimates: Estimates::new(instance, cost),
            parked: Crowd::new(instance.contact(), instance.goals),
            paths: instance.starts.iter().copied().map(Path::at).collect(),
            proved_goals: vec![None; count],
            step: 0.0,
            has_checked_balance: false,
        };
        let first_step = matching.warm_start()?;
        matching.solve(first_step)?;
        if matching.estimates.are_misleading() {
            // The prices and the proved paths are kept. The shortlists have the old costs.
            matching.estimates.use_true_lengths()?;
            for robot in 0..count {
                matching.solver.release(robot);
            }
            matching.solve(None)?;
        }
        Ok(matching)
    }

    pub(super) fn instance(&self) -> Instance<'a> {
        self.instance
    }

    /// The goal of a robot that has not parked.
    pub fn goal_of(&self, robot: usize) -> usize {
        self.solver
            .column_of(robot)
            .expect("every waiting robot is matched")
    }

    pub fn path(&self, robot: usize) -> &Path {
        &self.paths[robot]
    }

    /// The waiting robots, ascending.
    pub fn robots(&self) -> impl Iterator<Item = usize> {
        (0..self.paths.len()).filter(|&robot| self.solver.column_of(robot).is_some())
    }

    /// The goals and paths of the waiting robots, ascending.
    pub(super) fn assigned_paths(&self) -> Vec<AssignedPath> {
        let assigned = self.robots().map(|robot| AssignedPath {
            goal: self.goal_of(robot),
            path: self.path(robot).clone(),
        });
        assigned.collect()
    }

    /// The goals' duals. A start's is the cost of its pair less the dual of its goal.
    pub(super) fn goal_duals(&self) -> &[f64] {
        self.solver.prices()
    }

    /// The starts and the goals, with the tangents that have been found for them.
    pub(super) fn terminals(&self) -> (&[Terminal], &[Terminal]) {
        (&self.estimates.starts, &self.estimates.goals)
    }

    /// The shortest path from the start of `robot` to `goal` among `crowd`, if it is within
    /// `limit`.
    pub fn route(
        &self,
        robot: usize,
        goal: usize,
        crowd: &Crowd,
        limit: f64,
    ) -> Result<Option<Path>> {
        self.estimates.graph.route(
            &self.estimates.starts[robot],
            self.instance.goals[goal],
            crowd,
            limit,
            self.instance.budget,
        )
    }

    /// Makes `robot` an obstacle at the standalone `goal`, and returns the robots whose paths this
    /// changes.
    ///
    /// No other matched path touches a standalone goal, and costs only rise, so the other pairs
    /// stay optimal. If the goal was another robot's, that robot and one goal are left to be
    /// matched.
    pub fn park(&mut self, robot: usize, goal: usize) -> Result<Vec<usize>> {
        self.parked.add(goal, self.instance.goals[goal]);
        let vacated = self.goal_of(robot);
        self.solver.release(robot);
        let Some(owner) = self.solver.row_of(goal) else {
            self.solver.remove_column(goal);
            return Ok(Vec::new());
        };
        let least_net = self.solver.potential(owner);
        self.solver.remove_column(goal);
        if self.take_if_tied(owner, vacated, least_net)? {
            return Ok(vec![owner]);
        }
        self.repair(owner)
    }

    /// Gives the free `robot` the free `goal` if its net cost ties with `least_net`. Robots that
    /// round one corner all tie, and a search would go through every one of them.
    fn take_if_tied(&mut self, robot: usize, goal: usize, least_net: f64) -> Result<bool> {
        // Only a robot that the walls have misled is likely to have such ties.
        if !self.estimates.knows_walls(robot, goal) {
            return Ok(false);
        }
        let price = self.solver.prices()[goal];
        // The auction leaves each of the two pairs that were traded up to 2.5 steps off.
        let limit = least_net + price + 8.0 * self.step;
        let Some(path) = self.route(robot, goal, &self.parked, limit)? else {
            return Ok(false);
        };
        // The solver is not told of the excess, which would otherwise add up over the rounds.
        (self.solver).pair(robot, goal, path.length().min(least_net + price));
        self.paths[robot] = path;
        self.proved_goals[robot] = Some(goal);
        Ok(true)
    }

    /// Matches every robot, unless the estimates turn out to be misleading first.
    fn solve(&mut self, first_step: Option<f64>) -> Result<()> {
        let everyone: Vec<usize> = (0..self.paths.len()).collect();
        let is_complete = self.run_auctions(first_step)?;
        if self.estimates.are_misleading() {
            return Ok(());
        }
        if !is_complete {
            // Augmenting paths are slower, but need no good prices, and find out if there is no
            // complete matching.
            self.solver.release_all();
            self.solver.fill_pool(0.0);
            self.augment(&everyone)?;
        }
        loop {
            // A pair whose length is known needs its path only once the matching has come to rest.
            let mut batch = self.doubtful_robots();
            if batch.is_empty() {
                batch.extend(everyone.iter().filter(|&&robot| !self.is_proved(robot)));
            }
            if batch.is_empty() {
                // A request for costs cannot fail, so one that ran out of time is noticed here.
                return self.instance.budget.check();
            }
            let freed = self.prove(&batch)?;
            if self.estimates.are_misleading() {
                return Ok(());
            }
            self.augment(&freed)?;
        }
    }

    /// Matches the one `free` robot, and returns the robots that have new paths.
    fn repair(&mut self, free: usize) -> Result<Vec<usize>> {
        let mut free = vec![free];
        let mut changed = Vec::new();
        while !free.is_empty() {
            let mut moved = self.augment(&free)?;
            moved.retain(|&robot| !self.is_proved(robot));
            free = self.prove(&moved)?;
            changed.append(&mut moved);
        }
        changed.sort_unstable();
        changed.dedup();
        Ok(changed)
    }

    fn is_proved(&self, robot: usize) -> bool {
        self.proved_goals[robot] == Some(self.goal_of(robot))
    }

    /// The robots whose pairs the walls may make longer than the solver thinks.
    fn doubtful_robots(&self) -> Vec<usize> {
        let is_doubtful = |&robot: &usize| {
            !self.is_proved(robot) && !self.estimates.knows_walls(robot, self.goal_of(robot))
        };
        self.robots().filter(is_doubtful).collect()
    }

    /// Matches the `free` robots by augmenting paths, and returns those whose goals this changes.
    fn augment(&mut self, free: &[usize]) -> Result<Vec<usize>> {
        let mut moved = Vec::new();
        for &robot in free {
            let note = |other| moved.push(other);
            let outcome = self.solver.augment(robot, &mut self.estimates, note);
            self.instance.budget.check()?;
            if outcome.is_err() {
                self.check_balance()?;
                return Err(Error::GaveUp(format!(
                    "the parked robots cut starts[{robot}] off from the goals"
                )));
            }
        }
        moved.sort_unstable();
        moved.dedup();
        Ok(moved)
    }

    /// Finds the true paths of `robots`, and frees and returns those whose estimates were too low.
    fn prove(&mut self, robots: &[usize]) -> Result<Vec<usize>> {
        let paths: Vec<Option<Path>> = (robots.par_iter().with_min_len(32))
            .map(|&robot| {
                self.instance.budget.check()?;
                self.route(robot, self.goal_of(robot), &self.parked, f64::INFINITY)
            })
            .collect::<Result<_>>()?;

        let cost = self.estimates.cost;
        let mut freed = Vec::new();
        for (&robot, path) in robots.iter().zip(paths) {
            let goal = self.goal_of(robot);
            let estimate = cost.length_at(self.solver.paid(robot));
            // Two searches may round one length differently.
            let acceptable = cost
                .limit()
                .min(estimate + self.instance.contact().tolerance / 8.0);
            let length = match path {
                Some(path) if path.length() <= acceptable => {
                    self.paths[robot] = path;
                    self.proved_goals[robot] = Some(goal);
                    continue;
                }
                Some(path) => path.length(),
                None => {
                    self.check_balance()?;
                    f64::INFINITY
                }
            };
            self.estimates.raise(robot, goal, length);
            self.solver.release(robot);
            self.proved_goals[robot] = None;
            freed.push(robot);
            self.estimates.note_miss(robot, estimate, length);
        }
        self.estimates.store_rows(self.solver.prices())?;
        Ok(freed)
    }

    /// Called when some pair has no path, since the scene may then have no solution.
    fn check_balance(&mut self) -> Result<()> {
        if self.has_checked_balance {
            return Ok(());
        }
        self.has_checked_balance = true;
        let (starts, goals) = self.terminals();
        match Imbalance::find(self.instance.graph, starts, goals, self.instance.budget)? {
            Some(imbalance) => Err(Error::NoSolution(imbalance.cause(starts))),
            None => Ok(()),
        }
    }
}
