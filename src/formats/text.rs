//! From bytes to text, from text to lines, words and numbers, and from those to messages.

use std::borrow::Cow;
use std::fmt::Display;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// A list in a message ends after this many items.
const MOST_LISTED: usize = 8;
/// A user's text in a message ends after this many characters.
const MOST_QUOTED: usize = 40;

/// UTF-8 or UTF-16, with or without a byte-order mark. Anything else is refused, since a code page
/// cannot be told.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    // Without a mark, UTF-16 shows by the zero bytes of the ASCII that all our formats begin with.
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

/// What follows `keyword`, if `text` begins with it in any case.
pub(crate) fn strip_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (opening, rest) = text.split_at_checked(keyword.len())?;
    opening.eq_ignore_ascii_case(keyword).then_some(rest)
}

/// The number of the line that holds the byte at `offset`.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// Bad input on a line, counted from 1.
pub(crate) fn at_line(line: usize, cause: impl Display) -> Error {
    Error::invalid(format!("line {line}"), cause)
}

/// A user's text in a message: quoted, cut short, and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(MOST_QUOTED).collect();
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

/// A length as people type it into a property: `1.2`, `1,2`, `120 cm` or `3'6"`. With a unit it
/// is in metres, as OpenStreetMap has it.
pub(crate) fn length(value: &str) -> Result<f64, String> {
    const INCH: f64 = 0.0254;
    const FOOT: f64 = 12.0 * INCH;
    const UNITS: [(&str, f64); 6] = [
        ("mm", 1e-3),
        ("cm", 1e-2),
        ("m", 1.0),
        ("ft", FOOT),
        ("in", INCH),
        ("\"", INCH),
    ];
    let decimal = |digits: &str| match digits.trim().split_once(',') {
        // The comma of `1,200` may as well group thousands.
        Some((whole, decimals)) if decimals.len() == 3 && whole != "0" => None,
        _ => number(&digits.trim().replace(',', ".")).ok(),
    };
    let with_unit = |words: &str| {
        UNITS
            .iter()
            .find_map(|&(unit, metres)| Some(decimal(words.strip_suffix(unit)?)? * metres))
            .or_else(|| decimal(words))
    };
    let words = value.trim().to_lowercase();
    let length = match words.split_once('\'') {
        Some((feet, "")) => decimal(feet).map(|feet| feet * FOOT),
        Some((feet, inches)) => decimal(feet)
            .zip(inches.strip_suffix('"').and_then(decimal))
            .map(|(feet, inches)| feet * FOOT + inches * INCH),
        None => with_unit(&words),
    };
    length.ok_or_else(|| format!("{} is not a length, such as 1.2", quoted(value)))
}

/// The words of a heading or a key in lower case: `startPosX [m]` has start, pos, x and m.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let mut words = Vec::new();
    for run in heading.split(|c: char| !c.is_alphabetic()) {
        let letters: Vec<char> = run.chars().collect();
        for (index, letter) in letters.iter().enumerate() {
            // A capital begins a word after a small letter, as in `posX`, or before one, as in
            // `XPos`.
            let begins_word = index == 0
                || (letter.is_uppercase()
                    && (letters[index - 1].is_lowercase()
                        || letters
                            .get(index + 1)
                            .is_some_and(|next| next.is_lowercase())));
            if begins_word {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut() {
                word.extend(letter.to_lowercase());
            }
        }
    }
    words
}

/// `value` to so many significant digits, for a message.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `a, b and c`, or the first few of a long list and how many more there are.
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] if items.len() <= MOST_LISTED => {
            format!("{} and {last}", most.join(", "))
        }
        _ => {
            let more = items.len() - MOST_LISTED;
            format!("{} and {more} more", items[..MOST_LISTED].join(", "))
        }
    }
}

/// Of warnings that differ only in their numbers, the first, with a count of the others.
pub(crate) fn summed_up(warnings: Vec<String>) -> Vec<String> {
    let mut kinds: Vec<(String, usize)> = Vec::new();
    let mut index_of = rustc_hash::FxHashMap::default();
    for warning in warnings {
        let pattern = warning.replace(|c: char| c.is_ascii_digit() || ".-".contains(c), "");
        let index = *index_of.entry(pattern).or_insert(kinds.len());
        match kinds.get_mut(index) {
            Some((_, others)) => *others += 1,
            None => kinds.push((warning, 0)),
        }
    }
    let line = |(first, others)| match others {
        0 => first,
        _ => format!("{first} (and {others} more like it)"),
    };
    kinds.into_iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_read_as_people_type_them() {
        for (value, metres) in [
            ("1.2", 1.2),
            (" 1,2 M", 1.2),
            ("120cm", 1.2),
            ("1200 mm", 1.2),
            ("3'", 0.9144),
            ("3'6\"", 1.0668),
            ("36 in", 0.9144),
        ] {
            assert!((length(value).unwrap() - metres).abs() < 1e-12, "{value}");
        }
        for value in ["", "wide", "1,200", "1'200", "1;2", "inf"] {
            assert!(length(value).is_err(), "{value}");
        }
    }

    #[test]
    fn words_end_at_capitals_and_at_anything_but_letters() {
        assert_eq!(words("startPosX [m]"), ["start", "pos", "x", "m"]);
        assert_eq!(words("XPos_2"), ["x", "pos"]);
        assert_eq!(words("robotID"), ["robot", "id"]);
    }

    #[test]
    fn warnings_that_differ_in_numbers_are_one() {
        let warnings = ["flat at (1, 2)", "open", "flat at (-3.5, 40)"].map(String::from);
        let expected = ["flat at (1, 2) (and 1 more like it)", "open"];
        assert_eq!(summed_up(warnings.into()), expected);
    }
}
