//! The flags that bound a search, and Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::Args;
use discplan::{Budget, Error, Result, formats};

use crate::{output, progress};

/// The exit code of a process that Ctrl-C ended, by the shell's convention.
pub const INTERRUPTED: u8 = 130;
/// The exit code of giving up.
pub const GAVE_UP: u8 = 3;
/// How long after its deadline a search may take to give its own, fuller account.
const GRACE: Duration = Duration::from_millis(350);

#[derive(Args)]
pub struct Effort {
    /// Give up after this many seconds
    #[arg(long, value_name = "S", value_parser = seconds)]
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
    /// Sizes the thread pool and starts the clock and the progress bar; `default_limit` applies if no flag bounds the work.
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
        Ok(progress::watch(budget))
    }
}

/// Does `work`, which must write no file, and ends the process if that outlasts the deadline in a step that
/// cannot stop, such as reading or indexing a huge map.
pub fn strictly<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    let (_until_done, done) = mpsc::channel::<()>();
    if let Some(left) = budget.time_left() {
        let budget = budget.clone();
        std::thread::spawn(move || {
            if done.recv_timeout(left.saturating_add(GRACE)) == Err(RecvTimeoutError::Timeout) {
                budget.check().unwrap_or_else(output::report);
                formats::abandon_writes();
                std::process::exit(GAVE_UP.into());
            }
        });
    }
    work()
}

/// Makes Ctrl-C end the process at once, whatever it is doing, and leave no draft of a file behind.
pub fn exit_on_interrupt() {
    let exit = || {
        formats::abandon_writes();
        output::report(Error::Cancelled);
        std::process::exit(INTERRUPTED.into());
    };
    // Without a handler Ctrl-C still ends the process, and earlier files still stay whole.
    ctrlc::set_handler(exit).ok();
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit
        .filter(|limit| !limit.is_zero())
        .ok_or("expected a positive number of seconds")
}
