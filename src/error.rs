//! The ways a request can end without a result.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no result. Invalid, infeasible and given up are different outcomes.
///
/// ```
/// let error = discplan::Error::invalid("starts[3]", "is inside a wall").in_file("hall.json");
/// assert_eq!(error.to_string(), "hall.json: starts[3]: is inside a wall");
/// assert!(matches!(error, discplan::Error::Invalid(input) if input.place == "starts[3]"));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or beyond a stated limit.
    #[error(transparent)]
    Invalid(#[from] InvalidInput),
    /// The problem is proved to have no solution, for the reason given.
    #[error("no solution exists: {0}")]
    NoSolution(String),
    /// The search stopped for the reason given; a solution may exist.
    #[error("gave up: {0}")]
    GaveUp(String),
    /// The work was cancelled through its [`Budget`](crate::Budget).
    #[error("cancelled")]
    Cancelled,
    /// A file could not be read or written.
    #[error("{}: {source}", file.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        file: PathBuf,
        /// What the system reported.
        source: std::io::Error,
    },
}

impl Error {
    /// Bad input at `place`, such as `starts[3]` or `line 7`. The place may be empty.
    pub fn invalid(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::Invalid(InvalidInput {
            file: None,
            place: place.to_string(),
            cause: cause.to_string(),
        })
    }

    /// A failure to read or write `file`.
    pub fn io(file: impl AsRef<Path>, source: std::io::Error) -> Self {
        Self::Io {
            file: file.as_ref().to_owned(),
            source,
        }
    }

    /// Names the file that bad input came from, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        if let Self::Invalid(input) = &mut self {
            input.file.get_or_insert_with(|| file.as_ref().to_owned());
        }
        self
    }

    /// What kind of reason an [`Error::GaveUp`] has; `None` for any other error.
    ///
    /// ```
    /// use std::time::Duration;
    /// use discplan::{Budget, GiveUpReason};
    /// let error = Budget::new().with_time_limit(Duration::ZERO).check().unwrap_err();
    /// assert_eq!(error.give_up_reason(), Some(GiveUpReason::TimeLimit));
    /// ```
    pub fn give_up_reason(&self) -> Option<GiveUpReason> {
        let Self::GaveUp(message) = self else {
            return None;
        };
        // A message begins with its cause, and what callers add about robots follows it.
        let mentions = (GiveUpReason::PHRASES.iter())
            .filter_map(|&(phrase, reason)| Some((message.find(phrase)?, reason)));
        let first = mentions.min_by_key(|&(position, _)| position);
        Some(first.map_or(GiveUpReason::Stuck, |(_, reason)| reason))
    }
}

/// Why a search gave up, which tells what may help.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum GiveUpReason {
    /// The deadline came.
    TimeLimit,
    /// Its tables would have passed the [memory limit](crate::Budget::with_memory_limit).
    MemoryLimit,
    /// It used up its [iterations](crate::Budget::with_iterations).
    IterationLimit,
    /// It was [interrupted](crate::Budget::interrupt).
    Interrupted,
    /// It ran out of things to try. Another solver or seed, or a deadline to work to, may succeed.
    Stuck,
}

impl GiveUpReason {
    /// [`Error::GaveUp`] holds only text, so a search that meets a limit names it in these words.
    const PHRASES: [(&str, Self); 5] = [
        ("time limit", Self::TimeLimit),
        ("memory limit", Self::MemoryLimit),
        ("iteration limit", Self::IterationLimit),
        ("samples led to no solution", Self::IterationLimit),
        ("was interrupted", Self::Interrupted),
    ];
}

/// Where an input is wrong, and how.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InvalidInput {
    /// The file, if the input came from one.
    pub file: Option<PathBuf>,
    /// The key, index or line at fault; empty if it is the input as a whole.
    pub place: String,
    /// What is wrong there.
    pub cause: String,
}

impl fmt::Display for InvalidInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        f.write_str(&self.cause)
    }
}
