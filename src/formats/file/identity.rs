//! Whether two paths lead to the same file.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// What all the names of one file have in common, through links, mounts and `..`.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Identity {
    #[cfg(unix)]
    Inode { device: u64, number: u64 },
    /// The canonical path, for a file that does not exist yet or a system without inodes.
    Path(PathBuf),
}

impl Identity {
    /// `None` for what holds no data that could be lost, such as a pipe or a device.
    pub fn of(file: &Path) -> Option<Self> {
        match fs::metadata(file) {
            Ok(found) if !found.is_file() => None,
            #[cfg(unix)]
            Ok(found) => {
                use std::os::unix::fs::MetadataExt;
                Some(Self::Inode {
                    device: found.dev(),
                    number: found.ino(),
                })
            }
            #[cfg(not(unix))]
            Ok(_) => file.canonicalize().ok().map(Self::Path),
            // A cycle of links gives another error, so this chain of links ends.
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let end = link_chain(file).last()?;
                let folder = folder_of(&end).canonicalize().ok()?;
                Some(Self::Path(folder.join(end.file_name()?)))
            }
            Err(_) => None,
        }
    }
}

/// `file`, then each path that a symbolic link leads on to. It never ends for a cycle of links.
pub(super) fn link_chain(file: &Path) -> impl Iterator<Item = PathBuf> {
    std::iter::successors(Some(file.to_owned()), |path| {
        let link = fs::read_link(path).ok()?;
        Some(folder_of(path).join(link))
    })
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
