//! The reservation table of agents with a body: for each wait and move, the steps in which it would
//! collide, and with whom.
//!
//! The conflicts are looked up once, when a path is added. A search then reads a single list for
//! each action that it tries. Paths may collide, and an agent without a path may have a stand-in
//! reservation, both of which the repair needs.

use std::ops::Range;

use super::path_table::{FOREVER, PathTable};
use super::sipps::{ActionReservation, Collisions, Sipps};
use super::task::Task;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::{ActionId, Agent, Network};
use crate::mapf::solution::Solution;

/// What an action takes in the table and the search's scratch space, before any is reserved.
const ACTION_BYTES: usize = 48;

/// What a reservation and its entry in a footprint take, in lists that grow by doubling.
const RESERVATION_BYTES: usize = 2 * (size_of::<ActionReservation>() + size_of::<ActionId>());

#[derive(Clone)]
pub(super) struct ActionTable<'a> {
    network: &'a Network<'a>,
    /// By action, in order of their first steps.
    reservations: Vec<Vec<ActionReservation>>,
    reservation_count: usize,
    /// By agent: the actions that hold its reservations.
    footprints: Vec<Vec<ActionId>>,
    /// By action: the steps of the reservation that is being made, or `0..0`. A body covers a
    /// vertex for several steps in a row, and these are joined before they go into the list.
    pending: Vec<Range<u32>>,
    sipps: Sipps,
    work: u64,
}

impl<'a> ActionTable<'a> {
    pub fn new(network: &'a Network<'a>, agents: usize) -> Self {
        Self {
            network,
            reservations: vec![Vec::new(); network.action_count()],
            reservation_count: 0,
            footprints: vec![Vec::new(); agents],
            pending: vec![0..0; network.action_count()],
            sipps: Sipps::new(network),
            work: 0,
        }
    }

    /// What an empty table takes.
    pub fn base_bytes(network: &Network) -> usize {
        network.action_count() * ACTION_BYTES
    }

    /// About what the table of `solution` takes, if half of a move's conflicts are new.
    pub fn bytes_for(network: &Network, solution: &Solution) -> usize {
        let mut reservations = 0;
        for path in solution.paths() {
            for stay in path.chunk_by(|a, b| a == b) {
                let conflicts = network.conflicts.row(stay[0]).len();
                reservations += conflicts / 2 + network.edges_into(stay[0]).len() + 2;
            }
        }
        Self::base_bytes(network) + reservations * RESERVATION_BYTES
    }

    pub fn bytes(&self) -> usize {
        Self::base_bytes(self.network) + self.reservation_count * RESERVATION_BYTES
    }

    /// A cheap path for `task`. Every reservation counts, even one of the agent that asks.
    pub fn search(
        &mut self,
        task: Task,
        collisions: Collisions,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        self.sipps
            .find_path(&self.reservations, task, collisions, distances, rng)
    }

    /// Reserves `vertex` as if `agent` stood on it for the first `steps`, of which there must be at
    /// least one. The agent must have no reservation yet.
    pub fn reserve_start(&mut self, agent: Agent, vertex: Vertex, steps: u32) {
        self.block_conflicts(agent, vertex, vertex, 0..steps);
        self.flush(agent);
    }

    /// Reserves all vertices within `radius` hops of `center` during `steps`, in the name of
    /// `agent`, which must have no reservation yet.
    pub fn reserve_zone(&mut self, agent: Agent, center: Vertex, radius: u32, steps: Range<u32>) {
        let graph = self.network.graph;
        // A breadth-first search, in which a pending reservation marks a vertex as seen.
        let mut level = vec![center];
        for _ in 0..=radius {
            for vertex in std::mem::take(&mut level) {
                if self.pending[vertex as usize].is_empty() {
                    self.block_vertex(agent, vertex, &steps);
                    level.extend(graph.neighbors(vertex));
                    self.work += 4;
                }
            }
        }
        self.flush(agent);
    }

    /// Takes out the path, start or zone that is reserved for `agent`, if there is one.
    pub fn release(&mut self, agent: Agent) {
        for action in self.footprints[agent as usize].drain(..) {
            let list = &mut self.reservations[action as usize];
            let count_before = list.len();
            list.retain(|reservation| reservation.agent != agent);
            self.reservation_count -= count_before - list.len();
        }
    }

    /// Reports the agents that collide with `action` in any of `steps`. The number of a vertex
    /// stands for waiting on it.
    pub fn blockers(&self, action: ActionId, steps: Range<u32>, mut report: impl FnMut(Agent)) {
        for reservation in &self.reservations[action as usize] {
            if reservation.begin >= steps.end {
                break;
            }
            if reservation.end > steps.start {
                report(reservation.agent);
            }
        }
    }

    /// Blocks, during `steps`, every action that collides with going from `from` to `to`.
    fn block_conflicts(&mut self, agent: Agent, from: Vertex, to: Vertex, steps: Range<u32>) {
        let network = self.network;
        // The actions that touch the body on its way,
        let conflicts = network.conflicts.row(network.action(from, to));
        for &action in conflicts {
            self.block(agent, action, &steps);
        }
        // the swap along the same edge,
        self.block(agent, network.action(to, from), &steps);
        // and all that end where the body ends.
        for vertex in network.covered_by(to).chain([to]) {
            self.block_vertex(agent, vertex, &steps);
        }
        self.work += conflicts.len() as u64 / 8 + 2;
    }

    /// Blocks the wait on `vertex` and the moves onto it.
    #[inline]
    fn block_vertex(&mut self, agent: Agent, vertex: Vertex, steps: &Range<u32>) {
        let network = self.network;
        self.block(agent, vertex, steps);
        for &edge in network.edges_into(vertex) {
            self.block(agent, network.move_along(edge), steps);
        }
    }

    /// Adds `steps` to the pending reservation of `action`. Calls must come in order of time.
    #[inline]
    fn block(&mut self, agent: Agent, action: ActionId, steps: &Range<u32>) {
        let Range { mut start, end } = self.pending[action as usize];
        if end == 0 {
            self.footprints[agent as usize].push(action);
            start = steps.start;
        } else if end < steps.start {
            // The agent has been away, so this is a second reservation.
            self.insert(agent, action, start..end);
            start = steps.start;
        }
        self.pending[action as usize] = start..steps.end;
    }

    /// Moves the pending reservations into the lists.
    fn flush(&mut self, agent: Agent) {
        let footprint = std::mem::take(&mut self.footprints[agent as usize]);
        for &action in &footprint {
            let steps = std::mem::take(&mut self.pending[action as usize]);
            self.insert(agent, action, steps);
        }
        self.footprints[agent as usize] = footprint;
    }

    #[inline]
    fn insert(&mut self, agent: Agent, action: ActionId, steps: Range<u32>) {
        let new = ActionReservation {
            begin: steps.start,
            end: steps.end,
            agent,
        };
        let list = &mut self.reservations[action as usize];
        list.insert(list.partition_point(|other| *other < new), new);
        self.reservation_count += 1;
    }
}

impl PathTable for ActionTable<'_> {
    fn add(&mut self, agent: Agent, path: &[Vertex]) {
        let mut arrival = 0;
        for stay in path.chunk_by(|a, b| a == b) {
            let vertex = stay[0];
            let departure = arrival + stay.len() as u32 - 1;
            if let Some(&next) = path.get(departure as usize + 1) {
                if departure > arrival {
                    self.block_conflicts(agent, vertex, vertex, arrival..departure);
                }
                self.block_conflicts(agent, vertex, next, departure..departure + 1);
            } else {
                self.block_conflicts(agent, vertex, vertex, arrival..FOREVER);
            }
            arrival = departure + 1;
        }
        self.flush(agent);
    }

    fn remove(&mut self, agent: Agent, _: &[Vertex]) {
        self.release(agent);
    }

    fn move_collisions(&self, from: Vertex, to: Vertex, step: u32, report: impl FnMut(Agent)) {
        self.blockers(self.network.action(from, to), step..step + 1, report);
    }

    fn rest_collisions(&self, vertex: Vertex, step: u32, report: impl FnMut(Agent)) {
        self.blockers(vertex, step..FOREVER, report);
    }

    fn find_path(
        &mut self,
        task: Task,
        latest: u32,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        let max_cost = latest.into();
        self.search(task, Collisions::Forbidden { max_cost }, distances, rng)
    }

    fn work(&self) -> u64 {
        self.work + self.sipps.work
    }
}
