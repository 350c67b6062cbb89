//! A priority order that learns from failure.

use rand::seq::SliceRandom;

use crate::budget::Rng;

/// An agent that fails more often than this is taken to be in a cycle of agents that block each
/// other.
const MOST_PROMOTIONS: u8 = 3;

pub(in crate::mapf) struct Priorities {
    order: Vec<usize>,
    /// How many agents at the front of `order` keep their rank.
    pinned: usize,
    /// By agent, since the last shuffle.
    promotions: Vec<u8>,
    rng: Rng,
}

impl Priorities {
    pub fn new(agents: usize, rng: Rng) -> Self {
        Self {
            order: (0..agents).collect(),
            pinned: 0,
            promotions: vec![0; agents],
            rng,
        }
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Moves `agent` to the front, unless that has been tried often enough since the last shuffle.
    pub fn promote(&mut self, agent: usize) -> bool {
        let is_allowed = self.promotions[agent] < MOST_PROMOTIONS;
        if is_allowed {
            self.promotions[agent] += 1;
            self.move_to_front(agent);
        }
        is_allowed
    }

    /// Puts `agent` before all that are not pinned, until the next shuffle.
    pub fn pin(&mut self, agent: usize) {
        if self.move_to_front(agent) {
            self.pinned += 1;
        }
    }

    pub fn is_pinned(&self, agent: usize) -> bool {
        self.order[..self.pinned].contains(&agent)
    }

    pub fn shuffle(&mut self) {
        self.order.shuffle(&mut self.rng);
        self.promotions.fill(0);
        self.pinned = 0;
    }

    /// Returns `false`, and does nothing, for an agent that is pinned.
    fn move_to_front(&mut self, agent: usize) -> bool {
        let unpinned = &mut self.order[self.pinned..];
        let Some(rank) = unpinned.iter().position(|&other| other == agent) else {
            return false;
        };
        unpinned[..=rank].rotate_right(1);
        true
    }
}
