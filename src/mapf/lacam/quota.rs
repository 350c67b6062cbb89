//! How much of a budget the improvement of a solution has used.

use std::time::Duration;

use crate::budget::Budget;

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
}

enum Limit {
    Iterations(u64),
    Time(Duration),
}

impl<'a> Quota<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let limit = match (budget.iterations(), budget.time_left()) {
            (Some(iterations), _) => Limit::Iterations(iterations),
            (None, Some(time)) => Limit::Time(time),
            (None, None) => Limit::Iterations(DEFAULT_ITERATIONS),
        };
        Self {
            budget,
            iterations: 0,
            limit,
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

    /// Tells the observer how far the improvement has come, and returns whether it may go on.
    pub fn proceed(&self) -> bool {
        let spent = self.spent();
        let per_mille = (1000.0 * spent) as usize;
        self.budget.report("improving", per_mille, 1000).is_ok() && spent < 1.0
    }
}
