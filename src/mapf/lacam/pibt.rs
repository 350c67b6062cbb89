//! One step for every agent, by priority inheritance with backtracking (PIBT; Okumura et al., arXiv 1901.11282).
//!
//! In order of priority each agent takes the best action that it can, and pushes whoever stands in its way. A robot
//! with a body may have to push several at once, so a push that fails takes back all that it has caused. Between
//! turns, every agent that has not decided can still wait: so a step without forced moves never fails.

use rand::Rng as _;
use smallvec::SmallVec;

use super::corridor::Corridors;
use super::distances::{Distances, FAR};
use super::network::{ActionId, Agent, NONE, Network};
use crate::budget::Rng;
use crate::graph::Vertex;

/// A chain of pushes is cut off here, to bound the stack.
const LONGEST_CHAIN: u32 = 1000;

type Blockers = SmallVec<[Agent; 8]>;

/// What one step starts from.
#[derive(Clone, Copy)]
pub(super) struct Request<'r> {
    pub from: &'r [Vertex],
    /// Each agent's goal, as an index into the distance tables.
    pub goals: &'r [u32],
    /// The agents by falling priority.
    pub order: &'r [Agent],
    /// Where the first agents of `order` must go.
    pub forced: &'r [Vertex],
    /// The vertex that each agent should try first, or `NONE`. May be empty.
    pub hints: &'r [Vertex],
}

/// The tables of a step, kept from one to the next.
pub(super) struct Pibt {
    /// By vertex: who is there now, and who will be.
    standing: Vec<Agent>,
    arriving: Vec<Agent>,
    /// By action: whether an agent has decided on it.
    taken: Vec<bool>,
    /// By agent: where it goes, or `NONE`, and how often it may still be pushed.
    next: Vec<Vertex>,
    pushes_left: Vec<u8>,
    decisions: Vec<(Agent, ActionId)>,
}

impl Pibt {
    pub fn new(network: &Network, agents: usize) -> Self {
        Self {
            standing: vec![NONE; network.graph.vertex_count()],
            arriving: vec![NONE; network.graph.vertex_count()],
            taken: vec![false; network.action_count()],
            next: vec![NONE; agents],
            pushes_left: vec![0; agents],
            decisions: Vec::new(),
        }
    }

    /// The next configuration, unless the forced moves collide or trap an agent.
    pub fn step(
        &mut self,
        request: Request,
        distances: &mut Distances,
        rng: &mut Rng,
    ) -> Option<Box<[Vertex]>> {
        let network = distances.network;
        request
            .from
            .iter()
            .zip(0..)
            .for_each(|(&vertex, agent)| self.standing[vertex as usize] = agent);
        // A body that cannot give way to one move may yet give way to another.
        self.pushes_left
            .fill(if network.has_bodies() { 4 } else { 1 });
        let found = Step {
            tables: self,
            network,
            request,
            distances,
            rng,
        }
        .decide_all();
        let next = found.then(|| self.next.as_slice().into());
        self.take_back(0);
        request
            .from
            .iter()
            .for_each(|&vertex| self.standing[vertex as usize] = NONE);
        next
    }

    fn decide(&mut self, agent: Agent, action: ActionId, to: Vertex) {
        self.next[agent as usize] = to;
        self.arriving[to as usize] = agent;
        self.taken[action as usize] = true;
        self.decisions.push((agent, action));
    }

    fn take_back(&mut self, keep: usize) {
        for (agent, action) in self.decisions.drain(keep..) {
            let to = std::mem::replace(&mut self.next[agent as usize], NONE);
            self.arriving[to as usize] = NONE;
            self.taken[action as usize] = false;
        }
    }

    fn is_undecided(&self, agent: Agent) -> bool {
        agent != NONE && self.next[agent as usize] == NONE
    }
}

struct Step<'s, 'a> {
    tables: &'s mut Pibt,
    network: &'a Network<'a>,
    request: Request<'s>,
    distances: &'s mut Distances<'a>,
    rng: &'s mut Rng,
}

impl Step<'_, '_> {
    fn decide_all(&mut self) -> bool {
        let Request {
            from,
            order,
            forced,
            ..
        } = self.request;
        let mut blockers = Blockers::new();
        for (&agent, &to) in order.iter().zip(forced) {
            let action = self.network.action(from[agent as usize], to);
            if !self.is_open(agent, action, to, &mut blockers) {
                return false;
            }
            self.tables.decide(agent, action, to);
        }
        blockers.iter().all(|&blocker| self.push(blocker, NONE, 0))
            && order
                .iter()
                .all(|&agent| !self.tables.is_undecided(agent) || self.choose(agent, NONE, 0))
    }

    fn push(&mut self, agent: Agent, pusher: Agent, depth: u32) -> bool {
        if !self.tables.is_undecided(agent) {
            return true;
        }
        let left = &mut self.tables.pushes_left[agent as usize];
        if *left == 0 || depth > LONGEST_CHAIN {
            return false;
        }
        *left -= 1;
        self.choose(agent, pusher, depth + 1)
    }

    /// Gives `agent` the best action that works, if any does.
    fn choose(&mut self, agent: Agent, pusher: Agent, depth: u32) -> bool {
        let (here, goal) = (
            self.request.from[agent as usize],
            self.request.goals[agent as usize],
        );
        let hint = self
            .request
            .hints
            .get(agent as usize)
            .copied()
            .unwrap_or(NONE);
        let would_rest = pusher == NONE
            && here == self.distances.table(goal).goal
            && (hint == NONE || hint == here);
        if would_rest && self.attempt(agent, here, depth) {
            return true;
        }
        let mut choices = self.rank(agent, pusher);
        let partner = self.swap_partner(agent, choices[0].1);
        if partner.is_some() {
            choices.reverse();
        } else if let Some(index) = choices.iter().position(|&(_, to)| to == hint) {
            choices[..=index].rotate_right(1);
        }
        let Some(rank) = choices
            .iter()
            .position(|&(_, to)| self.attempt(agent, to, depth))
        else {
            return false;
        };
        if let Some(partner) =
            partner.filter(|&partner| rank == 0 && self.tables.is_undecided(partner))
        {
            self.attempt(partner, here, depth + 1);
        }
        true
    }

    /// The vertices that `agent` may go to, best first: downhill, off its pusher's way, and then by lot.
    fn rank(&mut self, agent: Agent, pusher: Agent) -> SmallVec<[(u64, Vertex); 9]> {
        let Request { from, goals, .. } = self.request;
        let (graph, here) = (self.network.graph, from[agent as usize]);
        self.distances.reveal(goals[agent as usize], here);
        if pusher != NONE {
            self.distances.reveal(goals[pusher as usize], here);
        }
        let (table, metric) = (
            self.distances.table(goals[agent as usize]),
            &self.distances.metric,
        );
        let pushers = (pusher != NONE).then(|| self.distances.table(goals[pusher as usize]));
        let mut lots = self.rng.next_u64();
        let mut key = |slope: i64, cost: u32, hinders: bool| {
            lots = lots.rotate_left(11).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let waste = (slope + i64::from(cost)).clamp(0, FAR) as u64;
            ((slope.signum() + 1) as u64) << 60
                | waste << 20
                | u64::from(hinders) << 19
                | lots >> 48
        };
        let mut choices = SmallVec::new();
        choices.push((key(0, metric.wait, false), here));
        for (edge, &to) in graph.edges_from(here).zip(graph.neighbors(here)) {
            let hinders = pushers.is_some_and(|table| table.slope(here, to) < 0);
            choices.push((key(table.slope(here, to), metric.edge(edge), hinders), to));
        }
        choices.sort_unstable();
        choices
    }

    /// The agent that `agent` should pull out of a corridor, where going to `best` would only jam it.
    fn swap_partner(&mut self, agent: Agent, best: Vertex) -> Option<Agent> {
        let Request { from, goals, .. } = self.request;
        let (tables, here) = (&*self.tables, from[agent as usize]);
        if !self.network.two_way || best == here {
            return None;
        }
        let mut corridors = Corridors {
            distances: self.distances,
            standing: &tables.standing,
            goals,
        };
        let ahead = Some(tables.standing[best as usize]).filter(|&other| {
            tables.is_undecided(other) && corridors.must_swap(agent, other, here, best)
        });
        let behind = self
            .network
            .graph
            .neighbors(here)
            .iter()
            .filter(|&&near| near != best);
        let mut behind = behind
            .map(|&near| tables.standing[near as usize])
            .filter(|&other| other != NONE);
        let partner =
            ahead.or_else(|| behind.find(|&other| corridors.must_swap(other, agent, here, best)));
        partner.filter(|_| corridors.has_room_behind(best, here))
    }

    fn attempt(&mut self, agent: Agent, to: Vertex, depth: u32) -> bool {
        let action = self.network.action(self.request.from[agent as usize], to);
        let mut blockers = Blockers::new();
        if !self.is_open(agent, action, to, &mut blockers) {
            return false;
        }
        let before = self.tables.decisions.len();
        self.tables.decide(agent, action, to);
        let cleared = blockers
            .iter()
            .all(|&blocker| self.push(blocker, agent, depth));
        if !cleared {
            self.tables.take_back(before);
        }
        cleared
    }

    /// Whether `action` agrees with all decisions so far. Adds the agents that could then no longer wait.
    fn is_open(&self, agent: Agent, action: ActionId, to: Vertex, blockers: &mut Blockers) -> bool {
        let tables = &*self.tables;
        let mut note = |vertex: Vertex| {
            let other = tables.standing[vertex as usize];
            if other != agent && tables.is_undecided(other) && !blockers.contains(&other) {
                blockers.push(other);
            }
        };
        let ahead = tables.standing[to as usize];
        if ahead != NONE && tables.next[ahead as usize] == self.request.from[agent as usize] {
            return false;
        }
        for vertex in std::iter::once(to).chain(self.network.covered_by(to)) {
            if tables.arriving[vertex as usize] != NONE {
                return false;
            }
            note(vertex);
        }
        for &other in self.network.conflicts.row(action) {
            if tables.taken[other as usize] {
                return false;
            }
            if self.network.is_wait(other) {
                note(other);
            }
        }
        true
    }
}
