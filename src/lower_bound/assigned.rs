//! What an assignment gives each robot.

use crate::motion::Path;

/// A robot's goal, and its shortest path there if no other robot existed.
#[derive(Debug, Clone)]
pub(crate) struct AssignedPath {
    pub goal: usize,
    pub path: Path,
}

/// The sum of the paths' lengths.
pub(crate) fn total_length(assigned: &[AssignedPath]) -> f64 {
    assigned
        .iter()
        .fold(0.0, |sum, assigned| sum + assigned.path.length())
}
