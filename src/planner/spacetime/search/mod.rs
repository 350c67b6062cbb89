//! One robot's cheapest route among the others: safe-interval path planning in continuous time.
//!
//! This is the A* of Phillips and Likhachev, "SIPP: Safe Interval Path Planning for Dynamic
//! Environments" (2011): a state is a vertex and an interval in which the robot can stand there,
//! and the robot reaches each state as early as it can. It differs in two ways.
//!
//! - **It is lazy.** No safe interval is known beforehand. An edge is held against the traffic only
//!   when it is the most promising one, and if it is blocked it returns to the queue with the time
//!   at which it clears.
//! - **Collisions may have a price,** as in the SIPPS of Li et al., "MAPF-LNS2: Fast Repairing for
//!   Multi-Agent Path Finding via Large Neighborhood Search" (2022). A route pays once for each
//!   robot that it runs into, its *victim*, and ignores that robot from then on.
//!
//! A route that is returned is clear of all robots but its victims. It need not be the cheapest:
//! the heuristic is inflated, and a state keeps no arrival that is only slightly better.

#[cfg(test)]
mod tests;
mod visitors;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;
use visitors::Visitors;

use super::network::{Edge, Network, Vertex};
use super::problem::Robot;
use super::view::View;
use crate::geometry::Curve;
use crate::motion::Move;
use crate::traffic::{Interval, Reservation, Sweep};

/// A robot sets out this long after the way is clear, in beats, which keeps rounding harmless.
const CLEARANCE_DELAY: f64 = 0.01;
/// A robot that waits at all waits this long, in beats. Anything shorter would look like a stutter.
const SHORTEST_WAIT: f64 = 0.2;
/// What the steps of a search cost, in the units of `Effort`.
const SETUP_WORK: u64 = 200;
const POP_WORK: u64 = 8;
const EDGE_WORK: u64 = 16;
const LABEL_WORK: u64 = 32;
/// The end of a linked list.
const NONE: u32 = u32::MAX;

/// What one search is asked. Costs are in units of time.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub robot: &'a Robot,
    /// The price of colliding with each robot; infinite where that is forbidden.
    pub price: &'a dyn Fn(usize) -> f64,
    /// The route must cost less than this.
    pub bound: f64,
    /// What the arrival time weighs, and what the time that the length takes at full speed weighs.
    pub time_weight: f64,
    pub length_weight: f64,
    /// The cost of each edge, which favours routes of few moves.
    pub edge_cost: f64,
    /// The share by which the heuristic is inflated.
    pub greed: f64,
    /// An arrival must be this much sooner or cheaper than another in its state to be kept.
    pub resolution: f64,
    /// The search gives up after this much work.
    pub most_work: u64,
}

/// An arrival at a vertex.
#[derive(Clone, Copy)]
struct Label {
    vertex: Vertex,
    /// The next label at the same vertex.
    next: u32,
    time: f64,
    /// The cost so far, but for the time.
    surcharge: f64,
    /// The first time after the arrival in which another robot is on the vertex.
    closed: Interval,
    /// The candidate that led here.
    origin: u32,
}

/// A way on from a label.
#[derive(Clone, Copy)]
struct Candidate {
    label: u32,
    victims: u32,
    edge: Edge,
    departure: f64,
    surcharge: f64,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It has yet to be held against the traffic.
    Unchecked,
    /// It collides, and its surcharge and victims say so already.
    Colliding,
    /// The robot stays at the goal.
    Finish,
}

/// The memory of a search, which is kept for the next.
#[derive(Default)]
pub(super) struct Searcher {
    labels: Vec<Label>,
    /// For each vertex, its latest label.
    first_label: Vec<u32>,
    candidates: Vec<Candidate>,
    /// The estimated cost as an `f32` in the high half, and the complement of a candidate's index
    /// in the low half, so that of equal estimates the newest comes first.
    open: BinaryHeap<Reverse<u64>>,
    /// Linked lists of robots, which labels share: a robot, and the index of the next.
    victims: Vec<(u32, u32)>,
    /// The effort of all searches so far, which is the same on every machine.
    pub work: u64,
}

impl Searcher {
    pub fn search(
        &mut self,
        network: &impl Network,
        traffic: &View,
        request: Request,
    ) -> Option<Vec<Move>> {
        for label in self.labels.drain(..) {
            self.first_label[label.vertex as usize] = NONE;
        }
        if self.first_label.len() < network.vertex_count() {
            self.first_label.resize(network.vertex_count(), NONE);
        }
        self.candidates.clear();
        self.open.clear();
        self.victims.clear();
        let goal = network.point(network.goal());
        let visitors = Visitors::of(goal, request.robot, traffic, request.price);
        let pace = request.robot.speed.recip();
        let mut search = IntervalSearch {
            memory: self,
            network,
            traffic,
            request,
            visitors,
            pace,
        };
        search.run()
    }
}

struct IntervalSearch<'a, N> {
    memory: &'a mut Searcher,
    network: &'a N,
    traffic: &'a View<'a>,
    request: Request<'a>,
    visitors: Visitors,
    /// The time for a unit of length.
    pace: f64,
}

impl<N: Network> IntervalSearch<'_, N> {
    fn run(&mut self) -> Option<Vec<Move>> {
        let last_work = self.memory.work + self.request.most_work;
        self.memory.work += SETUP_WORK;
        self.arrive(
            self.network.start(),
            self.request.robot.since,
            0.0,
            NONE,
            NONE,
        );
        while let Some(Reverse(key)) = self.memory.open.pop() {
            self.memory.work += POP_WORK;
            if self.memory.work > last_work {
                return None;
            }
            let index = !(key as u32);
            let candidate = self.memory.candidates[index as usize];
            match candidate.kind {
                Kind::Unchecked => self.check(index),
                Kind::Colliding if self.useful_departure(&candidate) == candidate.departure => {
                    self.follow(index);
                }
                Kind::Colliding => {}
                Kind::Finish => return Some(self.route_to(&candidate)),
            }
        }
        None
    }

    /// The first departure, from the candidate's own on, whose arrival no known label makes
    /// needless.
    #[inline]
    fn useful_departure(&self, candidate: &Candidate) -> f64 {
        let duration = candidate.edge.span * self.pace;
        let resolution = self.request.resolution;
        let first = self.memory.first_label[candidate.edge.to as usize];
        let mut departure = candidate.departure;
        let mut index = first;
        while index != NONE {
            let label = &self.memory.labels[index as usize];
            let arrival = departure + duration;
            let is_dominated = (label.time <= arrival + resolution)
                & (arrival <= label.closed.begin)
                & (label.surcharge <= candidate.surcharge + resolution);
            index = label.next;
            if is_dominated {
                // That label can wait until the vertex closes, so only an arrival after that is
                // new.
                departure =
                    label.closed.end - duration + CLEARANCE_DELAY * self.request.robot.beat();
                if departure.is_infinite() {
                    break;
                }
                index = first;
            }
        }
        departure
    }

    /// Queues `candidate` for its first useful departure, if the robot can wait that long.
    #[inline]
    fn offer(&mut self, mut candidate: Candidate) {
        candidate.departure = self.useful_departure(&candidate);
        let from = &self.memory.labels[candidate.label as usize];
        if candidate.departure > from.time {
            let after_a_wait = from.time + SHORTEST_WAIT * self.request.robot.beat();
            candidate.departure = candidate.departure.max(after_a_wait);
        }
        if candidate.departure <= from.closed.begin && candidate.departure.is_finite() {
            self.queue(candidate);
        }
    }

    #[inline]
    fn queue(&mut self, candidate: Candidate) {
        let request = &self.request;
        let remaining = self.network.remaining(candidate.edge.to) * self.pace;
        let soonest = candidate.departure + candidate.edge.span * self.pace + remaining;
        let cost = self.visitors.least_cost(soonest, request.time_weight)
            + request.length_weight * remaining
            + candidate.surcharge;
        if cost < request.bound {
            self.push(cost + request.greed * remaining, candidate);
        }
    }

    #[inline]
    fn push(&mut self, estimate: f64, candidate: Candidate) {
        // In beats since the start, an estimate is in the range of an `f32` at every scale.
        let robot = self.request.robot;
        let beats = (estimate - self.request.time_weight * robot.since) / robot.beat();
        let index = self.memory.candidates.len() as u32;
        let key = u64::from((beats.max(0.0) as f32).to_bits()) << 32 | u64::from(!index);
        self.memory.candidates.push(candidate);
        self.memory.open.push(Reverse(key));
    }

    /// Holds a candidate against the traffic. It is followed if it is clear, and else offered again
    /// both for later and at the price of its collisions.
    #[inline]
    fn check(&mut self, index: u32) {
        let mut candidate = self.memory.candidates[index as usize];
        let useful = self.useful_departure(&candidate);
        if useful > candidate.departure {
            candidate.departure = useful;
            return self.offer(candidate);
        }
        let blockers = self.blockers(&candidate);
        if blockers.is_empty() {
            self.follow(index);
            // The new label now dominates this departure, and the next safe interval is offered.
            return self.offer(candidate);
        }

        let mut colliding = Candidate {
            kind: Kind::Colliding,
            ..candidate
        };
        let mut clears = f64::NEG_INFINITY;
        let mut can_wait = true;
        for &(robot, until) in &blockers {
            let price = (self.request.price)(robot);
            colliding.surcharge += price;
            if until.is_finite() {
                clears = clears.max(until);
            } else if price.is_infinite() {
                can_wait = false;
            }
        }
        if colliding.surcharge.is_finite() {
            for &(robot, _) in &blockers {
                colliding.victims = self.add_victim(robot, colliding.victims);
            }
            self.queue(colliding);
        }
        if can_wait && clears.is_finite() {
            let delay = CLEARANCE_DELAY * self.request.robot.beat();
            candidate.departure = clears.max(candidate.departure) + delay;
            self.offer(candidate);
        }
    }

    /// The robots that a candidate collides with, each with the departure that avoids that.
    #[inline]
    fn blockers(&mut self, candidate: &Candidate) -> SmallVec<[(usize, f64); 4]> {
        let mut blockers = SmallVec::<[(usize, f64); 4]>::new();
        let mut work = EDGE_WORK;
        let step = self.move_of(candidate);
        let mut test = |own: Reservation| {
            self.traffic
                .for_each_near(&own.sweep, own.during(), |robot, other| {
                    if !own.collides(other) || self.is_victim(robot, candidate.victims) {
                        return;
                    }
                    work += POP_WORK;
                    let forbidden = other.forbids(&own.sweep);
                    let until =
                        forbidden.map_or(step.t0, |times| times.end - (own.begin - step.t0));
                    match blockers.iter_mut().find(|blocker| blocker.0 == robot) {
                        Some(blocker) => blocker.1 = blocker.1.max(until),
                        None => blockers.push((robot, until)),
                    }
                });
        };
        let radius = self.request.robot.radius;
        if let Curve::Segment { from, to } = step.curve {
            let sweep = Sweep::straight(from, to, step.t1 - step.t0, radius);
            test(Reservation {
                sweep,
                begin: step.t0,
            });
        } else {
            Reservation::of_move(step, radius).for_each(test);
        }
        self.memory.work += work;
        blockers
    }

    #[inline]
    fn move_of(&self, candidate: &Candidate) -> Move {
        let from = self.memory.labels[candidate.label as usize].vertex;
        let arrival = candidate.departure + candidate.edge.span * self.pace;
        Move::new(
            candidate.departure,
            arrival,
            self.network.curve(from, candidate.edge),
        )
    }

    fn follow(&mut self, index: u32) {
        let candidate = self.memory.candidates[index as usize];
        let time = candidate.departure + candidate.edge.span * self.pace;
        self.arrive(
            candidate.edge.to,
            time,
            candidate.surcharge,
            candidate.victims,
            index,
        );
    }

    /// Makes a label, and offers every way on from it.
    fn arrive(&mut self, vertex: Vertex, time: f64, surcharge: f64, victims: u32, origin: u32) {
        self.memory.work += LABEL_WORK;
        let robot = self.request.robot;
        let is_goal = vertex == self.network.goal();
        // No route within the bound is here any later.
        let horizon = (self.request.bound - surcharge) / self.request.time_weight
            - self.network.remaining(vertex) * self.pace;
        let mut closed = self.traffic.next_occupation(
            self.network.point(vertex),
            if is_goal {
                robot.parked_radius
            } else {
                robot.radius
            },
            Interval::new(time, horizon),
            |other| !self.is_victim(other, victims),
        );
        closed.begin = closed.begin.max(time);
        let label = self.memory.labels.len() as u32;
        let next = std::mem::replace(&mut self.memory.first_label[vertex as usize], label);
        self.memory.labels.push(Label {
            vertex,
            next,
            time,
            surcharge,
            closed,
            origin,
        });
        let way_on = |edge, surcharge| Candidate {
            label,
            victims,
            edge,
            departure: time,
            surcharge,
            kind: Kind::Unchecked,
        };
        if is_goal {
            let nowhere = Edge {
                to: vertex,
                id: NONE,
                span: 0.0,
            };
            return self.finish(way_on(nowhere, surcharge));
        }
        let network = self.network;
        network.for_each_edge(vertex, |edge| {
            let mut surcharge = surcharge + self.request.edge_cost;
            if self.request.length_weight > 0.0 {
                surcharge +=
                    self.request.length_weight * network.curve(vertex, edge).length() * self.pace;
            }
            self.offer(way_on(edge, surcharge));
        });
    }

    /// Queues staying at the goal, at the price of all who pass it later.
    fn finish(&mut self, mut stay: Candidate) {
        stay.kind = Kind::Finish;
        for index in 0..self.visitors.leaving.len() {
            let (leaves, robot, price) = self.visitors.leaving[index];
            if leaves > stay.departure && !self.is_victim(robot, stay.victims) {
                stay.surcharge += price;
            }
        }
        let cost = self.request.time_weight * stay.departure + stay.surcharge;
        if cost < self.request.bound {
            self.push(cost, stay);
        }
    }

    fn add_victim(&mut self, robot: usize, list: u32) -> u32 {
        self.memory.victims.push((robot as u32, list));
        self.memory.victims.len() as u32 - 1
    }

    #[inline]
    fn is_victim(&self, robot: usize, mut list: u32) -> bool {
        while let Some(&(victim, next)) = self.memory.victims.get(list as usize) {
            if victim as usize == robot {
                return true;
            }
            list = next;
        }
        false
    }

    fn route_to(&self, stay: &Candidate) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        let mut origin = self.memory.labels[stay.label as usize].origin;
        while let Some(candidate) = self.memory.candidates.get(origin as usize) {
            let mut step = self.move_of(candidate);
            if let Some(both) = moves.last().and_then(|next| step.joined_with(next)) {
                moves.pop();
                step = both;
            }
            if step.curve.length() > 0.0 {
                moves.push(step);
            }
            origin = self.memory.labels[candidate.label as usize].origin;
        }
        moves.reverse();
        moves
    }
}
