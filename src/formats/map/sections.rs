//! Text maps with a `[BORDER]`, any number of `[OBSTACLE]` rings, and a `[SCALE]` that multiplies
//! what follows it.

use super::Map;
use super::format::MapFormat;
use crate::error::{Error, Result};
use crate::formats::text::{self, at_line, quoted};
use crate::geometry::Point;
use crate::limits;
use crate::scene::{Obstacle, Polygon, Workspace};

struct Section {
    /// The line of its heading.
    line: usize,
    is_border: bool,
    points: Vec<Point>,
}

pub(super) fn parse(text: &str) -> Result<Map> {
    let mut border = None;
    let mut obstacles = Vec::new();
    for section in sections(text)? {
        let count = section.points.len();
        if count < 3 {
            let cause = format!("a ring needs 3 points or more, but has {count}");
            return Err(at_line(section.line, cause));
        }
        let ring = Polygon::new(section.points);
        if !section.is_border {
            obstacles.push(Obstacle::from(ring));
        } else if border.replace(ring).is_some() {
            return Err(at_line(section.line, "there is a [BORDER] already"));
        }
    }
    if border.is_none() && obstacles.is_empty() {
        return Err(Error::invalid("", "there is no [BORDER] and no [OBSTACLE]"));
    }
    let workspace = Workspace::new(border, obstacles)?;
    Ok(Map::bare(MapFormat::Sections, workspace))
}

fn sections(text: &str) -> Result<Vec<Section>> {
    let content_lines = || text::lines(text).filter(|(_, content)| !content.starts_with('#'));
    limits::check("", content_lines().count(), 2 * limits::VERTICES, "lines")?;
    let mut sections: Vec<Section> = Vec::new();
    let mut scale = 1.0;
    let mut lines = content_lines();
    while let Some((line, content)) = lines.next() {
        let is_border = content.eq_ignore_ascii_case("[BORDER]");
        if let Some(beside) = text::strip_keyword(content, "[SCALE]") {
            // The number stands beside its heading, or on the next line.
            let (line, word) = match beside.trim() {
                "" => lines.next().unwrap_or((line, "")),
                word => (line, word),
            };
            scale = parse_scale(word).map_err(|cause| at_line(line, cause))?;
        } else if is_border || content.eq_ignore_ascii_case("[OBSTACLE]") {
            sections.push(Section {
                line,
                is_border,
                points: Vec::new(),
            });
        } else {
            let words: Vec<&str> = content.split_whitespace().take(3).collect();
            let (&[x, y], Some(section)) = (&words[..], sections.last_mut()) else {
                let expected = "[SCALE], [BORDER], [OBSTACLE] or a ring's `x y`";
                let cause = format!("expected {expected}, not {}", quoted(content));
                return Err(at_line(line, cause));
            };
            let number = |word| text::number(word).map_err(|cause| at_line(line, cause));
            let point = Point::new(number(x)?, number(y)?);
            section.points.push(point * scale);
        }
    }
    Ok(sections)
}

fn parse_scale(word: &str) -> Result<f64, String> {
    let scale = text::number(word).ok().filter(|&scale| scale > 0.0);
    scale.ok_or_else(|| format!("the scale must be a positive number, not {}", quoted(word)))
}
