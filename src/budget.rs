//! What a search may spend, and how it is watched and stopped.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ordered_float::OrderedFloat;
use rand::SeedableRng;

use crate::error::{Error, Result};

/// The one random generator: its output is the same on every platform and in every release.
pub(crate) type Rng = rand_pcg::Pcg64Mcg;

/// An independent generator for each `stream` of a seed, so that results do not depend on threads.
pub(crate) fn seeded_rng(seed: u64, stream: u64) -> Rng {
    Rng::seed_from_u64(seed ^ stream.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// How far a phase of the work has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The phase, in a few words.
    pub phase: &'static str,
    /// Steps finished.
    pub done: u64,
    /// Steps in all, or 0 if that is unknown.
    pub total: u64,
    ratio: Option<OrderedFloat<f64>>,
}

impl Progress {
    /// The cost of the best result so far over its lower bound, once an anytime search has one.
    pub fn ratio(&self) -> Option<f64> {
        self.ratio.map(OrderedFloat::into_inner)
    }
}

/// A deadline, an iteration limit, a memory bound, a seed, a way to cancel, and a progress
/// observer.
///
/// The same input, seed and iteration limit give the same result on any number of threads,
/// provided that the deadline does not end the work first.
///
/// ```
/// use std::time::Duration;
/// let budget = discplan::Budget::new().with_time_limit(Duration::from_secs(10)).with_seed(7);
/// assert!(budget.check().is_ok());
/// budget.clone().cancel();
/// assert!(budget.check().is_err());
/// ```
#[derive(Clone)]
pub struct Budget {
    deadline: Option<Instant>,
    iterations: Option<u64>,
    memory: usize,
    seed: u64,
    cancelled: Arc<AtomicBool>,
    interrupted: Arc<AtomicBool>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Budget {
    /// No deadline, no iteration limit, 1 GiB for a search's own tables, and seed 0.
    pub fn new() -> Self {
        Self {
            deadline: None,
            iterations: None,
            memory: 1 << 30,
            seed: 0,
            cancelled: Arc::default(),
            interrupted: Arc::default(),
            observer: None,
        }
    }

    /// Ends the work `limit` from now, or at the present deadline if that comes first.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.deadline = [self.deadline, Instant::now().checked_add(limit)]
            .into_iter()
            .flatten()
            .min();
        self
    }

    /// Ends an anytime or randomised search after this many of its iterations.
    #[must_use]
    pub fn with_iterations(mut self, iterations: u64) -> Self {
        self.iterations = Some(iterations);
        self
    }

    /// Bounds the bytes that a search keeps in its own tables.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Seeds every random choice.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Calls `observer` as the work goes on, from any thread. It should return quickly.
    #[must_use]
    pub fn with_observer(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Stops all work that uses this budget or a clone of it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Ends all work that uses this budget or a clone of it as if its deadline had come: an anytime
    /// search returns its best result so far, and any other gives up.
    ///
    /// ```
    /// let budget = discplan::Budget::new();
    /// budget.interrupt();
    /// assert!(matches!(budget.check(), Err(discplan::Error::GaveUp(_))));
    /// ```
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    /// Whether the work may go on.
    ///
    /// # Errors
    /// [`Error::Cancelled`] after [`cancel`](Self::cancel), and [`Error::GaveUp`] after the
    /// deadline or [`interrupt`](Self::interrupt).
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Error::Cancelled)
        } else if self.interrupted.load(Ordering::Relaxed) {
            Err(Error::GaveUp("the search was interrupted".into()))
        } else if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Error::GaveUp("the time limit was reached".into()))
        } else {
            Ok(())
        }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn rng(&self, stream: u64) -> Rng {
        seeded_rng(self.seed, stream)
    }

    pub(crate) fn iterations(&self) -> Option<u64> {
        self.iterations
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.memory
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// A budget that only [`cancel`](Self::cancel) ends, for checking a result that is in hand.
    pub(crate) fn for_finishing(&self) -> Self {
        Self {
            deadline: None,
            interrupted: Arc::default(),
            ..self.clone()
        }
    }

    /// A budget that ends when half of the time that is left has passed, which leaves the rest for
    /// later steps.
    pub(crate) fn half_of_the_time(&self) -> Self {
        self.clone()
            .with_time_limit(self.time_left().map_or(Duration::MAX, |left| left / 2))
    }

    /// Tells the observer, then does what [`check`](Self::check) does.
    pub(crate) fn report(&self, phase: &'static str, done: usize, total: usize) -> Result<()> {
        if let Some(observer) = &self.observer {
            observer(Progress {
                phase,
                done: done as u64,
                total: total as u64,
                ratio: None,
            });
        }
        self.check()
    }

    /// Tells the observer that a result is in hand, at `ratio` times its lower bound, then does
    /// what [`check`](Self::check) does.
    pub(crate) fn report_ratio(&self, phase: &'static str, ratio: f64) -> Result<()> {
        if let Some(observer) = &self.observer {
            observer(Progress {
                phase,
                done: 0,
                total: 0,
                ratio: Some(OrderedFloat(ratio)),
            });
        }
        self.check()
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("deadline", &self.deadline)
            .field("iterations", &self.iterations)
            .field("memory", &self.memory)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
