//! A progress bar on a terminal, for work that lasts over a second.
//!
//! Workers only note how far they are. One thread draws, so that a quick command never touches the
//! terminal.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use discplan::Progress;
use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

static STATE: Mutex<State> = Mutex::new(State {
    latest: None,
    ratio: None,
    is_working: false,
    bar: None,
});

struct State {
    latest: Option<Progress>,
    /// The best result's cost over its lower bound. It stays while other phases report.
    ratio: Option<f64>,
    is_working: bool,
    bar: Option<ProgressBar>,
}

/// Starts to draw if standard error is a terminal, and tells whether it is.
pub fn start() -> bool {
    if !io::stderr().is_terminal() {
        return false;
    }
    state().is_working = true;
    let began = Instant::now();
    let draw_for_ever = move || {
        thread::sleep(DELAY);
        loop {
            state().draw(began.elapsed());
            thread::sleep(FRAME);
        }
    };
    // The work matters more than its bar.
    thread::Builder::new().spawn(draw_for_ever).ok();
    true
}

/// Notes how far the work is, for the next frame.
pub fn observe(progress: Progress) {
    // A worker never waits for the terminal. Another report will follow.
    if let Ok(mut state) = STATE.try_lock() {
        state.latest = Some(progress);
        state.ratio = progress.ratio().or(state.ratio);
        state.is_working = true;
    }
}

/// Says that work goes on, after [`clear`].
pub fn resume() {
    state().is_working = true;
}

/// Takes the bar off the terminal until there is more progress.
pub fn clear() {
    let mut state = state();
    state.latest = None;
    state.ratio = None;
    state.is_working = false;
    if let Some(bar) = state.bar.take() {
        bar.finish_and_clear();
    }
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn draw(&mut self, elapsed: Duration) {
        if !self.is_working {
            return;
        }
        let (phase, done, total) = self
            .latest
            .map_or(("working", 0, 0), |now| (now.phase, now.done, now.total));
        let template = match (done, total) {
            (0, 0) => "{spinner} {elapsed:>3} {msg}",
            (_, 0) => "{spinner} {elapsed:>3} {msg} {human_pos}",
            _ => "{spinner} {elapsed:>3} {msg} {wide_bar} {human_pos}/{human_len}",
        };
        let bar = self
            .bar
            .get_or_insert_with(|| ProgressBar::new_spinner().with_elapsed(elapsed));
        bar.set_style(
            ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        bar.update(|shown| {
            shown.set_len(total);
            shown.set_pos(done);
        });
        bar.set_message(match self.ratio {
            Some(ratio) => format!("{phase}, ratio {ratio:.4}"),
            None => phase.to_owned(),
        });
    }
}
