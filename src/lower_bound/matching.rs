//! The optimal-assignment path set Γ, kept optimal while robots park.
//!
//! The Hungarian method runs on lower bounds. A true path is sought only for a pair that it matches; if
//! that is longer than was thought, the pair is freed and matched again. When every matched pair is true,
//! the matching is optimal for the true lengths too.

use rayon::prelude::*;

use super::assigned::AssignedPath;
use super::cost::PathCost;
use super::estimates::Estimates;
use crate::assignment::Hungarian;
use crate::geometry::Bounds;
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};
use crate::wording::counted;
use crate::{Budget, Error, Result};

/// A start is surveyed when its setbacks add up to this. One counts from 1, if the estimate was
/// nearly right, to 11, if the true path is many times as long.
const PATIENCE: f64 = 5.0;
/// The auction's steps, as shares of the usual distance between neighbouring robots.
const AUCTION_STEPS: [f64; 6] = [2.0, 0.4, 0.08, 0.016, 0.003, 0.0006];

/// Each waiting robot's goal, with its shortest path there among the parked robots.
#[derive(Clone)]
pub(crate) struct Matching<'a> {
    scene: &'a Scene,
    budget: &'a Budget,
    solver: Hungarian,
    estimates: Estimates<'a>,
    parked: Crowd,
    /// Each robot's path, and the goal that it is known to be shortest for.
    paths: Vec<(Path, Option<usize>)>,
    setbacks: Vec<f64>,
    is_balanced: bool,
}

impl<'a> Matching<'a> {
    /// The cheapest assignment of `scene`, or the reason that there is none.
    pub fn new(scene: &'a Scene, graph: &'a TangentGraph, budget: &'a Budget) -> Result<Self> {
        Self::with_cost(scene, graph, PathCost::Length, budget)
    }

    /// The assignment with the least sum of `cost`. Some assignment must keep within its limit.
    pub(super) fn with_cost(
        scene: &'a Scene,
        graph: &'a TangentGraph,
        cost: PathCost,
        budget: &'a Budget,
    ) -> Result<Self> {
        let count = scene.starts().len();
        let mut matching = Self {
            scene,
            budget,
            solver: Hungarian::new(vec![0.0; count]),
            estimates: Estimates::new(scene, graph, cost, budget),
            parked: Crowd::new(scene.contact(), scene.goals()),
            paths: scene
                .starts()
                .iter()
                .map(|&start| (Path::at(start), None))
                .collect(),
            setbacks: vec![0.0; count],
            is_balanced: false,
        };
        matching.find_prices()?;
        matching.settle((0..count).collect(), true)?;
        Ok(matching)
    }

    /// The goal of a robot that has not parked.
    pub fn goal_of(&self, robot: usize) -> usize {
        self.solver
            .column_of(robot)
            .expect("every waiting robot is matched")
    }

    pub fn path(&self, robot: usize) -> &Path {
        &self.paths[robot].0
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

    /// The shortest path from the start of `robot` to `goal` among `crowd`, if it is within `limit`.
    pub fn route(
        &self,
        robot: usize,
        goal: usize,
        crowd: &Crowd,
        limit: f64,
    ) -> Result<Option<Path>> {
        self.estimates.graph.route(
            &self.estimates.starts[robot],
            self.scene.goals()[goal],
            crowd,
            limit,
            self.budget,
        )
    }

    /// Makes `robot` an obstacle at the standalone `goal`, and returns the robots whose paths this changes.
    pub fn park(&mut self, robot: usize, goal: usize) -> Result<Vec<usize>> {
        self.parked.add(goal, self.scene.goals()[goal]);
        self.solver.release(robot);
        let passed_over = self.solver.remove_column(goal);
        self.settle(passed_over.into_iter().collect(), false)
    }

    /// Runs auctions in ever finer steps. The pairs that they pick are proved on the way, so that the
    /// estimates that matter are exact before the exact method begins.
    fn find_prices(&mut self) -> Result<()> {
        let count = self.paths.len();
        let extent = Bounds::of(
            self.scene
                .starts()
                .iter()
                .chain(self.scene.goals())
                .copied(),
        )
        .size()
        .norm();
        let spacing = (extent / (count as f64).sqrt()).max(self.scene.radius());
        let mut steps = AUCTION_STEPS.to_vec();
        let mut unit = spacing;
        if let PathCost::Squared { limit } = self.estimates.cost {
            // Neighbours that trade goals change the sum by about the square of the spacing, but
            // prices differ by as much as the square of the longest path.
            unit = spacing * spacing;
            while 25.0 * steps[0] * unit < limit.min(extent).powi(2) {
                steps.insert(0, 5.0 * steps[0]);
            }
        }
        for (done, &step) in steps.iter().enumerate() {
            self.budget.report("assignment", done, steps.len())?;
            let mut free: Vec<usize> = (0..count).collect();
            for _ in 0..3 {
                if !self
                    .solver
                    .auction(free, step * unit, &mut self.estimates, self.budget)?
                {
                    self.solver.release_all();
                    return Ok(());
                }
                let is_doubtful = |&robot: &usize| {
                    step < 1.0
                        && self.paths[robot].1 != Some(self.goal_of(robot))
                        && !self.is_known(robot)
                };
                free = self.prove(&(0..count).filter(is_doubtful).collect::<Vec<_>>(), true)?;
                if free.len() <= count / 10 {
                    break;
                }
            }
            self.solver.release_all();
        }
        Ok(())
    }

    fn is_known(&self, robot: usize) -> bool {
        self.estimates
            .knows(robot, self.goal_of(robot), self.solver.paid(robot))
    }

    /// Matches the `free` robots, and returns those that have new paths.
    fn settle(&mut self, mut free: Vec<usize>, is_first: bool) -> Result<Vec<usize>> {
        let (mut unproved, mut changed) = (Vec::new(), Vec::new());
        while !(free.is_empty() && unproved.is_empty()) {
            for &robot in &free {
                self.budget.check()?;
                if self
                    .solver
                    .augment(robot, &mut self.estimates, |moved| unproved.push(moved))
                    .is_err()
                {
                    self.check_balance()?;
                    return Err(Error::GaveUp(format!(
                        "the parked robots cut starts[{robot}] off from the goals"
                    )));
                }
            }
            unproved.sort_unstable();
            unproved.dedup();
            unproved.retain(|&robot| self.paths[robot].1 != Some(self.goal_of(robot)));
            // A pair whose length is known needs its path only once the matching has come to rest.
            let (mut later, mut batch): (Vec<_>, Vec<_>) = unproved
                .into_iter()
                .partition(|&robot| is_first && self.is_known(robot));
            if batch.is_empty() {
                std::mem::swap(&mut batch, &mut later);
            }
            free = self.prove(&batch, is_first)?;
            changed.append(&mut batch);
            unproved = later;
        }
        changed.sort_unstable();
        changed.dedup();
        Ok(changed)
    }

    /// Finds the true paths of `robots`, and frees and returns those whose estimates were too low.
    fn prove(&mut self, robots: &[usize], may_survey: bool) -> Result<Vec<usize>> {
        let route = |&robot: &usize| {
            self.budget
                .check()
                .and_then(|()| self.route(robot, self.goal_of(robot), &self.parked, f64::INFINITY))
        };
        let paths: Vec<Option<Path>> = robots
            .par_iter()
            .with_min_len(32)
            .map(route)
            .collect::<Result<_>>()?;
        let (mut freed, mut misled) = (Vec::new(), Vec::new());
        for (&robot, path) in robots.iter().zip(paths) {
            let (goal, length) = (
                self.goal_of(robot),
                path.as_ref().map_or(f64::INFINITY, Path::length),
            );
            match path {
                Some(path) => self.paths[robot] = (path, Some(goal)),
                None => self.check_balance()?,
            }
            let cost = self.estimates.cost;
            let estimate = cost.length_at(self.solver.paid(robot));
            if length > cost.limit().min(estimate + self.scene.tolerance() / 8.0) {
                self.setbacks[robot] += 1.0 + 10.0 * (1.0 - estimate / length);
                if may_survey && self.setbacks[robot] >= PATIENCE {
                    self.setbacks[robot] = 0.0;
                    misled.push((robot, 1.5 * length));
                }
                self.estimates.raise(robot, goal, length);
                self.solver.release(robot);
                self.paths[robot].1 = None;
                freed.push(robot);
            }
        }
        self.estimates.survey(&misled, self.solver.prices())?;
        Ok(freed)
    }

    /// Proves that there is no solution if a region has more starts than goals.
    fn check_balance(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.is_balanced, true) {
            return Ok(());
        }
        let (
            count,
            Estimates {
                graph,
                starts,
                goals,
                ..
            },
        ) = (self.paths.len(), &self.estimates);
        let regions =
            graph.regions(&starts.iter().chain(goals).collect::<Vec<_>>(), self.budget)?;
        let mut counts = vec![[0, 0]; 2 * count];
        regions
            .iter()
            .enumerate()
            .for_each(|(index, &region)| counts[region][index / count] += 1);
        let Some(first) = counts.iter().position(|[starts, goals]| starts > goals) else {
            return Ok(());
        };
        Err(Error::NoSolution(format!(
            "the region of free space round starts[{first}] at {} holds {} and {}",
            starts[first].point,
            counted(counts[first][0], "start"),
            counted(counts[first][1], "goal"),
        )))
    }
}
