//! How much of a budget the improvement of a solution has used, and how far it has come.

use std::time::Duration;

use crate::budget::Budget;
use crate::mapf::found::{StepBounds, ratio};
use crate::mapf::objective::{Objective, Score};
use crate::mapf::solution::Solution;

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
    pub objective: Objective,
    /// A proof may raise these.
    pub bounds: StepBounds,
    /// That of the best solution so far.
    pub best_score: Score,
}

enum Limit {
    Iterations(u64),
    Time(Duration),
}

impl<'a> Quota<'a> {
    pub fn new(
        budget: &'a Budget,
        objective: Objective,
        bounds: StepBounds,
        first: &Solution,
    ) -> Self {
        let limit = match (budget.iterations(), budget.time_left()) {
            (Some(iterations), _) => Limit::Iterations(iterations),
            (None, Some(time)) => Limit::Time(time),
            (None, None) => Limit::Iterations(DEFAULT_ITERATIONS),
        };
        Self {
            budget,
            iterations: 0,
            limit,
            objective,
            bounds,
            best_score: objective.score_of(first),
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

    /// Notes a new best solution.
    pub fn record(&mut self, best: &Solution) {
        self.best_score = self.objective.score_of(best);
    }

    /// Whether the best solution meets the bounds, so that no other is better.
    pub fn is_optimal(&self) -> bool {
        self.best_score <= self.objective.least_score(self.bounds)
    }

    /// Tells the observer how good the best solution is, and returns whether the work may go on.
    pub fn proceed(&self) -> bool {
        let ratio = ratio(
            self.best_score.cost,
            self.objective.least_score(self.bounds).cost,
        );
        self.budget.report_ratio("improving", ratio).is_ok() && self.spent() < 1.0
    }
}
