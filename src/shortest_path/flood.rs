//! Shortest distances from one point to everywhere: Dijkstra's search over arrivals on rims.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::{Link, TangentGraph, Terminal};
use crate::free_space::Rim;
use crate::geometry::{Curve, Point, Turn};
use crate::{Budget, Result};

/// A path's arrival on a rim.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Arrival {
    pub length: f64,
    pub place: f64,
    pub turn: Turn,
}

impl Arrival {
    /// Whether this arrival gets to the place of `other`, along the rim, so soon that `other` is of no use.
    /// One that turns the other way must be clearly sooner, since a path may begin on the rim itself.
    #[inline]
    pub fn beats(&self, other: &Self, rim: &Rim, tolerance: f64) -> bool {
        let margin = if self.turn == other.turn {
            0.0
        } else {
            tolerance
        };
        self.length_at(other.place, rim) + margin <= other.length
    }

    #[inline]
    fn length_at(&self, place: f64, rim: &Rim) -> f64 {
        self.length + rim.radius * rim.shortest_sweep(self.place, place).abs()
    }
}

/// The unbeaten arrivals on every rim of the paths from one point.
pub(crate) struct Flood<'a> {
    graph: &'a TangentGraph,
    source: Point,
    horizon: f64,
    arrivals: Vec<SmallVec<[Arrival; 2]>>,
    /// For each rim, the least length of an arrival, and a length beyond which any arrival is beaten.
    ranges: Vec<(f64, f64)>,
    /// Lengths, as bits, of arrivals that have yet to go on, with their rims.
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<'a> Flood<'a> {
    /// Follows every path up to the length `horizon`.
    pub fn new(
        graph: &'a TangentGraph,
        source: &Terminal,
        horizon: f64,
        budget: &Budget,
    ) -> Result<Self> {
        let mut flood = Self {
            graph,
            source: source.point,
            horizon,
            arrivals: vec![SmallVec::new(); graph.rims.len()],
            ranges: vec![(horizon, horizon); graph.rims.len()],
            open: BinaryHeap::new(),
        };
        source
            .links(graph)
            .iter()
            .for_each(|link| flood.follow(link, 0.0));
        let (slack, mut steps) = (graph.space.contact().angle_slack(), 0u32);
        while let Some(Reverse((bits, index))) = flood.open.pop() {
            steps += 1;
            if steps.is_multiple_of(256) {
                budget.check()?;
            }
            let rim = &graph.rims[index as usize];
            let due = flood.arrivals[index as usize]
                .iter()
                .filter(|arrival| arrival.length.to_bits() == bits);
            let due: SmallVec<[Arrival; 2]> = due.copied().collect();
            for arrival in due {
                for link in graph.links(index as usize, arrival.turn) {
                    if let Some(sweep) =
                        rim.sweep(arrival.place, link.departure, arrival.turn, slack)
                    {
                        flood.follow(link, arrival.length + rim.radius * sweep.abs());
                    }
                }
            }
        }
        Ok(flood)
    }

    /// The length of the shortest path to `goal`, or the horizon if that is less.
    pub fn distance_to(&self, goal: &Terminal) -> f64 {
        if self
            .graph
            .space
            .clears_walls(&Curve::segment(self.source, goal.point))
        {
            return self.source.distance(goal.point).min(self.horizon);
        }
        let mut shortest = self.horizon;
        for link in goal.links(self.graph) {
            if self.ranges[link.rim as usize].0 + link.tangent.length < shortest {
                let rim = &self.graph.rims[link.rim as usize];
                for arrival in &self.arrivals[link.rim as usize] {
                    shortest =
                        shortest.min(arrival.length_at(link.arrival, rim) + link.tangent.length);
                }
            }
        }
        shortest
    }

    #[inline]
    fn follow(&mut self, link: &Link, length: f64) {
        if length + link.tangent.length < self.ranges[link.rim as usize].1 {
            self.arrive(link, length + link.tangent.length);
        }
    }

    fn arrive(&mut self, link: &Link, length: f64) {
        let new = Arrival {
            length,
            place: link.arrival,
            turn: link.turn,
        };
        let (rim, tolerance) = (
            &self.graph.rims[link.rim as usize],
            self.graph.space.contact().tolerance,
        );
        let known = &mut self.arrivals[link.rim as usize];
        if !known.iter().any(|old| old.beats(&new, rim, tolerance)) {
            known.retain(|old| !new.beats(old, rim, tolerance));
            known.push(new);
            let (least, most) = &mut self.ranges[link.rim as usize];
            *least = least.min(length);
            *most = most.min(length + rim.radius * (rim.half + new.place.abs()) + tolerance);
            self.open.push(Reverse((new.length.to_bits(), link.rim)));
        }
    }
}
