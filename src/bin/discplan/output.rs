//! Where a command's data, its summary and its warnings go.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use discplan::counted;
use discplan::formats::{self, Transaction};
use discplan::{Error, Result};

use crate::progress;

/// Whether `target` names standard output.
pub fn is_stdout(target: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"]
        .iter()
        .any(|name| target == Path::new(name))
}

/// The extension of `target` in lower case, by which commands choose a format.
pub fn extension(target: &Path) -> String {
    target
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Runs a subcommand so that it replaces no file that it reads, and its files appear all together
/// or, if it fails, not at all.
pub fn all_or_nothing<T>(subcommand: impl FnOnce() -> Result<T>) -> Result<T> {
    let _transaction = Transaction::begin();
    let outcome = subcommand()?;
    commit()?;
    Ok(outcome)
}

/// Puts the files written so far in place, for a subcommand that goes on or is about to fail.
pub fn commit() -> Result<()> {
    Transaction::commit()
}

/// Refuses, before any work, a target that cannot be written, is one of the `inputs`, or is named
/// twice. A file that an input refers to is compared with the targets when it is read.
pub fn prepare<'a>(
    targets: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    for input in inputs {
        Transaction::protect(input)?;
    }
    for target in targets {
        if !is_stdout(target) {
            formats::ensure_writable(target)?;
        }
    }
    Ok(())
}

/// Writes data to standard output for `-`, or else to a file, which appears at the [`commit`].
pub fn write(target: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if !is_stdout(target) {
        return formats::write_atomically(target, write);
    }
    progress::clear();
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut stdout)
        .and_then(|()| stdout.flush())
        .map_err(|source| Error::io("standard output", unwrapped(source)))
}

/// The system's own error, if the CSV writer has wrapped it. Only that tells a closed pipe.
fn unwrapped(error: io::Error) -> io::Error {
    match error.downcast::<csv::Error>() {
        Ok(wrapper) => match wrapper.kind() {
            csv::ErrorKind::Io(source) => io::Error::new(source.kind(), wrapper),
            _ => wrapper.into(),
        },
        Err(error) => error,
    }
}

/// Puts the files in place, and prints a summary for people unless the data went to standard
/// output.
pub fn summarize(target: Option<&Path>, summary: &str) -> Result<()> {
    commit()?;
    if target.is_some_and(is_stdout) {
        return Ok(());
    }
    write(Path::new("-"), |out| {
        writeln!(out, "{}", summary.trim_end())
    })
}

/// Prints a line on standard error.
pub fn report(message: impl Display) {
    progress::clear();
    // If standard error is closed there is nobody left to tell.
    writeln!(io::stderr(), "discplan: {message}").ok();
}

/// `value` to seven significant digits, for a summary.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}
