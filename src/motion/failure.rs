//! What a planner returns when it has no plan.

use crate::error::Error;
use crate::geometry::Point;

/// An [`Error`] of the planner, with the robots and the places that it is about.
///
/// `?` converts it to and from a plain `Error`.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct Failure {
    /// Why there is no plan. [`Error::give_up_reason`] tells a limit from a stuck planner.
    pub error: Error,
    /// The robots that cannot arrive, or for which no way was found, by the index of their start.
    /// It is empty if the cause lies with none in particular.
    pub robots: Vec<usize>,
    /// Where the trouble is, the most telling place first. It may be empty too.
    pub places: Vec<Point>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            error,
            robots: Vec::new(),
            places: Vec::new(),
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}
