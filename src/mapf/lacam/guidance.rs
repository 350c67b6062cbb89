//! Local guidance (Arita and Okumura, "Local Guidance for Configuration-Based Multi-Agent
//! Pathfinding"): before each step every agent plans a short way ahead, with a penalty for each
//! collision with the others' plans. PIBT then tries the first move of that plan first.
//!
//! The plans are only hints, which may collide, so LaCAM stays valid and complete. They keep a
//! crowd from jamming where everyone's shortest paths meet.

use std::cmp::Reverse;

use super::bucket_queue::BucketQueue;
use super::distances::{Distances, INFINITE};
use super::network::{Goal, NONE, Network};
use super::tie_breaker::TieBreaker;
use crate::budget::Rng;
use crate::graph::Vertex;

/// The steps that the tables hold for each vertex: the present one, and the longest window.
const STEPS: usize = 32;

/// The cost of one step of delay, against which the penalties are set.
const DELAY_COST: u32 = 4;

/// Caps on what one move is charged for, which bound the keys of the bucket queue.
const MAX_DELAY: i64 = 256;
const MAX_FURTHER_AGENTS: u32 = 64;

/// How far the agents look, and how much they avoid each other.
#[derive(Debug, Clone, Copy)]
pub(super) struct GuidanceSettings {
    /// The steps of a plan.
    pub window: usize,
    /// The cost of a step that collides with one other agent. Each further agent adds 1.
    pub penalty: u32,
}

/// The plans that end one step on one vertex.
#[derive(Clone, Copy, Default, PartialEq)]
struct Inflow {
    count: u32,
    /// The sum of the vertices that they come from, which for a single plan is that vertex.
    origins: Vertex,
}

/// The best known way to one vertex at one step.
#[derive(Clone, Copy, Default)]
struct Label {
    /// The number of the search that wrote it, which spares clearing the table between searches.
    search: u32,
    cost: u32,
    parent: Vertex,
}

#[derive(Clone, Copy)]
struct OpenState {
    vertex: Vertex,
    step: u32,
    cost: u32,
}

/// The agents' plans. The agents must be points, and the distances must count steps.
pub(super) struct Guidance {
    settings: GuidanceSettings,
    /// By agent: where it means to be now and after each step of the window. Empty without a plan.
    plans: Vec<Vec<Vertex>>,
    /// By vertex and step.
    inflows: Vec<[Inflow; STEPS]>,
    labels: Vec<[Label; STEPS]>,
    searches: u32,
    open: BucketQueue<OpenState>,
    hints: Vec<Vertex>,
}

impl Guidance {
    pub fn new(network: &Network, agents: usize, mut settings: GuidanceSettings) -> Self {
        let vertices = network.graph.vertex_count();
        settings.window = settings.window.min(STEPS - 1);
        Self {
            settings,
            plans: vec![Vec::new(); agents],
            inflows: vec![[Inflow::default(); STEPS]; vertices],
            labels: vec![[Label::default(); STEPS]; vertices],
            searches: 0,
            open: BucketQueue::default(),
            hints: vec![NONE; agents],
        }
    }

    pub fn bytes_for(network: &Network) -> usize {
        network.graph.vertex_count() * STEPS * (size_of::<Label>() + size_of::<Inflow>())
    }

    /// The vertex that each agent should try next.
    pub fn hints(
        &mut self,
        config: &[Vertex],
        goals: &[Goal],
        distances: &mut Distances,
        rng: &mut Rng,
    ) -> &[Vertex] {
        // An agent that followed its plan keeps the rest of it, for the others to avoid.
        for (agent, &here) in config.iter().enumerate() {
            self.count_plan(agent, -1);
            let plan = &mut self.plans[agent];
            if plan.get(1) == Some(&here) {
                plan.remove(0);
            } else {
                plan.clear();
            }
            self.count_plan(agent, 1);
        }
        // Those without a plan go first, and then those whose plans collide most.
        let mut order: Vec<usize> = (0..config.len()).collect();
        order.sort_by_cached_key(|&agent| Reverse(self.plan_collisions(agent).unwrap_or(u32::MAX)));
        for agent in order {
            self.count_plan(agent, -1);
            let end = self.search(config[agent], goals[agent], distances, rng);
            self.trace_plan(agent, end);
            self.count_plan(agent, 1);
            self.hints[agent] = self.plans[agent][1];
        }
        &self.hints
    }

    /// Adds an agent's plan to the inflows for a `sign` of 1, and takes it out for -1.
    fn count_plan(&mut self, agent: usize, sign: i32) {
        for (step, pair) in self.plans[agent].windows(2).enumerate() {
            let inflow = &mut self.inflows[pair[1] as usize][step + 1];
            let origin = pair[0].wrapping_mul(sign as u32);
            inflow.count = inflow.count.wrapping_add_signed(sign);
            inflow.origins = inflow.origins.wrapping_add(origin);
        }
    }

    /// How many plans collide with a move that ends at `step`. A swap is seen only if no other
    /// plan ends that step on `from`.
    #[inline]
    fn move_collisions(&self, from: Vertex, to: Vertex, step: usize) -> u32 {
        let opposite = Inflow {
            count: 1,
            origins: to,
        };
        let is_swap = from != to && self.inflows[from as usize][step] == opposite;
        self.inflows[to as usize][step].count + u32::from(is_swap)
    }

    /// How often an agent's plan, if it has one, collides with the others.
    fn plan_collisions(&self, agent: usize) -> Option<u32> {
        let plan = &self.plans[agent];
        let moves = plan.windows(2).zip(1..);
        // The inflows count the plan itself too.
        let others = moves.map(|(pair, step)| self.move_collisions(pair[0], pair[1], step) - 1);
        (!plan.is_empty()).then(|| others.sum())
    }

    /// A* over vertex and step, which returns where the cheapest plan ends.
    ///
    /// A move is charged its delay against going straight to the goal and resting there. That is
    /// its cost reduced by the heuristic, so the queue needs no estimate of its own.
    fn search(
        &mut self,
        start: Vertex,
        goal: Goal,
        distances: &mut Distances,
        rng: &mut Rng,
    ) -> Vertex {
        let graph = distances.network.graph;
        let mut ties: TieBreaker = TieBreaker::new(rng);
        self.searches += 1;
        self.open.clear();
        self.relax(start, 0, 0, NONE);
        while let Some(state) = self.open.pop() {
            let here = state.vertex;
            let step = state.step as usize;
            if step == self.settings.window {
                return here;
            }
            if state.cost > self.labels[here as usize][step].cost {
                continue;
            }
            let table = distances.extend_to(goal, here);
            for &to in ties.rotated(graph.neighbors(here)).chain([&here]) {
                let delay = if to == here {
                    i64::from(here != table.goal)
                } else {
                    1 + table.delta(here, to)
                };
                if delay > INFINITE / 2 {
                    continue;
                }
                let penalty = match self.move_collisions(here, to, step + 1) {
                    0 => 0,
                    agents => self.settings.penalty + (agents - 1).min(MAX_FURTHER_AGENTS),
                };
                let cost = state.cost + DELAY_COST * delay.clamp(0, MAX_DELAY) as u32 + penalty;
                self.relax(to, step + 1, cost, here);
            }
        }
        unreachable!("an agent can always wait until the end of the window")
    }

    #[inline]
    fn relax(&mut self, vertex: Vertex, step: usize, cost: u32, parent: Vertex) {
        let label = &mut self.labels[vertex as usize][step];
        if label.search != self.searches || cost < label.cost {
            *label = Label {
                search: self.searches,
                cost,
                parent,
            };
            let step = step as u32;
            self.open
                .push(cost as usize, OpenState { vertex, step, cost });
        }
    }

    /// Makes the way that the last search found to `end` the plan of `agent`.
    fn trace_plan(&mut self, agent: usize, end: Vertex) {
        let plan = &mut self.plans[agent];
        plan.resize(self.settings.window + 1, NONE);
        let mut vertex = end;
        for step in (0..plan.len()).rev() {
            plan[step] = vertex;
            vertex = self.labels[vertex as usize][step].parent;
        }
    }
}
