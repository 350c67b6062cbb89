//! The hidden file that holds new data until it is complete.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::identity::{folder_of, link_chain};

/// The paths of all drafts, or `None` once they have been abandoned.
static DRAFTS: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn drafts() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the drafts of all writes under way, and makes every later one fail.
///
/// This is for a process that is about to exit on a signal, without running destructors.
#[doc(hidden)]
pub fn abandon_writes() {
    let mut drafts = drafts();
    for path in drafts.take().into_iter().flatten() {
        // A draft that is missing has just been finished.
        fs::remove_file(path).ok();
    }
}

fn stopping() -> io::Error {
    io::Error::other("the process is stopping")
}

/// What is behind the name of an output.
pub(super) enum Target {
    /// A device, a pipe or an open descriptor, which a draft cannot replace.
    Stream,
    File {
        /// The path behind any links.
        path: PathBuf,
        /// Those of the file that is there, if one is.
        permissions: Option<Permissions>,
    },
}

impl Target {
    pub fn of(file: &Path) -> io::Result<Self> {
        let permissions = match fs::metadata(file) {
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => return Ok(Self::Stream),
            Ok(found) => Some(found.permissions()),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Err(_) if file.as_os_str().is_empty() => return Err(ErrorKind::NotFound.into()),
            Err(_) if file.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(ErrorKind::IsADirectory.into());
            }
            Err(_) => None,
        };
        // `metadata` has refused a cycle of links.
        let mut path = PathBuf::new();
        for link in link_chain(file) {
            if link.starts_with("/proc") || link.starts_with("/dev/fd") {
                return Ok(Self::Stream);
            }
            path = link;
        }
        if permissions.is_some() {
            // Renaming would replace even a read-only file.
            OpenOptions::new().append(true).open(&path)?;
        }
        Ok(Self::File { path, permissions })
    }
}

/// A hidden file beside its target. Dropping it removes it.
pub(super) struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    entry: DraftEntry,
}

impl Draft {
    pub fn new(target: PathBuf, permissions: Option<Permissions>) -> io::Result<Self> {
        let mut drafts = drafts();
        let list = drafts.as_mut().ok_or_else(stopping)?;
        // Unlike tempfile's own way to create it, this follows the umask, and keeps the draft's
        // name out of errors.
        let file = tempfile::Builder::new()
            .prefix(".discplan-")
            .make_in(folder_of(&target), |path| File::create_new(path))?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            file.as_file().set_permissions(permissions).ok();
        }
        list.push(file.path().to_owned());
        Ok(Self {
            entry: DraftEntry(file.path().to_owned()),
            file,
            target,
        })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Gives each draft the name of its target. An error comes with the target that it is about.
    pub fn replace_targets(ready: Vec<Self>) -> Result<(), (PathBuf, io::Error)> {
        // An entry takes the lock when it is dropped, so the entries must outlive the guard.
        let (moves, _entries): (Vec<_>, Vec<_>) = ready
            .into_iter()
            .map(|draft| ((draft.file, draft.target), draft.entry))
            .unzip();
        // While the lock is held, `abandon_writes` cannot come between two of the renames.
        let drafts = drafts();
        for (file, target) in moves {
            if drafts.is_none() {
                return Err((target, stopping()));
            }
            if let Err(failure) = file.persist(&target) {
                return Err((target, failure.error));
            }
        }
        Ok(())
    }
}

/// A draft's entry in [`DRAFTS`].
struct DraftEntry(PathBuf);

impl Drop for DraftEntry {
    fn drop(&mut self) {
        if let Some(list) = drafts().as_mut() {
            list.retain(|path| *path != self.0);
        }
    }
}
