//! The one place where files are opened.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::text;
use crate::{Error, Result, limits};

const BUFFER_BYTES: usize = 1 << 16;

/// The drafts being written, or `None` once they have been abandoned.
static DRAFTS: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

/// The bytes of a file, refused if there are too many.
pub(crate) fn read_bytes(file: &Path) -> Result<Vec<u8>> {
    let limit = limits::FILE_BYTES as u64;
    let read = || {
        let opened = File::open(file)?;
        let size = opened.metadata()?.len();
        if size > limit {
            return Ok(None);
        }
        // A pipe or a device does not know its size.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        opened.take(limit + 1).read_to_end(&mut bytes)?;
        Ok((bytes.len() <= limits::FILE_BYTES).then_some(bytes))
    };
    let too_large = || {
        Error::invalid(
            "",
            format!("the file is over the limit of {} MiB", limit >> 20),
        )
        .in_file(file)
    };
    read()
        .map_err(|source| Error::io(file, source))?
        .ok_or_else(too_large)
}

/// The text of a file in UTF-8 or UTF-16.
pub(crate) fn read_text(file: &Path) -> Result<String> {
    Ok(text::decode(&read_bytes(file)?)
        .map_err(|error| error.in_file(file))?
        .into_owned())
}

/// Writes `file` whole or not at all: an earlier file stays as it was if anything fails.
///
/// The data goes to a draft in the same folder, which then takes the file's name and permissions.
/// A symbolic link stays a link. A device or a pipe, such as `/dev/stdout`, is written directly.
///
/// # Errors
/// [`Error::Io`] if the file cannot be written.
pub fn write_atomically(
    file: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let fill = |opened: &File| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, opened);
        write(&mut out)?;
        out.flush()
    };
    let attempt = || match Target::of(file)? {
        Target::Stream => fill(&OpenOptions::new().append(true).open(file)?),
        Target::File(path, permissions) => {
            let draft = Draft::beside(&path, permissions)?;
            fill(draft.file.as_file())?;
            draft.file.persist(path)?;
            Ok(())
        }
    };
    attempt().map_err(|source| Error::io(file, source))
}

/// Tells before long work whether [`write_atomically`] could begin on `file`. It leaves nothing behind.
///
/// # Errors
/// [`Error::Io`] if it could not.
#[doc(hidden)]
pub fn ensure_writable(file: &Path) -> Result<()> {
    let attempt = || match Target::of(file)? {
        Target::Stream => Ok(()),
        Target::File(path, permissions) => Draft::beside(&path, permissions).map(drop),
    };
    attempt().map_err(|source| Error::io(file, source))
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

fn drafts() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

enum Target {
    /// A device, a pipe or an open descriptor, which a draft cannot replace.
    Stream,
    /// The path behind any links, with the permissions of the file that is there.
    File(PathBuf, Option<Permissions>),
}

impl Target {
    fn of(file: &Path) -> io::Result<Self> {
        let earlier = match fs::metadata(file) {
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
        let mut path = file.to_owned();
        loop {
            if path.starts_with("/proc") || path.starts_with("/dev/fd") {
                return Ok(Self::Stream);
            }
            match fs::read_link(&path) {
                Ok(link) => path = folder_of(&path).join(link),
                Err(_) => break,
            }
        }
        if earlier.is_some() {
            // Renaming would replace even a read-only file.
            OpenOptions::new().append(true).open(&path)?;
        }
        Ok(Self::File(path, earlier))
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

struct Draft {
    file: NamedTempFile,
    _listed: Listed,
}

impl Draft {
    fn beside(target: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        let mut drafts = drafts();
        let list = drafts
            .as_mut()
            .ok_or_else(|| io::Error::other("the process is stopping"))?;
        // Unlike a temporary file's own, this creation follows the umask and keeps the draft's name out of errors.
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new()
            .prefix(".discplan-")
            .make_in(folder_of(target), create)?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            file.as_file().set_permissions(permissions).ok();
        }
        list.push(file.path().to_owned());
        Ok(Self {
            _listed: Listed(file.path().to_owned()),
            file,
        })
    }
}

/// A draft's entry in [`DRAFTS`].
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        if let Some(list) = drafts().as_mut() {
            list.retain(|path| *path != self.0);
        }
    }
}
