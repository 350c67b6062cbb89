//! Polylines with their bulges and widths, and multilines.

use super::records::{Numbers, Record};
use crate::error::Result;
use crate::formats::map::drawing::linework::{Mark, Paint, Stretch, Stroke, band};
use crate::formats::map::drawing::{Outline, Shape};
use crate::geometry::Point;
use crate::limits;

/// The flags of a polyline.
const CLOSED: i64 = 1;
const IN_3D: i64 = 8;
const MESH: i64 = 16 | 64;
/// The flag of a vertex that only guides a spline.
const FRAME_POINT: i64 = 16;

/// A corner, with the bulge and the widths of the edge that leaves it.
pub(super) struct Vertex {
    point: Point,
    bulge: f64,
    widths: [f64; 2],
}

impl Vertex {
    pub fn new(numbers: &Numbers, [first, last]: [f64; 2]) -> Self {
        let widths = [
            numbers.find(40).unwrap_or(first),
            numbers.find(41).unwrap_or(last),
        ];
        Self {
            point: numbers.point(10),
            bulge: numbers.get(42),
            widths: widths.map(f64::abs),
        }
    }
}

/// An `LWPOLYLINE`.
pub(super) fn lightweight(numbers: &Numbers) -> Vec<Mark> {
    let width = numbers.get(43).abs();
    let mut vertices: Vec<Vertex> = numbers
        .split(10)
        .map(|one| Vertex::new(&one, [width; 2]))
        .collect();
    // Some writers give a constant width, and a zero for each vertex as well.
    if vertices.iter().all(|vertex| vertex.widths == [0.0; 2]) {
        vertices
            .iter_mut()
            .for_each(|vertex| vertex.widths = [width; 2]);
    }
    marks(&vertices, numbers.has_flag(70, CLOSED))
}

pub(super) fn is_3d(numbers: &Numbers) -> bool {
    numbers.has_flag(70, IN_3D)
}

/// A `POLYLINE`, unless it is a mesh.
pub(super) fn heavy(numbers: &Numbers, records: &[Record]) -> Result<Option<Vec<Mark>>> {
    if numbers.has_flag(70, MESH) {
        return Ok(None);
    }
    let widths = [numbers.get(40), numbers.get(41)];
    let mut vertices = Vec::new();
    for record in records {
        let vertex = record.numbers()?;
        if !vertex.has_flag(70, FRAME_POINT) {
            vertices.push(Vertex::new(&vertex, widths));
        }
    }
    Ok(Some(marks(&vertices, numbers.has_flag(70, CLOSED))))
}

/// Each vertex that an edge leaves, with the end of that edge.
fn edges(vertices: &[Vertex], is_closed: bool) -> impl Iterator<Item = (&Vertex, Point)> {
    let ends = vertices
        .iter()
        .skip(1)
        .chain(vertices.first().filter(|_| is_closed));
    vertices.iter().zip(ends.map(|end| end.point))
}

pub(super) fn centre_line(vertices: &[Vertex], is_closed: bool) -> Outline {
    let mut outline = Outline::through(vertices.first().map(|vertex| vertex.point));
    for (vertex, end) in edges(vertices, is_closed) {
        outline.bulge_to(end, vertex.bulge);
        // The caller refuses so many points; going on would only fill the memory.
        if outline.point_count() > limits::DRAWING_POINTS {
            break;
        }
    }
    outline
}

fn marks(vertices: &[Vertex], is_closed: bool) -> Vec<Mark> {
    let Some(first) = vertices.first() else {
        return Vec::new();
    };
    let outline = centre_line(vertices, is_closed);
    let shape = if is_closed && outline.corners().len() > 3 {
        Shape::Area(vec![outline])
    } else {
        Shape::Line(outline)
    };
    let mut centre = Mark::new(shape, Paint::Line);
    let widths = || edges(vertices, is_closed).flat_map(|(vertex, _)| vertex.widths);
    let widest = widths().fold(0.0, f64::max);
    if widest > limits::MAGNITUDE {
        // The caller refuses it, and names the number.
        return vec![Mark::new(Shape::Circle(first.point, widest), Paint::Ink)];
    }
    if widest == 0.0 || centre.check(&mut 0).is_err() {
        return vec![centre];
    }
    let band = band(&stretches(vertices, is_closed), is_closed);
    if widths().all(|width| width == widest) && !band.is_empty() {
        centre.stroke = Some(Stroke {
            width: widest,
            band,
        });
        return vec![centre];
    }
    // Where the width tapers to nothing, the centre line is all there is.
    band.into_iter()
        .map(|area| Mark::new(area, Paint::Ink))
        .chain([centre])
        .collect()
}

fn stretches(vertices: &[Vertex], is_closed: bool) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for (vertex, end) in edges(vertices, is_closed) {
        let mut edge = Outline::through([vertex.point]);
        edge.bulge_to(end, vertex.bulge);
        let corners = edge.corners();
        let [first, last] = vertex.widths;
        let width =
            |index: usize| first + (last - first) * index as f64 / (corners.len() - 1) as f64;
        for (index, pair) in corners.windows(2).enumerate() {
            stretches.push(Stretch {
                ends: [pair[0], pair[1]],
                widths: [width(index), width(index + 1)],
            });
        }
    }
    stretches
}

/// An `MLINE`, as the strip between its outermost lines.
pub(super) fn multiline(numbers: &Numbers) -> Option<Vec<Mark>> {
    const CLOSED: i64 = 2;
    let mut sides = [Vec::new(), Vec::new()];
    for vertex in numbers.split(11) {
        // The first parameter of each line is its distance from the vertex, along the mitre.
        let offsets: Vec<f64> = vertex.split(74).map(|line| line.get(41)).collect();
        let least = offsets.iter().copied().reduce(f64::min)?;
        let most = offsets.iter().copied().reduce(f64::max)?;
        for (side, offset) in sides.iter_mut().zip([least, most]) {
            side.push(vertex.point(11) + vertex.point(13) * offset);
        }
    }
    let [right, left] = sides;
    let rings = match right.len() {
        0 => return None,
        3.. if numbers.has_flag(71, CLOSED) => vec![right, left],
        _ => vec![right.into_iter().chain(left.into_iter().rev()).collect()],
    };
    let outline = |ring| Mark::new(Shape::Area(vec![Outline::through(ring)]), Paint::Line);
    Some(rings.into_iter().map(outline).collect())
}
