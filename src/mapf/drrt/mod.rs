//! The improved multi-robot discrete RRT of Hvězda, Kulich and Přeučil (2018, 2020).
//!
//! A tree of configurations grows from the starts, one joint step at a time, towards samples near the agents' shortest
//! paths. From each new configuration CARP tries to reach the goals. So the planner solves what CARP solves, and
//! problems in which robots must first step aside. It returns its first solution, and cannot prove that there is none.
//!
//! Beyond the paper, a connection that brings only some agents home is salvaged as a node, and sampling then turns to
//! the agents that are left. Separate knots are so untied one after another, and need not all come loose at once.

mod oracle;
pub(super) mod original;
mod sampler;

use self::oracle::Oracle;
use self::sampler::Sampler;
use super::carp::{Fleet, Priorities};
use super::joint::{self, Branch, Node, Plane, Tree};
use super::{Found, Problem, Solution};
use crate::graph::Vertex;
use crate::{Budget, Error, Point, Result};

/// With salvaging, one sample in this many is still the paper's.
const FOCUS_CYCLE: u64 = 8;

/// The options of [`Solver::Drrt`](super::Solver::Drrt).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrrtOptions {
    /// The paper's Δ: an agent's samples lie on routes at most this many edges longer than its shortest.
    /// By default each sample draws its own Δ, mostly a small one.
    pub detour: Option<u32>,
    /// The paper's N: how many nearest nodes are expanded and rewired. 5 by default.
    pub neighbors: usize,
    /// Step from the best of the N nearest nodes, not just the nearest. On by default.
    pub expansion: bool,
    /// Reroute the N nearest nodes through a new one where that is shorter. On by default.
    pub rewiring: bool,
    /// Where CARP cannot bring all agents home, keep what it can do for the rest as a node of the tree, and draw most
    /// samples round the agents that are left. This goes beyond the paper. On by default.
    pub salvage: bool,
}

impl Default for DrrtOptions {
    fn default() -> Self {
        Self {
            detour: None,
            neighbors: 5,
            expansion: true,
            rewiring: true,
            salvage: true,
        }
    }
}

pub(super) fn solve(problem: &Problem, options: &DrrtOptions, budget: &Budget) -> Result<Found> {
    if options.neighbors == 0 {
        return Err(Error::invalid("neighbors", "it must be at least 1"));
    }
    let plane = Plane::new(problem.graph());
    let mut planner = Planner {
        problem,
        options,
        plane: &plane,
        tree: Tree::new(&plane, problem.starts()),
        oracle: Oracle::new(problem, &plane, budget.rng(1)),
        fleet: Fleet::new(problem, budget),
        priorities: Priorities::new(problem.starts().len(), budget.rng(0)),
    };
    if let Some(found) = planner.connect_to_target(0)? {
        return Ok(found);
    }
    let mut sampler = Sampler::new(problem, options.detour, &mut planner.fleet.hops, budget)?;
    let limit = joint::sample_limit(budget);
    for iterations in 1..=limit {
        budget.report("growing the tree", iterations as usize, 0)?;
        planner.tree.check(budget)?;
        let sample = if options.salvage && iterations % FOCUS_CYCLE != 1 {
            let closest = planner.tree.nearest(&plane.points(problem.goals()), 1)[0];
            sampler.sample_round_straggler(
                planner.tree.configuration(closest),
                problem.goals(),
                &mut planner.fleet.hops,
            )
        } else {
            sampler.sample()
        };
        let Some(new) = planner.expand(&plane.points(&sample)) else {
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

struct Planner<'a> {
    problem: &'a Problem,
    options: &'a DrrtOptions,
    plane: &'a Plane,
    tree: Tree<'a>,
    oracle: Oracle<'a>,
    fleet: Fleet<'a>,
    priorities: Priorities,
}

impl Planner<'_> {
    /// Algorithm 2: of the steps towards `sample` from the nearest nodes, adds the one closest to the root.
    fn expand(&mut self, sample: &[Point]) -> Option<Node> {
        let Self {
            tree,
            oracle,
            plane,
            options,
            ..
        } = self;
        let nearest = tree.nearest(
            sample,
            if options.expansion {
                options.neighbors
            } else {
                1
            },
        );
        let candidates = nearest.into_iter().filter_map(|parent| {
            let from = tree.configuration(parent);
            let to = oracle.step(from, sample);
            tree.find(to).is_none().then(|| Branch {
                parent,
                steps: to.to_vec(),
                cost: plane.separation(from, to),
            })
        });
        let best =
            candidates.min_by(|a, b| tree.cost_through(a).total_cmp(&tree.cost_through(b)))?;
        Some(tree.add(best))
    }

    /// Algorithm 3: reaches the nodes nearest to `new` through it, where the local connector finds a shorter way.
    fn rewire(&mut self, new: Node) -> Result<()> {
        let from = self.tree.configuration(new).to_vec();
        for near in self.tree.nearest(
            &self.plane.points(&from),
            self.options.neighbors.saturating_add(1),
        ) {
            let to = self.tree.configuration(near);
            if self.tree.cost(new) + self.plane.separation(&from, to) >= self.tree.cost(near) {
                continue;
            }
            if let Ok(paths) = self.fleet.plan(&from, to, self.priorities.order(), 1)? {
                self.tree.rewire(near, self.branch(new, paths));
            }
        }
        Ok(())
    }

    /// Runs CARP from `node` to the goals, for as long as promoting the agents that fail makes sense.
    /// After that, salvaging leaves them where they are.
    fn connect_to_target(&mut self, node: Node) -> Result<Option<Found>> {
        let (from, goals) = (self.tree.configuration(node), self.problem.goals());
        let mut to = goals.to_vec();
        let paths = 'connect: loop {
            let stuck = match self
                .fleet
                .plan(from, &to, self.priorities.order(), usize::MAX)?
            {
                Ok(paths) => break Some(paths),
                Err(stuck) => stuck,
            };
            for agent in stuck {
                if !self.priorities.promote(agent) {
                    if !self.options.salvage || self.priorities.is_pinned(agent) {
                        break 'connect None;
                    }
                    to[agent] = from[agent];
                    self.priorities.pin(agent);
                }
            }
        };
        self.priorities.shuffle();
        match paths {
            Some(paths) if to == goals => {
                let step_bounds = Some(self.fleet.hops.bounds(self.problem.starts(), goals));
                return Ok(Some(Found {
                    step_bounds,
                    ..Found::new(retrieve_path(&self.tree, node, &paths))
                }));
            }
            Some(paths) if self.tree.find(&to).is_none() => {
                _ = self.tree.add(self.branch(node, paths))
            }
            _ => {}
        }
        Ok(None)
    }

    /// The branch along which the agents take `paths` from `parent`.
    fn branch(&self, parent: Node, paths: Vec<Vec<Vertex>>) -> Branch {
        let moves = paths.iter().flat_map(|path| path.windows(2));
        let cost = moves
            .map(|pair| self.plane.distance(pair[0], pair[1]))
            .sum();
        let route = Solution::new(paths);
        Branch {
            parent,
            steps: (1..=route.makespan())
                .flat_map(|step| route.configuration(step))
                .collect(),
            cost,
        }
    }
}

/// The tree's way to `node`, followed by `endings`, which begin there.
fn retrieve_path(tree: &Tree, node: Node, endings: &[Vec<Vertex>]) -> Solution {
    let mut paths = tree.paths_to(node);
    paths
        .iter_mut()
        .zip(endings)
        .for_each(|(path, ending)| path.extend(&ending[1..]));
    Solution::new(paths)
}
