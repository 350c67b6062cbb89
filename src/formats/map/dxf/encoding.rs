//! The text of a DXF: UTF-8 since AutoCAD 2007, and before that a code page with escapes.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1252};

use crate::formats::text;

/// The `$ACADVER` of AutoCAD 2007.
const FIRST_UNICODE_VERSION: &str = "AC1021";

pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // Many programs write UTF-8 whatever the header says, and a code page is hardly ever valid
    // UTF-8.
    text::decode(bytes).unwrap_or_else(|_| {
        let ascii = String::from_utf8_lossy(bytes);
        let variable = |name: &str| {
            let (_, after) = ascii.split_once(name)?;
            after.split_whitespace().nth(1)
        };
        let is_unicode =
            variable("$ACADVER").is_some_and(|version| version >= FIRST_UNICODE_VERSION);
        let has_utf8 = ascii
            .chars()
            .any(|letter| !letter.is_ascii() && letter != '\u{fffd}');
        let declared = variable("$DWGCODEPAGE")
            .and_then(code_page)
            .unwrap_or(WINDOWS_1252);
        let encoding = if is_unicode && has_utf8 {
            UTF_8
        } else {
            declared
        };
        encoding.decode(bytes).0
    })
}

/// The encoding of a name such as `ANSI_1251`, `DOS866` or `ISO8859-2`.
fn code_page(name: &str) -> Option<&'static Encoding> {
    let name = name.to_ascii_lowercase();
    match name.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => Some(SHIFT_JIS),
        "936" => Some(GBK),
        "949" => Some(EUC_KR),
        "950" => Some(BIG5),
        number => Encoding::for_label(format!("windows-{number}").as_bytes())
            .or_else(|| Encoding::for_label(number.as_bytes()))
            .filter(|encoding| encoding.is_ascii_compatible()),
    }
}

/// A name with its `\U+00E4` and `\M+5C7BD` escapes written out.
pub(super) fn unescaped(name: &str) -> String {
    let mut plain = String::new();
    let mut rest = name;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        let (letters, length) = escape(after).unwrap_or(("\\".into(), 0));
        plain.push_str(&letters);
        rest = &after[length..];
    }
    plain + rest
}

/// What the escape at the start of `text` stands for, and its length.
fn escape(text: &str) -> Option<(String, usize)> {
    let digits = |first: usize| u16::from_str_radix(text.get(first..first + 4)?, 16).ok();
    let encoding = match text.as_bytes() {
        [b'U' | b'u', b'+', ..] => return Some((char::from_u32(digits(2)?.into())?.into(), 6)),
        [b'M' | b'm', b'+', b'1', ..] => SHIFT_JIS,
        [b'M' | b'm', b'+', b'2', ..] => BIG5,
        [b'M' | b'm', b'+', b'3', ..] => EUC_KR,
        [b'M' | b'm', b'+', b'5', ..] => GBK,
        _ => return None,
    };
    let bytes = digits(3)?.to_be_bytes();
    Some((
        encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        7,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_written_out_and_other_backslashes_stay() {
        assert_eq!(
            unescaped(r"W\U+00E4nde\M+5C7BD \U+00 a\é"),
            r"Wände墙 \U+00 a\é"
        );
    }
}
