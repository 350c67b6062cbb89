//! The tables of a best-first search over the positions of a whole team.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use ordered_float::OrderedFloat;
use rustc_hash::FxBuildHasher;

use super::meter::ensure_fits;
use crate::error::Result;
use crate::graph::Vertex;

/// A state or node of a search.
pub(super) type NodeId = u32;

pub(super) const ROOT: NodeId = 0;

/// A queue that yields the least bound first, and of equal bounds the entry that has come furthest.
#[derive(Default)]
pub(super) struct OpenList(BinaryHeap<(Reverse<OrderedFloat<f64>>, OrderedFloat<f64>, NodeId)>);

impl OpenList {
    pub fn push(&mut self, bound: f64, progress: f64, id: NodeId) {
        self.0.push((Reverse(bound.into()), progress.into(), id));
    }

    /// The next `(bound, progress, id)`.
    pub fn pop(&mut self) -> Option<(f64, f64, NodeId)> {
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
        self.0.capacity() * size_of::<(f64, f64, NodeId)>()
    }
}

/// The cheapest known way into a state.
#[derive(Clone, Copy)]
pub(super) struct Link<T> {
    pub cost: f64,
    pub parent: NodeId,
    /// What the search records about the last step.
    pub label: T,
}

/// Joint states, each stored once, with the queue of those to expand.
pub(super) struct JointStates<T> {
    robots: usize,
    /// Those of state 0, then those of state 1, and so on.
    positions: Vec<Vertex>,
    links: Vec<Link<T>>,
    /// Each id is kept with its hash, so that growing the table does not visit the positions.
    ids: HashTable<(u32, NodeId)>,
    open: OpenList,
    byte_limit: usize,
}

impl<T: Copy> JointStates<T> {
    /// A search that holds only its root.
    pub fn new(root: &[Vertex], label: T, byte_limit: usize) -> Result<Self> {
        let mut states = Self {
            robots: root.len(),
            positions: Vec::new(),
            links: Vec::new(),
            ids: HashTable::new(),
            open: OpenList::default(),
            byte_limit,
        };
        let link = Link {
            cost: 0.0,
            parent: ROOT,
            label,
        };
        states.offer(root, link, 0.0)?;
        Ok(states)
    }

    /// Queues a state under `bound`, unless it has been reached as cheaply before.
    pub fn offer(&mut self, positions: &[Vertex], link: Link<T>, bound: f64) -> Result<()> {
        // The table takes bits from both ends of a 64-bit hash, so the stored 32 are spread out.
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = FxBuildHasher.hash_one(positions) as u32;
        let is_same =
            |&(known, id): &(u32, NodeId)| known == hash && self.positions(id) == positions;
        let id = match self.ids.find(spread(hash), is_same) {
            Some(&(_, id)) if self.links[id as usize].cost <= link.cost => return Ok(()),
            Some(&(_, id)) => {
                self.links[id as usize] = link;
                id
            }
            None => {
                ensure_fits(self.links.len(), NodeId::MAX as usize)?;
                let id = self.links.len() as NodeId;
                self.positions.extend_from_slice(positions);
                self.links.push(link);
                self.ids
                    .insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
                id
            }
        };
        self.requeue(id, bound);
        let tables = size_of_val(&self.positions[..])
            + size_of_val(&self.links[..])
            + self.ids.allocation_size();
        ensure_fits(tables + self.open.bytes(), self.byte_limit)
    }

    pub fn requeue(&mut self, id: NodeId, bound: f64) {
        self.open.push(bound, self.links[id as usize].cost, id);
    }

    /// The state with the least bound, and that bound.
    pub fn pop(&mut self) -> Option<(NodeId, f64)> {
        loop {
            let (bound, cost, id) = self.open.pop()?;
            // An entry is stale if its state has since been reached more cheaply.
            if cost == self.links[id as usize].cost {
                return Some((id, bound));
            }
        }
    }

    pub fn least_bound(&self) -> f64 {
        self.open.least_bound()
    }

    pub fn positions(&self, id: NodeId) -> &[Vertex] {
        &self.positions[id as usize * self.robots..][..self.robots]
    }

    pub fn link(&self, id: NodeId) -> Link<T> {
        self.links[id as usize]
    }

    /// The states that lead from the root to `id`, without the root.
    pub fn path_from_root(&self, id: NodeId) -> Vec<NodeId> {
        path_from_root(id, |id| self.link(id).parent)
    }
}

/// The nodes of a search tree that lead from the root to `id`, without the root.
pub(super) fn path_from_root(id: NodeId, parent: impl Fn(NodeId) -> NodeId) -> Vec<NodeId> {
    let ancestors = std::iter::successors(Some(id), |&id| Some(parent(id)));
    let mut path: Vec<NodeId> = ancestors.take_while(|&id| id != ROOT).collect();
    path.reverse();
    path
}
