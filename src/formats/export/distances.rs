//! A matrix of shortest distances as JSON.

use std::io::{self, Write};

use crate::formats::json;

/// Writes `distances` with a line for each start, a column for each goal, and `null` where there
/// is no path.
///
/// ```
/// let mut text = Vec::new();
/// discplan::formats::write_distances(&mut text, &[vec![Some(2.5), None]])?;
/// assert!(str::from_utf8(&text)?.contains("[2.5,null]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `out` fails.
pub fn write_distances(out: &mut dyn Write, distances: &[Vec<Option<f64>>]) -> io::Result<()> {
    json::write_opening(out)?;
    json::write_lines(out, "distances", distances)?;
    json::write_closing(out)
}
