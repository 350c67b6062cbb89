//! A cheap path round reserved actions, in which collisions are either forbidden or penalised.
//!
//! This follows SIPPS, the safe-interval search with soft constraints of MAPF-LNS2 (see `repair`).
//! The time at a vertex is split into intervals in which waiting is alternately safe and blocked,
//! and A* runs over arrivals in those. It differs from the paper in two ways. Collisions are added
//! to the cost at a finite penalty, and do not rank above it, so the detour that a path makes to
//! avoid one is bounded. And cost is not time: there are penalties, and a metric of lengths makes a
//! wait cheaper than a move. So an interval keeps every arrival that no other beats in both.
//!
//! The search is bounded, and ignores small savings: it may miss a path, or the cheapest one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::path_table::{FOREVER, path_through};
use super::task::Task;
use crate::budget::Rng;
use crate::graph::{EdgeId, Vertex};
use crate::mapf::lacam::distances::{Distances, INFINITE};
use crate::mapf::lacam::network::{ActionId, Agent, NONE, Network};
use crate::mapf::lacam::tie_breaker::TieBreaker;

/// A search with this many nodes ends without a path, which bounds its time and memory.
const MAX_NODES: usize = 1 << 20;

/// A search is plain A* for this many nodes for each move of the shortest path and `EXTRA_MOVES`
/// more. Then it gives up if collisions are forbidden, and otherwise turns greedy. Empirical.
const NODES_PER_MOVE: usize = 100;
const EXTRA_MOVES: u32 = 20;

/// A greedy search expands only nodes within this many moves of its least distance to the goal.
const GREEDY_MARGIN: u32 = 8;

/// No move begins after this step, which bounds the memory of a path.
const LAST_STEP: u32 = 1 << 23;

/// A node is about this much dearer than one of the search for points.
const WORK_PER_NODE: u64 = 4;

/// An agent collides with some action in the steps `begin..end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ActionReservation {
    pub begin: u32,
    pub end: u32,
    pub agent: Agent,
}

/// What a search does about collisions. Costs are in the distances' metric.
#[derive(Debug, Clone, Copy)]
pub(super) enum Collisions {
    /// The path collides with nobody, and costs no more than this.
    Forbidden { max_cost: u64 },
    /// The path pays this for each step in which it collides, with however many agents.
    Penalised { penalty: u32 },
}

/// A longest run of steps, `begin..end`, in which some agent blocks an action.
#[derive(Clone, Copy)]
struct Blocked {
    begin: u32,
    end: u32,
}

/// Where one action's intervals are in [`Sipps::blocked`].
#[derive(Clone, Copy)]
struct BlockedList {
    first: u32,
    end: u32,
}

impl BlockedList {
    const NOT_MERGED: Self = Self {
        first: NONE,
        end: NONE,
    };
}

/// An arrival in one interval of a vertex.
#[derive(Clone, Copy)]
struct SippsNode {
    vertex: Vertex,
    step: u32,
    /// To the goal.
    distance: u32,
    parent: u32,
    /// The previous node of the same interval, or `NONE`.
    sibling: u32,
    is_dominated: bool,
    /// The cost so far, less that of waiting for as many steps. Waiting leaves it as it is, so a
    /// node dominates another of its interval if it is no later and has no more excess. Blocked
    /// intervals use the same rule, though waiting in them collides, so there it may lose a path.
    excess: u64,
}

/// The scratch space of the search. Its tables by action and vertex are filled only where a search
/// goes, and cleared after it.
#[derive(Clone)]
pub(super) struct Sipps {
    /// By action.
    lists: Vec<BlockedList>,
    blocked: Vec<Blocked>,
    /// By vertex: where its intervals begin in `newest_nodes`, or `NONE`.
    first_interval: Vec<u32>,
    /// By interval: its newest node, or `NONE`.
    newest_nodes: Vec<u32>,
    /// The actions whose entries must be cleared. A wait stands for its vertex too.
    touched: Vec<ActionId>,
    nodes: Vec<SippsNode>,
    /// From the high bits down: the estimated cost, the distance, a random byte, and the node.
    open: BinaryHeap<Reverse<u128>>,
    pub work: u64,
}

impl Sipps {
    pub fn new(network: &Network) -> Self {
        Self {
            lists: vec![BlockedList::NOT_MERGED; network.action_count()],
            blocked: Vec::new(),
            first_interval: vec![NONE; network.graph.vertex_count()],
            newest_nodes: Vec::new(),
            touched: Vec::new(),
            nodes: Vec::new(),
            open: BinaryHeap::new(),
            work: 0,
        }
    }

    /// A path for `task`. `reservations` has a sorted list for each action.
    pub fn find_path(
        &mut self,
        reservations: &[Vec<ActionReservation>],
        task: Task,
        collisions: Collisions,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        let at_goal = &reservations[distances.goal_vertex(task.goal) as usize];
        let ends = at_goal.iter().map(|reservation| reservation.end);
        let goal_free_from = ends.filter(|&end| end != FOREVER).max().unwrap_or(0);
        let (max_cost, penalty) = match collisions {
            Collisions::Forbidden { max_cost } => (max_cost, None),
            Collisions::Penalised { penalty } => (u64::MAX, Some(u64::from(penalty))),
        };
        let mut search = SippsSearch {
            scratch: self,
            reservations,
            distances,
            task,
            goal_free_from,
            max_cost,
            penalty,
            ties: TieBreaker::new(rng),
        };
        let path = search.run();
        self.work += WORK_PER_NODE * self.nodes.len() as u64;
        self.clear();
        path
    }

    fn clear(&mut self) {
        for action in self.touched.drain(..) {
            self.lists[action as usize] = BlockedList::NOT_MERGED;
            if let Some(first) = self.first_interval.get_mut(action as usize) {
                *first = NONE;
            }
        }
        self.blocked.clear();
        self.newest_nodes.clear();
        self.nodes.clear();
        self.open.clear();
    }

    /// The first interval of `list` that is not over by `step`.
    #[inline]
    fn next_blocked(&self, list: BlockedList, step: u32) -> Option<Blocked> {
        let blocked = &self.blocked[list.first as usize..list.end as usize];
        let past = blocked.partition_point(|interval| interval.end <= step);
        blocked.get(past).copied()
    }

    /// The index in `newest_nodes` of the interval of `vertex` that holds `step`. `waits` lists
    /// when waiting there is blocked; n such intervals have n + 1 safe ones round them.
    #[inline]
    fn interval_of(&mut self, vertex: Vertex, step: u32, waits: BlockedList) -> usize {
        let blocked = &self.blocked[waits.first as usize..waits.end as usize];
        let past = blocked.partition_point(|interval| interval.end <= step);
        // Arriving at the first blocked step is still safe, for an agent that goes on at once.
        let is_inside = blocked.get(past).is_some_and(|next| next.begin < step);
        let first = &mut self.first_interval[vertex as usize];
        if *first == NONE {
            *first = self.newest_nodes.len() as u32;
            let intervals = self.newest_nodes.len() + 2 * blocked.len() + 1;
            self.newest_nodes.resize(intervals, NONE);
        }
        *first as usize + 2 * past + usize::from(is_inside)
    }

    fn path_to(&self, end: &SippsNode) -> Vec<Vertex> {
        let chain = std::iter::successors(Some(end), |node| self.nodes.get(node.parent as usize));
        path_through(chain.map(|node| (node.vertex, node.step)))
    }
}

/// One search in progress.
struct SippsSearch<'s> {
    scratch: &'s mut Sipps,
    reservations: &'s [Vec<ActionReservation>],
    distances: &'s Distances<'s>,
    task: Task,
    /// From this step on nobody passes the goal.
    goal_free_from: u32,
    max_cost: u64,
    /// `None` if collisions are forbidden.
    penalty: Option<u64>,
    ties: TieBreaker,
}

impl SippsSearch<'_> {
    fn run(&mut self) -> Option<Vec<Vertex>> {
        self.push(SippsNode {
            vertex: self.task.start,
            step: 0,
            distance: self.task.distance,
            parent: NONE,
            sibling: NONE,
            is_dominated: false,
            excess: 0,
        });
        let mean_move = self.distances.metric.mean_move;
        let moves = self.task.distance / mean_move + EXTRA_MOVES;
        let thorough_nodes = (NODES_PER_MOVE * moves as usize).min(MAX_NODES / 2);
        let mut least_distance = self.task.distance;
        let mut max_distance = u32::MAX;
        while let Some(Reverse(key)) = self.scratch.open.pop() {
            if self.scratch.nodes.len() > thorough_nodes {
                if self.penalty.is_none() || self.scratch.nodes.len() > MAX_NODES {
                    return None;
                }
                // Pay for a collision, rather than search the whole graph for a way round it.
                max_distance = least_distance.saturating_add(GREEDY_MARGIN * mean_move);
            }
            let index = key as u32;
            let here = self.scratch.nodes[index as usize];
            if here.is_dominated || here.distance > max_distance {
                continue;
            }
            least_distance = least_distance.min(here.distance);

            let waits = self.blocked_list(here.vertex);
            let Some(blocked) = self.scratch.next_blocked(waits, here.step) else {
                // The agent could stay here for ever.
                if here.distance == 0 {
                    return Some(self.scratch.path_to(&here));
                }
                self.expand_moves(index, LAST_STEP);
                continue;
            };
            let last_departure = blocked.begin.max(here.step);
            if let Some(penalty) = self.penalty
                && blocked.end != FOREVER
            {
                // It may also stay through the blocked interval, and pay for each step of that.
                self.push(SippsNode {
                    step: blocked.end,
                    parent: index,
                    excess: here.excess + penalty * u64::from(blocked.end - last_departure),
                    ..here
                });
            }
            self.expand_moves(index, last_departure.min(LAST_STEP));
        }
        None
    }

    /// Queues the moves from node `parent` that begin by step `last_departure`.
    fn expand_moves(&mut self, parent: u32, last_departure: u32) {
        let vertex = self.scratch.nodes[parent as usize].vertex;
        for edge in self.distances.network.graph.edges_from(vertex) {
            self.expand_edge(parent, edge, last_departure);
        }
    }

    /// Queues the earliest move along `edge` into each interval of its head that does not collide,
    /// and the immediate move if that does and may.
    #[inline]
    fn expand_edge(&mut self, parent: u32, edge: EdgeId, last_departure: u32) {
        let network = self.distances.network;
        let metric = &self.distances.metric;
        let here = self.scratch.nodes[parent as usize];
        let vertex = network.graph.head(edge);
        let table = self.distances.table(self.task.goal);
        let distance = i64::from(here.distance) + table.delta(here.vertex, vertex);
        if distance >= INFINITE {
            return;
        }
        let successor = |departure: u32, penalty: u64| SippsNode {
            vertex,
            step: departure + 1,
            distance: distance as u32,
            parent,
            excess: here.excess + u64::from(metric.edge(edge) - metric.wait) + penalty,
            ..here
        };
        let moves = self.blocked_list(network.move_along(edge));
        let waits = self.blocked_list(vertex);
        let mut departure = here.step;
        while departure <= last_departure {
            if let Some(blocked) = self.scratch.next_blocked(moves, departure)
                && blocked.begin <= departure
            {
                if let Some(penalty) = self.penalty
                    && departure == here.step
                {
                    self.push(successor(departure, penalty));
                }
                departure = blocked.end;
                continue;
            }
            self.push(successor(departure, 0));
            // To leave later is of use only for reaching the head's next interval.
            departure = match self.scratch.next_blocked(waits, departure + 1) {
                Some(blocked) if blocked.begin > departure => blocked.begin,
                Some(blocked) => blocked.end - 1,
                None => break,
            };
        }
    }

    /// Queues `node`, unless it costs too much or another of its interval dominates it.
    fn push(&mut self, mut node: SippsNode) {
        let metric = &self.distances.metric;
        // The cost so far and the distance, with the waits until the goal falls free.
        let arrival = node.step + node.distance / metric.mean_move;
        let waits_for_goal = self.goal_free_from.saturating_sub(arrival);
        let estimate = node.excess
            + u64::from(metric.wait) * u64::from(node.step + waits_for_goal)
            + u64::from(node.distance);
        if estimate > self.max_cost {
            return;
        }

        let waits = self.blocked_list(node.vertex);
        let scratch = &mut *self.scratch;
        let interval = scratch.interval_of(node.vertex, node.step, waits);
        // Telling savings of under half a move apart would multiply the nodes.
        let negligible = u64::from(metric.mean_move / 2);
        let mut sibling = scratch.newest_nodes[interval];
        while let Some(other) = scratch.nodes.get_mut(sibling as usize) {
            if other.step <= node.step && other.excess <= node.excess + negligible {
                return;
            }
            other.is_dominated |= node.step <= other.step && node.excess <= other.excess;
            sibling = other.sibling;
        }
        let index = scratch.nodes.len() as u32;
        node.sibling = std::mem::replace(&mut scratch.newest_nodes[interval], index);
        scratch.nodes.push(node);

        let key = u128::from(estimate) << 72
            | u128::from(node.distance) << 40
            | u128::from(self.ties.next_bits() >> 56) << 32
            | u128::from(index);
        scratch.open.push(Reverse(key));
    }

    /// When `action` is blocked. Its reservations are merged when a search first asks.
    #[inline]
    fn blocked_list(&mut self, action: ActionId) -> BlockedList {
        let scratch = &mut *self.scratch;
        if scratch.lists[action as usize].first == NONE {
            let first = scratch.blocked.len();
            for &ActionReservation { begin, end, .. } in &self.reservations[action as usize] {
                match scratch.blocked[first..].last_mut() {
                    Some(last) if begin <= last.end => last.end = last.end.max(end),
                    _ => scratch.blocked.push(Blocked { begin, end }),
                }
            }
            scratch.lists[action as usize] = BlockedList {
                first: first as u32,
                end: scratch.blocked.len() as u32,
            };
            scratch.touched.push(action);
        }
        scratch.lists[action as usize]
    }
}
