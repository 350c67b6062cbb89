//! The queue of a resumable Dijkstra search, in buckets no wider than the cheapest edge (Dial's
//! algorithm). No vertex can improve another of its own bucket, so a bucket needs no order.

use std::collections::VecDeque;

use super::metric::Metric;
use crate::graph::Vertex;

/// No cost is counted beyond this, so that sums cannot overflow.
const MAX_COST: u32 = u32::MAX / 4;

/// The open vertices of one search. The caller keeps the costs, with `u32::MAX` for not reached.
pub(super) struct DialQueue {
    /// Empty once the search is over.
    buckets: VecDeque<Vec<Vertex>>,
    /// The lowest cost of the first bucket.
    floor: u32,
    /// The base-2 logarithm of a bucket's width.
    shift: u32,
}

impl DialQueue {
    pub fn new(source: Vertex, costs: &mut [u32], metric: &Metric) -> Self {
        costs[source as usize] = 0;
        let cheapest_edge = if metric.is_uniform() {
            metric.mean_move
        } else {
            metric.wait
        };
        Self {
            buckets: VecDeque::from([vec![source]]),
            floor: 0,
            shift: cheapest_edge.ilog2(),
        }
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.buckets.is_empty()
    }

    /// Whether a vertex that has this cost now will keep it.
    #[inline]
    pub fn is_final(&self, cost: u32) -> bool {
        self.is_finished() || cost >> self.shift <= self.floor >> self.shift
    }

    /// The vertices that have a cost but may not have been expanded.
    pub fn into_vertices(self) -> impl Iterator<Item = Vertex> {
        self.buckets.into_iter().flatten()
    }

    /// Expands the first bucket through `arcs`, which lists a vertex's neighbours with the costs
    /// of the edges to them. Returns `false` once the search is over.
    pub fn expand_bucket<I: Iterator<Item = (Vertex, u32)>>(
        &mut self,
        costs: &mut [u32],
        mut arcs: impl FnMut(Vertex) -> I,
    ) -> bool {
        while let Some(vertex) = self.buckets.front_mut().and_then(Vec::pop) {
            let cost = costs[vertex as usize];
            if cost < self.floor {
                // The vertex moved to an earlier bucket, and was expanded there.
                continue;
            }
            for (next, edge_cost) in arcs(vertex) {
                let new = (cost + edge_cost).min(MAX_COST);
                let old = costs[next as usize];
                if new < old {
                    costs[next as usize] = new;
                    if new >> self.shift != old >> self.shift {
                        self.push(next, new);
                    }
                }
            }
        }
        if self.buckets.iter().all(Vec::is_empty) {
            self.buckets = VecDeque::new();
            return false;
        }
        while self.buckets[0].is_empty() {
            self.buckets.rotate_left(1);
            self.floor += 1 << self.shift;
        }
        true
    }

    #[inline]
    fn push(&mut self, vertex: Vertex, cost: u32) {
        let bucket = ((cost - self.floor) >> self.shift) as usize;
        if bucket >= self.buckets.len() {
            self.buckets.resize(bucket + 1, Vec::new());
        }
        self.buckets[bucket].push(vertex);
    }
}
