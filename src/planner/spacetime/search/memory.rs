//! The labels and the queue of a search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::victims::Victims;
use crate::planner::spacetime::network::Vertex;

/// The end of a linked list, and the index of nothing.
pub(super) const NONE: u32 = u32::MAX;

/// A label `L` is an arrival at a vertex, and a candidate `C` a way on from one.
pub(super) struct Memory<L, C> {
    pub labels: Vec<L>,
    /// For each label, its vertex and the label before it there.
    links: Vec<(Vertex, u32)>,
    /// For each vertex, its latest label.
    latest: Vec<u32>,
    pub candidates: Vec<C>,
    /// The key in the high half, and the complement of a candidate's index in the low half, so that
    /// of equal keys the newest comes first.
    open: BinaryHeap<Reverse<u64>>,
    pub victims: Victims,
    /// The effort of this search, in the units of `Effort`.
    pub work: u64,
}

impl<L, C> Default for Memory<L, C> {
    fn default() -> Self {
        Self {
            labels: Vec::new(),
            links: Vec::new(),
            latest: Vec::new(),
            candidates: Vec::new(),
            open: BinaryHeap::new(),
            victims: Victims::default(),
            work: 0,
        }
    }
}

impl<L, C> Memory<L, C> {
    /// Ready for a search on so many `vertices`.
    pub fn cleared(&mut self, vertices: usize) -> &mut Self {
        for (vertex, _) in self.links.drain(..) {
            self.latest[vertex as usize] = NONE;
        }
        if self.latest.len() < vertices {
            self.latest.resize(vertices, NONE);
        }
        self.labels.clear();
        self.candidates.clear();
        self.open.clear();
        self.victims.clear();
        self.work = 0;
        self
    }

    /// Returns the index of the new label.
    #[inline]
    pub fn add_label(&mut self, vertex: Vertex, label: L) -> u32 {
        let index = self.labels.len() as u32;
        let before = std::mem::replace(&mut self.latest[vertex as usize], index);
        self.links.push((vertex, before));
        self.labels.push(label);
        index
    }

    #[inline]
    pub fn labels_at(&self, vertex: Vertex) -> impl Iterator<Item = &L> {
        let mut index = self.latest[vertex as usize] as usize;
        std::iter::from_fn(move || {
            let label = self.labels.get(index)?;
            index = self.links[index].1 as usize;
            Some(label)
        })
    }

    /// Queues `candidate` with a `key` that is not negative, so that its bits are in its order.
    #[inline]
    pub fn push(&mut self, key: f32, candidate: C) {
        let index = self.candidates.len() as u32;
        self.candidates.push(candidate);
        let entry = u64::from(key.to_bits()) << 32 | u64::from(!index);
        self.open.push(Reverse(entry));
    }

    /// The index of the candidate with the least key.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        self.open.pop().map(|Reverse(entry)| !(entry as u32))
    }

    /// The least key in the queue.
    #[inline]
    pub fn least_key(&self) -> f32 {
        let least = self.open.peek();
        least.map_or(f32::INFINITY, |entry| {
            f32::from_bits((entry.0 >> 32) as u32)
        })
    }
}
