//! All the reads and writes of one command, so that no output replaces an input or comes alone.
//!
//! The state belongs to the process, and is kept where files are opened. So it also covers a file
//! that an input refers to, such as a ROS map's image, and no subcommand can forget it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::draft::Draft;
use super::identity::Identity;
use crate::error::{Error, Result};

#[derive(Default)]
struct Ledger {
    inputs: Vec<(Identity, PathBuf)>,
    outputs: Vec<(Identity, PathBuf)>,
    /// The drafts that are complete, and wait for the commit.
    ready: Vec<Draft>,
}

/// `None` outside a transaction.
static LEDGER: Mutex<Option<Ledger>> = Mutex::new(None);

fn ledger() -> MutexGuard<'static, Option<Ledger>> {
    LEDGER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this lives, no write of the process may replace a file that it has read, and written files
/// take their names only at [`commit`](Self::commit). Dropping it discards those that have not.
///
/// This is for a process that does one job, as the command does.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub struct Transaction;

impl Transaction {
    /// Begins the process's transaction.
    #[must_use]
    pub fn begin() -> Self {
        *ledger() = Some(Ledger::default());
        Self
    }

    /// Counts `file` as read already, so that a clash is found before any work.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it is reserved as an output.
    pub fn protect(file: &Path) -> Result<()> {
        note_input(file)
    }

    /// Gives all the files written so far their names.
    ///
    /// # Errors
    /// [`Error::Io`] if the system refuses to rename one.
    pub fn commit() -> Result<()> {
        let ready = ledger()
            .as_mut()
            .map(|ledger| std::mem::take(&mut ledger.ready));
        Draft::replace_targets(ready.unwrap_or_default())
            .map_err(|(file, source)| Error::io(file, source))
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        *ledger() = None;
    }
}

/// Records that `file` is read, unless it is reserved as an output.
pub(super) fn note_input(file: &Path) -> Result<()> {
    with_identity(file, |ledger, identity| {
        // A missing input has nothing to lose, and reading it will give the better message.
        if !file.exists() {
            return Ok(());
        }
        if let Some(output) = name_in(&ledger.outputs, &identity) {
            return Err(clash(output, file));
        }
        ledger.inputs.push((identity, file.to_owned()));
        Ok(())
    })
}

/// Records that `file` will be written, unless it is an input or another output.
pub(super) fn reserve_output(file: &Path) -> Result<()> {
    with_identity(file, |ledger, identity| {
        let other = name_in(&ledger.inputs, &identity).or(name_in(&ledger.outputs, &identity));
        if let Some(other) = other {
            return Err(clash(file, other));
        }
        ledger.outputs.push((identity, file.to_owned()));
        Ok(())
    })
}

pub(super) fn ensure_not_input(file: &Path) -> Result<()> {
    with_identity(file, |ledger, identity| {
        match name_in(&ledger.inputs, &identity) {
            Some(input) => Err(clash(file, input)),
            None => Ok(()),
        }
    })
}

/// Lets a complete draft replace its target: at the commit, or at once outside a transaction.
pub(super) fn finish(draft: Draft) -> io::Result<()> {
    if let Some(ledger) = ledger().as_mut() {
        ledger.ready.push(draft);
        return Ok(());
    }
    Draft::replace_targets(vec![draft]).map_err(|(_, source)| source)
}

/// Calls `check` if there is a transaction, and `file` could hold data.
fn with_identity(
    file: &Path,
    check: impl FnOnce(&mut Ledger, Identity) -> Result<()>,
) -> Result<()> {
    let mut ledger = ledger();
    let Some(ledger) = ledger.as_mut() else {
        return Ok(());
    };
    Identity::of(file).map_or(Ok(()), |identity| check(ledger, identity))
}

fn name_in<'a>(files: &'a [(Identity, PathBuf)], identity: &Identity) -> Option<&'a Path> {
    let (_, name) = files.iter().find(|(known, _)| known == identity)?;
    Some(name)
}

fn clash(output: &Path, other: &Path) -> Error {
    let alias = if output == other {
        String::new()
    } else {
        format!(", as {}", other.display())
    };
    let cause = format!(
        "this command already reads or writes that file{alias}; choose another name for the output"
    );
    Error::invalid("", cause).in_file(output)
}
