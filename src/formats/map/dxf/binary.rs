//! Binary DXF, turned into its text form so that both take one path through the reader.

use crate::error::{Error, Result};
use crate::limits;

const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// The text form, whose strings are still in the file's code page.
pub(super) fn to_text(bytes: &[u8]) -> Result<Vec<u8>> {
    let at =
        |rest: &[u8], cause| Error::invalid(format!("byte {}", bytes.len() - rest.len()), cause);
    let mut rest = bytes
        .strip_prefix(SENTINEL)
        .ok_or_else(|| at(bytes, "the opening of the binary DXF is damaged"))?;
    // The first group is (0, SECTION). Up to R12 a code takes one byte, and since then two.
    let is_wide = rest.get(1) == Some(&0);
    let mut text = Vec::new();
    loop {
        let (code, value) =
            group(&mut rest, is_wide).ok_or_else(|| at(rest, "the file ends too early"))?;
        text.extend([code.to_string().as_bytes(), b"\n", &value, b"\n"].concat());
        limits::check("", text.len(), limits::FILE_BYTES, "bytes of DXF, as text,")?;
        if code == 0 && value == b"EOF" {
            return Ok(text);
        }
    }
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    let (taken, after) = rest.split_first_chunk()?;
    *rest = after;
    Some(*taken)
}

/// The next code and its value, whose type follows from the code.
fn group(rest: &mut &[u8], is_wide: bool) -> Option<(u16, Vec<u8>)> {
    let code = match take(rest)? {
        [low] if is_wide => u16::from_le_bytes([low, take::<1>(rest)?[0]]),
        [255] => u16::from_le_bytes(take(rest)?),
        [code] => code.into(),
    };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            format!("{:e}", f64::from_le_bytes(take(rest)?))
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            i16::from_le_bytes(take(rest)?).to_string()
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).to_string(),
        160..=169 => i64::from_le_bytes(take(rest)?).to_string(),
        290..=299 => take::<1>(rest)?[0].to_string(),
        310..=319 | 1004 => {
            let [length] = take(rest)?;
            *rest = rest.get(length.into()..)?;
            String::new()
        }
        _ => {
            let (string, after) = rest.split_at(rest.iter().position(|&byte| byte == 0)?);
            *rest = &after[1..];
            let on_one_line = |&byte: &u8| if b"\r\n".contains(&byte) { b' ' } else { byte };
            return Some((code, string.iter().map(on_one_line).collect()));
        }
    };
    Some((code, value.into_bytes()))
}
