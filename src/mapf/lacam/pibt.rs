//! One step for every agent, by PIBT (Okumura, Machida, Défago and Tamura, "Priority Inheritance
//! with Backtracking for Iterative Multi-agent Path Finding").
//!
//! In order of priority each agent takes the best action that it can, and pushes whoever stands in
//! its way: that agent decides next, and must move. An agent with a body may have to push several
//! at once, so a push that fails undoes every decision that it caused.
//!
//! Between the turns of the order, every agent that has not decided can still wait. So a step
//! without constraints never fails.

use smallvec::SmallVec;

use super::corridor::Corridors;
use super::distances::{Distances, INFINITE};
use super::network::{ActionId, Agent, Goal, NONE, Network};
use super::tie_breaker::TieBreaker;
use crate::budget::Rng;
use crate::graph::Vertex;

/// A chain of pushes is cut off at this depth, to bound the stack.
const MAX_DEPTH: u32 = 1000;

/// How often one step may push an agent with a body, which may give way to one move though it
/// cannot to another. A point is pushed once. The limit keeps the backtracking linear.
const PUSHES_PER_BODY: u8 = 4;

type Blockers = SmallVec<[Agent; 8]>;

/// What one step starts from.
#[derive(Clone, Copy)]
pub(super) struct StepRequest<'r> {
    /// By agent: where it is.
    pub from: &'r [Vertex],
    /// By agent.
    pub goals: &'r [Goal],
    /// The agents by falling priority.
    pub order: &'r [Agent],
    /// Where the first agents of `order` must go.
    pub constraints: &'r [Vertex],
    /// By agent: the vertex that it should try first, or `NONE`. May be empty.
    pub hints: &'r [Vertex],
}

/// The tables of a step, whose memory is kept from one to the next.
pub(super) struct Pibt {
    /// By vertex: who is there now, or `NONE`.
    occupied_now: Vec<Agent>,
    /// By vertex: who has decided to be there after the step, or `NONE`.
    occupied_next: Vec<Agent>,
    /// By action: whether an agent has decided on it.
    is_taken: Vec<bool>,
    /// By agent: where it has decided to go, or `NONE`.
    next: Vec<Vertex>,
    /// By agent: how often it may still be pushed.
    pushes_left: Vec<u8>,
    /// The decisions in the order in which they were made, for undoing them.
    decisions: Vec<(Agent, ActionId)>,
}

impl Pibt {
    pub fn new(network: &Network, agents: usize) -> Self {
        Self {
            occupied_now: vec![NONE; network.graph.vertex_count()],
            occupied_next: vec![NONE; network.graph.vertex_count()],
            is_taken: vec![false; network.action_count()],
            next: vec![NONE; agents],
            pushes_left: vec![0; agents],
            decisions: Vec::new(),
        }
    }

    /// The next configuration, unless the constraints collide or trap an agent.
    pub fn step(
        &mut self,
        request: StepRequest,
        distances: &mut Distances,
        rng: &mut Rng,
    ) -> Option<Box<[Vertex]>> {
        let network = distances.network;
        for (&vertex, agent) in request.from.iter().zip(0..) {
            self.occupied_now[vertex as usize] = agent;
        }
        let pushes = if network.has_bodies() {
            PUSHES_PER_BODY
        } else {
            1
        };
        self.pushes_left.fill(pushes);
        let mut step = PibtStep {
            tables: self,
            network,
            request,
            distances,
            rng,
        };
        let next = step.decide_all().then(|| self.next.as_slice().into());
        self.undo_to(0);
        for &vertex in request.from {
            self.occupied_now[vertex as usize] = NONE;
        }
        next
    }

    fn record(&mut self, agent: Agent, action: ActionId, to: Vertex) {
        self.next[agent as usize] = to;
        self.occupied_next[to as usize] = agent;
        self.is_taken[action as usize] = true;
        self.decisions.push((agent, action));
    }

    /// Undoes all but the first `count` decisions.
    fn undo_to(&mut self, count: usize) {
        for (agent, action) in self.decisions.drain(count..) {
            let to = std::mem::replace(&mut self.next[agent as usize], NONE);
            self.occupied_next[to as usize] = NONE;
            self.is_taken[action as usize] = false;
        }
    }

    /// False for `NONE`.
    fn is_undecided(&self, agent: Agent) -> bool {
        agent != NONE && self.next[agent as usize] == NONE
    }
}

/// A vertex that an agent could go to. The best one sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    key: u64,
    to: Vertex,
}

/// A step in progress.
struct PibtStep<'s, 'a> {
    tables: &'s mut Pibt,
    network: &'a Network<'a>,
    request: StepRequest<'s>,
    distances: &'s mut Distances<'a>,
    rng: &'s mut Rng,
}

impl PibtStep<'_, '_> {
    fn decide_all(&mut self) -> bool {
        let request = self.request;
        let mut blockers = Blockers::new();
        for (&agent, &to) in request.order.iter().zip(request.constraints) {
            let action = self.network.action(request.from[agent as usize], to);
            if !self.is_compatible(agent, action, to, &mut blockers) {
                return false;
            }
            self.tables.record(agent, action, to);
        }
        if !blockers.iter().all(|&blocker| self.push(blocker, NONE, 0)) {
            return false;
        }
        for &agent in request.order {
            if self.tables.is_undecided(agent) && !self.decide(agent, NONE, 0) {
                return false;
            }
        }
        true
    }

    /// Priority inheritance: `agent` decides now, if it has not yet. Returns whether it gave way.
    fn push(&mut self, agent: Agent, pusher: Agent, depth: u32) -> bool {
        if !self.tables.is_undecided(agent) {
            return true;
        }
        let pushes_left = &mut self.tables.pushes_left[agent as usize];
        if *pushes_left == 0 || depth > MAX_DEPTH {
            return false;
        }
        *pushes_left -= 1;
        self.decide(agent, pusher, depth + 1)
    }

    /// Gives `agent` the best action that works, if any does. `pusher` may be `NONE`.
    fn decide(&mut self, agent: Agent, pusher: Agent, depth: u32) -> bool {
        let request = self.request;
        let here = request.from[agent as usize];
        let goal = self.distances.goal_vertex(request.goals[agent as usize]);
        let hint = request.hints.get(agent as usize).copied().unwrap_or(NONE);
        // Late in a plan most agents rest, and need no ranking.
        let would_rest = pusher == NONE && here == goal && (hint == NONE || hint == here);
        if would_rest && self.try_move(agent, here, depth) {
            return true;
        }
        let mut candidates = self.candidates(agent, pusher);
        let partner = self.swap_partner(agent, candidates[0].to);
        if partner.is_some() {
            // To swap, the agent backs away from its goal and pulls its partner after it.
            candidates.reverse();
        } else if let Some(index) = candidates.iter().position(|c| c.to == hint) {
            candidates[..=index].rotate_right(1);
        }
        for (rank, candidate) in candidates.iter().enumerate() {
            if self.try_move(agent, candidate.to, depth) {
                if let Some(partner) = partner
                    && rank == 0
                    && self.tables.is_undecided(partner)
                {
                    self.try_move(partner, here, depth + 1);
                }
                return true;
            }
        }
        false
    }

    /// The vertices that `agent` may go to, its own included, best first.
    fn candidates(&mut self, agent: Agent, pusher: Agent) -> SmallVec<[Candidate; 9]> {
        let StepRequest { from, goals, .. } = self.request;
        let graph = self.network.graph;
        let here = from[agent as usize];
        self.distances.extend_to(goals[agent as usize], here);
        if pusher != NONE {
            self.distances.extend_to(goals[pusher as usize], here);
        }
        let metric = &self.distances.metric;
        let table = self.distances.table(goals[agent as usize]);
        let pushers_table = (pusher != NONE).then(|| self.distances.table(goals[pusher as usize]));

        let mut ties = TieBreaker::<11>::new(self.rng);
        let mut candidate = |to: Vertex, delta: i64, cost: u32, hinders_pusher: bool| {
            // From the high bits down: whether the move leads nearer, level or farther; what it
            // adds to the shortest path; whether the agent stays in its pusher's way; chance.
            let direction = (delta.signum() + 1) as u64;
            let detour = (delta + i64::from(cost)).clamp(0, INFINITE) as u64;
            let key = direction << 60
                | detour << 20
                | u64::from(hinders_pusher) << 19
                | ties.next_bits() >> 48;
            Candidate { key, to }
        };
        let mut candidates = SmallVec::new();
        candidates.push(candidate(here, 0, metric.wait, false));
        for (edge, &to) in graph.edges_from(here).zip(graph.neighbors(here)) {
            let delta = table.delta(here, to);
            let hinders_pusher = pushers_table.is_some_and(|table| table.delta(here, to) < 0);
            candidates.push(candidate(to, delta, metric.edge(edge), hinders_pusher));
        }
        candidates.sort_unstable();
        candidates
    }

    /// The agent that `agent` should swap with, where going to `best` would only jam a corridor.
    fn swap_partner(&mut self, agent: Agent, best: Vertex) -> Option<Agent> {
        let here = self.request.from[agent as usize];
        if !self.network.two_way || best == here {
            return None;
        }
        let occupants = &self.tables.occupied_now;
        let mut corridors = Corridors {
            distances: self.distances,
            occupants,
            goals: self.request.goals,
        };
        let ahead = occupants[best as usize];
        let partner = if self.tables.is_undecided(ahead)
            && corridors.is_swap_required(agent, ahead, here, best)
        {
            ahead
        } else {
            // A neighbour that followed the agent into the corridor might have to get past it.
            let neighbors = self.network.graph.neighbors(here).iter();
            neighbors
                .filter(|&&near| near != best)
                .map(|&near| occupants[near as usize])
                .find(|&other| {
                    other != NONE && corridors.is_swap_required(other, agent, here, best)
                })?
        };
        corridors.leads_to_junction(best, here).then_some(partner)
    }

    /// Sends `agent` to `to` and pushes all in its way, or else leaves the decisions as they were.
    fn try_move(&mut self, agent: Agent, to: Vertex, depth: u32) -> bool {
        let action = self.network.action(self.request.from[agent as usize], to);
        let mut blockers = Blockers::new();
        if !self.is_compatible(agent, action, to, &mut blockers) {
            return false;
        }
        let decisions_before = self.tables.decisions.len();
        self.tables.record(agent, action, to);
        let is_cleared = blockers
            .iter()
            .all(|&blocker| self.push(blocker, agent, depth));
        if !is_cleared {
            self.tables.undo_to(decisions_before);
        }
        is_cleared
    }

    /// Whether `action` agrees with all decisions so far. The undecided agents that could then no
    /// longer wait are added to `blockers`.
    fn is_compatible(
        &self,
        agent: Agent,
        action: ActionId,
        to: Vertex,
        blockers: &mut Blockers,
    ) -> bool {
        let tables = &*self.tables;
        let mut add_occupant = |vertex: Vertex| {
            let other = tables.occupied_now[vertex as usize];
            if other != agent && tables.is_undecided(other) && !blockers.contains(&other) {
                blockers.push(other);
            }
        };
        // Two agents may not swap along an edge,
        let ahead = tables.occupied_now[to as usize];
        if ahead != NONE && tables.next[ahead as usize] == self.request.from[agent as usize] {
            return false;
        }
        // nor end the step on one vertex or on two that overlap,
        for vertex in std::iter::once(to).chain(self.network.covered_by(to)) {
            if tables.occupied_next[vertex as usize] != NONE {
                return false;
            }
            add_occupant(vertex);
        }
        // nor touch on the way.
        for &other in self.network.conflicts.row(action) {
            if tables.is_taken[other as usize] {
                return false;
            }
            if self.network.is_wait(other) {
                add_occupant(other);
            }
        }
        true
    }
}
