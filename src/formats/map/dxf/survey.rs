//! A first pass over a text DXF, for what the `dxf` crate cannot tell or need not see.
//!
//! Without a word, that crate drops entities that it does not know, and all that follow one that it cannot read.
//! It also fails on faults in sections that hold no geometry.

use std::collections::BTreeMap;

use crate::formats::text::{self, at_line, quoted};
use crate::{Result, limits};

/// The entities that give shapes.
const SHAPES: [&str; 11] = [
    "LINE",
    "LWPOLYLINE",
    "POLYLINE",
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "SOLID",
    "TRACE",
    "POINT",
    "INSERT",
];
/// The parts of polylines and blocks.
const PARTS: [&str; 4] = ["VERTEX", "SEQEND", "BLOCK", "ENDBLK"];
/// The newest version, for which the crate reads text as UTF-8.
const UNICODE_HEADER: &str = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1032\n0\nENDSEC\n";
/// Stands for a pair that is left out, so that line numbers stay true.
const COMMENT: &str = "999\n\n";

#[derive(Default)]
pub(super) struct Survey {
    /// The blocks and entities alone.
    pub text: String,
    /// The number of entities in it, not counting the parts of others.
    pub entities: usize,
    /// The value of `$INSUNITS`.
    pub units: i16,
    /// The count of each kind of entity that was left out.
    pub skipped: BTreeMap<String, usize>,
}

/// The line in the file for a line of [`Survey::text`].
pub(super) fn line_in_file(line: usize) -> usize {
    line.saturating_sub(UNICODE_HEADER.lines().count())
}

pub(super) fn survey(text: &str) -> Result<Survey> {
    let mut survey = Survey {
        text: UNICODE_HEADER.into(),
        ..Survey::default()
    };
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = (1..)
        .zip(text.split(ending).map(str::trim))
        .skip_while(|(_, line)| line.is_empty());
    let (mut section, mut previous, mut is_kept, mut entities, mut last_line) =
        ("", "", false, 0, 1);
    // The line of a solid whose fourth corner is still to come. The crate would put a missing one at the origin.
    let mut open_solid = None;
    while let (Some((line, code)), Some((_, value))) = (lines.next(), lines.next()) {
        let code: i16 = code
            .parse()
            .map_err(|_| at_line(line, format!("expected a group code, not {}", quoted(code))))?;
        match (code, open_solid) {
            (0, Some(line)) => {
                return Err(at_line(
                    line,
                    "this solid has no fourth corner; a triangle repeats its third",
                ));
            }
            (0, None) if value == "SOLID" || value == "TRACE" => open_solid = Some(line),
            (13, _) => open_solid = None,
            _ => {}
        }
        let has_geometry = |section| section == "BLOCKS" || section == "ENTITIES";
        match (code, value) {
            (0, "EOF") if section.is_empty() => break,
            (0, "SECTION") => is_kept = false,
            (2, _) if previous == "SECTION" && section.is_empty() => {
                section = value;
                if has_geometry(section) {
                    survey.text.truncate(survey.text.len() - COMMENT.len());
                    survey.text += "0\nSECTION\n";
                    is_kept = true;
                }
            }
            (0, "ENDSEC") => is_kept = has_geometry(std::mem::take(&mut section)),
            (0, kind) if has_geometry(section) => {
                is_kept = SHAPES.contains(&kind) || PARTS.contains(&kind);
                survey.entities += usize::from(SHAPES.contains(&kind));
                entities += 1;
                limits::check("", entities, limits::DRAWING_ITEMS, "entities")?;
                if !is_kept && !["VIEWPORT", "ATTRIB", "ATTDEF"].contains(&kind) {
                    *survey
                        .skipped
                        .entry(kind.escape_debug().take(30).collect())
                        .or_default() += 1;
                }
            }
            (0, _) => is_kept = false,
            (70, _) if previous == "$INSUNITS" => survey.units = value.parse().unwrap_or(0),
            _ => {}
        }
        // Codes from 100 on hold handles, colours and applications' data, apart from the extrusion direction.
        if is_kept && ((0..100).contains(&code) || (210..240).contains(&code)) && code != 5 {
            if code >= 10 {
                text::number(value).map_err(|cause| at_line(line + 1, cause))?;
            }
            survey.text.extend([&code.to_string(), "\n", value, "\n"]);
        } else {
            survey.text += COMMENT;
        }
        (previous, last_line) = (value, line + 1);
    }
    if !section.is_empty() {
        return Err(at_line(
            last_line,
            format!(
                "the file ends too early, in the section {}",
                quoted(section)
            ),
        ));
    }
    survey.text += "0\nEOF\n";
    Ok(survey)
}
