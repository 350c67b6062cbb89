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

use std::ops::Range;

use rayon::prelude::*;

use super::assigned::AssignedPath;
use super::balance::Imbalance;
use super::cost::PathCost;
use super::estimates::Estimates;
use super::instance::Instance;
use crate::assignment::Hungarian;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::Bounds;
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// The first auction's step, in units of the usual distance between neighbouring robots.
const FIRST_STEP: f64 = 2.0;
/// The last auction's step, in units of the contact tolerance.
const LAST_STEP: f64 = 1.0 / 64.0;
/// Each auction's step is this many times finer than the last.
const STEP_RATIO: f64 = 5.0;
/// The pairs of the auctions with steps in this range, in the units of [`FIRST_STEP`], are proved.
/// Coarser ones are too far from the final pairs. After finer ones, a robot whose cost is raised
/// would need too many bids to make up the difference.
const PROVED_STEPS: Range<f64> = 0.002..1.0;
/// How often the pairs of one auction are proved and bid for again.
const MOST_PROOFS: usize = 3;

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
        matching.solve()?;
        if matching.estimates.are_misleading() {
            // The prices and the proved paths are kept. The shortlists have the old costs.
            matching.estimates.use_true_lengths()?;
            for robot in 0..count {
                matching.solver.release(robot);
            }
            matching.solve()?;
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

    /// The steps of the auctions, and the unit of [`FIRST_STEP`] and [`PROVED_STEPS`]: the spacing
    /// of the robots, or its square for squared costs.
    fn auction_steps(&self) -> (Vec<f64>, f64) {
        let places = self.instance.starts.iter().chain(self.instance.goals);
        let extent = Bounds::of(places.copied()).size().norm();
        let spacing = (extent / (self.instance.goals.len() as f64).sqrt())
            .max(self.instance.contact().radius);
        let (unit, first) = match self.estimates.cost {
            PathCost::Length => (spacing, FIRST_STEP * spacing),
            PathCost::Time { ramps } => {
                let unit = spacing.max((spacing * ramps).sqrt());
                (unit, FIRST_STEP * unit)
            }
            // Neighbours that trade goals change the sum by about the square of the spacing, but
            // prices differ by as much as the square of the longest path.
            PathCost::Squared { limit } => {
                let unit = spacing * spacing;
                (
                    unit,
                    (FIRST_STEP * unit).max(limit.min(extent).powi(2) / 10.0),
                )
            }
        };
        let last = LAST_STEP * self.instance.contact().tolerance * unit / spacing;
        let mut steps = vec![first];
        while steps[steps.len() - 1] > last {
            steps.push(last.max(steps[steps.len() - 1] / STEP_RATIO));
        }
        (steps, unit)
    }

    /// Matches every robot, unless the estimates turn out to be misleading first.
    fn solve(&mut self) -> Result<()> {
        let everyone: Vec<usize> = (0..self.paths.len()).collect();
        let is_complete = self.run_auctions()?;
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

    /// Runs auctions in ever finer steps, and returns whether they ended with every robot matched.
    /// Some pairs are proved on the way, so that the prices settle on true lengths.
    fn run_auctions(&mut self) -> Result<bool> {
        let count = self.paths.len();
        if count == 0 {
            return Ok(true);
        }
        let (steps, unit) = self.auction_steps();
        for (done, &step) in steps.iter().enumerate() {
            self.instance
                .budget
                .report("assignment", done, steps.len())?;
            // A step that rounding would swallow makes no progress.
            let sizes = (0..count).map(|i| self.solver.paid(i).max(self.solver.prices()[i].abs()));
            self.step = step.max(8.0 * f64::EPSILON * sizes.fold(0.0, f64::max));
            self.solver.release_all();
            if !self.auction((0..count).collect())? {
                return Ok(false);
            }
            // Other costs have no second run on true lengths. If walls make them far higher than
            // the straight lines say, that must come out while the steps are still large.
            let is_early_check = done == 0 && self.estimates.cost != PathCost::Length;
            if !is_early_check && !PROVED_STEPS.contains(&(step / unit)) {
                continue;
            }
            for _ in 0..MOST_PROOFS {
                let freed = self.prove(&self.doubtful_robots())?;
                if self.estimates.are_misleading() {
                    return Ok(false);
                }
                // The next auction frees everyone anyway, so a few are not worth one of their own.
                if freed.len() <= count / 10 && done + 1 < steps.len() {
                    break;
                }
                if !self.auction(freed)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn auction(&mut self, free: Vec<usize>) -> Result<bool> {
        (self.solver).auction(free, self.step, &mut self.estimates, self.instance.budget)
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
