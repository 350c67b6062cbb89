//! Well-known text: any number of geometries, with PostGIS's `SRID=` prefix or without.

use std::str::FromStr;

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use super::drawing::{Drawing, Group, Shape};
use super::format::MapFormat;
use super::options::MapOptions;
use super::{Map, units};
use crate::error::Result;
use crate::formats::json;
use crate::formats::text::{self, at_line, line_of, quoted};
use crate::geometry::Point;
use crate::limits;

/// The words of WKT, less any `MULTI` before them and `Z` or `M` after. Those also stand alone.
const KEYWORDS: [&str; 7] = [
    "",
    "POINT",
    "LINESTRING",
    "LINEARRING",
    "POLYGON",
    "GEOMETRYCOLLECTION",
    "EMPTY",
];

pub(super) fn parse(text: &str, options: &MapOptions) -> Result<Map> {
    json::ensure_small(text)?;
    let mut content = Content::default();
    let mut rest = text;
    loop {
        // Exports put each geometry in quotes, or end it with a comma or a semicolon.
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
        if rest.is_empty() {
            break;
        }
        let offset = text.len() - rest.len();
        rest = content
            .read_item(rest)
            .map_err(|fault| at_line(line_of(text, offset + fault.offset), fault.cause))?;
    }
    // PostGIS gives the SRID 0 to coordinates in no known system.
    let srid = content.srid.filter(|&code| code != 0);
    let mut drawing = content.into_drawing()?;
    let declared = srid.map(|code| units::of_epsg(code, &mut drawing));
    let projection = units::project(&mut drawing, MapFormat::Wkt, declared, options)?;
    let mut map = drawing.into_map(MapFormat::Wkt, options)?;
    map.projection = projection;
    Ok(map)
}

/// What is wrong, so many bytes into a geometry.
struct Fault {
    offset: usize,
    cause: String,
}

impl Fault {
    fn at(offset: usize, cause: impl ToString) -> Self {
        let cause = cause.to_string();
        Self { offset, cause }
    }
}

/// What the file has held so far.
#[derive(Default)]
struct Content {
    shapes: Vec<Shape>,
    /// Each point and multipoint.
    point_sets: Vec<Vec<Point>>,
    srid: Option<u32>,
    /// The vertices of the shapes, for the limit.
    vertices: usize,
}

impl Content {
    /// Reads the `SRID=` prefix or the geometry that `text` begins with, and returns what follows.
    fn read_item<'a>(&mut self, text: &'a str) -> Result<&'a str, Fault> {
        if let Some(after) = text::strip_keyword(text, "SRID=") {
            return self.read_srid(after);
        }
        let (geometry, after) = text.split_at(extent(text)?);
        let parsed = Wkt::from_str(geometry)
            .ok()
            .or_else(|| Wkt::from_str(&flattened(geometry)?).ok())
            .ok_or_else(|| {
                let cause = "the geometry is not valid WKT: look for a missing comma or \
                             parenthesis, as in POLYGON ((0 0, 4 0, 4 3, 0 0))";
                Fault::at(0, cause)
            })?;
        let known = self.shapes.len();
        self.add(&parsed).map_err(|cause| Fault::at(0, cause))?;
        for shape in &self.shapes[known..] {
            shape
                .check(&mut self.vertices)
                .map_err(|cause| Fault::at(0, cause))?;
        }
        Ok(after)
    }

    fn read_srid<'a>(&mut self, text: &'a str) -> Result<&'a str, Fault> {
        let (code, after) = text
            .split_once(';')
            .and_then(|(code, after)| Some((code.trim().parse().ok()?, after)))
            .ok_or_else(|| Fault::at(0, "expected a number and `;` after SRID="))?;
        if self.srid.is_some_and(|earlier| earlier != code) {
            return Err(Fault::at(0, "the geometries have different SRIDs"));
        }
        self.srid = Some(code);
        Ok(after)
    }

    fn add(&mut self, geometry: &Wkt<f64>) -> Result<(), String> {
        match geometry {
            Wkt::Point(one) => {
                let set = one.coord().map(|coord| vec![point(coord)]);
                self.point_sets.extend(set);
            }
            Wkt::MultiPoint(many) => {
                let coords = many.points().iter().filter_map(|one| one.coord());
                self.point_sets.push(coords.map(point).collect());
            }
            Wkt::LineString(one) => self.shapes.extend(wall(one)?),
            Wkt::MultiLineString(many) => {
                for one in many.line_strings() {
                    self.shapes.extend(wall(one)?);
                }
            }
            Wkt::Polygon(one) => self.shapes.extend(area(one)?),
            Wkt::MultiPolygon(many) => {
                for one in many.polygons() {
                    self.shapes.extend(area(one)?);
                }
            }
            Wkt::GeometryCollection(members) => {
                for member in members.geometries() {
                    self.add(member)?;
                }
            }
        }
        Ok(())
    }

    fn into_drawing(mut self) -> Result<Drawing> {
        let mut drawing = Drawing::default();
        drawing.groups.push(Group {
            shapes: self.shapes,
            ..Group::default()
        });
        let has_robots = self.point_sets.len() == 2;
        if has_robots {
            let note = "the two sets of points are read as starts, then goals";
            drawing.warnings.push(note.into());
        }
        for (index, points) in self.point_sets.into_iter().enumerate() {
            let role = if has_robots {
                ["start", "goal"][index]
            } else {
                "point"
            };
            let shapes: Vec<Shape> = points.into_iter().map(Shape::Point).collect();
            for shape in &shapes {
                shape.check(&mut self.vertices)?;
            }
            drawing.groups.push(Group {
                tags: vec![("role".into(), role.into())],
                names: 1,
                shapes,
                ..Group::default()
            });
        }
        Ok(drawing)
    }
}

fn point(coord: &Coord<f64>) -> Point {
    Point::new(coord.x, coord.y)
}

fn points(line: &LineString<f64>) -> Vec<Point> {
    line.coords().iter().map(point).collect()
}

fn area(polygon: &Polygon<f64>) -> Result<Option<Shape>, String> {
    Shape::polygon(polygon.rings().iter().map(points).collect())
}

fn wall(line: &LineString<f64>) -> Result<Option<Shape>, String> {
    if line.coords().len() == 1 {
        return Err("a line string needs 2 points or more, but has 1".into());
    }
    Ok(Shape::polyline(points(line)))
}

/// The length of the first geometry in `text`, whose words and nesting are checked on the way.
///
/// The parser ignores what follows a geometry, names no place for a fault, and recurses without
/// a limit.
fn extent(text: &str) -> Result<usize, Fault> {
    let is_delimiter = |c: char| c.is_whitespace() || "(),;\"".contains(c);
    let mut depth = 0;
    let mut end = 0;
    for piece in text.split_inclusive(is_delimiter) {
        let begin = end;
        end += piece.len();
        let word = piece.trim_end_matches(is_delimiter);
        check_word(word).map_err(|cause| Fault::at(begin, cause))?;
        if depth == 0 && word.eq_ignore_ascii_case("EMPTY") {
            return Ok(begin + word.len());
        }
        match piece.chars().last() {
            Some('(') if depth == limits::NESTING => {
                let cause = format!("the nesting is over the limit of {depth} levels");
                return Err(Fault::at(begin, cause));
            }
            Some('(') => depth += 1,
            Some(')') if depth <= 1 => return Ok(end),
            Some(')') => depth -= 1,
            _ => {}
        }
    }
    let cause = "the file ends too early: a parenthesis is missing";
    Err(Fault::at(text.trim_end().len(), cause))
}

/// Refuses a word that is neither a finite number nor a keyword.
fn check_word(word: &str) -> Result<(), String> {
    let Err(not_a_number) = text::number(word) else {
        return Ok(());
    };
    let upper = word.to_ascii_uppercase();
    let stem = upper.trim_start_matches("MULTI");
    if KEYWORDS.contains(&stem.trim_end_matches(['Z', 'M'])) {
        return Ok(());
    }
    // `nan` and `inf` are meant as numbers, and longer words as kinds of geometry.
    if word.len() > 3 && word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Err(format!(
            "{} is not a point, line string, polygon or collection of those",
            quoted(word)
        ));
    }
    Err(not_a_number)
}

/// The geometry in x and y alone, if all its positions have three numbers, or all four.
///
/// PostGIS and GEOS write those without the `Z` or `ZM` that the parser needs.
fn flattened(geometry: &str) -> Option<String> {
    let is_number = |word: &&str| text::number(word).is_ok();
    let mut flat = String::new();
    let mut dimensions = None;
    for piece in geometry.split_inclusive(['(', ')', ',']) {
        let position = piece.trim_end_matches(['(', ')', ',']);
        let words: Vec<&str> = position.split_whitespace().take(5).collect();
        if words.len() < 2 || !is_number(&words[0]) {
            flat += piece;
            continue;
        }
        // Where a comma is lost, one position is longer than the others.
        let is_uniform = *dimensions.get_or_insert(words.len()) == words.len();
        if !is_uniform || words.len() > 4 || !words.iter().all(is_number) {
            return None;
        }
        flat.extend([words[0], " ", words[1], &piece[position.len()..]]);
    }
    Some(flat)
}
