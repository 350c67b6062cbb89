//! Shortest distances from one point to everywhere: Dijkstra's search over labels on rims.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::edge::TangentEdge;
use super::graph::TangentGraph;
use super::label::RimLabel;
use super::terminal::Terminal;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Curve, Point};

/// The undominated labels on every rim, of the paths from one point.
pub(crate) struct SingleSourceSearch<'a> {
    graph: &'a TangentGraph,
    source: Point,
    horizon: f64,
    labels: Vec<SmallVec<[RimLabel; 2]>>,
    ranges: Vec<LengthRange>,
    /// The lengths of labels that have yet to be expanded, with their rims. A length is kept as its
    /// bits, which for numbers that are not negative sort as the numbers do.
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

/// What settles most questions about a rim without a look at its labels.
#[derive(Clone, Copy)]
struct LengthRange {
    /// No label on the rim is shorter.
    shortest: f64,
    /// A new label that is this long is dominated wherever it lies, or is beyond the horizon.
    useless: f64,
}

impl<'a> SingleSourceSearch<'a> {
    /// Follows every path up to the length `horizon`.
    pub fn new(
        graph: &'a TangentGraph,
        source: &Terminal,
        horizon: f64,
        budget: &Budget,
    ) -> Result<Self> {
        let unreached = LengthRange {
            shortest: horizon,
            useless: horizon,
        };
        let mut search = Self {
            graph,
            source: source.point,
            horizon,
            labels: vec![SmallVec::new(); graph.rims.len()],
            ranges: vec![unreached; graph.rims.len()],
            open: BinaryHeap::new(),
        };
        for edge in source.edges(graph) {
            search.relax(edge, 0.0);
        }
        let mut expanded = 0u32;
        while let Some(Reverse((length_bits, rim))) = search.open.pop() {
            expanded += 1;
            if expanded.is_multiple_of(256) {
                budget.check()?;
            }
            search.expand(rim as usize, length_bits);
        }
        Ok(search)
    }

    /// The length of the shortest path to `goal`, or the horizon if that is less.
    pub fn distance_to(&self, goal: &Terminal) -> f64 {
        let straight = Curve::segment(self.source, goal.point);
        if self.graph.space.clears_walls(&straight) {
            return straight.length().min(self.horizon);
        }
        // The path ends with one of the goal's own tangents, backwards. Turns can be ignored: a
        // label with the wrong one gives a path with a cusp, which is free but never the shortest.
        let mut shortest = self.horizon;
        for edge in goal.edges(self.graph) {
            let index = edge.rim as usize;
            if self.ranges[index].shortest + edge.tangent.length < shortest {
                for label in &self.labels[index] {
                    let to_tangent = label.length_at(edge.arrival, &self.graph.rims[index]);
                    shortest = shortest.min(to_tangent + edge.tangent.length);
                }
            }
        }
        shortest
    }

    /// Follows the edges ahead of the labels with this length. If a label has been dominated since
    /// it was queued, there is none.
    #[inline]
    fn expand(&mut self, index: usize, length_bits: u64) {
        let graph = self.graph;
        let rim = &graph.rims[index];
        let slack = graph.space.contact().angle_slack();
        let due: SmallVec<[RimLabel; 2]> = (self.labels[index].iter().copied())
            .filter(|label| label.length.to_bits() == length_bits)
            .collect();
        for label in due {
            for edge in graph.edges(index, label.turn) {
                if let Some(sweep) = rim.sweep(label.place, edge.departure, label.turn, slack) {
                    self.relax(edge, label.length + rim.radius * sweep.abs());
                }
            }
        }
    }

    /// Follows `edge` with a path that has `length` where the edge begins.
    #[inline]
    fn relax(&mut self, edge: &TangentEdge, length: f64) {
        let length = length + edge.tangent.length;
        if length < self.ranges[edge.rim as usize].useless {
            self.add_label(edge, length);
        }
    }

    fn add_label(&mut self, edge: &TangentEdge, length: f64) {
        let new = RimLabel {
            length,
            place: edge.arrival,
            turn: edge.turn,
        };
        let rim = &self.graph.rims[edge.rim as usize];
        let tolerance = self.graph.space.contact().tolerance;
        if !new.join(&mut self.labels[edge.rim as usize], rim, tolerance) {
            return;
        }

        let to_far_end = rim.radius * (rim.half + new.place.abs());
        let range = &mut self.ranges[edge.rim as usize];
        range.shortest = range.shortest.min(length);
        range.useless = range.useless.min(length + to_far_end + tolerance);
        self.open.push(Reverse((length.to_bits(), edge.rim)));
    }
}
