//! The RRT* loop and its EXTEND procedure (Algorithms 6 and 7).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::greedy::{Greedy, RunLimits, Steering};
use super::sampler::MaRrtSampler;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::mapf::joint::{self, Embedding, NodeId, ROOT, Tree};
use crate::mapf::problem::Problem;
use crate::mapf::solution::Solution;

pub(super) struct MaRrtStar<'a> {
    problem: &'a Problem,
    embedding: &'a Embedding,
    budget: &'a Budget,
    tree: Tree<'a>,
    greedy: Greedy<'a>,
    /// The nodes not yet steered to the goals, nearest first. A second run from a node would end as
    /// the first did.
    untried: BinaryHeap<Reverse<(OrderedFloat<f64>, NodeId)>>,
    best_cost: f64,
    pub samples: u64,
}

impl<'a> MaRrtStar<'a> {
    pub fn new(
        problem: &'a Problem,
        embedding: &'a Embedding,
        steering: Steering,
        budget: &'a Budget,
    ) -> Self {
        Self {
            problem,
            embedding,
            budget,
            tree: Tree::new(embedding, problem.starts()),
            greedy: Greedy::new(problem, embedding, steering),
            untried: BinaryHeap::from([Reverse((OrderedFloat(0.0), ROOT))]),
            best_cost: f64::INFINITY,
            samples: 0,
        }
    }

    pub fn first_solution(&mut self, sampler: &mut MaRrtSampler) -> Result<Solution> {
        while self.samples < joint::sample_limit(self.budget) {
            self.budget
                .report("growing the tree", self.samples as usize, 0)?;
            if let Some(solution) = self.grow(sampler)? {
                return Ok(solution);
            }
        }
        Err(Error::GaveUp(format!(
            "{} samples led to no solution",
            self.samples
        )))
    }

    /// Extends the tree towards one more sample. Returns the way to the goals if that has become
    /// cheaper.
    pub fn grow(&mut self, sampler: &mut MaRrtSampler) -> Result<Option<Solution>> {
        self.tree.check(self.budget)?;
        self.samples += 1;
        let goals = self.problem.goals();
        if let Some(sample) = sampler.sample(goals.len()) {
            let nearest = self.tree.nearest(&self.embedding.points(&sample), 1)[0];
            self.extend(nearest, &sample);
        } else if let Some(Reverse((_, nearest))) = self.untried.pop() {
            self.extend(nearest, goals);
        }
        match self.tree.find(goals) {
            Some(goal) if self.tree.cost(goal) < self.best_cost => {
                self.best_cost = self.tree.cost(goal);
                Ok(Some(Solution::new(self.tree.paths_to(goal))))
            }
            _ => Ok(None),
        }
    }

    /// Steers from `nearest` towards `sample`, adds where that ends, and rewires round it.
    fn extend(&mut self, nearest: NodeId, sample: &[Vertex]) {
        // Until there is a solution the runs grow longer, since a target behind a wall is near only
        // in a straight line.
        let extra_steps = if self.best_cost.is_finite() {
            0
        } else {
            self.samples as usize / 2
        };
        let limits = RunLimits {
            extra_steps,
            max_cost: f64::INFINITY,
        };
        let from = self.tree.configuration(nearest);
        let Some(branch) = self.greedy.run(nearest, from, sample, limits) else {
            return;
        };
        let tip = self.tree.tip(&branch).to_vec();
        // Karaman and Frazzoli's k-nearest rule, which stands for the ball of shrinking radius.
        let count = (std::f64::consts::E * (self.tree.len() as f64).ln()) as usize + 1;
        let near = self.tree.nearest(&self.embedding.points(&tip), count);
        let new = if let Some(known) = self.tree.find(&tip) {
            self.tree.rewire(known, branch);
            known
        } else {
            let new = self.tree.add(branch);
            let to_goals = self.embedding.joint_distance(&tip, self.problem.goals());
            self.untried.push(Reverse((to_goals.into(), new)));
            new
        };
        // First the best parent for the new node, and then the nodes that it is a better parent
        // for.
        for &other in &near {
            self.try_rewire(other, new);
        }
        for &other in &near {
            self.try_rewire(new, other);
        }
    }

    /// Makes `from` the parent of `to`, if GREEDY joins them and that is cheaper.
    fn try_rewire(&mut self, from: NodeId, to: NodeId) {
        let here = self.tree.configuration(from);
        let there = self.tree.configuration(to);
        let max_cost = self.tree.cost(to) - self.tree.cost(from);
        // A move costs 1, and covers the longest edge at most.
        if self.embedding.joint_distance(here, there) >= max_cost * self.embedding.longest_edge {
            return;
        }
        let limits = RunLimits {
            extra_steps: 0,
            max_cost,
        };
        if let Some(branch) = self.greedy.run(from, here, there, limits)
            && self.tree.tip(&branch) == there
        {
            self.tree.rewire(to, branch);
        }
    }
}
