//! The least sum of costs for a few labeled agents, by A* with enhanced partial expansion
//! (Goldenberg et al., "Enhanced Partial Expansion A*").
//!
//! An agent pays for every step until its final arrival, even for those that it spends on its goal
//! before it has to make way. So a state holds the agents' vertices and also which of them have
//! *settled*: those pay nothing, and never move again. The estimate is the sum of the distances.
//!
//! A state has too many successors to list. Each time that it leaves the queue it makes only those
//! whose estimate is higher by one given amount, and goes back in for the next.

use std::hash::BuildHasher;

use hashbrown::hash_table::{Entry, HashTable};
use rustc_hash::FxBuildHasher;

use super::bucket_queue::BucketQueue;
use super::distances::Distances;
use super::network::{Goal, NONE};
use super::quota::Quota;
use crate::graph::Vertex;
use crate::mapf::conflicts::Action;
use crate::mapf::solution::Solution;

/// The most agents that the search takes.
pub(super) const MAX_AGENTS: usize = 8;

/// This many actions that are tried count as one iteration.
const ACTIONS_PER_ITERATION: u64 = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct JointState {
    vertices: [Vertex; MAX_AGENTS],
    /// A bit for each agent.
    settled: u8,
}

#[derive(Clone, Copy)]
struct ExactNode {
    state: JointState,
    parent: u32,
    /// The sum of the agents' delays so far. With the distances from the starts, that is A*'s f.
    delay: u32,
}

/// An entry of the queue: a node, to be expanded into the successors with this much more delay.
#[derive(Clone, Copy)]
struct Expansion {
    node: u32,
    added_delay: u32,
}

/// Makes `best` a solution with the least sum of costs and returns `true`, unless the tables
/// outgrow `memory` or the quota is spent up to `fraction` first. The distances must count steps,
/// and be complete.
pub(super) fn make_optimal(
    best: &mut Solution,
    distances: &Distances,
    memory: usize,
    fraction: f64,
    quota: &mut Quota,
) -> bool {
    let starts: Vec<Vertex> = best.configuration(0).collect();
    let distance = |(&start, goal)| distances.table(goal).distance(distances.network, start);
    let least_cost: i64 = starts.iter().zip(0..).map(distance).sum();
    let delay_to_beat = (best.sum_of_costs() as i64 - least_cost) as u32;
    let mut search = ExactSearch::new(&starts, distances);
    let iterations_before = quota.iterations;
    while let Some(expansion) = search.open.pop() {
        let node = search.nodes[expansion.node as usize];
        if node.delay + expansion.added_delay >= delay_to_beat {
            break;
        }
        if node.state.settled.count_ones() as usize == starts.len() {
            *best = search.solution(expansion.node);
            quota.record(best);
            break;
        }
        search.expand(expansion);
        let iterations = iterations_before + search.actions_tried / ACTIONS_PER_ITERATION;
        if iterations > quota.iterations {
            quota.iterations = iterations;
            if quota.spent() >= fraction || search.bytes() > memory || !quota.proceed() {
                return false;
            }
        }
    }
    true
}

struct ExactSearch<'a> {
    distances: &'a Distances<'a>,
    agents: usize,
    nodes: Vec<ExactNode>,
    by_state: HashTable<u32>,
    open: BucketQueue<Expansion>,
    actions_tried: u64,
    /// Whether the present expansion has left out an action for its delay.
    has_later_successors: bool,
}

impl<'a> ExactSearch<'a> {
    fn new(starts: &[Vertex], distances: &'a Distances<'a>) -> Self {
        let mut search = Self {
            distances,
            agents: starts.len(),
            nodes: Vec::new(),
            by_state: HashTable::new(),
            open: BucketQueue::default(),
            actions_tried: 0,
            has_later_successors: false,
        };
        let mut vertices = [NONE; MAX_AGENTS];
        vertices[..starts.len()].copy_from_slice(starts);
        search.insert(ExactNode {
            state: JointState {
                vertices,
                settled: 0,
            },
            parent: NONE,
            delay: 0,
        });
        search
    }

    /// The lists grow by doubling.
    fn bytes(&self) -> usize {
        2 * self.nodes.len() * (size_of::<ExactNode>() + size_of::<Expansion>())
            + self.by_state.allocation_size()
    }

    fn expand(&mut self, expansion: Expansion) {
        let node = self.nodes[expansion.node as usize];
        let successor = ExactNode {
            state: node.state,
            parent: expansion.node,
            delay: node.delay + expansion.added_delay,
        };
        self.has_later_successors = false;
        self.choose_actions(0, expansion.added_delay.into(), successor);
        if self.has_later_successors {
            let added_delay = expansion.added_delay + 1;
            self.open.push(
                successor.delay as usize + 1,
                Expansion {
                    added_delay,
                    ..expansion
                },
            );
        }
    }

    /// Completes `successor` in every way in which the agents from `agent` on add exactly
    /// `delay_left`.
    fn choose_actions(&mut self, agent: usize, delay_left: i64, successor: ExactNode) {
        if agent == self.agents {
            if delay_left == 0 {
                self.insert(successor);
            }
            return;
        }
        let graph = self.distances.network.graph;
        let table = self.distances.table(agent as Goal);
        let here = successor.state.vertices[agent];
        let bit = 1 << agent;
        let mut try_action = |to: Vertex, delay: i64, settled: u8| {
            self.actions_tried += 1;
            if delay > delay_left {
                // After a longer detour than the graph has vertices, the goal is out of reach.
                self.has_later_successors |= delay <= graph.vertex_count() as i64;
                return;
            }
            let mut next = successor;
            next.state.vertices[agent] = to;
            next.state.settled |= settled;
            if !self.collides(agent, &next) {
                self.choose_actions(agent + 1, delay_left - delay, next);
            }
        };
        if here == table.goal {
            try_action(here, 0, bit);
        }
        if successor.state.settled & bit == 0 {
            for &to in graph.neighbors(here).iter().chain([&here]) {
                try_action(to, 1 + table.delta(here, to), 0);
            }
        }
    }

    /// Whether the action of `agent` on the way to `successor` collides with that of an earlier
    /// one.
    fn collides(&self, agent: usize, successor: &ExactNode) -> bool {
        let network = self.distances.network;
        let from = &self.nodes[successor.parent as usize].state.vertices;
        let to = &successor.state.vertices;
        let action = |agent: usize| {
            let edge = network.graph.edge_between(from[agent], to[agent]);
            edge.map_or(Action::Wait(from[agent]), Action::Move)
        };
        (0..agent).any(|other| {
            let is_swap = to[agent] == from[other] && to[other] == from[agent];
            let bodies_touch = || {
                network.conflicts.between(action(agent), action(other))
                    || network
                        .conflicts
                        .between(Action::Wait(to[agent]), Action::Wait(to[other]))
            };
            to[agent] == to[other] || is_swap || (network.has_bodies() && bodies_touch())
        })
    }

    /// Nodes are made in order of their delay, so the first one of a state is its cheapest.
    fn insert(&mut self, node: ExactNode) {
        let hash = |state: &JointState| FxBuildHasher.hash_one(state);
        let state_of = |&id: &u32| &self.nodes[id as usize].state;
        let entry = self.by_state.entry(
            hash(&node.state),
            |id| *state_of(id) == node.state,
            |id| hash(state_of(id)),
        );
        if let Entry::Vacant(entry) = entry {
            let id = self.nodes.len() as u32;
            entry.insert(id);
            self.nodes.push(node);
            self.open.push(
                node.delay as usize,
                Expansion {
                    node: id,
                    added_delay: 0,
                },
            );
        }
    }

    fn solution(&self, end: u32) -> Solution {
        let parent = |node: &&ExactNode| self.nodes.get(node.parent as usize);
        let nodes: Vec<_> = std::iter::successors(self.nodes.get(end as usize), parent).collect();
        let path = |agent: usize| {
            nodes
                .iter()
                .rev()
                .map(|node| node.state.vertices[agent])
                .collect()
        };
        Solution::new((0..self.agents).map(path).collect())
    }
}
