//! Ctrl-C, and the watchdog that holds a deadline.
//!
//! Both end the process at once, unless an anytime search holds a result. Then the search is told
//! to stop, and its best result is verified and written as if it had finished.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use discplan::{Budget, Error, Progress, formats};

use crate::output;

/// The exit code of a process that Ctrl-C ended, by the shell's convention.
pub const INTERRUPTED: u8 = 130;
/// The exit code of giving up.
pub const GAVE_UP: u8 = 3;
/// How long after its deadline a search may take to give its own, fuller account.
const GRACE: Duration = Duration::from_millis(350);
/// Signals this close together are one. `timeout` sends its signal to the process and again to its
/// group, and no finger is so quick.
const ECHO: Duration = Duration::from_millis(50);

/// The budget of the anytime search that is running, if one is.
static SEARCH: Mutex<Option<Budget>> = Mutex::new(None);
static HAS_RESULT: AtomicBool = AtomicBool::new(false);
/// When Ctrl-C stopped that search.
static STOPPED_AT: OnceLock<Instant> = OnceLock::new();

/// Takes over Ctrl-C, so that it never leaves a draft of a file behind.
pub fn install_handler() {
    // Without a handler Ctrl-C still ends the process, and earlier files still stay whole.
    ctrlc::set_handler(on_ctrl_c).ok();
}

fn on_ctrl_c() {
    match STOPPED_AT.get() {
        Some(time) if time.elapsed() < ECHO => return,
        Some(_) => {}
        None => {
            if let Some(budget) = search_with_result() {
                STOPPED_AT.get_or_init(Instant::now);
                budget.interrupt();
                output::report("interrupted: keeping the best so far; Ctrl-C again ends at once");
                return;
            }
        }
    }
    exit(Error::Cancelled, INTERRUPTED);
}

/// Whether Ctrl-C cut a search short, which the exit code must say even though all was written.
pub fn has_stopped_search() -> bool {
    STOPPED_AT.get().is_some()
}

/// Learns from a search's progress whether it has a result to lose.
pub fn observe(progress: &Progress) {
    if progress.ratio().is_some() {
        HAS_RESULT.store(true, Ordering::Relaxed);
    }
}

/// Runs an anytime search that uses `budget`, so that Ctrl-C and the deadline keep its best result.
pub fn keeping_the_best<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    *search() = Some(budget.clone());
    let outcome = work();
    *search() = None;
    outcome
}

/// Does `work`, and ends the process if that outlasts the deadline in a step that cannot stop, such
/// as reading or indexing a huge map. A search that holds a result is left to finish.
pub fn strictly<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    // Nothing is ever sent: the watchdog wakes when the sender is dropped.
    let (_until_done, done) = mpsc::channel::<()>();
    if let Some(left) = budget.time_left() {
        let budget = budget.clone();
        std::thread::spawn(move || {
            if done.recv_timeout(left.saturating_add(GRACE)) == Err(RecvTimeoutError::Timeout)
                && !HAS_RESULT.load(Ordering::Relaxed)
                && let Err(error) = budget.check()
            {
                exit(error, GAVE_UP);
            }
        });
    }
    work()
}

fn search() -> MutexGuard<'static, Option<Budget>> {
    SEARCH.lock().unwrap_or_else(PoisonError::into_inner)
}

fn search_with_result() -> Option<Budget> {
    search()
        .clone()
        .filter(|_| HAS_RESULT.load(Ordering::Relaxed))
}

fn exit(error: Error, code: u8) -> ! {
    formats::abandon_writes();
    output::report(error);
    std::process::exit(code.into())
}
