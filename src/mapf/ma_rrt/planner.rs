//! The RRT* loop and its EXTEND procedure (Algorithms 6 and 7).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Steering;
use super::greedy::{Greedy, Leash};
use super::sampler::Sampler;
use crate::graph::Vertex;
use crate::mapf::joint::{self, Branch, Node, Plane, Tree};
use crate::mapf::{Problem, Solution};
use crate::{Budget, Error, Result};

pub(super) struct Planner<'a> {
    problem: &'a Problem,
    plane: &'a Plane,
    budget: &'a Budget,
    tree: Tree<'a>,
    greedy: Greedy<'a>,
    /// The nodes not yet steered to the goals, nearest first. A second run from a node would end as the first did.
    untried: BinaryHeap<Reverse<(OrderedFloat<f64>, Node)>>,
    best_cost: f64,
    pub samples: u64,
}

impl<'a> Planner<'a> {
    pub fn new(
        problem: &'a Problem,
        plane: &'a Plane,
        steering: Steering,
        budget: &'a Budget,
    ) -> Self {
        let (tree, greedy) = (
            Tree::new(plane, problem.starts()),
            Greedy::new(problem, plane, steering),
        );
        let untried = BinaryHeap::from([Reverse((OrderedFloat(0.0), 0))]);
        Self {
            problem,
            plane,
            budget,
            tree,
            greedy,
            untried,
            best_cost: f64::INFINITY,
            samples: 0,
        }
    }

    pub fn first_solution(&mut self, sampler: &mut Sampler) -> Result<Solution> {
        while self.samples < joint::sample_limit(self.budget) {
            if let Some(solution) = self.grow(sampler)? {
                return Ok(solution);
            }
        }
        Err(Error::GaveUp(format!(
            "{} samples led to no solution",
            self.samples
        )))
    }

    /// Extends the tree towards one more sample. Returns the way to the goals if that has become cheaper.
    pub fn grow(&mut self, sampler: &mut Sampler) -> Result<Option<Solution>> {
        self.budget
            .report("growing the tree", self.samples as usize, 0)?;
        self.tree.check(self.budget)?;
        self.samples += 1;
        let goals = self.problem.goals();
        if let Some(sample) = sampler.sample(goals.len()) {
            self.extend(
                self.tree.nearest(&self.plane.points(&sample), 1)[0],
                &sample,
            );
        } else if let Some(Reverse((_, nearest))) = self.untried.pop() {
            self.extend(nearest, goals);
        }
        let Some(goal) = self
            .tree
            .find(goals)
            .filter(|&goal| self.tree.cost(goal) < self.best_cost)
        else {
            return Ok(None);
        };
        self.best_cost = self.tree.cost(goal);
        Ok(Some(Solution::new(self.tree.paths_to(goal))))
    }

    fn extend(&mut self, nearest: Node, sample: &[Vertex]) {
        // Until there is a solution the runs grow longer, since a target behind a wall is near only in a straight line.
        let extra_steps = if self.best_cost.is_finite() {
            0
        } else {
            self.samples as usize / 2
        };
        let leash = Leash {
            extra_steps,
            max_cost: f64::INFINITY,
        };
        let Some(branch) =
            self.greedy
                .run(nearest, self.tree.configuration(nearest), sample, leash)
        else {
            return;
        };
        let tip = self.tree.tip(&branch).to_vec();
        // Karaman and Frazzoli's k-nearest rule, which stands for the ball of shrinking radius.
        let count = (std::f64::consts::E * (self.tree.len() as f64).ln()) as usize + 1;
        let near = self.tree.nearest(&self.plane.points(&tip), count);
        let new = if let Some(known) = self.tree.find(&tip) {
            self.tree.rewire(known, branch);
            known
        } else {
            self.untried.push(Reverse((
                self.plane.separation(&tip, self.problem.goals()).into(),
                self.tree.len(),
            )));
            self.tree.add(branch)
        };
        near.iter().for_each(|&near| self.shortcut(near, new));
        near.iter().for_each(|&near| self.shortcut(new, near));
    }

    /// Makes `from` the parent of `to`, if GREEDY joins them and that is cheaper.
    fn shortcut(&mut self, from: Node, to: Node) {
        let (here, there) = (self.tree.configuration(from), self.tree.configuration(to));
        let allowance = self.tree.cost(to) - self.tree.cost(from);
        if self.plane.separation(here, there) >= allowance * self.plane.longest_edge {
            return;
        }
        let arrives = |branch: &Branch| self.tree.tip(branch) == there;
        if let Some(branch) = self
            .greedy
            .run(
                from,
                here,
                there,
                Leash {
                    extra_steps: 0,
                    max_cost: allowance,
                },
            )
            .filter(arrives)
        {
            self.tree.rewire(to, branch);
        }
    }
}
