//! The quickest path of a point round reserved paths, by SIPP (Phillips and Likhachev, "SIPP: Safe
//! Interval Path Planning for Dynamic Environments").
//!
//! A *safe interval* is a longest run of steps in which a vertex is free. An agent can wait there,
//! so only its earliest arrival in each matters, and A* runs over intervals and not over steps.
//! Here each vertex has one bit a step, and a few word operations find the intervals that a move
//! can reach.
//!
//! A path that is returned never collides. The search has a limit on its nodes, so it may miss a
//! path, or the quickest one.

use super::path_table::{FOREVER, path_through};
use super::task::Task;
use crate::budget::Rng;
use crate::graph::Vertex;
use crate::mapf::lacam::bucket_queue::BucketQueue;
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::NONE;
use crate::mapf::lacam::tie_breaker::TieBreaker;

/// The most nodes of a search, and the most after it has a path, for each step of the shortest
/// path and `EXTRA_STEPS` more. Empirical: LNS gains more from many searches than from long ones.
const NODES_PER_STEP: usize = 200;
const NODES_PER_STEP_WITH_PATH: usize = 2;
const EXTRA_STEPS: usize = 20;

/// The steps at which a path may end, both included.
#[derive(Clone, Copy)]
pub(super) struct ArrivalWindow {
    /// From this step on nobody passes the goal.
    pub earliest: u32,
    pub latest: u32,
}

/// One vertex over 64 steps, the earliest in the lowest bit.
#[derive(Clone, Copy, Default)]
struct Word {
    /// The steps at which a reserved path is there.
    reserved: u64,
    /// The steps at which the present search can be there.
    reached: u64,
}

/// An arrival in a safe interval.
#[derive(Clone, Copy)]
struct SippNode {
    vertex: Vertex,
    step: u32,
    /// The steps that are left to the goal, at the least.
    distance: u32,
    parent: u32,
}

/// When each vertex is reserved, up to a horizon, and the scratch space of the search.
#[derive(Clone)]
pub(super) struct Sipp {
    /// All the vertices for the first 64 steps, then all for the next 64, and so on.
    words: Vec<Word>,
    /// By vertex: the step from which an agent rests there for ever, or `FOREVER`.
    parked_from: Vec<u32>,
    horizon: u32,
    /// The words whose `reached` bits must be cleared after the search.
    touched: Vec<usize>,
    nodes: Vec<SippNode>,
    open: BucketQueue<u32>,
    pub work: u64,
}

impl Sipp {
    /// No path may end after step `horizon`.
    pub fn new(vertices: usize, horizon: u32) -> Self {
        Self {
            words: vec![Word::default(); vertices * (horizon as usize / 64 + 1)],
            parked_from: vec![FOREVER; vertices],
            horizon,
            touched: Vec::new(),
            nodes: Vec::new(),
            open: BucketQueue::default(),
            work: 0,
        }
    }

    pub fn bytes_for(vertices: usize, horizon: u32) -> usize {
        vertices * (horizon as usize / 64 + 2) * size_of::<Word>()
    }

    /// Reserves a path that is not reserved, or frees one that is.
    pub fn toggle(&mut self, path: &[Vertex]) {
        let Some((&goal, way)) = path.split_last() else {
            return;
        };
        for (&vertex, step) in way.iter().zip(0..) {
            let index = self.word_index(vertex, step);
            self.words[index].reserved ^= 1 << (step % 64);
        }
        let parked_from = &mut self.parked_from[goal as usize];
        *parked_from = if *parked_from == FOREVER {
            way.len() as u32
        } else {
            FOREVER
        };
    }

    #[inline]
    pub fn is_free(&self, vertex: Vertex, step: u32) -> bool {
        // Beyond the horizon there is no word, and only parked agents remain.
        let word = self.words.get(self.word_index(vertex, step));
        let reserved = word.map_or(0, |word| word.reserved);
        reserved >> (step % 64) & 1 == 0 && step < self.parked_from[vertex as usize]
    }

    /// A path that ends within `window`. The bits do not tell where agents go, so
    /// `is_swap(from, to, step)` must say whether the one on `to` at `step` goes on to `from`.
    pub fn find_path(
        &mut self,
        task: Task,
        mut window: ArrivalWindow,
        is_swap: impl Fn(Vertex, Vertex, u32) -> bool,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<Vec<Vertex>> {
        window.latest = window.latest.min(self.horizon);
        if window.earliest.max(task.distance) > window.latest {
            return None;
        }
        let end = self.search(task, window, is_swap, distances, rng);
        let path = end.map(|end| {
            let parent = |node: &&SippNode| self.nodes.get(node.parent as usize);
            let chain = std::iter::successors(self.nodes.get(end as usize), parent);
            path_through(chain.map(|node| (node.vertex, node.step)))
        });
        self.work += self.nodes.len() as u64;
        for index in self.touched.drain(..) {
            self.words[index].reached = 0;
        }
        self.nodes.clear();
        self.open.clear();
        path
    }

    /// A*, which returns the node at which the best path that it found ends.
    fn search(
        &mut self,
        task: Task,
        window: ArrivalWindow,
        is_swap: impl Fn(Vertex, Vertex, u32) -> bool,
        distances: &Distances,
        rng: &mut Rng,
    ) -> Option<u32> {
        let graph = distances.network.graph;
        let table = distances.table(task.goal);
        let scale = task.distance as usize + EXTRA_STEPS;
        let mut node_limit = NODES_PER_STEP * scale;
        // Each path that turns up makes the window end sooner.
        let mut latest = window.latest;
        let mut best = None;
        let mut ties: TieBreaker = TieBreaker::new(rng);
        self.mark_reached(task.start, 0, latest);
        let root = SippNode {
            vertex: task.start,
            step: 0,
            distance: task.distance,
            parent: NONE,
        };
        self.push(root, 0);
        while let Some(index) = self.open.pop()
            && self.nodes.len() < node_limit
        {
            let here = self.nodes[index as usize];
            if here.distance == 0 && here.step >= window.earliest {
                return Some(index);
            }
            if here.step + here.distance > latest || self.is_dominated(here) {
                continue;
            }
            // The agent must be on its next vertex by the step at which this interval is over.
            let leave_by =
                self.interval_end(here.vertex, here.step, latest + 1 - here.distance.min(1));
            for &vertex in ties.rotated(graph.neighbors(here.vertex)) {
                let distance = i64::from(here.distance) + table.delta(here.vertex, vertex);
                if i64::from(here.step) + 1 + distance > i64::from(latest) {
                    continue;
                }
                let distance = distance as u32;
                let last_useful = leave_by.min(latest - distance);
                let end = (last_useful + 1).min(self.parked_from[vertex as usize]);
                let mut from = here.step + 1;
                // One successor for each interval of the neighbour that this reaches sooner.
                while let Some(step) =
                    self.first_step(vertex, from, end, |word| !(word.reserved | word.reached))
                {
                    // A swap needs an agent that leaves the neighbour as another arrives here.
                    if step == leave_by
                        && !self.is_free(vertex, step - 1)
                        && is_swap(here.vertex, vertex, step - 1)
                    {
                        break;
                    }
                    from = self.mark_reached(vertex, step, latest - distance);
                    if distance == 0 && step >= window.earliest {
                        best = Some(self.nodes.len() as u32);
                        latest = step;
                        let final_limit = self.nodes.len() + NODES_PER_STEP_WITH_PATH * scale;
                        node_limit = node_limit.min(final_limit);
                    }
                    // All nodes that can still be at the goal as it falls free are equally good.
                    // They come before the others, and among them the nearest goes first.
                    let key = if step + distance <= window.earliest {
                        distance
                    } else {
                        step + distance
                    };
                    let node = SippNode {
                        vertex,
                        step,
                        distance,
                        parent: index,
                    };
                    self.push(node, key);
                }
            }
        }
        best
    }

    #[inline]
    fn push(&mut self, node: SippNode, key: u32) {
        self.open.push(key as usize, self.nodes.len() as u32);
        self.nodes.push(node);
    }

    #[inline]
    fn word_index(&self, vertex: Vertex, step: u32) -> usize {
        step as usize / 64 * self.parked_from.len() + vertex as usize
    }

    /// Whether an earlier arrival in the same interval has been found since `node` was queued.
    #[inline]
    fn is_dominated(&self, node: SippNode) -> bool {
        node.step.checked_sub(1).is_some_and(|before| {
            self.words[self.word_index(node.vertex, before)].reached >> (before % 64) & 1 == 1
        })
    }

    /// The first step in `from..end` that is among the `wanted` bits of `vertex`.
    #[inline]
    fn first_step(
        &self,
        vertex: Vertex,
        mut from: u32,
        end: u32,
        wanted: impl Fn(Word) -> u64,
    ) -> Option<u32> {
        while from < end {
            let bits = wanted(self.words[self.word_index(vertex, from)]) >> (from % 64);
            if bits != 0 {
                let step = from + bits.trailing_zeros();
                return (step < end).then_some(step);
            }
            // On to the first step of the next word.
            from = (from | 63) + 1;
        }
        None
    }

    /// The step at which the safe interval that holds `step` is over, or `end` if that is sooner.
    #[inline]
    fn interval_end(&self, vertex: Vertex, step: u32, end: u32) -> u32 {
        let end = end.min(self.parked_from[vertex as usize]);
        self.first_step(vertex, step, end, |word| word.reserved)
            .unwrap_or(end)
    }

    /// Marks a safe interval as reached from `step` on, as far as it goes or past `last`, and
    /// returns the step after the marks.
    #[inline]
    fn mark_reached(&mut self, vertex: Vertex, mut step: u32, last: u32) -> u32 {
        loop {
            let index = self.word_index(vertex, step);
            let word = &mut self.words[index];
            if word.reached == 0 {
                self.touched.push(index);
            }
            let from_step_on = u64::MAX << (step % 64);
            let stops = (word.reserved | word.reached) & from_step_on;
            // All the bits below the lowest stop, which is all 64 if there is none.
            let before_stop = stops.wrapping_sub(1) & !stops;
            word.reached |= from_step_on & before_stop;
            step = (step & !63) + stops.trailing_zeros();
            if stops != 0 || step > last {
                return step;
            }
        }
    }
}
