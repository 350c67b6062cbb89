//! A tree of configurations that can be rewired.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::embedding::Embedding;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::Vertex;
use crate::mapf::solution::Solution;

/// The index of a configuration in its tree.
pub(in crate::mapf) type NodeId = usize;

pub(in crate::mapf) const ROOT: NodeId = 0;

/// About what a node takes in the lists and the hash table, and what each agent adds to that in its
/// configuration and coordinates, with the room that growing lists keep.
const NODE_BYTES: usize = 256;
const AGENT_BYTES: usize = 20;

/// A way from a node of the tree to some configuration.
#[derive(Debug, Clone)]
pub(in crate::mapf) struct Branch {
    pub parent: NodeId,
    /// The configuration after each step, one after another.
    pub steps: Vec<Vertex>,
    pub cost: f64,
}

pub(in crate::mapf) struct Tree<'a> {
    embedding: &'a Embedding,
    agents: usize,
    nodes: FxHashMap<Rc<[Vertex]>, NodeId>,
    // The lists from here on are by node.
    configurations: Vec<Rc<[Vertex]>>,
    branches: Vec<Branch>,
    children: Vec<Vec<NodeId>>,
    /// From the root.
    costs: Vec<f64>,
    /// For each agent, its x and its y in every node: the layout in which a scan for neighbours
    /// vectorises.
    coordinates: Vec<[Vec<f32>; 2]>,
    bytes: usize,
}

impl<'a> Tree<'a> {
    pub fn new(embedding: &'a Embedding, root: &[Vertex]) -> Self {
        let mut tree = Self {
            embedding,
            agents: root.len(),
            nodes: FxHashMap::default(),
            configurations: Vec::new(),
            branches: Vec::new(),
            children: Vec::new(),
            costs: Vec::new(),
            coordinates: vec![Default::default(); root.len()],
            bytes: 0,
        };
        let branch = Branch {
            parent: ROOT,
            steps: root.to_vec(),
            cost: 0.0,
        };
        tree.push(branch, 0.0);
        tree
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn configuration(&self, node: NodeId) -> &[Vertex] {
        &self.configurations[node]
    }

    pub fn cost(&self, node: NodeId) -> f64 {
        self.costs[node]
    }

    /// The cost from the root to the end of `branch`.
    pub fn cost_through(&self, branch: &Branch) -> f64 {
        self.costs[branch.parent] + branch.cost
    }

    /// The configuration at the end of `branch`, which must have a step.
    pub fn tip<'b>(&self, branch: &'b Branch) -> &'b [Vertex] {
        &branch.steps[branch.steps.len() - self.agents..]
    }

    pub fn find(&self, configuration: &[Vertex]) -> Option<NodeId> {
        self.nodes.get(configuration).copied()
    }

    /// Adds the tip of `branch`, which must not be in the tree yet.
    pub fn add(&mut self, branch: Branch) -> NodeId {
        let node = self.len();
        self.children[branch.parent].push(node);
        let cost = self.cost_through(&branch);
        self.push(branch, cost);
        node
    }

    fn push(&mut self, mut branch: Branch, cost: f64) {
        let tip: Rc<[Vertex]> = self.tip(&branch).into();
        for ([xs, ys], &vertex) in self.coordinates.iter_mut().zip(&*tip) {
            xs.push(self.embedding.at(vertex).x as f32);
            ys.push(self.embedding.at(vertex).y as f32);
        }
        branch.steps.shrink_to_fit();
        self.bytes += NODE_BYTES + AGENT_BYTES * self.agents + size_of_val(&branch.steps[..]);
        self.nodes.insert(Rc::clone(&tip), self.len());
        self.configurations.push(tip);
        self.branches.push(branch);
        self.children.push(Vec::new());
        self.costs.push(cost);
    }

    /// Reaches `node` through `branch` from now on, if that is cheaper. No cost is negative, so no
    /// cycle can form.
    pub fn rewire(&mut self, node: NodeId, mut branch: Branch) {
        if self.cost_through(&branch) >= self.costs[node] {
            return;
        }
        self.children[self.branches[node].parent].retain(|&child| child != node);
        self.children[branch.parent].push(node);
        branch.steps.shrink_to_fit();
        self.bytes = self.bytes + size_of_val(&branch.steps[..])
            - size_of_val(&self.branches[node].steps[..]);
        self.branches[node] = branch;
        let mut stale = vec![node];
        while let Some(node) = stale.pop() {
            self.costs[node] = self.cost_through(&self.branches[node]);
            stale.extend(&self.children[node]);
        }
    }

    /// The `count` nodes with the least sum of distances to `target`, nearest first. This scans all
    /// nodes, since a spatial index prunes little with two dimensions for each agent.
    pub fn nearest(&self, target: &[Point], count: usize) -> Vec<NodeId> {
        let mut distances = vec![0.0f32; self.len()];
        for ([xs, ys], point) in self.coordinates.iter().zip(target) {
            let px = point.x as f32;
            let py = point.y as f32;
            for (distance, (x, y)) in distances.iter_mut().zip(xs.iter().zip(ys)) {
                *distance += ((x - px) * (x - px) + (y - py) * (y - py)).sqrt();
            }
        }
        let mut nearest: Vec<NodeId> = Vec::new();
        let mut worst = f32::INFINITY;
        for (node, &distance) in distances.iter().enumerate() {
            if distance < worst || nearest.len() < count {
                let rank = nearest.partition_point(|&other| distances[other] <= distance);
                nearest.insert(rank, node);
                nearest.truncate(count);
                worst = nearest.last().map_or(worst, |&last| distances[last]);
            }
        }
        nearest
    }

    /// Each agent's vertex at every step from the root to `node`.
    pub fn paths_to(&self, node: NodeId) -> Vec<Vec<Vertex>> {
        let parent = |&node: &NodeId| (node != ROOT).then(|| self.branches[node].parent);
        let ancestors: Vec<_> = std::iter::successors(Some(node), parent).collect();
        let mut paths = vec![Vec::new(); self.agents];
        for &ancestor in ancestors.iter().rev() {
            for configuration in self.branches[ancestor].steps.chunks(self.agents) {
                for (path, &vertex) in paths.iter_mut().zip(configuration) {
                    path.push(vertex);
                }
            }
        }
        paths
    }

    /// The way from the root to `node`, followed by `endings`, which begin there.
    pub fn solution_through(&self, node: NodeId, endings: &[Vec<Vertex>]) -> Solution {
        let mut paths = self.paths_to(node);
        for (path, ending) in paths.iter_mut().zip(endings) {
            path.extend(&ending[1..]);
        }
        Solution::new(paths)
    }

    /// Whether the tree may grow further. It gets a quarter of the memory.
    pub fn check(&self, budget: &Budget) -> Result<()> {
        if self.bytes > budget.memory_limit() / 4 {
            return Err(Error::GaveUp("the memory limit was reached".into()));
        }
        budget.check()
    }
}
