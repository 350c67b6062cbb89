//! A tree of configurations that can be rewired.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Plane;
use crate::graph::Vertex;
use crate::{Budget, Error, Point, Result};

/// The index of a configuration in its tree. The root is 0.
pub(in crate::mapf) type Node = usize;

/// A way from a node of the tree to some configuration.
#[derive(Debug, Clone)]
pub(in crate::mapf) struct Branch {
    pub parent: Node,
    /// The configuration after each step, one after another.
    pub steps: Vec<Vertex>,
    pub cost: f64,
}

pub(in crate::mapf) struct Tree<'a> {
    plane: &'a Plane,
    agents: usize,
    nodes: FxHashMap<Rc<[Vertex]>, Node>,
    configurations: Vec<Rc<[Vertex]>>,
    branches: Vec<Branch>,
    children: Vec<Vec<Node>>,
    /// From the root.
    costs: Vec<f64>,
    /// For each agent, its x and its y in every node: the layout in which a scan for neighbours vectorises.
    coordinates: Vec<[Vec<f32>; 2]>,
    bytes: usize,
}

impl<'a> Tree<'a> {
    pub fn new(plane: &'a Plane, root: &[Vertex]) -> Self {
        let mut tree = Self {
            plane,
            agents: root.len(),
            nodes: FxHashMap::default(),
            configurations: Vec::new(),
            branches: Vec::new(),
            children: Vec::new(),
            costs: Vec::new(),
            coordinates: vec![Default::default(); root.len()],
            bytes: 0,
        };
        tree.push(
            Branch {
                parent: 0,
                steps: root.to_vec(),
                cost: 0.0,
            },
            0.0,
        );
        tree
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn configuration(&self, node: Node) -> &[Vertex] {
        &self.configurations[node]
    }

    pub fn cost(&self, node: Node) -> f64 {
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

    pub fn find(&self, configuration: &[Vertex]) -> Option<Node> {
        self.nodes.get(configuration).copied()
    }

    /// Adds the tip of `branch`, which must not be in the tree yet.
    pub fn add(&mut self, branch: Branch) -> Node {
        let node = self.len();
        self.children[branch.parent].push(node);
        let cost = self.cost_through(&branch);
        self.push(branch, cost);
        node
    }

    fn push(&mut self, mut branch: Branch, cost: f64) {
        let tip: Rc<[Vertex]> = self.tip(&branch).into();
        for ([xs, ys], &vertex) in self.coordinates.iter_mut().zip(&*tip) {
            xs.push(self.plane.at(vertex).x as f32);
            ys.push(self.plane.at(vertex).y as f32);
        }
        branch.steps.shrink_to_fit();
        self.bytes += 256 + 20 * self.agents + size_of_val(&branch.steps[..]);
        self.nodes.insert(Rc::clone(&tip), self.len());
        self.configurations.push(tip);
        self.branches.push(branch);
        self.children.push(Vec::new());
        self.costs.push(cost);
    }

    /// Reaches `node` through `branch` from now on, if that is cheaper. No cost is negative, so no cycle can form.
    pub fn rewire(&mut self, node: Node, mut branch: Branch) {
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

    /// The `count` nodes with the least sum of distances to `target`, nearest first.
    pub fn nearest(&self, target: &[Point], count: usize) -> Vec<Node> {
        let mut distances = vec![0.0f32; self.len()];
        for ([xs, ys], point) in self.coordinates.iter().zip(target) {
            let (px, py) = (point.x as f32, point.y as f32);
            for (distance, (x, y)) in distances.iter_mut().zip(xs.iter().zip(ys)) {
                *distance += ((x - px) * (x - px) + (y - py) * (y - py)).sqrt();
            }
        }
        let mut nearest: Vec<Node> = Vec::new();
        let mut worst = f32::INFINITY;
        for (node, &distance) in distances.iter().enumerate() {
            if distance < worst || nearest.len() < count {
                nearest.insert(
                    nearest.partition_point(|&other| distances[other] <= distance),
                    node,
                );
                nearest.truncate(count);
                worst = nearest.last().map_or(worst, |&last| distances[last]);
            }
        }
        nearest
    }

    /// Each agent's vertex at every step from the root to `node`.
    pub fn paths_to(&self, node: Node) -> Vec<Vec<Vertex>> {
        let lineage = std::iter::successors(Some(node), |&node| {
            (node != 0).then(|| self.branches[node].parent)
        });
        let lineage: Vec<_> = lineage.collect();
        let steps = lineage
            .iter()
            .rev()
            .flat_map(|&node| self.branches[node].steps.chunks(self.agents));
        (0..self.agents)
            .map(|agent| {
                steps
                    .clone()
                    .map(|configuration| configuration[agent])
                    .collect()
            })
            .collect()
    }

    /// Whether the tree may grow further.
    pub fn check(&self, budget: &Budget) -> Result<()> {
        if self.bytes > budget.memory_limit() / 4 {
            return Err(Error::GaveUp("the memory limit was reached".into()));
        }
        budget.check()
    }
}
