//! How much of a budget the improvement of a solution has used.

use std::time::Duration;

use crate::Budget;

/// The iterations of a search whose budget has no end.
const DEFAULT_ITERATIONS: u64 = 20_000;

/// Progress is counted in iterations if they are limited, so that results repeat, and otherwise in time.
pub(super) struct Allowance<'a> {
    pub budget: &'a Budget,
    pub iterations: u64,
    limit: Limit,
}

enum Limit {
    Iterations(u64),
    Time(Duration),
}

impl<'a> Allowance<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let limit = match (budget.iterations(), budget.time_left()) {
            (None, Some(time)) => Limit::Time(time),
            (iterations, _) => Limit::Iterations(iterations.unwrap_or(DEFAULT_ITERATIONS)),
        };
        Self {
            budget,
            iterations: 0,
            limit,
        }
    }

    /// From 0 to 1.
    pub fn spent(&self) -> f64 {
        let share = match self.limit {
            Limit::Iterations(limit) => self.iterations as f64 / limit as f64,
            Limit::Time(limit) => {
                1.0 - self.budget.time_left().unwrap_or_default().as_secs_f64()
                    / limit.as_secs_f64()
            }
        };
        // `min` also turns the 0 / 0 of an empty allowance into 1.
        share.min(1.0)
    }

    pub fn iterations_left(&self) -> u64 {
        match self.limit {
            Limit::Iterations(limit) => limit.saturating_sub(self.iterations),
            Limit::Time(_) => u64::MAX,
        }
    }

    /// Tells the observer, and returns whether the work may go on.
    pub fn report(&self, phase: &'static str) -> bool {
        let spent = self.spent();
        self.budget
            .report(phase, (1000.0 * spent) as usize, 1000)
            .is_ok()
            && spent < 1.0
    }
}
