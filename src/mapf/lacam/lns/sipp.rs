//! Safe-interval search (SIPP; Phillips and Likhachev, ICRA 2011) for agents without a body, on one bit for each
//! vertex and step. A few word operations find every gap that a move can reach.

use rand::Rng as _;

use super::timetable::{FOREVER, Trip, unfold};
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::buckets::Buckets;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::NONE;

/// The most arrivals of a search, and the most after it has a path, for each step of the trip.
const EFFORT: usize = 200;
const PATIENCE: usize = 2;

/// One vertex over 64 steps.
#[derive(Clone, Copy, Default)]
struct Word {
    taken: u64,
    /// The steps at which the present search can be there.
    reached: u64,
}

#[derive(Clone, Copy)]
struct Arrival {
    vertex: Vertex,
    step: u32,
    distance: u32,
    parent: u32,
}

/// When each vertex is taken, up to a horizon, and the scratch space of the search.
#[derive(Clone)]
pub(super) struct Sipp {
    /// All the vertices for the first 64 steps, then all for the next 64, and so on.
    words: Vec<Word>,
    /// By vertex: the step from which an agent rests there for ever.
    parked: Vec<u32>,
    horizon: u32,
    touched: Vec<usize>,
    arrivals: Vec<Arrival>,
    open: Buckets<u32>,
    pub work: u64,
}

impl Sipp {
    /// No path may end after step `horizon`.
    pub fn new(vertices: usize, horizon: u32) -> Self {
        Self {
            words: vec![Word::default(); vertices * (horizon as usize / 64 + 1)],
            parked: vec![FOREVER; vertices],
            horizon,
            touched: Vec::new(),
            arrivals: Vec::new(),
            open: Buckets::default(),
            work: 0,
        }
    }

    pub fn bytes_for(vertices: usize, horizon: u32) -> usize {
        vertices * (horizon as usize / 64 + 2) * size_of::<Word>()
    }

    /// Enters a path that is not there, or takes out one that is.
    pub fn toggle(&mut self, path: &[Vertex]) {
        let Some((&goal, way)) = path.split_last() else {
            return;
        };
        for (&vertex, step) in way.iter().zip(0..) {
            let index = self.index(vertex, step);
            self.words[index].taken ^= 1 << (step % 64);
        }
        let parked = &mut self.parked[goal as usize];
        *parked = if *parked == FOREVER {
            way.len() as u32
        } else {
            FOREVER
        };
    }

    /// A path that arrives by step `latest`, and the quickest unless proving that takes too long. Nobody passes the
    /// goal from step `goal_free` on. `swaps(from, to, step)` tells whether an agent crosses the other way then.
    pub fn route(
        &mut self,
        trip: Trip,
        (goal_free, latest): (u32, u32),
        swaps: impl Fn(Vertex, Vertex, u32) -> bool,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        let (graph, table) = (distances.network.graph, distances.table(trip.goal));
        let mut latest = latest.min(self.horizon);
        if goal_free.max(trip.distance) > latest {
            return None;
        }
        let scale = trip.distance as usize + 20;
        let (mut best, mut effort) = (NONE, EFFORT * scale);
        self.arrivals.push(Arrival {
            vertex: trip.start,
            step: 0,
            distance: trip.distance,
            parent: NONE,
        });
        self.reach(trip.start, 0, latest);
        self.open.push(0, 0);
        let mut lots = rng.next_u64();
        while let Some(index) = self.open.pop().filter(|_| self.arrivals.len() < effort) {
            let here = self.arrivals[index as usize];
            if here.distance == 0 && here.step >= goal_free {
                best = index;
                break;
            }
            if here.step + here.distance > latest || self.is_superseded(here) {
                continue;
            }
            let evicted = self.gap_end(here.vertex, here.step, latest + 1 - here.distance.min(1));
            let neighbors = graph.neighbors(here.vertex);
            lots = lots.rotate_left(7).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let (early, late) =
                neighbors.split_at((((lots >> 32) * neighbors.len() as u64) >> 32) as usize);
            for &vertex in late.iter().chain(early) {
                let distance = i64::from(here.distance) + table.slope(here.vertex, vertex);
                if i64::from(here.step) + 1 + distance > i64::from(latest) {
                    continue;
                }
                let distance = distance as u32;
                let end = (evicted.min(latest - distance) + 1).min(self.parked[vertex as usize]);
                let mut from = here.step + 1;
                while let Some(step) =
                    self.first(vertex, from, end, |word| !(word.taken | word.reached))
                {
                    if step == evicted
                        && !self.is_free(vertex, step - 1)
                        && swaps(here.vertex, vertex, step - 1)
                    {
                        break;
                    }
                    from = self.reach(vertex, step, latest - distance);
                    if distance == 0 && step >= goal_free {
                        (best, latest) = (self.arrivals.len() as u32, step);
                        effort = effort.min(self.arrivals.len() + PATIENCE * scale);
                    }
                    // Arrivals that can still be at the goal as it falls free are equally good: the nearest goes first.
                    let key = if step + distance <= goal_free {
                        distance
                    } else {
                        step + distance
                    };
                    self.open.push(key as usize, self.arrivals.len() as u32);
                    self.arrivals.push(Arrival {
                        vertex,
                        step,
                        distance,
                        parent: index,
                    });
                }
            }
        }
        let chain = std::iter::successors(self.arrivals.get(best as usize), |last| {
            self.arrivals.get(last.parent as usize)
        });
        let path =
            (best != NONE).then(|| unfold(chain.map(|arrival| (arrival.vertex, arrival.step))));
        self.work += self.arrivals.len() as u64;
        self.touched
            .drain(..)
            .for_each(|index| self.words[index].reached = 0);
        self.arrivals.clear();
        self.open.clear();
        path
    }

    #[inline]
    fn index(&self, vertex: Vertex, step: u32) -> usize {
        step as usize / 64 * self.parked.len() + vertex as usize
    }

    #[inline]
    pub fn is_free(&self, vertex: Vertex, step: u32) -> bool {
        let taken = self
            .words
            .get(self.index(vertex, step))
            .map_or(0, |word| word.taken);
        taken >> (step % 64) & 1 == 0 && step < self.parked[vertex as usize]
    }

    /// Whether an earlier arrival in the same gap has been found since.
    #[inline]
    fn is_superseded(&self, Arrival { vertex, step, .. }: Arrival) -> bool {
        step.checked_sub(1).is_some_and(|before| {
            self.words[self.index(vertex, before)].reached >> (before % 64) & 1 == 1
        })
    }

    /// The first step in `from..end` that is among the `wanted` bits.
    #[inline]
    fn first(
        &self,
        vertex: Vertex,
        mut from: u32,
        end: u32,
        wanted: impl Fn(Word) -> u64,
    ) -> Option<u32> {
        while from < end {
            let bits = wanted(self.words[self.index(vertex, from)]) >> (from % 64);
            if bits != 0 {
                return Some(from + bits.trailing_zeros()).filter(|&step| step < end);
            }
            from = (from | 63) + 1;
        }
        None
    }

    /// The step at which the gap that holds `step` is over, or `end` if that comes first.
    #[inline]
    fn gap_end(&self, vertex: Vertex, step: u32, end: u32) -> u32 {
        let end = end.min(self.parked[vertex as usize]);
        self.first(vertex, step, end, |word| word.taken)
            .unwrap_or(end)
    }

    /// Marks a gap as reached from `step` on, through `last` at least, and returns the step after the marks.
    #[inline]
    fn reach(&mut self, vertex: Vertex, mut step: u32, last: u32) -> u32 {
        loop {
            let index = self.index(vertex, step);
            let word = &mut self.words[index];
            if word.reached == 0 {
                self.touched.push(index);
            }
            let (onward, stops) = (u64::MAX << (step % 64), word.taken | word.reached);
            let stop = stops & onward;
            word.reached |= onward & stop.wrapping_sub(1) & !stop;
            step = (step & !63) + stop.trailing_zeros();
            if stop != 0 || step > last {
                return step;
            }
        }
    }
}
