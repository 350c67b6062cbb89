//! Local guidance (Arita and Okumura, arXiv 2510.19072): before each step every agent plans a short way ahead, at a
//! price for each collision with the others' plans. PIBT then tries the first move of that plan first.

use std::cmp::Reverse;

use rand::Rng as _;

use super::buckets::Buckets;
use super::distances::{Distances, FAR};
use super::network::{NONE, Network};
use crate::budget::Rng;
use crate::graph::Vertex;

/// A plan looks fewer steps ahead than this.
const SLOTS: usize = 32;

/// The cost of one step, in which the other prices are stated.
const STEP: u32 = 4;

/// How far the agents look, and how much they mind each other.
#[derive(Debug, Clone, Copy)]
pub(super) struct Style {
    pub window: usize,
    /// The price of a step that meets one other agent. Each further agent adds 1.
    pub collision: u32,
}

#[derive(Clone, Copy, Default)]
struct Label {
    search: u32,
    cost: u32,
    parent: Vertex,
}

/// The agents' plans, on a graph without body conflicts whose distances count steps.
pub(super) struct Guidance {
    style: Style,
    /// By agent: where it means to be now and after each step of the window. Empty if it has no plan.
    plans: Vec<Vec<Vertex>>,
    /// By vertex and step: how many plans arrive there, and the sum of the vertices that they come from.
    arrivals: Vec<[(u32, Vertex); SLOTS]>,
    labels: Vec<[Label; SLOTS]>,
    searches: u32,
    open: Buckets<(Vertex, u32, u32)>,
    hints: Vec<Vertex>,
}

impl Guidance {
    pub fn new(network: &Network, agents: usize, style: Style) -> Self {
        let vertices = network.graph.vertex_count();
        Self {
            style: Style {
                window: style.window.min(SLOTS - 1),
                ..style
            },
            plans: vec![Vec::new(); agents],
            arrivals: vec![[(0, 0); SLOTS]; vertices],
            labels: vec![[Label::default(); SLOTS]; vertices],
            searches: 0,
            open: Buckets::default(),
            hints: vec![NONE; agents],
        }
    }

    pub fn bytes_for(network: &Network) -> usize {
        network.graph.vertex_count() * SLOTS * (size_of::<Label>() + size_of::<(u32, Vertex)>())
    }

    /// The vertex that each agent should try next.
    pub fn advise(
        &mut self,
        at: &[Vertex],
        goals: &[u32],
        distances: &mut Distances,
        rng: &mut Rng,
    ) -> &[Vertex] {
        for (agent, &here) in at.iter().enumerate() {
            self.book(agent, -1);
            let plan = &mut self.plans[agent];
            if plan.get(1) == Some(&here) {
                plan.remove(0);
            } else {
                plan.clear();
            }
            self.book(agent, 1);
        }
        let mut order: Vec<usize> = (0..at.len()).collect();
        order.sort_by_cached_key(|&agent| Reverse(self.collisions(agent)));
        for agent in order {
            self.book(agent, -1);
            self.plan(agent, at[agent], goals[agent], distances, rng);
            self.book(agent, 1);
            self.hints[agent] = self.plans[agent][1];
        }
        &self.hints
    }

    fn book(&mut self, agent: usize, sign: i32) {
        for (step, pair) in self.plans[agent].windows(2).enumerate() {
            let (count, origins) = &mut self.arrivals[pair[1] as usize][step + 1];
            *count = count.wrapping_add_signed(sign);
            *origins = origins.wrapping_add(pair[0].wrapping_mul(sign as u32));
        }
    }

    /// How many plans meet a move that ends at `step`. A swap is seen only if it is the sole arrival at `from`.
    #[inline]
    fn meetings(&self, from: Vertex, to: Vertex, step: usize) -> u32 {
        self.arrivals[to as usize][step].0
            + u32::from(from != to && self.arrivals[from as usize][step] == (1, to))
    }

    fn collisions(&self, agent: usize) -> u32 {
        let plan = &self.plans[agent];
        let met = plan
            .windows(2)
            .zip(1..)
            .map(|(pair, step)| self.meetings(pair[0], pair[1], step) - 1);
        if plan.is_empty() { u32::MAX } else { met.sum() }
    }

    /// A* over vertex and step. A cost here is the excess over going straight to the goal and resting there.
    fn plan(
        &mut self,
        agent: usize,
        start: Vertex,
        goal: u32,
        distances: &mut Distances,
        rng: &mut Rng,
    ) {
        let (graph, Style { window, collision }) = (distances.network.graph, self.style);
        self.searches += 1;
        self.open.clear();
        self.open.push(0, (start, 0, 0));
        self.labels[start as usize][0] = Label {
            search: self.searches,
            cost: 0,
            parent: NONE,
        };
        let mut lots = rng.next_u64();
        let mut end = start;
        while let Some((here, step, cost)) = self.open.pop() {
            let step = step as usize;
            if step == window {
                end = here;
                break;
            }
            if cost > self.labels[here as usize][step].cost {
                continue;
            }
            let table = distances.reveal(goal, here);
            let neighbors = graph.neighbors(here);
            lots = lots.rotate_left(7).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let (early, late) =
                neighbors.split_at((((lots >> 32) * neighbors.len() as u64) >> 32) as usize);
            for &to in late.iter().chain(early).chain([&here]) {
                let waste = if to == here {
                    i64::from(here != table.goal)
                } else {
                    1 + table.slope(here, to)
                };
                if waste > FAR / 2 {
                    continue;
                }
                let met = self.meetings(here, to, step + 1);
                let price = if met > 0 {
                    collision + (met - 1).min(64)
                } else {
                    0
                };
                let cost = cost + STEP * waste.clamp(0, 256) as u32 + price;
                let label = &mut self.labels[to as usize][step + 1];
                if label.search != self.searches || cost < label.cost {
                    *label = Label {
                        search: self.searches,
                        cost,
                        parent: here,
                    };
                    self.open.push(cost as usize, (to, step as u32 + 1, cost));
                }
            }
        }
        let plan = &mut self.plans[agent];
        plan.resize(window + 1, start);
        for step in (0..=window).rev() {
            plan[step] = end;
            end = self.labels[end as usize][step].parent;
        }
    }
}
