//! The signals that end the process without a word, such as SIGTERM. They must leave no drafts.

/// Makes those signals remove the drafts of files before they end the process.
///
/// It must be called before any thread is started, since threads inherit the mask of signals.
#[cfg(unix)]
pub fn clean_up_on_signals() {
    use nix::sys::signal::{SigSet, Signal, raise};

    // Beyond the limit on file sizes, a write then fails as it does on a full disk.
    SigSet::from(Signal::SIGXFSZ).thread_block().ok();

    let fatal = [
        Signal::SIGTERM,
        Signal::SIGHUP,
        Signal::SIGQUIT,
        Signal::SIGXCPU,
    ];
    let watched: SigSet = fatal
        .into_iter()
        .filter(|&signal| !is_ignored(signal))
        .collect();
    if watched.thread_block().is_err() {
        return;
    }
    let watcher = std::thread::Builder::new().spawn(move || {
        let Ok(signal) = watched.wait() else { return };
        discplan::formats::abandon_writes();
        // Ending by the signal itself tells the parent what happened.
        watched.thread_unblock().and_then(|()| raise(signal)).ok();
        std::process::exit(128 + signal as i32);
    });
    if watcher.is_err() {
        watched.thread_unblock().ok();
    }
}

/// Other systems have no such signals.
#[cfg(not(unix))]
pub fn clean_up_on_signals() {}

/// Whether the parent asked for `signal` to be ignored, as `nohup` does for SIGHUP.
#[cfg(unix)]
fn is_ignored(signal: nix::sys::signal::Signal) -> bool {
    use std::io::IsTerminal;

    // `sigaction` would tell, but needs unsafe code. Linux lists a mask with signal n at bit n − 1.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))
        .and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    match mask {
        Some(mask) => mask & (1 << (signal as i32 - 1)) != 0,
        // `nohup` never leaves standard output on a terminal.
        None => signal == nix::sys::signal::Signal::SIGHUP && !std::io::stdout().is_terminal(),
    }
}
