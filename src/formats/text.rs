//! From bytes to text, and from text to numbered lines and numbers.

use std::borrow::Cow;
use std::fmt::Display;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// UTF-8 or UTF-16, with or without a byte-order mark. Anything else is refused, since a code page cannot be told.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_damaged {
        let before = text
            .split(char::REPLACEMENT_CHARACTER)
            .next()
            .unwrap_or_default();
        let cause = format!(
            "this is not valid {}; save the file as UTF-8 text",
            encoding.name()
        );
        return Err(at_line(line_of(&text, before.len()), cause));
    }
    Ok(text)
}

/// [`decode`] for files of which only ASCII matters, so that any 8-bit code page will do.
pub(crate) fn decode_any(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes).unwrap_or_else(|_| WINDOWS_1252.decode(bytes).0)
}

/// The lines that are not blank, trimmed, with their numbers.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    (1..)
        .zip(text.split(ending).map(str::trim))
        .filter(|(_, line)| !line.is_empty())
}

/// The number of the line that holds the byte at `offset`.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

pub(crate) fn at_line(line: usize, cause: impl Display) -> Error {
    Error::invalid(format!("line {line}"), cause)
}

/// A user's text in a message: quoted, cut short, and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    format!(
        "{short:?}{}",
        if short.len() < text.len() { "…" } else { "" }
    )
}

/// The finite number that `word` spells.
pub(crate) fn number(word: &str) -> Result<f64, String> {
    let value = word.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("{} is not a finite number", quoted(word)))
}
