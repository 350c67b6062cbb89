//! A first solution by repairing paths that collide, after Li, Chen, Harabor, Stuckey and Koenig,
//! "MAPF-LNS2: Fast Repairing for Multi-Agent Path Finding via Large Neighborhood Search".
//!
//! 1. **Plan.** The agents get a path each, one after another, with a penalty for each step that
//!    collides with the paths so far (`sipps`).
//! 2. **Repair.** While some paths collide: pick a collision at random, take out the paths of up to
//!    eight agents round it, and plan those again in the same way. Keep the new paths unless their
//!    colliding pairs weigh more than the old ones' did. Length plays no part in that choice.
//! 3. **Shorten.** Each agent with a long path plans once more, with collisions forbidden.
//!
//! A solution that is returned has no collision. But the repair is not complete: it may never
//! finish, and proves nothing. Its caller decides how long it runs, in turns with LaCAM*
//! (`initial`). It sees whole paths where PIBT sees one step, so it copes with blockers that need
//! many steps to make way.
//!
//! Four things are added to the paper's method, mostly for bodies in tight *packs*: starts or goals
//! so close together that the outer agents shut the inner ones in (see `depth`).
//!
//! - **Deep goals first.** An agent whose goal is deep in a pack plans before those that would shut
//!   it out.
//! - **Reserved starts.** An agent that is deep in a pack of starts cannot dodge. While it has no
//!   path, its start is reserved for a time that grows with its depth, so that others go round.
//! - **Pair weights.** A pair weighs more the more often it is picked. In the end parting it is
//!   worth several new collisions, which leads out of a local minimum (`collision_graph`).
//! - **Keep-out zones.** Two agents that must change places in a dead end both have to leave it,
//!   which neither's own cheapest path does. So one of a pair that keeps colliding is sometimes
//!   planned with the area round the collision reserved for a while, and the area grows.
//!
//! Unlabeled agents may also swap goals when they plan again.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::action_table::ActionTable;
use super::collision_graph::{Collision, CollisionGraph, sorted_pair};
use super::depth::depths;
use super::path_table::PathTable;
use super::sipps::Collisions;
use super::task::Task;
use crate::budget::{Budget, Rng};
use crate::error::Result;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::{Agent, Network};
use crate::mapf::problem::Problem;
use crate::mapf::solution::Solution;

// The constants of this file are all empirical.

/// The penalty for a step that collides on an agent's first path, in moves of the mean length.
const FIRST_PENALTY: u32 = 8;

/// Each group draws its own penalty, from 4, 8, 16, 32 and 64 moves. A low one keeps paths short
/// and passes the collision on; a high one makes long detours.
const LEAST_PENALTY: u32 = 4;
const PENALTY_LEVELS: u32 = 5;

/// A group's size is drawn from these. Small groups are cheap, and mend most collisions.
const GROUP_SIZES: [usize; 8] = [1, 1, 2, 2, 2, 4, 4, 8];

/// Before an agent's first path, its start is reserved for this many steps for each unit of depth.
const FIRST_STEPS_PER_DEPTH: u32 = 8;

/// When a group plans again, that rate is drawn from below this.
const LATER_STEPS_PER_DEPTH: u32 = 4;
const MAX_RESERVED_STEPS: u32 = 1 << 12;

/// A pair that has been picked more often than this gets a keep-out zone, with this chance.
const PICKS_BEFORE_KEEP_OUT: u32 = 4;
const KEEP_OUT_CHANCE: f64 = 0.3;
const MAX_KEEP_OUT_RADIUS: u32 = 256;

/// The chance that a group without a zone plans deep goals first, and not in a random order.
const DEEP_FIRST_CHANCE: f64 = 0.5;

/// The chance that the first two agents of an unlabeled group keep their goals.
const KEEP_GOALS_CHANCE: f64 = 0.5;

/// A repair in progress, which can be paused between iterations.
pub(in crate::mapf::lacam) struct Repair<'a> {
    graph: CollisionGraph<'a>,
    /// By agent.
    tasks: Vec<Task>,
    /// The agents that have had no path yet, the next one last.
    unplanned: Vec<Agent>,
    /// By agent.
    start_depths: Vec<u32>,
    /// By goal, since unlabeled agents change theirs.
    goal_depths: Vec<u32>,
    worst_collision: Option<Collision>,
    labeled: bool,
    rng: Rng,
    pub iterations: u64,
}

impl<'a> Repair<'a> {
    /// Agent `i` sets out for goal `i` of `distances`, which must be complete.
    pub fn new(problem: &Problem, distances: &Distances<'a>, rng: Rng) -> Self {
        let starts = problem.starts();
        let tasks: Vec<Task> = starts
            .iter()
            .zip(0..)
            .map(|(&start, goal)| Task::new(start, goal, distances))
            .collect();
        let goals: Vec<Vertex> = tasks
            .iter()
            .map(|task| distances.goal_vertex(task.goal))
            .collect();
        let goal_depths = depths(distances.network, &goals);
        // Taken from the end, the deepest goals come first, and among equals the shortest paths.
        let mut unplanned: Vec<Agent> = (0..starts.len() as Agent).collect();
        unplanned.sort_by_key(|&agent| {
            let task = tasks[agent as usize];
            (goal_depths[task.goal as usize], Reverse(task.distance))
        });
        Self {
            graph: CollisionGraph::new(distances.network, starts.len()),
            tasks,
            unplanned,
            start_depths: depths(distances.network, starts),
            goal_depths,
            worst_collision: None,
            labeled: problem.is_labeled(),
            rng,
            iterations: 0,
        }
    }

    /// The work so far: that of the searches, and for each iteration a share that grows with the
    /// agents, all of which are scanned to pick a collision.
    pub fn work(&self) -> u64 {
        self.graph.table.work() + self.iterations * (64 + self.tasks.len() as u64 / 16)
    }

    /// The agents without a path, and the pairs that collide. A lower tuple is progress.
    pub fn remaining(&self) -> (usize, usize) {
        (self.unplanned.len(), self.graph.colliding_pairs)
    }

    /// A collision of the pair that has been picked most often, with the lower agent first.
    pub fn worst_collision(&self) -> Option<Collision> {
        self.worst_collision
    }

    /// What a repair takes before it has any path.
    pub fn base_bytes(network: &Network) -> usize {
        ActionTable::base_bytes(network)
    }

    pub fn bytes(&self) -> usize {
        self.graph.table.bytes()
    }

    /// Plans one more agent, or else one group again, and returns the solution once there is one.
    /// After an error the repair must not be used again.
    pub fn iterate(&mut self, distances: &Distances, budget: &Budget) -> Result<Option<Solution>> {
        if self.iterations == 0 {
            for agent in 0..self.tasks.len() as Agent {
                budget.check()?;
                self.reserve_start(agent, FIRST_STEPS_PER_DEPTH);
            }
        }
        budget.check()?;
        self.iterations += 1;
        if let Some(agent) = self.unplanned.pop() {
            self.plan_first_path(agent, distances);
        } else if let Some(collision) = self.graph.pick_collision(&mut self.rng) {
            self.note_if_worst(collision);
            self.replan_around(collision, distances, budget)?;
        }
        if self.remaining() != (0, 0) {
            return Ok(None);
        }
        self.shorten_paths(distances, budget);
        Ok(Some(Solution::new(self.graph.paths.clone())))
    }

    fn plan_first_path(&mut self, agent: Agent, distances: &Distances) {
        self.graph.table.release(agent);
        // If the search fails, any path will do: its collisions are repaired later.
        let path = self
            .search(agent, FIRST_PENALTY, distances)
            .unwrap_or_else(|| self.tasks[agent as usize].shortest_path(distances));
        self.graph.add(agent, path);
    }

    fn note_if_worst(&mut self, collision: Collision) {
        let most_picks = self.worst_collision.map_or(0, |worst| worst.times_picked);
        if collision.times_picked >= most_picks {
            let [a, b] = collision.agents;
            self.worst_collision = Some(Collision {
                agents: sorted_pair(a, b),
                ..collision
            });
        }
    }

    /// Gives a group round `collision` new paths, and keeps them unless their collisions weigh
    /// more.
    fn replan_around(
        &mut self,
        collision: Collision,
        distances: &Distances,
        budget: &Budget,
    ) -> Result<()> {
        let size = *GROUP_SIZES.choose(&mut self.rng).unwrap_or(&1);
        let mut group = self.graph.neighborhood(collision, size, &mut self.rng);
        // A zone is of use only if the other agent of the pair plans again too.
        let uses_zone = size > 1
            && collision.times_picked > PICKS_BEFORE_KEEP_OUT
            && self.rng.random_bool(KEEP_OUT_CHANCE);
        self.order_group(&mut group, uses_zone);

        // Each agent is weighed just before it is removed, so a pair within the group counts once.
        let mut old_weight = 0;
        let mut old_routes = Vec::new();
        for &agent in &group {
            old_weight += self.graph.weight(agent);
            old_routes.push((self.tasks[agent as usize], self.graph.remove(agent)));
        }

        if !self.labeled && !self.rng.random_bool(KEEP_GOALS_CHANCE) {
            self.swap_first_goals(&group, distances);
        }
        let penalty = LEAST_PENALTY << self.rng.random_range(0..PENALTY_LEVELS);
        let steps_per_depth = self.rng.random_range(0..LATER_STEPS_PER_DEPTH);
        for &agent in &group[1..] {
            self.reserve_start(agent, steps_per_depth);
        }
        if uses_zone {
            self.reserve_keep_out_zone(group[0], collision);
        }

        if !self.plan_group(&group, penalty, old_weight, distances, budget)? {
            for &agent in &group {
                self.graph.remove(agent);
            }
            for (&agent, (task, path)) in group.iter().zip(old_routes) {
                self.tasks[agent as usize] = task;
                self.graph.add(agent, path);
            }
        }
        Ok(())
    }

    /// Puts the group in the order in which it plans.
    fn order_group(&mut self, group: &mut [Agent], uses_zone: bool) {
        if uses_zone {
            // The first agent is one of the colliding pair, and the zone is for it alone.
            group[1..].shuffle(&mut self.rng);
            return;
        }
        group.shuffle(&mut self.rng);
        if self.rng.random_bool(DEEP_FIRST_CHANCE) {
            group.sort_by_key(|&agent| {
                let goal = self.tasks[agent as usize].goal;
                Reverse(self.goal_depths[goal as usize])
            });
        }
    }

    fn swap_first_goals(&mut self, group: &[Agent], distances: &Distances) {
        let &[a, b, ..] = group else { return };
        let [a, b] = [a as usize, b as usize];
        if let Some((new_a, new_b)) = self.tasks[a].swap_goals(self.tasks[b], distances) {
            self.tasks[a] = new_a;
            self.tasks[b] = new_b;
        }
    }

    /// Makes those that plan before `agent` expect it to stay on its start for a while.
    fn reserve_start(&mut self, agent: Agent, steps_per_depth: u32) {
        let depth = self.start_depths[agent as usize];
        let steps = 1 + (steps_per_depth * depth).min(MAX_RESERVED_STEPS);
        let start = self.tasks[agent as usize].start;
        self.graph.table.reserve_start(agent, start, steps);
    }

    /// Makes `agent`, which plans next, pay for being near `collision` at some time soon after it.
    fn reserve_keep_out_zone(&mut self, agent: Agent, collision: Collision) {
        // How far the agent has to go is not known, so the radius is drawn, from a range that grows
        // as the pair keeps colliding. Leaving the zone, and the other's passage through it, each
        // take about as many steps as the radius, so the delay and the duration scale with it.
        let max_radius = collision.times_picked.min(MAX_KEEP_OUT_RADIUS);
        let radius = self.rng.random_range(1..=max_radius);
        let begin = collision.step + self.rng.random_range(0..=3 * radius);
        let end = begin + self.rng.random_range(radius..=3 * radius);
        let table = &mut self.graph.table;
        table.reserve_zone(agent, collision.vertex, radius, begin..end);
    }

    /// Plans the group in order, and returns whether all got paths whose collisions weigh no more
    /// than `max_weight`. It stops as soon as that cannot be.
    fn plan_group(
        &mut self,
        group: &[Agent],
        penalty: u32,
        max_weight: u64,
        distances: &Distances,
        budget: &Budget,
    ) -> Result<bool> {
        let mut weight = 0;
        for (rank, &agent) in group.iter().enumerate() {
            budget.check()?;
            // A search avoids all reservations, its own agent's too. So a reserved start goes
            // before the search, and the first agent's zone, if it has one, only after it.
            if rank > 0 {
                self.graph.table.release(agent);
            }
            let Some(path) = self.search(agent, penalty, distances) else {
                return Ok(false);
            };
            self.graph.table.release(agent);
            self.graph.add(agent, path);
            weight += self.graph.weight(agent);
            if weight > max_weight {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A path for `agent` on which a step that collides costs as much as `penalty` moves.
    fn search(&mut self, agent: Agent, penalty: u32, distances: &Distances) -> Option<Vec<Vertex>> {
        let collisions = Collisions::Penalised {
            penalty: penalty * distances.metric.mean_move,
        };
        let task = self.tasks[agent as usize];
        let table = &mut self.graph.table;
        table.search(task, collisions, distances, &mut self.rng)
    }

    /// Paths still avoid starts, zones and paths that are gone. So each agent that is over an
    /// eighth above its shortest path looks once for a cheaper one that does not collide.
    fn shorten_paths(&mut self, distances: &Distances, budget: &Budget) {
        for agent in 0..self.tasks.len() as Agent {
            if budget.check().is_err() {
                return;
            }
            let task = self.tasks[agent as usize];
            let cost = distances.path_cost(&self.graph.paths[agent as usize]);
            if cost <= u64::from(task.distance) * 9 / 8 {
                continue;
            }
            let old = self.graph.remove(agent);
            let collisions = Collisions::Forbidden { max_cost: cost - 1 };
            let table = &mut self.graph.table;
            let new = table.search(task, collisions, distances, &mut self.rng);
            self.graph.add(agent, new.unwrap_or(old));
        }
    }
}
