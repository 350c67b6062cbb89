//! The one place where files are opened.
//!
//! A file is written whole or not at all: the data goes to a hidden draft in the same folder, which
//! then takes the file's name. Within a [`Transaction`] the drafts wait for each other, and none
//! may replace a file that was read.

mod draft;
mod identity;
mod transaction;

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

pub use draft::abandon_writes;
pub use transaction::Transaction;

use self::draft::{Draft, Target};
use super::text;
use crate::error::{Error, Result};
use crate::limits;

const BUFFER_BYTES: usize = 1 << 16;

/// The bytes of a file, refused if there are too many.
pub(crate) fn read_bytes(file: &Path) -> Result<Vec<u8>> {
    transaction::note_input(file)?;
    let bytes = read_within_limit(file).map_err(|source| Error::io(file, source))?;
    bytes.ok_or_else(|| {
        let mebibytes = limits::FILE_BYTES >> 20;
        Error::invalid("", format!("the file is over the limit of {mebibytes} MiB")).in_file(file)
    })
}

fn read_within_limit(file: &Path) -> io::Result<Option<Vec<u8>>> {
    let limit = limits::FILE_BYTES as u64;
    let opened = File::open(file)?;
    let size = opened.metadata()?.len();
    if size > limit {
        return Ok(None);
    }
    // A pipe or a device does not know its size, so the limit is checked again.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    opened.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limits::FILE_BYTES).then_some(bytes))
}

/// The text of a file in UTF-8 or UTF-16.
pub(crate) fn read_text(file: &Path) -> Result<String> {
    let bytes = read_bytes(file)?;
    let text = text::decode(&bytes).map_err(|error| error.in_file(file))?;
    Ok(text.into_owned())
}

/// Writes `file` whole or not at all: an earlier file stays as it was if anything fails.
///
/// The new file has the permissions of the earlier one, and a symbolic link stays a link. A device
/// or a pipe, such as `/dev/stdout`, is written directly.
///
/// ```
/// use discplan::formats::write_atomically;
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("note.txt");
/// write_atomically(&file, |out| out.write_all(b"first"))?;
/// assert!(write_atomically(&file, |_| Err(std::io::Error::other("no space"))).is_err());
/// assert_eq!(std::fs::read(&file)?, b"first");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Io`] if the file cannot be written.
pub fn write_atomically(
    file: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    transaction::ensure_not_input(file)?;
    let fill = |opened: &File| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, opened);
        write(&mut out)?;
        out.flush()
    };
    let attempt = || match Target::of(file)? {
        Target::Stream => fill(&OpenOptions::new().append(true).open(file)?),
        Target::File { path, permissions } => {
            let draft = Draft::new(path, permissions)?;
            fill(draft.file())?;
            transaction::finish(draft)
        }
    };
    attempt().map_err(|source| Error::io(file, source))
}

/// Tells before long work whether [`write_atomically`] could begin on `file`. It leaves nothing
/// behind. Within a [`Transaction`] it also reserves the file as an output.
///
/// # Errors
/// [`Error::Io`] if it could not, and [`Error::Invalid`] if the transaction has another use for it.
#[doc(hidden)]
pub fn ensure_writable(file: &Path) -> Result<()> {
    transaction::reserve_output(file)?;
    let attempt = || match Target::of(file)? {
        Target::Stream => Ok(()),
        Target::File { path, permissions } => Draft::new(path, permissions).map(drop),
    };
    attempt().map_err(|source| Error::io(file, source))
}
