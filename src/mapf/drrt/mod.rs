//! The multi-robot discrete RRT of Hvězda, Kulich and Přeučil, "Improved Discrete RRT for
//! Coordinated Multi-Robot Planning" (2018, extended in 2020).
//!
//! A tree of configurations grows from the starts, one joint step at a time, towards samples near
//! the agents' shortest paths. From each new configuration CARP, the *local connector*, tries to
//! reach the goals. So the planner solves what CARP solves, and problems in which agents must first
//! step aside. It returns its first solution, and cannot prove that there is none.
//!
//! Beyond the paper, a connection that brings only some agents to their goals is *salvaged* as a
//! node, and sampling then turns to the agents that are left. Separate deadlocks are so resolved
//! one after another, and need not all be resolved by a single sample.

mod oracle;
pub(super) mod original;
mod sampler;

use self::oracle::Oracle;
use self::sampler::DetourSampler;
use super::carp::{Priorities, StepCarp};
use super::found::Found;
use super::joint::{self, Branch, Embedding, NodeId, ROOT, Tree};
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::Vertex;

/// With salvaging, one sample in this many is still the paper's, so that no part of the joint space
/// is given up. Empirical.
const GLOBAL_SAMPLE_PERIOD: u64 = 8;

/// The options of [`Solver::Drrt`](super::Solver::Drrt).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrrtOptions {
    /// The paper's Δ: an agent's samples lie on routes at most this many edges longer than its
    /// shortest. By default each sample draws its own Δ, mostly a small one.
    pub detour: Option<u32>,
    /// The paper's N: how many nearest nodes are expanded and rewired. 5 by default.
    pub neighbors: usize,
    /// Step from the best of the N nearest nodes, not just the nearest. On by default.
    pub expansion: bool,
    /// Reroute the N nearest nodes through a new one where that is shorter. On by default.
    pub rewiring: bool,
    /// Where CARP cannot bring all agents to their goals, keep what it can do for the rest as a
    /// node of the tree, and draw most samples round the agents that are left. This goes beyond the
    /// paper. On by default.
    pub salvage: bool,
    /// Run CARP again with the agents that failed in front. Without this, a connection tries one
    /// random order, and nothing is salvaged: that is the paper's algorithm. On by default.
    pub promote: bool,
}

impl Default for DrrtOptions {
    fn default() -> Self {
        Self {
            detour: None,
            neighbors: 5,
            expansion: true,
            rewiring: true,
            salvage: true,
            promote: true,
        }
    }
}

pub(super) fn solve(problem: &Problem, options: &DrrtOptions, budget: &Budget) -> Result<Found> {
    if options.neighbors == 0 {
        return Err(Error::invalid("neighbors", "it must be at least 1"));
    }
    let embedding = Embedding::new(problem.graph());
    let mut planner = Drrt {
        problem,
        options,
        embedding: &embedding,
        tree: Tree::new(&embedding, problem.starts()),
        oracle: Oracle::new(problem, &embedding, budget.rng(1)),
        carp: StepCarp::new(problem, budget),
        priorities: Priorities::new(problem.starts().len(), budget.rng(0)),
    };
    if let Some(found) = planner.connect_to_target(ROOT)? {
        return Ok(found);
    }
    let hops = &mut planner.carp.hops;
    let mut sampler = DetourSampler::new(problem, options.detour, hops, budget.rng(2), budget)?;
    let limit = joint::sample_limit(budget);
    for iterations in 1..=limit {
        budget.report("growing the tree", iterations as usize, 0)?;
        planner.tree.check(budget)?;
        let sample = if options.salvage && options.promote && iterations % GLOBAL_SAMPLE_PERIOD != 1
        {
            planner.sample_locally(&mut sampler)
        } else {
            sampler.sample()
        };
        let Some(new) = planner.expand(&embedding.points(&sample)) else {
            continue;
        };
        if options.rewiring {
            planner.rewire(new)?;
        }
        if let Some(found) = planner.connect_to_target(new)? {
            return Ok(Found {
                iterations,
                ..found
            });
        }
    }
    Err(Error::GaveUp(format!("{limit} samples led to no solution")))
}

struct Drrt<'a> {
    problem: &'a Problem,
    options: &'a DrrtOptions,
    embedding: &'a Embedding,
    tree: Tree<'a>,
    oracle: Oracle<'a>,
    /// The local connector, and the order in which it plans the agents.
    carp: StepCarp<'a>,
    priorities: Priorities,
}

impl Drrt<'_> {
    /// A sample round an agent that is off its goal in the node that is nearest to the goals.
    fn sample_locally(&mut self, sampler: &mut DetourSampler) -> Vec<Vertex> {
        let goals = self.problem.goals();
        let closest = self.tree.nearest(&self.embedding.points(goals), 1)[0];
        sampler.sample_locally(self.tree.configuration(closest), goals, &mut self.carp.hops)
    }

    /// Algorithm 2: of the steps towards `sample` from the nearest nodes, adds the one that is
    /// cheapest from the root.
    fn expand(&mut self, sample: &[Point]) -> Option<NodeId> {
        let count = if self.options.expansion {
            self.options.neighbors
        } else {
            1
        };
        let mut candidates = Vec::new();
        for parent in self.tree.nearest(sample, count) {
            let from = self.tree.configuration(parent);
            let to = self.oracle.step(from, sample);
            if self.tree.find(to).is_none() {
                candidates.push(Branch {
                    parent,
                    steps: to.to_vec(),
                    cost: self.embedding.joint_distance(from, to),
                });
            }
        }
        let cost = |branch: &Branch| self.tree.cost_through(branch);
        let best = candidates
            .into_iter()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        Some(self.tree.add(best))
    }

    /// Algorithm 3: reaches the nodes nearest to `new` through it, where the local connector finds
    /// a shorter way.
    fn rewire(&mut self, new: NodeId) -> Result<()> {
        let from = self.tree.configuration(new).to_vec();
        // The nearest node of all is `new` itself.
        let count = self.options.neighbors.saturating_add(1);
        for near in self.tree.nearest(&self.embedding.points(&from), count) {
            let to = self.tree.configuration(near);
            let least_cost = self.tree.cost(new) + self.embedding.joint_distance(&from, to);
            if least_cost >= self.tree.cost(near) {
                continue;
            }
            if let Ok(paths) = self.carp.plan(&from, to, self.priorities.order(), 1)? {
                self.tree.rewire(near, self.branch(new, paths));
            }
        }
        Ok(())
    }

    /// The solution through `node`, if the local connector reaches the goals from there. If it gets
    /// only some agents there, that configuration joins the tree.
    fn connect_to_target(&mut self, node: NodeId) -> Result<Option<Found>> {
        let goals = self.problem.goals();
        let mut targets = goals.to_vec();
        let paths = self.connect(node, &mut targets)?;
        self.priorities.shuffle();
        let Some(paths) = paths else {
            return Ok(None);
        };
        if targets == goals {
            return Ok(Some(Found {
                step_bounds: Some(self.carp.hops.bounds(self.problem.starts(), goals)),
                ..Found::new(self.tree.solution_through(node, &paths))
            }));
        }
        if self.tree.find(&targets).is_none() {
            self.tree.add(self.branch(node, paths));
        }
        Ok(None)
    }

    /// Runs CARP from `node` to `targets` again and again, with the agents that failed promoted.
    /// With salvaging, one that has failed too often gets the vertex that it is on as its target.
    fn connect(
        &mut self,
        node: NodeId,
        targets: &mut [Vertex],
    ) -> Result<Option<Vec<Vec<Vertex>>>> {
        let from = self.tree.configuration(node);
        if !self.options.promote {
            let order = self.priorities.order();
            return Ok(self.carp.plan(from, targets, order, 1)?.ok());
        }
        loop {
            let order = self.priorities.order();
            let failed = match self.carp.plan(from, targets, order, usize::MAX)? {
                Ok(paths) => return Ok(Some(paths)),
                Err(failed) => failed,
            };
            for agent in failed {
                if self.priorities.promote(agent) {
                    continue;
                }
                if !self.options.salvage || self.priorities.is_pinned(agent) {
                    return Ok(None);
                }
                targets[agent] = from[agent];
                self.priorities.pin(agent);
            }
        }
    }

    /// The branch along which the agents take `paths` from `parent`.
    fn branch(&self, parent: NodeId, paths: Vec<Vec<Vertex>>) -> Branch {
        let moves = paths.iter().flat_map(|path| path.windows(2));
        let cost = moves
            .map(|pair| self.embedding.distance(pair[0], pair[1]))
            .sum();
        let motion = Solution::new(paths);
        let steps = (1..=motion.makespan())
            .flat_map(|step| motion.configuration(step))
            .collect();
        Branch {
            parent,
            steps,
            cost,
        }
    }
}
