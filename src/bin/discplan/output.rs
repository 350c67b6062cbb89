//! Where a command's data, its summary and its warnings go.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use discplan::counted;
use discplan::{Error, Result, formats};

use crate::progress;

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

/// Refuses, before any work, a target that cannot be written or would replace an input or another target.
pub fn prepare<'a>(
    targets: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken: Vec<PathBuf> = inputs
        .into_iter()
        .filter_map(|input| input.canonicalize().ok())
        .collect();
    for target in targets.into_iter().filter(|target| !is_stdout(target)) {
        formats::ensure_writable(target)?;
        let place = target
            .canonicalize()
            .or_else(|_| std::path::absolute(target))
            .map_err(|cause| Error::io(target, cause))?;
        if taken.contains(&place) && (place.is_file() || !place.exists()) {
            let cause = "this command already reads or writes that file; choose another name for the output";
            return Err(Error::invalid("", cause).in_file(target));
        }
        taken.push(place);
    }
    Ok(())
}

/// Writes data to a file, whole or not at all, or to standard output for `-`.
pub fn write(target: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if !is_stdout(target) {
        return formats::write_atomically(target, write);
    }
    progress::clear();
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut stdout)
        .and_then(|()| stdout.flush())
        .map_err(|source| Error::io("standard output", source))
}

/// Prints a summary for people, unless the data went to standard output.
pub fn summarize(target: Option<&Path>, summary: &str) -> Result<()> {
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
