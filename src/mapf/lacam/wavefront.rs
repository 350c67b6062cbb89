//! The queue of Dijkstra's search, in bands no wider than the cheapest edge (Dial's algorithm). No vertex can improve
//! another of its own band, so a band needs no order.

use std::collections::VecDeque;

use super::network::Metric;
use crate::graph::Vertex;

/// No cost is counted beyond this, so that sums cannot overflow.
const MOST: u32 = u32::MAX / 4;

/// The open vertices of one search.
pub(super) struct Wavefront {
    bands: VecDeque<Vec<Vertex>>,
    /// The lowest cost of the first band. Every lower cost is final.
    floor: u32,
    /// The base-2 logarithm of a band's width.
    shift: u32,
}

impl Wavefront {
    pub fn new(source: Vertex, costs: &mut [u32], metric: &Metric) -> Self {
        costs[source as usize] = 0;
        let cheapest = if metric.is_even() {
            metric.stride
        } else {
            metric.wait
        };
        Self {
            bands: VecDeque::from([vec![source]]),
            floor: 0,
            shift: cheapest.ilog2(),
        }
    }

    /// Whether no vertex can still get a cost below `cost`.
    #[inline]
    pub fn has_passed(&self, cost: u32) -> bool {
        self.bands.is_empty() || cost >> self.shift <= self.floor >> self.shift
    }

    /// The vertices that have a cost but may not have been expanded.
    pub fn into_vertices(self) -> impl Iterator<Item = Vertex> {
        self.bands.into_iter().flatten()
    }

    /// Expands the first band through `arcs`, which lists a vertex's neighbours with their costs.
    /// Returns `false` once the search is over.
    pub fn advance<I: Iterator<Item = (Vertex, u32)>>(
        &mut self,
        costs: &mut [u32],
        mut arcs: impl FnMut(Vertex) -> I,
    ) -> bool {
        while let Some(vertex) = self.bands.front_mut().and_then(Vec::pop) {
            let cost = costs[vertex as usize];
            if cost < self.floor {
                continue;
            }
            for (next, step) in arcs(vertex) {
                let (through, known) = ((cost + step).min(MOST), costs[next as usize]);
                if through < known {
                    costs[next as usize] = through;
                    if through >> self.shift != known >> self.shift {
                        let band = ((through - self.floor) >> self.shift) as usize;
                        if band >= self.bands.len() {
                            self.bands.resize(band + 1, Vec::new());
                        }
                        self.bands[band].push(next);
                    }
                }
            }
        }
        if self.bands.iter().all(Vec::is_empty) {
            self.bands = VecDeque::new();
            return false;
        }
        while self.bands[0].is_empty() {
            self.bands.rotate_left(1);
            self.floor += 1 << self.shift;
        }
        true
    }
}
