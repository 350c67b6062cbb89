//! What each kind of entity draws, as Autodesk's DXF reference defines it.

use std::f64::consts::TAU;

use super::encoding::unescaped;
use super::records::{Numbers, Record};
use super::{curves, hatch, polyline};
use crate::error::Result;
use crate::formats::map::drawing::linework::{Affine, Mark, Paint};
use crate::formats::map::drawing::{Outline, Shape};
use crate::formats::text::{at_line, quoted};
use crate::geometry::Point;

/// Text, dimensions and the like, which are no part of the building. A wipeout is among them since
/// it mostly backs a label, and leaving it out can only block more.
const ANNOTATIONS: [&str; 14] = [
    "TEXT",
    "MTEXT",
    "RTEXT",
    "ARCALIGNEDTEXT",
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "TOLERANCE",
    "ACAD_TABLE",
    "WIPEOUT",
    "LIGHT",
];

pub(super) enum Content {
    /// In the coordinates of its block.
    Marks(Vec<Mark>),
    Insert {
        block: String,
        placement: Numbers,
    },
    Annotation,
    /// It is invisible, or in paper space.
    Hidden,
    /// A name for what it is.
    Unreadable(String),
}

pub(super) fn content(record: &Record, vertices: &[Record]) -> Result<Content> {
    if [60, 67].iter().any(|&code| record.text(code) == Some("1")) {
        return Ok(Content::Hidden);
    }
    if ANNOTATIONS.contains(&record.kind) {
        return Ok(Content::Annotation);
    }
    let numbers = record.numbers()?;
    let line = |shape| Some(vec![Mark::new(shape, Paint::Line)]);
    // Flat entities have coordinates of their own, at some elevation. The others have the block's.
    let mut elevation = Some(numbers.get(30));
    let marks = match record.kind {
        "INSERT" if lies_flat(&numbers) => {
            let block = unescaped(record.text(2).unwrap_or_default());
            return Ok(Content::Insert {
                block,
                placement: numbers,
            });
        }
        "CIRCLE" if numbers.get(40) == 0.0 => line(Shape::Point(numbers.point(10))),
        "CIRCLE" => line(Shape::Circle(numbers.point(10), numbers.get(40).abs())),
        "ARC" => {
            let axes = Affine::IDENTITY.axes.map(|axis| axis * numbers.get(40));
            let [first, last] = [50, 51].map(|code| numbers.get(code).to_radians());
            line(elliptic(numbers.point(10), axes, first, last))
        }
        "SOLID" | "TRACE" => {
            if numbers.find(13).is_none() {
                let cause = "this solid has no fourth corner; a triangle repeats its third";
                return Err(at_line(record.line, cause));
            }
            // The corners are listed in a zigzag.
            Some(vec![Mark::new(
                quadrilateral(&numbers, [10, 11, 13, 12]),
                Paint::Ink,
            )])
        }
        "HATCH" => hatch::marks(&numbers).map_err(|cause| at_line(record.line, cause))?,
        "LWPOLYLINE" => {
            elevation = Some(numbers.get(38));
            Some(polyline::lightweight(&numbers))
        }
        "POLYLINE" => {
            elevation = elevation.filter(|_| !polyline::is_3d(&numbers));
            polyline::heavy(&numbers, vertices)?
        }
        kind => {
            elevation = None;
            match kind {
                "POINT" => line(Shape::Point(numbers.point(10))),
                "LINE" => line(Shape::Line(Outline::through(
                    [10, 11].map(|code| numbers.point(code)),
                ))),
                "3DFACE" if numbers.find(13).is_none() => {
                    line(quadrilateral(&numbers, [10, 11, 12, 12]))
                }
                "3DFACE" => line(quadrilateral(&numbers, [10, 11, 12, 13])),
                "ELLIPSE" => line(ellipse(&numbers)),
                "SPLINE" => curves::spline(&numbers).map(Shape::Line).and_then(line),
                "MLINE" => polyline::multiline(&numbers),
                _ => None,
            }
        }
    };
    let Some(marks) = marks else {
        return Ok(Content::Unreadable(format!("this {}", quoted(record.kind))));
    };
    let to_block = elevation.map_or(Affine::IDENTITY, |elevation| {
        object_axes(&numbers, elevation)
    });
    Ok(Content::Marks(
        marks
            .into_iter()
            .map(|mark| mark.placed(&to_block))
            .collect(),
    ))
}

/// The unit normal of an entity's plane: its x and y, and its z.
fn normal(numbers: &Numbers) -> (Point, f64) {
    let across = numbers.point(210);
    let up = numbers.find(230).unwrap_or(1.0);
    match across.norm().hypot(up) {
        0.0 => (across, 1.0),
        length => (across / length, up / length),
    }
}

fn lies_flat(numbers: &Numbers) -> bool {
    normal(numbers).0.norm() <= 1e-9
}

/// From an entity's own coordinates to its block's, seen from above, by the "arbitrary axis
/// algorithm".
pub(super) fn object_axes(numbers: &Numbers, elevation: f64) -> Affine {
    let (across, up) = normal(numbers);
    // The x axis is Y × N for a normal N near the z axis, and otherwise Z × N. The y axis is N × x.
    let is_near_z = across.x.abs().max(across.y.abs()) < 1.0 / 64.0;
    let (x_axis, x_rise) = if is_near_z {
        (Point::new(up, 0.0), -across.x)
    } else {
        (across.perp(), 0.0)
    };
    let y_axis = x_axis.perp() * up - across.perp() * x_rise;
    let length = x_axis.norm().hypot(x_rise);
    Affine {
        axes: [x_axis / length, y_axis / length],
        shift: across * elevation,
    }
}

fn quadrilateral(numbers: &Numbers, codes: [i16; 4]) -> Shape {
    Shape::Area(vec![Outline::through(
        codes.map(|code| numbers.point(code)),
    )])
}

fn ellipse(numbers: &Numbers) -> Shape {
    let major = numbers.point(11);
    let (across, up) = normal(numbers);
    // The minor axis is along N × major.
    let minor =
        (major.perp() * up - across.perp() * numbers.get(31)) * numbers.find(40).unwrap_or(1.0);
    elliptic(
        numbers.point(10),
        [major, minor],
        numbers.get(41),
        numbers.find(42).unwrap_or(TAU),
    )
}

fn elliptic(center: Point, axes: [Point; 2], first: f64, last: f64) -> Shape {
    let sweep = curves::sweep(first, last);
    let outline = Outline::ellipse(center, axes, first, sweep);
    if sweep == TAU {
        Shape::Area(vec![outline])
    } else {
        Shape::Line(outline)
    }
}
