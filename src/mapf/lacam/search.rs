//! LaCAM* (Okumura, arXiv 2305.03632): a depth-first search over configurations that makes one successor at a time.
//!
//! PIBT proposes the successor. Each time that the search is back at a configuration, it forces another combination of
//! moves on ever more agents, so in the end it has tried every successor: the search is complete. Run on past its
//! first solution, it converges on the fewest steps spent away from the goals, which is close to the sum of costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::distances::{Distances, FAR};
use super::guidance::Guidance;
use super::handover::Handover;
use super::network::{Agent, NONE};
use super::pibt::{Pibt, Request};
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::Solution;
use crate::{Budget, Result};

/// How often a search that runs into a known configuration starts again from the root.
const RESTART_CHANCE: f64 = 0.001;

/// Where a search stands.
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

struct Node {
    at: Box<[Vertex]>,
    goals: Rc<[u32]>,
    /// By falling priority: the longer an agent has been off its goal, the earlier it comes.
    order: Box<[Agent]>,
    parent: u32,
    cost: u64,
    /// The sum of the distances to the goals.
    remaining: i64,
    successors: Vec<u32>,
    /// The next combination to force: its number of agents, and its index among those of that size.
    forcing: (u32, u64),
    same_hash: u32,
}

/// A search that can be paused and resumed.
pub(super) struct Search {
    nodes: Vec<Node>,
    by_hash: FxHashMap<u64, u32>,
    stack: Vec<u32>,
    solved: Option<u32>,
    pibt: Pibt,
    guidance: Option<Guidance>,
    /// Present if any agent may take any goal.
    handover: Option<Handover>,
    rng: Rng,
    pub bytes: usize,
    pub iterations: u64,
}

impl Search {
    /// The agents set out for `goals`, which they keep if the problem is `labeled`.
    pub fn new(
        starts: &[Vertex],
        goals: &[u32],
        labeled: bool,
        distances: &mut Distances,
        rng: Rng,
    ) -> Self {
        let network = distances.network;
        let mut search = Self {
            nodes: Vec::new(),
            by_hash: FxHashMap::default(),
            stack: Vec::new(),
            solved: None,
            pibt: Pibt::new(network, starts.len()),
            guidance: None,
            handover: (!labeled).then(|| Handover::new(network)),
            rng,
            bytes: 0,
            iterations: 0,
        };
        let lengths: Vec<i64> = starts
            .iter()
            .zip(goals)
            .map(|(&start, &goal)| distances.distance(goal, start))
            .collect();
        let mut order: Vec<Agent> = (0..starts.len() as Agent).collect();
        order.sort_by_key(|&agent| Reverse(lengths[agent as usize]));
        search.insert(
            starts.into(),
            goals.into(),
            &order,
            NONE,
            lengths.iter().sum(),
            distances,
        );
        search
    }

    /// What a configuration takes, with its share of the tables that grow by doubling.
    pub fn node_bytes(agents: usize) -> usize {
        2 * size_of::<Node>() + 96 + 8 * agents
    }

    /// Steers the agents round each other, at some cost in time.
    pub fn with_guidance(self, guidance: Guidance) -> Self {
        Self {
            guidance: Some(guidance),
            ..self
        }
    }

    /// Makes up to `iterations` successors, while the nodes take less than `memory` bytes.
    pub fn run(
        &mut self,
        distances: &mut Distances,
        iterations: u64,
        memory: usize,
        budget: &Budget,
    ) -> Result<Status> {
        let best = self.best_cost();
        for _ in 0..iterations {
            if self.iterations.is_multiple_of(16) || self.nodes[0].at.len() > 64 {
                budget.check()?;
            }
            if self.bytes > memory {
                return Ok(Status::OutOfMemory);
            }
            let Some((index, forced)) = self.next_attempt(distances) else {
                return Ok(Status::Exhausted);
            };
            self.iterations += 1;
            let node = &self.nodes[index as usize];
            let hints = match &mut self.guidance {
                Some(guidance) if forced.is_empty() => {
                    guidance.advise(&node.at, &node.goals, distances, &mut self.rng)
                }
                _ => &[],
            };
            let request = Request {
                from: &node.at,
                goals: &node.goals,
                order: &node.order,
                forced: &forced,
                hints,
            };
            if let Some(next) = self.pibt.step(request, distances, &mut self.rng) {
                self.visit(index, next, distances);
            }
            if self.best_cost() < best {
                return Ok(Status::Found);
            }
        }
        Ok(Status::Paused)
    }

    /// The best solution so far.
    pub fn solution(&self) -> Option<Solution> {
        let parent =
            |&index: &u32| Some(self.nodes[index as usize].parent).filter(|&parent| parent != NONE);
        let chain: Vec<u32> = std::iter::successors(Some(self.solved?), parent).collect();
        let path = |agent: usize| {
            let backwards = chain
                .iter()
                .map(|&index| self.nodes[index as usize].at[agent]);
            let end = self.nodes[chain[0] as usize].at[agent];
            let parked = backwards
                .clone()
                .take_while(|&vertex| vertex == end)
                .count();
            backwards.skip(parked - 1).rev().collect()
        };
        Some(Solution::new(
            (0..self.nodes[0].at.len()).map(path).collect(),
        ))
    }

    /// The steps that the agents spend off their goals in the best solution so far.
    pub fn best_cost(&self) -> u64 {
        self.solved
            .map_or(u64::MAX, |index| self.nodes[index as usize].cost)
    }

    /// The node to expand, and the moves to force on its first agents.
    fn next_attempt(&mut self, distances: &Distances) -> Option<(u32, Vec<Vertex>)> {
        let (graph, best) = (distances.network.graph, self.best_cost());
        loop {
            let index = *self.stack.last()?;
            let node = &mut self.nodes[index as usize];
            let (size, mut digits) = node.forcing;
            let steps_left = if distances.metric.is_even() {
                node.remaining as u64 / u64::from(distances.metric.stride)
            } else {
                0
            };
            if size as usize > node.at.len() || node.cost.saturating_add(steps_left) >= best {
                self.stack.pop();
                continue;
            }
            let mut is_last = true;
            let force = |&agent: &Agent| {
                let here = node.at[agent as usize];
                let choices = graph.neighbors(here).len() as u64 + 1;
                let digit = digits % choices;
                (digits, is_last) = (digits / choices, is_last && digit + 1 == choices);
                // Each node starts its count elsewhere, so that no direction is favoured.
                let choice = (digit + (scramble(index, agent) >> 32)) % choices;
                graph
                    .neighbors(here)
                    .get(choice as usize)
                    .copied()
                    .unwrap_or(here)
            };
            let forced = node.order[..size as usize].iter().map(force).collect();
            node.forcing = if is_last {
                (size + 1, 0)
            } else {
                (size, node.forcing.1 + 1)
            };
            return Some((index, forced));
        }
    }

    fn visit(&mut self, parent: u32, at: Box<[Vertex]>, distances: &mut Distances) {
        let Some(known) = self.find(&at) else {
            let Node {
                at: before,
                goals,
                order,
                remaining,
                ..
            } = &self.nodes[parent as usize];
            let slopes = goals
                .iter()
                .zip(before.iter().zip(&at))
                .filter(|(_, (from, to))| from != to);
            let change: i64 = slopes
                .map(|(&goal, (&from, &to))| distances.reveal(goal, from).slope(from, to))
                .sum();
            // On a one-way graph an agent can be pushed to where its goal is out of reach.
            if change < FAR / 2 || self.handover.is_some() {
                self.insert(
                    at,
                    goals.clone(),
                    &order.clone(),
                    parent,
                    remaining + change,
                    distances,
                );
            }
            return;
        };
        // Unlabeled, a known configuration may hold the agents in another order, so no path is led through it.
        if self.handover.is_none()
            && known != parent
            && !self.nodes[parent as usize].successors.contains(&known)
        {
            self.nodes[parent as usize].successors.push(known);
            self.bytes += 8;
            if self.solved.is_some() {
                self.rewire(parent, distances);
            }
        }
        let resume = if self.rng.random_bool(RESTART_CHANCE) {
            0
        } else {
            known
        };
        if resume != parent {
            self.stack.push(resume);
            self.bytes += 8;
        }
    }

    fn insert(
        &mut self,
        at: Box<[Vertex]>,
        mut goals: Rc<[u32]>,
        order: &[Agent],
        parent: u32,
        remaining: i64,
        distances: &mut Distances,
    ) {
        if let Some(handover) = &mut self.handover {
            goals = handover.reassign(&at, &goals, distances).into();
        }
        let is_home =
            |agent: &Agent| at[*agent as usize] == distances.table(goals[*agent as usize]).goal;
        let (mut order, home): (Vec<Agent>, Vec<Agent>) =
            order.iter().partition(|agent| !is_home(agent));
        let is_solved = order.is_empty();
        order.extend(home);
        let index = self.nodes.len() as u32;
        let same_hash = self.by_hash.insert(self.hash(&at), index).unwrap_or(NONE);
        self.bytes += Self::node_bytes(at.len())
            + if self.handover.is_some() {
                4 * at.len()
            } else {
                0
            };
        let (order, successors) = (order.into(), Vec::new());
        self.nodes.push(Node {
            at,
            goals,
            order,
            parent,
            cost: 0,
            remaining,
            successors,
            forcing: (0, 0),
            same_hash,
        });
        self.stack.push(index);
        if parent != NONE {
            self.nodes[parent as usize].successors.push(index);
            self.nodes[index as usize].cost = self.cost_through(parent, index, distances);
        }
        if is_solved {
            self.solved = Some(index);
            // Until now no shortcut was followed up, since that is wasted on a search that never gets here.
            self.nodes[1..]
                .iter_mut()
                .for_each(|node| node.cost = u64::MAX);
            self.rewire(0, distances);
        }
    }

    /// Passes a lower cost on from `source`, by Dijkstra's algorithm.
    fn rewire(&mut self, source: u32, distances: &Distances) {
        let mut open = BinaryHeap::from([Reverse((self.nodes[source as usize].cost, source))]);
        while let Some(Reverse((cost, index))) = open.pop() {
            if cost > self.nodes[index as usize].cost || cost >= self.best_cost() {
                continue;
            }
            for rank in 0..self.nodes[index as usize].successors.len() {
                let next = self.nodes[index as usize].successors[rank];
                let through = self.cost_through(index, next, distances);
                let node = &mut self.nodes[next as usize];
                if through < node.cost {
                    (node.cost, node.parent) = (through, index);
                    open.push(Reverse((through, next)));
                    self.stack.push(next);
                    self.bytes += 8;
                }
            }
        }
    }

    /// The cost of `to` by way of `from`: one more for each agent that does not rest on its goal.
    fn cost_through(&self, from: u32, to: u32, distances: &Distances) -> u64 {
        let (from, to) = (&self.nodes[from as usize], &self.nodes[to as usize]);
        let steps = from.at.iter().zip(&to.at).zip(to.goals.iter());
        from.cost
            + steps
                .filter(|&((a, b), &goal)| a != b || *b != distances.table(goal).goal)
                .count() as u64
    }

    fn find(&self, at: &[Vertex]) -> Option<u32> {
        let sorted = |vertices: &[Vertex]| {
            let mut vertices = vertices.to_vec();
            vertices.sort_unstable();
            vertices
        };
        let next =
            |&index: &u32| Some(self.nodes[index as usize].same_hash).filter(|&next| next != NONE);
        std::iter::successors(self.by_hash.get(&self.hash(at)).copied(), next).find(|&index| {
            let known = &*self.nodes[index as usize].at;
            known == at || self.handover.is_some() && sorted(known) == sorted(at)
        })
    }

    fn hash(&self, at: &[Vertex]) -> u64 {
        let label = |agent| if self.handover.is_some() { 0 } else { agent };
        at.iter().zip(0..).fold(0, |sum, (&vertex, agent)| {
            sum.wrapping_add(scramble(vertex, label(agent)))
        })
    }
}

fn scramble(a: u32, b: u32) -> u64 {
    let mixed = (u64::from(a) << 32 | u64::from(b))
        .wrapping_add(1)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    mixed ^ mixed >> 32
}
