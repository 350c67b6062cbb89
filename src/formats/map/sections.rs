//! Text maps with a `[BORDER]`, any number of `[OBSTACLE]` rings, and a `[SCALE]` that multiplies what follows it.

use super::{Map, MapFormat};
use crate::formats::text::{self, at_line, quoted};
use crate::{Error, Obstacle, Point, Polygon, Result, Workspace, limits};

struct Section {
    line: usize,
    is_border: bool,
    points: Vec<Point>,
}

pub(super) fn parse(text: &str) -> Result<Map> {
    let (mut sections, mut scale, mut count) = (Vec::<Section>::new(), 1.0, 0);
    let mut lines = text::lines(text).filter(|(_, content)| !content.starts_with('#'));
    while let Some((line, content)) = lines.next() {
        count += 1;
        limits::check("", count, 2 * limits::VERTICES, "lines")?;
        let is = |heading: &str| content.eq_ignore_ascii_case(heading);
        if content
            .get(..7)
            .is_some_and(|word| word.eq_ignore_ascii_case("[SCALE]"))
        {
            let beside = Some((line, content[7..].trim())).filter(|(_, word)| !word.is_empty());
            let (line, word) = beside.or_else(|| lines.next()).unwrap_or((line, ""));
            let value = text::number(word).ok().filter(|&value| value > 0.0);
            scale = value.ok_or_else(|| {
                at_line(
                    line,
                    format!("the scale must be a positive number, not {}", quoted(word)),
                )
            })?;
        } else if is("[BORDER]") && sections.iter().any(|section| section.is_border) {
            return Err(at_line(line, "there is a [BORDER] already"));
        } else if is("[BORDER]") || is("[OBSTACLE]") {
            sections.push(Section {
                line,
                is_border: is("[BORDER]"),
                points: Vec::new(),
            });
        } else {
            let words: Vec<&str> = content.split_whitespace().take(3).collect();
            let (&[x, y], Some(section)) = (&words[..], sections.last_mut()) else {
                return Err(at_line(
                    line,
                    format!(
                        "expected [SCALE], [BORDER], [OBSTACLE] or a ring's `x y`, not {}",
                        quoted(content)
                    ),
                ));
            };
            let number = |word| text::number(word).map_err(|cause| at_line(line, cause));
            section
                .points
                .push(Point::new(number(x)?, number(y)?) * scale);
        }
    }
    if let Some(short) = sections.iter().find(|section| section.points.len() < 3) {
        return Err(at_line(
            short.line,
            format!(
                "a ring needs 3 points or more, but has {}",
                short.points.len()
            ),
        ));
    }
    if sections.is_empty() {
        return Err(Error::invalid("", "there is no [BORDER] and no [OBSTACLE]"));
    }
    let border = sections
        .iter()
        .position(|section| section.is_border)
        .map(|index| Polygon::new(sections.remove(index).points));
    let obstacles = sections
        .into_iter()
        .map(|section| Obstacle::from(Polygon::new(section.points)));
    Ok(Map::bare(
        MapFormat::Sections,
        Workspace::new(border, obstacles)?,
    ))
}
