//! The original MRdRRT (Solovey, Salzman and Halperin, "Finding a Needle in an Exponential
//! Haystack"), as Hvězda et al. describe it: their baseline.
//!
//! Samples come from the graph's bounding box. Every agent takes the edge that points most nearly
//! at its sample, and the step is thrown away if two collide. The local connector sends the agents
//! along their shortest paths one at a time. It copes with about ten agents, returns its first
//! solution, and cannot prove that there is none.

use rand::RngExt;

use super::oracle::edges_by_angle;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::Vertex;
use crate::mapf::conflicts::Action;
use crate::mapf::found::Found;
use crate::mapf::hop_cache::HopCache;
use crate::mapf::joint::{self, Branch, Embedding, JointStep, NodeId, ROOT, Tree};
use crate::mapf::problem::Problem;

pub(in crate::mapf) fn solve(problem: &Problem, budget: &Budget) -> Result<Found> {
    let embedding = Embedding::new(problem.graph());
    let mut planner = OriginalDrrt {
        problem,
        embedding: &embedding,
        budget,
        tree: Tree::new(&embedding, problem.starts()),
        step: JointStep::new(problem),
        hops: HopCache::new(problem.graph(), budget),
    };
    let mut rng = budget.rng(0);
    let limit = joint::sample_limit(budget);
    let mut newest = Some(ROOT);
    for iterations in 0..=limit {
        budget.report("growing the tree", iterations as usize, 0)?;
        planner.tree.check(budget)?;
        if let Some(node) = newest
            && let Some(endings) = planner.connect_to_target(node)?
        {
            return Ok(Found {
                iterations,
                ..Found::new(planner.tree.solution_through(node, &endings))
            });
        }
        let anywhere = |_| {
            let x = embedding.extent.x * rng.random::<f64>();
            let y = embedding.extent.y * rng.random::<f64>();
            Point::new(x, y)
        };
        let sample: Vec<_> = problem.starts().iter().map(anywhere).collect();
        newest = planner.expand(&sample);
    }
    Err(Error::GaveUp(format!("{limit} samples led to no solution")))
}

struct OriginalDrrt<'a> {
    problem: &'a Problem,
    embedding: &'a Embedding,
    budget: &'a Budget,
    tree: Tree<'a>,
    step: JointStep<'a>,
    hops: HopCache,
}

impl OriginalDrrt<'_> {
    /// Adds the step from the nearest node towards `sample`, unless it collides or is known.
    fn expand(&mut self, sample: &[Point]) -> Option<NodeId> {
        let graph = self.problem.graph();
        let parent = self.tree.nearest(sample, 1)[0];
        let from = self.tree.configuration(parent);
        let oracle = |(&vertex, &target)| {
            let edges = edges_by_angle(graph, self.embedding, vertex, target);
            edges.first().map_or(vertex, |&(_, edge)| graph.head(edge))
        };
        let to: Vec<_> = from.iter().zip(sample).map(oracle).collect();
        if self.tree.find(&to).is_some() || !self.step.is_legal(from, &to) {
            return None;
        }
        let cost = self.embedding.joint_distance(from, &to);
        Some(self.tree.add(Branch {
            parent,
            steps: to,
            cost,
        }))
    }

    /// Paths from `node` to the goals, if the agents can take their shortest paths in some order
    /// while the rest stand.
    fn connect_to_target(&mut self, node: NodeId) -> Result<Option<Vec<Vec<Vertex>>>> {
        let Some(paths) = self.shortest_paths(node)? else {
            return Ok(None);
        };
        let goals = self.problem.goals();
        let mut standing = self.tree.configuration(node).to_vec();
        let mut waiting: Vec<usize> = (0..goals.len()).collect();
        let mut departures = vec![0; goals.len()];
        let mut clock = 0;
        while !waiting.is_empty() {
            self.budget.check()?;
            self.step.wait_at(&standing);
            // An agent may go once its path is clear, provided that on its goal it will not stand
            // in the way of one that has yet to go.
            let may_go = |&agent: &usize| {
                let is_hindered =
                    |&other: &usize| other != agent && self.passes(&paths[other], goals[agent]);
                self.step.is_clear(agent, &paths[agent]) && !waiting.iter().any(is_hindered)
            };
            let Some(index) = waiting.iter().position(may_go) else {
                return Ok(None);
            };
            let agent = waiting.remove(index);
            departures[agent] = clock;
            standing[agent] = goals[agent];
            clock += paths[agent].len() - 1;
        }
        if clock * goals.len() * size_of::<Vertex>() > self.budget.memory_limit() / 4 {
            return Err(Error::GaveUp("the memory limit was reached".into()));
        }
        let delayed = |(path, delay): (Vec<Vertex>, usize)| [vec![path[0]; delay], path].concat();
        Ok(Some(
            paths.into_iter().zip(departures).map(delayed).collect(),
        ))
    }

    /// Each agent's shortest path from `node`, unless one-way edges have cut one off from its goal.
    fn shortest_paths(&mut self, node: NodeId) -> Result<Option<Vec<Vec<Vertex>>>> {
        let graph = self.problem.graph();
        let mut paths = Vec::new();
        let starts = self.tree.configuration(node);
        for (&start, &goal) in starts.iter().zip(self.problem.goals()) {
            self.budget.check()?;
            let hops = self.hops.to(goal);
            let nearer = |&vertex: &Vertex| {
                let mut neighbors = graph.neighbors(vertex).iter().copied();
                neighbors.find(|&next| hops[next as usize] < hops[vertex as usize])
            };
            let path: Vec<_> = std::iter::successors(Some(start), nearer).collect();
            if path.last() != Some(&goal) {
                return Ok(None);
            }
            paths.push(path);
        }
        Ok(Some(paths))
    }

    /// Whether an agent on `path` would hit one that stands on `vertex`.
    fn passes(&self, path: &[Vertex], vertex: Vertex) -> bool {
        let conflicts = self.problem.conflicts();
        let mut edges = path
            .windows(2)
            .filter_map(|pair| self.problem.graph().edge_between(pair[0], pair[1]));
        path.contains(&vertex)
            || edges.any(|edge| conflicts.between(Action::Move(edge), Action::Wait(vertex)))
    }
}
