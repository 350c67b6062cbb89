//! How a scenario names a vertex.

use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Location {
    /// A column and a row.
    Cell(i64, i64),
    Name(String),
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cell(x, y) => write!(f, "({x}, {y})"),
            Self::Name(name) => write!(f, "{name:?}"),
        }
    }
}
