//! How much of a budget the improvement of a solution has used.

use std::time::Duration;

use crate::budget::Budget;
use crate::mapf::found::ratio;

/// The iterations of an improvement whose budget has no end.
const DEFAULT_ITERATIONS: u64 = 20_000;

/// The iterations or the time that the improvement may take.
///
/// Progress is counted in iterations if they are limited, so that results repeat, and otherwise
/// in time.
pub(super) struct Quota<'a> {
    pub budget: &'a Budget,
    /// The iterations used so far.
    pub iterations: u64,
    limit: Limit,
    /// The cost of the best solution so far, and its lower bound, for the observer.
    pub best_cost: usize,
    pub lower_bound: usize,
}

enum Limit {
    Iterations(u64),
    Time(Duration),
}

impl<'a> Quota<'a> {
    pub fn new(budget: &'a Budget, best_cost: usize, lower_bound: usize) -> Self {
        let limit = match (budget.iterations(), budget.time_left()) {
            (Some(iterations), _) => Limit::Iterations(iterations),
            (None, Some(time)) => Limit::Time(time),
            (None, None) => Limit::Iterations(DEFAULT_ITERATIONS),
        };
        Self {
            budget,
            iterations: 0,
            limit,
            best_cost,
            lower_bound,
        }
    }

    /// The fraction that is used up, from 0 to 1.
    pub fn spent(&self) -> f64 {
        let fraction = match self.limit {
            Limit::Iterations(limit) => self.iterations as f64 / limit as f64,
            Limit::Time(limit) => {
                let left = self.budget.time_left().unwrap_or_default();
                1.0 - left.as_secs_f64() / limit.as_secs_f64()
            }
        };
        // `min` also turns the 0 / 0 of an empty quota into 1.
        fraction.min(1.0)
    }

    pub fn iterations_left(&self) -> u64 {
        match self.limit {
            Limit::Iterations(limit) => limit.saturating_sub(self.iterations),
            Limit::Time(_) => u64::MAX,
        }
    }

    /// Tells the observer how good the best solution is, and returns whether the work may go on.
    pub fn proceed(&self) -> bool {
        let ratio = ratio(self.best_cost, self.lower_bound);
        self.budget.report_ratio("improving", ratio).is_ok() && self.spent() < 1.0
    }
}
