//! What our JSON files share: errors that name their place, a version, and one item to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::text::quoted;
use crate::error::{Error, Result};
use crate::limits;

/// The first version of every format, and the only one of most.
pub(crate) const VERSION: u32 = 1;
/// The latest version of scenes and of their plans.
pub(crate) const SCENE_VERSION: u32 = 2;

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
        let mut again = serde_json::Deserializer::from_str(text);
        let tracked = serde_path_to_error::deserialize::<_, T>(&mut again);
        let path = tracked.err().map(|tracked| tracked.path().to_string());
        located(&path.unwrap_or_default(), &error)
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
    let path = path.trim_matches(['.', '?']);
    let position = format!("line {}, column {}", error.line(), error.column());
    let place = if path.is_empty() {
        position
    } else {
        format!("{path} ({position})")
    };
    if error.is_eof() {
        return Error::invalid(place, "the file ends too early");
    }
    let message = error.to_string();
    let suffix = format!(" at line {} column {}", error.line(), error.column());
    let cause = reworded(message.trim_end_matches(&suffix), !path.is_empty());
    Error::invalid(place, cause)
}

/// serde's message in the terms of JSON, where it has those of Rust or of its own grammar.
fn reworded(message: &str, is_inside: bool) -> String {
    let mismatch = |prefix| message.strip_prefix(prefix)?.rsplit_once(", expected ");
    if let Some((found, expected)) = mismatch("invalid type: ").or(mismatch("invalid value: ")) {
        return format!("expected {}, but found {}", wanted(expected), value(found));
    }
    if let Some((length, expected)) = mismatch("invalid length ") {
        return format!("expected {}, but the list has {length}", wanted(expected));
    }
    match message {
        "expected value" | "expected ident" | "invalid number" => {
            "expected a value, such as a finite number"
        }
        "trailing characters" if is_inside => {
            "the list is too long, as when a point has three numbers"
        }
        "trailing characters" => "more text follows the end of the object",
        "trailing comma" => "JSON allows no comma after the last item",
        "key must be a string" => "expected a key in double quotes; JSON has no comments",
        "recursion limit exceeded" => "lists and objects are nested too deeply",
        "invalid escape" => "a backslash in text must be written twice",
        _ if message.starts_with("control character") => "the text lacks its closing quote",
        _ => message,
    }
    .to_owned()
}

/// What serde expected, given as a Rust type.
fn wanted(expected: &str) -> &str {
    match expected {
        "f32" | "f64" => "a number",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number from 0",
        "i32" | "i64" => "a whole number",
        "a boolean" => "true or false",
        "a string" => "text in quotes",
        "a sequence" => "a list",
        "an array of length 2" | "a tuple of size 2" => "a list of two values",
        _ if expected == "a map" || expected.starts_with("struct ") => "an object",
        _ => expected,
    }
}

/// What serde found, given as in "floating point `1.5`".
fn value(found: &str) -> String {
    if let Some(text) = found.strip_prefix("string ") {
        return format!("the text {}", quoted(text.trim_matches('"')));
    }
    match found {
        "map" => "an object",
        "sequence" => "a list",
        _ => found.split('`').nth(1).unwrap_or(found),
    }
    .to_owned()
}

/// Refuses a file from a later release.
pub(crate) fn ensure_version(version: Option<u32>) -> Result<()> {
    ensure_version_up_to(VERSION, version)
}

/// Refuses a file from a later release, in a format whose `latest` version is given.
pub(crate) fn ensure_version_up_to(latest: u32, version: Option<u32>) -> Result<()> {
    match version {
        Some(other) if !(VERSION..=latest).contains(&other) => {
            let known = match latest {
                VERSION => format!("version {VERSION}"),
                _ => format!("versions {VERSION} to {latest}"),
            };
            let cause = format!("this release reads {known}, not {other}");
            Err(Error::invalid("version", cause))
        }
        _ => Ok(()),
    }
}

/// Opens the object of a file in the first version of its format.
pub(crate) fn write_opening(out: &mut dyn Write) -> io::Result<()> {
    write_opening_of(out, VERSION)
}

/// Opens the object of a file with its `version`.
pub(crate) fn write_opening_of(out: &mut dyn Write, version: u32) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {version}")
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
