//! The tables of a best-first search over the positions of a whole team.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use ordered_float::OrderedFloat;
use rustc_hash::FxBuildHasher;

use super::meter::ensure_fits;
use crate::Result;
use crate::graph::Vertex;

/// A state or node of a search. The first one, 0, is the root.
pub(super) type Id = u32;

/// A queue that yields the least bound first, and of equal bounds the entry that has come furthest.
#[derive(Default)]
pub(super) struct Open(BinaryHeap<(Reverse<OrderedFloat<f64>>, OrderedFloat<f64>, Id)>);

impl Open {
    pub fn push(&mut self, bound: f64, progress: f64, id: Id) {
        self.0.push((Reverse(bound.into()), progress.into(), id));
    }

    /// The next `(bound, progress, id)`.
    pub fn pop(&mut self) -> Option<(f64, f64, Id)> {
        self.0
            .pop()
            .map(|(Reverse(bound), progress, id)| (bound.0, progress.0, id))
    }

    pub fn least_bound(&self) -> f64 {
        self.0
            .peek()
            .map_or(f64::INFINITY, |(Reverse(bound), ..)| bound.0)
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<(f64, f64, Id)>()
    }
}

/// The cheapest known way into a state.
#[derive(Clone, Copy)]
pub(super) struct Arrival<T> {
    pub cost: f64,
    pub parent: Id,
    pub note: T,
}

/// Joint states, each stored once, with the queue of those to expand.
pub(super) struct States<T> {
    robots: usize,
    positions: Vec<Vertex>,
    arrivals: Vec<Arrival<T>>,
    /// Each id is kept with its hash, so that growing the table does not visit the positions.
    ids: HashTable<(u32, Id)>,
    open: Open,
    byte_limit: usize,
}

impl<T: Copy> States<T> {
    /// A search that holds only its root.
    pub fn new(root: &[Vertex], note: T, byte_limit: usize) -> Result<Self> {
        let (positions, arrivals, ids, open) = Default::default();
        let mut states = Self {
            robots: root.len(),
            positions,
            arrivals,
            ids,
            open,
            byte_limit,
        };
        states.offer(
            root,
            Arrival {
                cost: 0.0,
                parent: 0,
                note,
            },
            0.0,
        )?;
        Ok(states)
    }

    /// Queues a state under `bound`, unless it has been reached as cheaply before.
    pub fn offer(&mut self, positions: &[Vertex], arrival: Arrival<T>, bound: f64) -> Result<()> {
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = FxBuildHasher.hash_one(positions) as u32;
        let id = match self.ids.find(spread(hash), |&(known, id)| {
            known == hash && self.positions(id) == positions
        }) {
            Some(&(_, id)) if self.arrivals[id as usize].cost <= arrival.cost => return Ok(()),
            Some(&(_, id)) => {
                self.arrivals[id as usize] = arrival;
                id
            }
            None => {
                ensure_fits(self.arrivals.len(), Id::MAX as usize)?;
                let id = self.arrivals.len() as Id;
                self.positions.extend_from_slice(positions);
                self.arrivals.push(arrival);
                self.ids
                    .insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
                id
            }
        };
        self.requeue(id, bound);
        let tables = size_of_val(&self.positions[..])
            + size_of_val(&self.arrivals[..])
            + self.ids.allocation_size();
        ensure_fits(tables + self.open.bytes(), self.byte_limit)
    }

    pub fn requeue(&mut self, id: Id, bound: f64) {
        self.open.push(bound, self.arrivals[id as usize].cost, id);
    }

    /// The state with the least bound, and that bound.
    pub fn pop(&mut self) -> Option<(Id, f64)> {
        loop {
            let (bound, cost, id) = self.open.pop()?;
            if cost == self.arrivals[id as usize].cost {
                return Some((id, bound));
            }
        }
    }

    pub fn least_bound(&self) -> f64 {
        self.open.least_bound()
    }

    pub fn positions(&self, id: Id) -> &[Vertex] {
        &self.positions[id as usize * self.robots..][..self.robots]
    }

    pub fn arrival(&self, id: Id) -> Arrival<T> {
        self.arrivals[id as usize]
    }

    /// The states that lead from the root to `id`, without the root.
    pub fn trail(&self, id: Id) -> Vec<Id> {
        trail(id, |id| self.arrival(id).parent)
    }
}

/// The nodes of a search tree that lead from the root to `id`, without the root.
pub(super) fn trail(id: Id, parent: impl Fn(Id) -> Id) -> Vec<Id> {
    let mut trail: Vec<Id> = std::iter::successors(Some(id), |&id| Some(parent(id)))
        .take_while(|&id| id != 0)
        .collect();
    trail.reverse();
    trail
}
