//! LaCAM* (Okumura, "Improving LaCAM for Scalable Eventually Optimal Multi-Agent Pathfinding"):
//! a depth-first search over configurations, which are the vertices of all agents at one step.
//!
//! A node generates one successor at a time, by PIBT. Each time that the search is back at a node,
//! it constrains the moves of its first agents in another way, and of ever more agents. In the end
//! it has tried every successor, so the search is complete. The paper keeps a tree of constraints
//! for each node; a counter here goes through them in the same breadth-first order.
//!
//! Run on past its first solution, the search converges on the least *sum of loss*: the steps in
//! which agents do not rest on their goals. That is a lower bound on the sum of costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::distances::{Distances, INFINITE};
use super::goal_swap::GoalSwapper;
use super::guidance::Guidance;
use super::network::{Agent, Goal, NONE};
use super::pibt::{Pibt, StepRequest};
use super::tie_breaker::hash_pair;
use crate::budget::{Budget, Rng};
use crate::error::Result;
use crate::graph::{Graph, Vertex};
use crate::mapf::solution::Solution;

/// How often a search that runs into a known configuration goes on from the root instead. This
/// gets it out of a dead end that is too large to exhaust. Empirical.
const RESTART_CHANCE: f64 = 0.001;

/// What an entry takes in a list of nodes that grows by doubling.
const LINK_BYTES: usize = 2 * size_of::<NodeId>();

type NodeId = u32;

const ROOT: NodeId = 0;

/// Why a run of the search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// It has used the iterations it was given, and can go on.
    Paused,
    /// It has found a first or a better solution.
    Found,
    /// There is no solution, or no better one.
    Exhausted,
    OutOfMemory,
}

/// The paper's high-level node.
struct Node {
    config: Box<[Vertex]>,
    /// By agent. Labeled, all nodes share one list.
    goals: Rc<[Goal]>,
    /// By falling priority: the longer an agent has been off its goal, the earlier it comes.
    order: Box<[Agent]>,
    parent: NodeId,
    /// The sum of loss from the root: the paper's g.
    cost: u64,
    /// The sum of the distances to the goals: the paper's h.
    heuristic: i64,
    successors: Vec<NodeId>,
    /// The next constraint binds this many agents of `order`,
    constrained_agents: u32,
    /// to the moves that are the digits of this number. An agent's base is its count of actions.
    constraint_number: u64,
    /// The previous node whose configuration has the same hash, or `NONE`.
    same_hash: NodeId,
}

impl Node {
    fn has_constraints_left(&self) -> bool {
        self.constrained_agents as usize <= self.config.len()
    }

    /// Where the first agents of `order` must go in the next successor.
    fn next_constraints(&mut self, id: NodeId, graph: &Graph) -> Vec<Vertex> {
        let agents = &self.order[..self.constrained_agents as usize];
        let mut constraints = Vec::with_capacity(agents.len());
        let mut digits = self.constraint_number;
        let mut is_last_number = true;
        for &agent in agents {
            let here = self.config[agent as usize];
            let neighbors = graph.neighbors(here);
            let base = neighbors.len() as u64 + 1;
            let digit = digits % base;
            digits /= base;
            is_last_number &= digit + 1 == base;
            // Each node starts its count elsewhere, so that no direction is favoured.
            let action = (digit + (hash_pair(id, agent) >> 32)) % base;
            constraints.push(neighbors.get(action as usize).copied().unwrap_or(here));
        }
        if is_last_number {
            self.constrained_agents += 1;
            self.constraint_number = 0;
        } else {
            self.constraint_number += 1;
        }
        constraints
    }
}

/// A search that can be paused and resumed.
pub(super) struct Lacam {
    nodes: Vec<Node>,
    /// The newest node for each hash of a configuration.
    explored: FxHashMap<u64, NodeId>,
    /// A stack, which may hold a node several times.
    open: Vec<NodeId>,
    goal_node: Option<NodeId>,
    pibt: Pibt,
    guidance: Option<Guidance>,
    /// Present if the agents are unlabeled.
    goal_swapper: Option<GoalSwapper>,
    rng: Rng,
    /// About what the nodes take.
    pub bytes: usize,
    /// How often PIBT was asked for a successor.
    pub iterations: u64,
}

impl Lacam {
    /// A search in which agent `i` sets out for goal `i`, which it keeps if `labeled`.
    pub fn for_all(starts: &[Vertex], labeled: bool, distances: &mut Distances, rng: Rng) -> Self {
        let goals: Vec<Goal> = (0..starts.len() as Goal).collect();
        Self::new(starts, &goals, labeled, distances, rng)
    }

    /// A search in which the agents set out for `goals`, which they keep if `labeled`.
    pub fn new(
        starts: &[Vertex],
        goals: &[Goal],
        labeled: bool,
        distances: &mut Distances,
        rng: Rng,
    ) -> Self {
        let network = distances.network;
        let mut search = Self {
            nodes: Vec::new(),
            explored: FxHashMap::default(),
            open: Vec::new(),
            goal_node: None,
            pibt: Pibt::new(network, starts.len()),
            guidance: None,
            goal_swapper: (!labeled).then(|| GoalSwapper::new(network)),
            rng,
            bytes: 0,
            iterations: 0,
        };
        let start_distances: Vec<i64> = starts
            .iter()
            .zip(goals)
            .map(|(&start, &goal)| distances.distance(goal, start))
            .collect();
        let mut order: Vec<Agent> = (0..starts.len() as Agent).collect();
        order.sort_by_key(|&agent| Reverse(start_distances[agent as usize]));
        let heuristic = start_distances.iter().sum();
        search.insert(
            starts.into(),
            goals.into(),
            &order,
            NONE,
            heuristic,
            distances,
        );
        search
    }

    /// What a node takes: itself in a list that grows by doubling, its entry in the hash table and
    /// its allocations' headers, and its configuration and order.
    pub fn node_bytes(agents: usize) -> usize {
        2 * size_of::<Node>() + 96 + (size_of::<Vertex>() + size_of::<Agent>()) * agents
    }

    /// Steers the agents round each other, at some cost in time.
    pub fn with_guidance(mut self, guidance: Guidance) -> Self {
        self.guidance = Some(guidance);
        self
    }

    /// Generates up to `iterations` successors, while the nodes take less than `memory` bytes.
    pub fn run(
        &mut self,
        distances: &mut Distances,
        iterations: u64,
        memory: usize,
        budget: &Budget,
    ) -> Result<Status> {
        let cost_before = self.best_cost();
        for _ in 0..iterations {
            // With few agents, reading the clock would be a good part of an iteration.
            if self.iterations.is_multiple_of(16) || self.agent_count() > 64 {
                budget.check()?;
            }
            if self.bytes > memory {
                return Ok(Status::OutOfMemory);
            }
            let Some(id) = self.next_open_node(distances) else {
                return Ok(Status::Exhausted);
            };
            self.iterations += 1;
            if let Some(config) = self.generate_successor(id, distances) {
                match self.find(&config) {
                    Some(known) => self.revisit(id, known, distances),
                    None => self.insert_successor(id, config, distances),
                }
            }
            if self.best_cost() < cost_before {
                return Ok(Status::Found);
            }
        }
        Ok(Status::Paused)
    }

    /// The best solution so far.
    pub fn solution(&self) -> Option<Solution> {
        self.goal_node.map(|id| self.paths_to(id))
    }

    /// The paths to the node whose sum of distances, with its depth added, is least. That is the
    /// best beginning for a method that needs about a step for each move that is left.
    pub fn best_beginning(&self, distances: &Distances) -> Solution {
        let mean_move = i64::from(distances.metric.mean_move);
        // Until there is a solution nothing is rewired, so a parent comes before its children.
        let mut depths = vec![0; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().skip(1) {
            depths[id] = depths[node.parent as usize] + 1;
        }
        let score = |&id: &usize| self.nodes[id].heuristic / mean_move + depths[id];
        let best = (0..self.nodes.len()).min_by_key(score);
        self.paths_to(best.map_or(ROOT, |id| id as NodeId))
    }

    fn paths_to(&self, mut id: NodeId) -> Solution {
        let mut configs = Vec::new();
        while id != NONE {
            configs.push(&self.node(id).config);
            id = self.node(id).parent;
        }
        configs.reverse();
        let path = |agent: usize| {
            let end = configs[configs.len() - 1][agent];
            // Most agents arrive long before the last, so their waits are not even copied.
            let last_away = configs.iter().rposition(|config| config[agent] != end);
            let arrival = last_away.map_or(0, |step| step + 1);
            let until_arrival = configs[..=arrival].iter();
            until_arrival.map(|config| config[agent]).collect()
        };
        Solution::new((0..self.agent_count()).map(path).collect())
    }

    /// The sum of loss of the best solution so far, or `u64::MAX`.
    fn best_cost(&self) -> u64 {
        self.goal_node.map_or(u64::MAX, |id| self.node(id).cost)
    }

    fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    fn agent_count(&self) -> usize {
        self.node(ROOT).config.len()
    }

    fn is_labeled(&self) -> bool {
        self.goal_swapper.is_none()
    }

    /// The top node of the stack that has a successor left, and could lead to a better solution.
    fn next_open_node(&mut self, distances: &Distances) -> Option<NodeId> {
        let metric = &distances.metric;
        let best_cost = self.best_cost();
        loop {
            let id = *self.open.last()?;
            let node = self.node(id);
            // Among edges of many lengths a distance says nothing about the steps.
            let steps_left = if metric.is_uniform() {
                node.heuristic as u64 / u64::from(metric.mean_move)
            } else {
                0
            };
            if node.has_constraints_left() && node.cost.saturating_add(steps_left) < best_cost {
                return Some(id);
            }
            self.open.pop();
        }
    }

    /// What PIBT makes of a node under its next constraints, if they can be met.
    fn generate_successor(
        &mut self,
        id: NodeId,
        distances: &mut Distances,
    ) -> Option<Box<[Vertex]>> {
        let node = &mut self.nodes[id as usize];
        let constraints = node.next_constraints(id, distances.network.graph);
        let hints = match &mut self.guidance {
            Some(guidance) if constraints.is_empty() => {
                guidance.hints(&node.config, &node.goals, distances, &mut self.rng)
            }
            _ => &[],
        };
        let request = StepRequest {
            from: &node.config,
            goals: &node.goals,
            order: &node.order,
            constraints: &constraints,
            hints,
        };
        self.pibt.step(request, distances, &mut self.rng)
    }

    fn insert_successor(
        &mut self,
        parent: NodeId,
        config: Box<[Vertex]>,
        distances: &mut Distances,
    ) {
        let node = self.node(parent);
        let mut delta = 0;
        for ((&from, &to), &goal) in node.config.iter().zip(&config).zip(node.goals.iter()) {
            if from != to {
                delta += distances.extend_to(goal, from).delta(from, to);
            }
        }
        // On a one-way graph an agent can be pushed to where its goal is out of reach.
        if delta >= INFINITE / 2 && self.is_labeled() {
            return;
        }
        let goals = Rc::clone(&node.goals);
        let order = node.order.clone();
        let heuristic = node.heuristic + delta;
        self.insert(config, goals, &order, parent, heuristic, distances);
    }

    /// Records that `parent` leads to the `known` node, and goes on from there.
    fn revisit(&mut self, parent: NodeId, known: NodeId, distances: &Distances) {
        // Unlabeled, the known node may hold the agents in another order, so no path may use it.
        if self.is_labeled() && known != parent && !self.node(parent).successors.contains(&known) {
            self.nodes[parent as usize].successors.push(known);
            self.bytes += LINK_BYTES;
            if self.goal_node.is_some() {
                self.rewire(parent, distances);
            }
        }
        let resume = if self.rng.random_bool(RESTART_CHANCE) {
            ROOT
        } else {
            known
        };
        if resume != parent {
            self.open.push(resume);
            self.bytes += LINK_BYTES;
        }
    }

    /// Adds a node for a new configuration. `goals` and `order` are those of its parent.
    fn insert(
        &mut self,
        config: Box<[Vertex]>,
        mut goals: Rc<[Goal]>,
        order: &[Agent],
        parent: NodeId,
        heuristic: i64,
        distances: &mut Distances,
    ) {
        self.bytes += Self::node_bytes(config.len());
        if let Some(swapper) = &mut self.goal_swapper {
            goals = swapper.reassign(&config, &goals, distances).into();
            self.bytes += size_of_val(&*goals);
        }
        // PIBT's priorities: an agent on its goal drops to the end, and the others keep their
        // order.
        let is_away = |agent: &&Agent| {
            config[**agent as usize] != distances.goal_vertex(goals[**agent as usize])
        };
        let (mut order, arrived): (Vec<Agent>, Vec<Agent>) = order.iter().partition(is_away);
        let is_goal = order.is_empty();
        order.extend(arrived);

        let id = self.nodes.len() as NodeId;
        let same_hash = self.explored.insert(self.hash(&config), id).unwrap_or(NONE);
        self.nodes.push(Node {
            config,
            goals,
            order: order.into(),
            parent,
            cost: 0,
            heuristic,
            successors: Vec::new(),
            constrained_agents: 0,
            constraint_number: 0,
            same_hash,
        });
        self.open.push(id);
        if parent != NONE {
            self.nodes[parent as usize].successors.push(id);
            self.nodes[id as usize].cost = self.cost_through(parent, id, distances);
        }
        if is_goal {
            self.goal_node = Some(id);
            // Rewiring is wasted on a search that never gets here, so it is all done now.
            for node in &mut self.nodes[1..] {
                node.cost = u64::MAX;
            }
            self.rewire(ROOT, distances);
        }
    }

    /// Passes a lower cost on from `source` by Dijkstra's algorithm, and reopens what it improves.
    fn rewire(&mut self, source: NodeId, distances: &Distances) {
        let mut queue = BinaryHeap::from([Reverse((self.node(source).cost, source))]);
        while let Some(Reverse((cost, id))) = queue.pop() {
            if cost > self.node(id).cost || cost >= self.best_cost() {
                continue;
            }
            for index in 0..self.node(id).successors.len() {
                let next = self.node(id).successors[index];
                let new_cost = self.cost_through(id, next, distances);
                let node = &mut self.nodes[next as usize];
                if new_cost < node.cost {
                    node.cost = new_cost;
                    node.parent = id;
                    queue.push(Reverse((new_cost, next)));
                    self.open.push(next);
                    self.bytes += LINK_BYTES;
                }
            }
        }
    }

    /// The cost of `to` by way of `from`: one more for each agent that does not rest on its goal.
    fn cost_through(&self, from: NodeId, to: NodeId, distances: &Distances) -> u64 {
        let from = self.node(from);
        let to = self.node(to);
        let moves = from.config.iter().zip(&to.config).zip(to.goals.iter());
        let loss = moves.filter(|&((a, b), &goal)| a != b || *b != distances.goal_vertex(goal));
        from.cost + loss.count() as u64
    }

    /// The node of a configuration. Unlabeled, the order of the agents does not matter.
    fn find(&self, config: &[Vertex]) -> Option<NodeId> {
        let sorted = |vertices: &[Vertex]| {
            let mut vertices = vertices.to_vec();
            vertices.sort_unstable();
            vertices
        };
        let mut id = *self.explored.get(&self.hash(config))?;
        while id != NONE {
            let known = &*self.node(id).config;
            if known == config || (!self.is_labeled() && sorted(known) == sorted(config)) {
                return Some(id);
            }
            id = self.node(id).same_hash;
        }
        None
    }

    /// A sum over the agents, so that without labels it does not depend on their order.
    fn hash(&self, config: &[Vertex]) -> u64 {
        let mut sum: u64 = 0;
        for (&vertex, agent) in config.iter().zip(0..) {
            let label = if self.is_labeled() { agent } else { 0 };
            sum = sum.wrapping_add(hash_pair(vertex, label));
        }
        sum
    }
}
