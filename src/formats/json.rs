//! What all our JSON files share: errors that name their place, a version, and one item to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result, limits};

/// The version of every format that this release writes.
pub(crate) const VERSION: u32 = 1;

/// Parses a JSON object. An error names the key path, the line and the column.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    let text = text.trim_start_matches('\u{feff}');
    match text.trim_start().chars().next() {
        None => return Err(Error::invalid("", "the file is empty")),
        // serde would match the items of a list to the keys by position.
        Some('[') => {
            return Err(Error::invalid(
                "",
                "expected a JSON object, but found a list",
            ));
        }
        Some(_) => {}
    }
    // Tracking the key path is slow, so only a failed parse is repeated with it.
    serde_json::from_str(text).map_err(|error| {
        let tracked =
            serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text));
        located(
            &tracked
                .err()
                .map(|tracked| tracked.path().to_string())
                .unwrap_or_default(),
            &error,
        )
    })
}

/// Refuses a map whose values would fill the memory before its vertices could be counted.
pub(crate) fn ensure_small(text: &str) -> Result<()> {
    if text.len() <= limits::FILE_LISTS {
        return Ok(());
    }
    let count = |marks: &[u8]| text.bytes().filter(|byte| marks.contains(byte)).count();
    limits::check("", count(b"[{("), limits::FILE_LISTS, "lists and objects")?;
    limits::check("", count(b","), limits::FILE_VALUES, "values")
}

fn located(path: &str, error: &serde_json::Error) -> Error {
    let (path, line, column) = (path.trim_matches(['.', '?']), error.line(), error.column());
    let message = error.to_string();
    let cause = message.trim_end_matches(&format!(" at line {line} column {column}"));
    let cause = match cause {
        "expected value" | "invalid number" => "expected a value, such as a finite number",
        "trailing characters" if !path.is_empty() => {
            "the list is too long, as when a point has three numbers"
        }
        _ if error.is_eof() => "the file ends too early",
        _ => cause,
    };
    let position = format!("line {line}, column {column}");
    let place = if path.is_empty() {
        position
    } else {
        format!("{path} ({position})")
    };
    Error::invalid(
        place,
        cause
            .replace("f64", "a number")
            .replace("u32", "usize")
            .replace("usize", "a whole number from 0"),
    )
}

/// Refuses a file from a later release.
pub(crate) fn ensure_version(version: Option<u32>) -> Result<()> {
    match version {
        None | Some(VERSION) => Ok(()),
        Some(other) => Err(Error::invalid(
            "version",
            format!("this release reads version {VERSION}, not {other}"),
        )),
    }
}

/// Opens the object of a file with its version.
pub(crate) fn write_opening(out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")
}

/// Adds a key and its value on one line.
pub(crate) fn write_field(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": ")?;
    out.write_all(&serde_json::to_vec(&value)?)
}

/// Adds a key and its list, one item to a line.
pub(crate) fn write_lines(
    out: &mut dyn Write,
    key: &str,
    items: impl IntoIterator<Item: Serialize>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    // One dynamic call for each line, rather than for each token.
    let mut line = Vec::new();
    for item in items {
        let separator: &[u8] = if line.is_empty() {
            b"\n    "
        } else {
            b",\n    "
        };
        line.clear();
        line.extend_from_slice(separator);
        serde_json::to_writer(&mut line, &item)?;
        out.write_all(&line)?;
    }
    out.write_all(if line.is_empty() { b"]" } else { b"\n  ]" })
}

/// Closes the object of a file.
pub(crate) fn write_closing(out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"\n}\n")
}
