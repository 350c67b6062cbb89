//! The state of a repair: paths that may collide, and which pairs of agents do.
//!
//! A path that is added is tested against all that are present, the rest on its goal included. So
//! the graph is exact whatever the searches return, and if every agent has a path and no edge is
//! left, the paths are a solution.
//!
//! Each colliding pair has a weight, which grows with how often the repair has picked that pair.
//! The count is never reset, even if the pair is parted for a while.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::action_table::ActionTable;
use super::path_table::PathTable;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::network::{Agent, Network};

/// A pair's weight is 1 plus its picks divided by this, rounded down. Empirical.
const PICKS_PER_WEIGHT: u64 = 2;

/// The chance that a neighbourhood's next agent is sought near the collision, and not among those
/// that collide with a member. Empirical.
const NEARBY_CHANCE: f64 = 0.7;

/// How often a neighbourhood is drawn for, for each agent that it should have.
const DRAWS_PER_AGENT: u32 = 8;

/// One collision of two agents.
#[derive(Debug, Clone, Copy)]
pub(in crate::mapf::lacam) struct Collision {
    pub agents: [Agent; 2],
    /// Where one of the two is, and when. If it is hit only as it rests on its goal, the step is
    /// that of its arrival, which may be long before the collision.
    pub vertex: Vertex,
    pub step: u32,
    /// How often this pair has been picked, this time included.
    pub times_picked: u32,
}

/// The agents' paths, with an edge between each two that collide.
pub(super) struct CollisionGraph<'a> {
    network: &'a Network<'a>,
    /// The paths, and whatever the repair has reserved for agents that have none.
    pub table: ActionTable<'a>,
    /// By agent. Empty for one without a path.
    pub paths: Vec<Vec<Vertex>>,
    /// By agent: those whose paths collide with its own.
    colliders: Vec<Vec<Agent>>,
    /// The number of edges.
    pub colliding_pairs: usize,
    /// By pair, the lower agent first.
    times_picked: FxHashMap<[Agent; 2], u32>,
}

/// The two agents, the lower one first.
pub(super) fn sorted_pair(a: Agent, b: Agent) -> [Agent; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> CollisionGraph<'a> {
    pub fn new(network: &'a Network<'a>, agents: usize) -> Self {
        Self {
            network,
            table: ActionTable::new(network, agents),
            paths: vec![Vec::new(); agents],
            colliders: vec![Vec::new(); agents],
            colliding_pairs: 0,
            times_picked: FxHashMap::default(),
        }
    }

    /// Gives a path to an agent that has no reservation.
    pub fn add(&mut self, agent: Agent, path: Vec<Vertex>) {
        let mut colliders = self.table.colliding_agents(&path);
        // A reserved start only steers the searches: crossing it is no collision.
        colliders.retain(|&other| !self.paths[other as usize].is_empty());
        for &other in &colliders {
            self.colliders[other as usize].push(agent);
        }
        self.colliding_pairs += colliders.len();
        self.colliders[agent as usize] = colliders;
        self.table.add(agent, &path);
        self.paths[agent as usize] = path;
    }

    /// Releases all that is reserved for an agent, and returns its path, which may be empty.
    pub fn remove(&mut self, agent: Agent) -> Vec<Vertex> {
        for other in std::mem::take(&mut self.colliders[agent as usize]) {
            self.colliders[other as usize].retain(|&collider| collider != agent);
            self.colliding_pairs -= 1;
        }
        self.table.release(agent);
        std::mem::take(&mut self.paths[agent as usize])
    }

    /// The total weight of the colliding pairs that `agent` is in.
    pub fn weight(&self, agent: Agent) -> u64 {
        let pair_weight = |&other: &Agent| {
            let picks = self.times_picked.get(&sorted_pair(agent, other));
            1 + u64::from(picks.copied().unwrap_or(0)) / PICKS_PER_WEIGHT
        };
        self.colliders[agent as usize].iter().map(pair_weight).sum()
    }

    /// Draws a colliding agent, one that it collides with, and a step in which they do, and counts
    /// that pair as picked. If they collide only after the first has arrived, the step is that of
    /// its arrival. `None` if no paths collide.
    pub fn pick_collision(&mut self, rng: &mut Rng) -> Option<Collision> {
        let colliding: Vec<Agent> = (0..self.paths.len() as Agent)
            .filter(|&agent| !self.colliders[agent as usize].is_empty())
            .collect();
        let agent = *colliding.choose(rng)?;
        let other = *self.colliders[agent as usize].choose(rng)?;
        let path = &self.paths[agent as usize];
        let mut steps = Vec::new();
        for (pair, step) in path.windows(2).zip(0..) {
            self.table.move_collisions(pair[0], pair[1], step, |found| {
                if found == other {
                    steps.push(step);
                }
            });
        }
        // If no step of the path collides, the other runs into the agent as it rests on its goal.
        let step = steps.choose(rng).copied().unwrap_or(path.len() as u32 - 1);
        let times_picked = self.times_picked.entry(sorted_pair(agent, other));
        let times_picked = times_picked.or_default();
        *times_picked = times_picked.saturating_add(1);
        Some(Collision {
            agents: [agent, other],
            vertex: path[step as usize],
            step,
            times_picked: *times_picked,
        })
    }

    /// Up to `size` agents: those of `collision` first, or only the first of them, and then some
    /// that pass near it or collide with a member.
    pub fn neighborhood(&self, collision: Collision, size: usize, rng: &mut Rng) -> Vec<Agent> {
        let mut group = collision.agents[..size.min(2)].to_vec();
        for draw in 0..DRAWS_PER_AGENT * size as u32 {
            if group.len() >= size {
                break;
            }
            let mut candidates = if rng.random_bool(NEARBY_CHANCE) {
                // Later draws look farther: from 1 to 4 hops away, and ever more steps apart.
                let hops = 1 + draw / (2 * size as u32);
                self.agents_near(collision, hops, 2 + draw, rng)
            } else {
                let member = group[rng.random_range(0..group.len())];
                self.colliders[member as usize].clone()
            };
            candidates.retain(|agent| !group.contains(agent));
            group.extend(candidates.choose(rng));
        }
        group
    }

    /// The agents that pass the end of a random walk of `hops` from `collision`, within `steps` of
    /// it. A hop goes to a neighbour, or to any vertex that a body would cover.
    fn agents_near(
        &self,
        collision: Collision,
        hops: u32,
        steps: u32,
        rng: &mut Rng,
    ) -> Vec<Agent> {
        let mut vertex = collision.vertex;
        for _ in 0..hops {
            let mut around: Vec<Vertex> = self.network.covered_by(vertex).collect();
            around.extend(self.network.graph.neighbors(vertex));
            vertex = around.choose(rng).copied().unwrap_or(vertex);
        }
        let window = collision.step.saturating_sub(steps)..collision.step + steps;
        let mut agents = Vec::new();
        self.table
            .blockers(vertex, window, |agent| agents.push(agent));
        agents
    }
}
