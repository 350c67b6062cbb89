//! What the searches that take turns have in common.

use super::bound::LegCache;
use crate::team::meeting::{Meeting, MeetingPlan, cutoff};
use crate::team::paths::ShortestPaths;

pub(super) struct SharedState<'a> {
    pub paths: ShortestPaths<'a>,
    pub legs: LegCache,
    pub best: MeetingPlan,
    pub lower_bound: f64,
}

impl<'a> SharedState<'a> {
    pub fn new(paths: ShortestPaths<'a>, best: MeetingPlan) -> Self {
        Self {
            paths,
            legs: LegCache::default(),
            best,
            lower_bound: 0.0,
        }
    }

    /// The cost that a plan must stay under to beat the best one.
    pub fn cutoff(&self) -> f64 {
        cutoff(self.best.cost)
    }

    /// Keeps a plan if it is the best so far. Only then are its meetings listed.
    pub fn offer(&mut self, cost: f64, meetings: impl FnOnce() -> Vec<Meeting>) {
        if cost < self.cutoff() {
            self.best = MeetingPlan {
                meetings: meetings(),
                cost,
            };
        }
    }
}
