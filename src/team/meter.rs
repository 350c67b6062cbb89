//! Counts work, so that searches can share time reproducibly and look at the clock seldom.

use std::cell::Cell;

use crate::budget::Budget;
use crate::error::{Error, Result};

/// Units of work between two looks at the clock. A unit is about one relaxed edge.
const CHECK_INTERVAL: u64 = 1 << 14;

/// A budget, and the work that has been done under it.
pub(super) struct WorkMeter {
    budget: Budget,
    work: Cell<u64>,
}

impl WorkMeter {
    pub fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            work: Cell::new(0),
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Counts `units` of work. Fails soon after the deadline or a cancellation.
    #[inline]
    pub fn spend(&self, units: usize) -> Result<()> {
        let before = self.work.replace(self.work() + units as u64);
        if before / CHECK_INTERVAL == self.work() / CHECK_INTERVAL {
            Ok(())
        } else {
            self.budget.check()
        }
    }

    /// The bytes that any one table may take. At most four grow at a time.
    pub fn table_limit(&self) -> usize {
        self.budget.memory_limit() / 4
    }
}

pub(super) fn ensure_fits(bytes: usize, limit: usize) -> Result<()> {
    if bytes > limit {
        Err(Error::GaveUp("the memory limit was reached".into()))
    } else {
        Ok(())
    }
}
