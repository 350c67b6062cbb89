//! The area that a `HATCH` fills, whatever its pattern.

use std::f64::consts::TAU;

use super::curves;
use super::polyline::{Vertex, centre_line};
use super::records::Numbers;
use crate::error::Result;
use crate::formats::map::drawing::linework::{FillRule, Mark, Paint, filled};
use crate::formats::map::drawing::{Outline, Shape};
use crate::geometry::{Bounds, Point};

/// The flags of a boundary path.
const POLYLINE: i64 = 2;
const TEXT_BOX: i64 = 8;
const NOT_CLOSED: i64 = 32;
/// The hatch style that fills its islands too.
const IGNORE_ISLANDS: f64 = 2.0;

/// Its areas; `None` if its boundary is missing or of an unknown kind.
pub(super) fn marks(numbers: &Numbers) -> Result<Option<Vec<Mark>>> {
    // The pattern and the seed points follow the boundary, and use some of the same codes.
    let boundary = numbers
        .0
        .iter()
        .take_while(|(code, _)| ![75, 76, 78, 98].contains(code));
    let mut rings = Vec::new();
    let mut loose_edges = Vec::new();
    for path in Numbers(boundary.copied().collect()).split(92) {
        if path.has_flag(92, TEXT_BOX) {
            continue;
        }
        if path.has_flag(92, POLYLINE) {
            let vertices: Vec<Vertex> = path
                .split(10)
                .map(|one| Vertex::new(&one, [0.0; 2]))
                .collect();
            rings.push(centre_line(&vertices, true));
        } else {
            let Some(edges) = path.split(72).map(|one| edge(&one)).collect() else {
                return Ok(None);
            };
            // CAD programs fill nothing for a path that has come apart.
            if path.has_flag(92, NOT_CLOSED) {
                loose_edges.extend::<Vec<Outline>>(edges);
            } else {
                rings.extend(joined(edges));
            }
        }
    }
    rings.retain(|ring| ring.point_count() > 1);
    Shape::Area(rings.clone()).check(&mut 0)?;
    if rings.is_empty() && loose_edges.is_empty() && numbers.get(91) > 0.0 {
        return Ok(None);
    }
    let mut areas = filled(rings, FillRule::EvenOdd)?;
    for area in &mut areas {
        if let Shape::Area(rings) = area
            && numbers.get(75) == IGNORE_ISLANDS
        {
            rings.truncate(1);
        }
    }
    let fills = areas.into_iter().map(|area| Mark::new(area, Paint::Shade));
    let lines = loose_edges
        .into_iter()
        .map(|edge| Mark::new(Shape::Line(edge), Paint::Line));
    Ok(Some(fills.chain(lines).collect()))
}

fn edge(numbers: &Numbers) -> Option<Outline> {
    match numbers.get(72) as i64 {
        1 => Some(Outline::through([numbers.point(10), numbers.point(11)])),
        2 => Some(arc(numbers, Point::new(numbers.get(40), 0.0), 1.0)),
        3 => Some(arc(numbers, numbers.point(11), numbers.get(40))),
        4 => curves::b_spline(numbers, numbers.get(94), 42)
            .or_else(|| curves::fitted(numbers, false)),
        _ => None,
    }
}

/// An arc of a circle or an ellipse. The angles of a clockwise one are measured clockwise.
fn arc(numbers: &Numbers, major: Point, ratio: f64) -> Outline {
    let direction = if numbers.find(73) == Some(0.0) {
        -1.0
    } else {
        1.0
    };
    let angles = [50, 51].map(|code| numbers.get(code).to_radians());
    // The file gives the true angle of each end, not its parameter on the ellipse.
    let [first, last] = angles.map(|angle| angle.sin().atan2(ratio * angle.cos()));
    let is_whole = curves::sweep(angles[0], angles[1]) == TAU;
    let sweep = if is_whole {
        TAU
    } else {
        (last - first).rem_euclid(TAU)
    };
    Outline::ellipse(
        numbers.point(10),
        [major, major.perp() * (ratio * direction)],
        first,
        sweep,
    )
}

/// The rings of the edges of one path. Some writers turn edges round, or list several loops as one.
fn joined(edges: Vec<Outline>) -> Vec<Outline> {
    let reach = 1e-7
        * Bounds::of(edges.iter().flat_map(Outline::points))
            .size()
            .norm();
    let mut rings: Vec<Outline> = Vec::new();
    for mut edge in edges {
        let is_open = |ring: &&mut Outline| ring.end().distance(ring.beginning()) > reach;
        let Some(ring) = rings.last_mut().filter(is_open) else {
            rings.push(edge);
            continue;
        };
        if ring.end().distance(edge.end()) < ring.end().distance(edge.beginning()) {
            edge.reverse();
        }
        if ring.end().distance(edge.beginning()) > reach {
            ring.line_to(edge.beginning());
        }
        ring.append(&edge);
    }
    rings
}
