//! Safe-interval search among robots with a body, in which collisions are either forbidden or priced
//! (after SIPPS; Li et al., MAPF-LNS2, AAAI 2022).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng as _;

use super::sweeps::Span;
use super::timetable::{FOREVER, Trip, unfold};
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::distances::{Distances, FAR};
use crate::mapf::lacam::network::{ActionId, NONE, Network};

/// A search that has made this many arrivals ends without a path, which bounds its time and memory.
const MOST_ARRIVALS: usize = 1 << 20;

/// A search is thorough for this many arrivals for each step of the trip.
const EFFORT: usize = 100;

/// No path goes on beyond this step, which bounds its memory.
const LAST_STEP: u32 = 1 << 23;

/// What a path may do.
#[derive(Debug, Clone, Copy)]
pub(super) enum Terms {
    /// It collides with nobody, and costs no more than this.
    Clear { most: u64 },
    /// It pays this much for each step in which it collides.
    Priced(u32),
}

/// A stretch of steps in which an action is ruled out.
type Closure = (u32, u32);

#[derive(Clone, Copy)]
struct Arrival {
    vertex: Vertex,
    step: u32,
    distance: u32,
    parent: u32,
    /// The next arrival in the same phase of the same vertex.
    sibling: u32,
    is_superseded: bool,
    /// The cost so far, less that of waiting as long. Of two arrivals, the earlier wins unless this is higher.
    excess: u64,
}

/// The scratch space of the search.
#[derive(Clone)]
pub(super) struct Detour {
    /// By action: its range in `closures`, if this search has merged its spans.
    merged: Vec<(u32, u32)>,
    closures: Vec<Closure>,
    /// By vertex: where its phases begin in `phases`. A vertex is open and closed by turns.
    slots: Vec<u32>,
    phases: Vec<u32>,
    touched: Vec<ActionId>,
    arrivals: Vec<Arrival>,
    /// The estimate, the distance, a lot, and the arrival, from the high bits down.
    open: BinaryHeap<Reverse<u128>>,
    pub work: u64,
}

impl Detour {
    pub fn new(network: &Network) -> Self {
        Self {
            merged: vec![(NONE, NONE); network.action_count()],
            closures: Vec::new(),
            slots: vec![NONE; network.graph.vertex_count()],
            phases: Vec::new(),
            touched: Vec::new(),
            arrivals: Vec::new(),
            open: BinaryHeap::new(),
            work: 0,
        }
    }

    pub fn search(
        &mut self,
        spans: &[Vec<Span>],
        trip: Trip,
        terms: Terms,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        let goal_free = spans[distances.table(trip.goal).goal as usize]
            .iter()
            .map(|span| span.end);
        let goal_free = goal_free.filter(|&end| end != FOREVER).max().unwrap_or(0);
        let (most, price) = match terms {
            Terms::Clear { most } => (most, None),
            Terms::Priced(price) => (u64::MAX, Some(u64::from(price))),
        };
        let path = Run {
            scratch: self,
            spans,
            distances,
            trip,
            goal_free,
            most,
            price,
            lots: rng.next_u64(),
        }
        .find();
        for action in self.touched.drain(..) {
            self.merged[action as usize] = (NONE, NONE);
            if let Some(slot) = self.slots.get_mut(action as usize) {
                *slot = NONE;
            }
        }
        self.work += 4 * self.arrivals.len() as u64;
        self.closures.clear();
        self.phases.clear();
        self.arrivals.clear();
        self.open.clear();
        path
    }
}

struct Run<'r> {
    scratch: &'r mut Detour,
    spans: &'r [Vec<Span>],
    distances: &'r Distances<'r>,
    trip: Trip,
    /// From this step on nobody passes the goal.
    goal_free: u32,
    most: u64,
    price: Option<u64>,
    lots: u64,
}

impl Run<'_> {
    fn find(&mut self) -> Option<Vec<Vertex>> {
        let Trip {
            start: vertex,
            distance,
            ..
        } = self.trip;
        self.offer(Arrival {
            vertex,
            step: 0,
            distance,
            parent: NONE,
            sibling: NONE,
            is_superseded: false,
            excess: 0,
        });
        let stride = self.distances.metric.stride;
        let effort = (EFFORT * (distance / stride + 20) as usize).min(MOST_ARRIVALS / 2);
        let (mut closest, mut radius) = (distance, u32::MAX);
        while let Some(Reverse(key)) = self.scratch.open.pop() {
            if self.scratch.arrivals.len() > effort {
                if self.price.is_none() || self.scratch.arrivals.len() > MOST_ARRIVALS {
                    return None;
                }
                // Rather than search the whole graph for a way round a collision, settle the matter near the front.
                radius = closest.saturating_add(8 * stride);
            }
            let index = key as u32;
            let here = self.scratch.arrivals[index as usize];
            if here.is_superseded || here.distance > radius {
                continue;
            }
            closest = closest.min(here.distance);
            let closures = self.closures(here.vertex);
            let closure = self.next_closure(closures, here.step);
            if here.distance == 0 && closure.is_none() {
                let arrivals = &self.scratch.arrivals;
                let chain = std::iter::successors(Some(&here), |arrival| {
                    arrivals.get(arrival.parent as usize)
                });
                return Some(unfold(chain.map(|arrival| (arrival.vertex, arrival.step))));
            }
            let evicted = closure.map_or(FOREVER, |(begin, _)| begin.max(here.step));
            if let (Some(price), Some((_, end))) =
                (self.price, closure.filter(|&(_, end)| end != FOREVER))
            {
                let excess = here.excess + price * u64::from(end - evicted);
                self.offer(Arrival {
                    step: end,
                    parent: index,
                    excess,
                    ..here
                });
            }
            self.leave(index, evicted);
        }
        None
    }

    /// Offers the moves away from an arrival that set out by step `evicted`.
    fn leave(&mut self, parent: u32, evicted: u32) {
        let Distances {
            network, metric, ..
        } = self.distances;
        let (here, table) = (
            self.scratch.arrivals[parent as usize],
            self.distances.table(self.trip.goal),
        );
        for edge in network.graph.edges_from(here.vertex) {
            let vertex = network.graph.head(edge);
            let distance = i64::from(here.distance) + table.slope(here.vertex, vertex);
            if distance >= FAR {
                continue;
            }
            let (distance, last) = (distance as u32, evicted.min(LAST_STEP));
            let excess = here.excess + u64::from(metric.edge(edge) - metric.wait);
            let arrival = |sets_out: u32| Arrival {
                vertex,
                step: sets_out + 1,
                distance,
                parent,
                excess,
                ..here
            };
            let (crossing, standing) = (
                self.closures(network.move_along(edge)),
                self.closures(vertex),
            );
            let mut sets_out = here.step;
            while sets_out <= last {
                if let Some((_, end)) = self
                    .next_closure(crossing, sets_out)
                    .filter(|&(begin, _)| begin <= sets_out)
                {
                    if let Some(price) = self.price.filter(|_| sets_out == here.step) {
                        self.offer(Arrival {
                            excess: excess + price,
                            ..arrival(sets_out)
                        });
                    }
                    sets_out = end;
                    continue;
                }
                self.offer(arrival(sets_out));
                // To set out later is of use only for reaching the next phase of the vertex.
                sets_out = match self.next_closure(standing, sets_out + 1) {
                    Some((begin, _)) if begin > sets_out => begin,
                    Some((_, end)) => end - 1,
                    None => break,
                };
            }
        }
    }

    /// Queues `arrival` unless another in its phase is as early and as cheap.
    fn offer(&mut self, mut arrival: Arrival) {
        let metric = &self.distances.metric;
        let idle = self
            .goal_free
            .saturating_sub(arrival.step + arrival.distance / metric.stride);
        let estimate = arrival.excess
            + u64::from(metric.wait) * u64::from(arrival.step + idle)
            + u64::from(arrival.distance);
        if estimate > self.most {
            return;
        }
        // Telling small savings apart would multiply the arrivals.
        let negligible = u64::from(metric.stride / 2);
        let (begin, end) = self.closures(arrival.vertex);
        let scratch = &mut *self.scratch;
        let closures = &scratch.closures[begin as usize..end as usize];
        let passed = closures.partition_point(|&(_, end)| end <= arrival.step);
        let phase = 2 * passed
            + usize::from(
                closures
                    .get(passed)
                    .is_some_and(|&(begin, _)| begin < arrival.step),
            );
        let slot = &mut scratch.slots[arrival.vertex as usize];
        if *slot == NONE {
            *slot = scratch.phases.len() as u32;
            scratch
                .phases
                .resize(scratch.phases.len() + 2 * closures.len() + 1, NONE);
            scratch.touched.push(arrival.vertex);
        }
        let first = &mut scratch.phases[*slot as usize + phase];
        let mut index = *first;
        while let Some(other) = scratch.arrivals.get_mut(index as usize) {
            if other.step <= arrival.step && other.excess <= arrival.excess + negligible {
                return;
            }
            other.is_superseded |= arrival.step <= other.step && arrival.excess <= other.excess;
            index = other.sibling;
        }
        let index = scratch.arrivals.len() as u32;
        arrival.sibling = std::mem::replace(first, index);
        scratch.arrivals.push(arrival);

        self.lots = self.lots.rotate_left(7).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let rank = u128::from(estimate) << 72
            | u128::from(arrival.distance) << 40
            | u128::from(self.lots >> 56) << 32;
        scratch.open.push(Reverse(rank | u128::from(index)));
    }

    /// The first closure that is not over by `step`.
    #[inline]
    fn next_closure(&self, (begin, end): (u32, u32), step: u32) -> Option<Closure> {
        let closures = &self.scratch.closures[begin as usize..end as usize];
        closures
            .get(closures.partition_point(|&(_, end)| end <= step))
            .copied()
    }

    /// Where the merged spans of `action` are.
    #[inline]
    fn closures(&mut self, action: ActionId) -> (u32, u32) {
        let scratch = &mut *self.scratch;
        if scratch.merged[action as usize].0 == NONE {
            let first = scratch.closures.len();
            for span in &self.spans[action as usize] {
                match scratch.closures[first..].last_mut() {
                    Some((_, end)) if span.begin <= *end => *end = span.end.max(*end),
                    _ => scratch.closures.push((span.begin, span.end)),
                }
            }
            scratch.merged[action as usize] = (first as u32, scratch.closures.len() as u32);
            scratch.touched.push(action);
        }
        scratch.merged[action as usize]
    }
}
