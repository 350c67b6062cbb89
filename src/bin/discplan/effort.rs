//! The flags that bound a search.

use std::time::Duration;

use clap::Args;
use discplan::{Budget, Error, Result};

use crate::{interrupt, progress};

#[derive(Args)]
pub struct Effort {
    /// Stop after this many seconds, with the best result so far if there is one
    #[arg(long, value_name = "S", value_parser = positive_seconds)]
    pub time_limit: Option<Duration>,
    /// Stop an anytime search after this many iterations, for results that repeat exactly
    #[arg(long, value_name = "N")]
    pub iterations: Option<u64>,
    /// Seed for every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Effort {
    /// Sizes the thread pool, and starts the clock and the progress bar. `default_limit` applies if
    /// no flag bounds the work.
    pub fn start(&self, default_limit: Option<Duration>) -> Result<Budget> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global()
                .map_err(|cause| Error::invalid("--threads", cause))?;
        }
        let mut budget = Budget::new().with_seed(self.seed);
        if let Some(limit) = self
            .time_limit
            .or(default_limit.filter(|_| self.iterations.is_none()))
        {
            budget = budget.with_time_limit(limit);
        }
        if let Some(iterations) = self.iterations {
            budget = budget.with_iterations(iterations);
        }
        let has_bar = progress::start();
        Ok(budget.with_observer(move |progress| {
            interrupt::observe(&progress);
            if has_bar {
                progress::observe(progress);
            }
        }))
    }
}

/// Parses a number of seconds, which may be zero.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, from 0")
}

fn positive_seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = seconds(text).ok().filter(|limit| !limit.is_zero());
    limit.ok_or("expected a positive number of seconds")
}
