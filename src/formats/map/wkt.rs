//! Well-known text: any number of geometries, with PostGIS's `SRID=` prefix or without.

use std::str::FromStr;

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use super::drawing::{Drawing, Group, Shape};
use super::{Map, MapFormat, MapOptions, units};
use crate::formats::json;
use crate::formats::text::{self, at_line, line_of};
use crate::{Point, Result, limits};

pub(super) fn parse(text: &str, options: &MapOptions) -> Result<Map> {
    json::ensure_small(text)?;
    let (mut shapes, mut point_sets, mut srid, mut count) = (Vec::new(), Vec::new(), None, 0);
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
        let offset = text.len() - rest.len();
        let at = |further: usize, cause: String| at_line(line_of(text, offset + further), cause);
        if rest.is_empty() {
            break;
        }
        if rest
            .get(..5)
            .is_some_and(|word| word.eq_ignore_ascii_case("SRID="))
        {
            let code = rest[5..]
                .split_once(';')
                .and_then(|(code, after)| Some((code.trim().parse::<u32>().ok()?, after)));
            let (code, after) =
                code.ok_or_else(|| at(0, "expected a number and `;` after SRID=".into()))?;
            if srid.replace(code).is_some_and(|earlier| earlier != code) {
                return Err(at(0, "the geometries have different SRIDs".into()));
            }
            rest = after;
            continue;
        }
        let (geometry, after) =
            rest.split_at(extent(rest).map_err(|(further, cause)| at(further, cause))?);
        let parsed = Wkt::from_str(geometry)
            .or_else(|cause| {
                flattened(geometry)
                    .and_then(|flat| Wkt::from_str(&flat).ok())
                    .ok_or(cause)
            })
            .map_err(|cause| at(0, format!("the geometry is not valid WKT: {cause}")))?;
        let known = shapes.len();
        collect(&parsed, &mut shapes, &mut point_sets).map_err(|cause| at(0, cause))?;
        shapes[known..]
            .iter()
            .try_for_each(|shape| shape.check(&mut count))
            .map_err(|cause| at(0, cause.to_string()))?;
        rest = after;
    }
    let mut drawing = Drawing::default();
    let names = if point_sets.len() == 2 {
        ["start", "goal"]
    } else {
        ["point"; 2]
    };
    drawing.warnings.extend(
        (point_sets.len() == 2)
            .then(|| "the two sets of points are read as starts, then goals".into()),
    );
    drawing.groups.push(Group {
        shapes,
        ..Group::default()
    });
    for (points, name) in point_sets.into_iter().zip(names.into_iter().cycle()) {
        let shapes: Vec<Shape> = points.into_iter().map(Shape::Point).collect();
        shapes
            .iter()
            .try_for_each(|shape| shape.check(&mut count))?;
        drawing.groups.push(Group {
            tags: vec![("role".into(), name.into())],
            names: 1,
            shapes,
            ..Group::default()
        });
    }
    let declared = srid
        .filter(|&code| code != 0)
        .map(|code| units::of_epsg(code, &mut drawing));
    units::into_map(drawing, MapFormat::Wkt, declared, options)
}

/// The length of the first geometry, or the offset of a fault.
///
/// The parser ignores what follows a geometry, names no place for a fault, and recurses without a limit.
fn extent(text: &str) -> Result<usize, (usize, String)> {
    let (mut depth, mut end) = (0, 0);
    for piece in text.split_inclusive(|c: char| c.is_whitespace() || "(),;\"".contains(c)) {
        let (begin, word) = (
            end,
            piece.trim_end_matches(|c: char| c.is_whitespace() || "(),;\"".contains(c)),
        );
        end += piece.len();
        let upper = || word.to_ascii_uppercase();
        let is_keyword = || {
            let kind = upper();
            let kind = kind
                .trim_start_matches("MULTI")
                .trim_end_matches(['Z', 'M']);
            [
                "",
                "POINT",
                "LINESTRING",
                "LINEARRING",
                "POLYGON",
                "GEOMETRYCOLLECTION",
                "EMPTY",
            ]
            .contains(&kind)
        };
        if let Err(cause) = text::number(word)
            .map(drop)
            .or_else(|cause| if is_keyword() { Ok(()) } else { Err(cause) })
        {
            let is_name = word.len() > 3 && word.bytes().all(|byte| byte.is_ascii_alphabetic());
            let unknown = format!(
                "{} is not a point, line string, polygon or collection of those",
                text::quoted(word)
            );
            return Err((begin, if is_name { unknown } else { cause }));
        }
        match piece.chars().last() {
            _ if depth == 0 && upper() == "EMPTY" => return Ok(begin + word.len()),
            Some('(') if depth == limits::NESTING => {
                return Err((
                    begin,
                    format!("the nesting is over the limit of {depth} levels"),
                ));
            }
            Some('(') => depth += 1,
            Some(')') if depth <= 1 => return Ok(end),
            Some(')') => depth -= 1,
            _ => {}
        }
    }
    Err((
        text.trim_end().len(),
        "the file ends too early: a parenthesis is missing".into(),
    ))
}

/// The geometry in x and y alone, if all its positions have three numbers, or all four.
///
/// PostGIS and GEOS write those without the `Z` or `ZM` that the parser needs.
fn flattened(geometry: &str) -> Option<String> {
    let (mut flat, mut width) = (String::new(), None);
    for piece in geometry.split_inclusive(['(', ')', ',']) {
        let position = piece.trim_end_matches(['(', ')', ',']);
        match position.split_whitespace().take(5).collect::<Vec<_>>()[..] {
            [x, y, ref further @ ..] if text::number(x).is_ok() => {
                let is_numeric = further.iter().all(|word| text::number(word).is_ok());
                if !is_numeric
                    || further.len() > 2
                    || *width.get_or_insert(further.len()) != further.len()
                {
                    return None;
                }
                flat.extend([x, " ", y, &piece[position.len()..]]);
            }
            _ => flat += piece,
        }
    }
    Some(flat)
}

fn collect(
    geometry: &Wkt<f64>,
    shapes: &mut Vec<Shape>,
    point_sets: &mut Vec<Vec<Point>>,
) -> Result<(), String> {
    let point = |coord: &Coord<f64>| Point::new(coord.x, coord.y);
    let line = |line: &LineString<f64>| line.coords().iter().map(point).collect::<Vec<_>>();
    let area = |polygon: &Polygon<f64>| Shape::polygon(polygon.rings().iter().map(line).collect());
    let wall = |one: &LineString<f64>| match one.coords() {
        [_] => Err("a line string needs 2 points or more, but has 1".to_owned()),
        _ => Ok(Shape::polyline(line(one))),
    };
    match geometry {
        Wkt::Point(one) => point_sets.extend(one.coord().map(|coord| vec![point(coord)])),
        Wkt::MultiPoint(many) => point_sets.push(
            many.points()
                .iter()
                .filter_map(|one| one.coord())
                .map(point)
                .collect(),
        ),
        Wkt::LineString(one) => shapes.extend(wall(one)?),
        Wkt::MultiLineString(many) => {
            for one in many.line_strings() {
                shapes.extend(wall(one)?);
            }
        }
        Wkt::Polygon(one) => shapes.extend(area(one)?),
        Wkt::MultiPolygon(many) => {
            for one in many.polygons() {
                shapes.extend(area(one)?);
            }
        }
        Wkt::GeometryCollection(members) => {
            for member in members.geometries() {
                collect(member, shapes, point_sets)?;
            }
        }
    }
    Ok(())
}
